"""The tables that describe a firm. Models add their own tables and columns."""

from consultplan.intake.tables.past import ESTIMATES, TIMESHEETS
from consultplan.intake.tables.staff import ABILITIES, GRADES, LEAVE, PEOPLE, RULES, SKILLS
from consultplan.intake.tables.work import BOOKINGS, DEMAND, LINKS, PROJECTS, STAGES, TEMPLATES

FIRM_TABLES = (
    *(PEOPLE, GRADES, SKILLS, ABILITIES, LEAVE),
    *(PROJECTS, STAGES, DEMAND, BOOKINGS, LINKS, RULES, TEMPLATES),
    *(TIMESHEETS, ESTIMATES),
)
