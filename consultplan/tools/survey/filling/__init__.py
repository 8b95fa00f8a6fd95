"""For each table: which meaning fills which of its columns."""

from collections.abc import Callable

from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.filling import leave, projects, staff, work

FILLERS: dict[str, Callable[[Draft], None]] = {
    "people": staff.fill_people,
    "grades": staff.fill_grades,
    "skills": staff.fill_skills,
    "abilities": staff.fill_abilities,
    "leave": leave.fill_leave,
    "projects": projects.fill_projects,
    "stages": projects.fill_stages,
    "demand": work.fill_demand,
    "bookings": work.fill_bookings,
    "rules": work.fill_rules,
    "templates": work.fill_templates,
    "timesheets": work.fill_timesheets,
    "estimates": work.fill_estimates,
}
