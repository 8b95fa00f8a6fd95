"""The tables that describe a firm. Models add their own tables and columns."""

from consultplan.intake.cells.amounts import AMOUNT
from consultplan.intake.cells.kinds import (
    NOT_NEGATIVE,
    PERSON,
    PROBABILITY,
    PROJECT,
    SKILL,
    STEP,
    Name,
    Number,
    When,
    WorkDays,
)
from consultplan.intake.schema import Column, TableSchema

_FIRST, _LAST = When(), When(closing=True)

PEOPLE = TableSchema(
    "people",
    "Who works here, and how much.",
    (
        Column("person", Name(), "Their name or code.", required=True),
        Column("hours", NOT_NEGATIVE, "Gross hours a period."),
        Column("hours_per_week", Number(least=0, most=168), "Gross hours a week, in its place."),
        Column("max_utilisation", Number(least=0, most=2), "Share that may be booked.", "1"),
        Column("cost_rate", NOT_NEGATIVE, "What an hour of their time costs."),
        Column("start", _FIRST, "A joiner's first day or period."),
        Column("end", _LAST, "A leaver's last day or period."),
        Column("office", Name(), "Where they work, for office holidays."),
        Column("work_days", WorkDays(), "The days they work.", "Mon-Fri"),
    ),
    key=("person",),
)
SKILLS = TableSchema(
    "skills",
    "The kinds of work.",
    (
        Column("skill", Name(), "Its name.", required=True),
        Column("bill_rate", NOT_NEGATIVE, "What a client pays for a standard hour."),
        Column("external_rate", NOT_NEGATIVE, "What a standard hour of outside help costs."),
    ),
    key=("skill",),
)
ABILITIES = TableSchema(
    "abilities",
    "Who can do what. Without it, everyone can do everything.",
    (
        Column("person", PERSON, "Who.", required=True),
        Column("skill", SKILL, "What they can do.", required=True),
        Column("efficiency", Number(above=0), "Standard hours delivered per hour worked.", "1"),
        Column("profit", Number(), "Profit per standard hour of this person in this skill."),
    ),
    key=("person", "skill"),
)
LEAVE = TableSchema(
    "leave",
    "Time off. Overlapping rows never take more than the day holds.",
    (
        Column("person", Name(), "A person, an office, or `everyone`.", required=True),
        Column("from", _FIRST, "The first day or period off.", required=True),
        Column("to", _LAST, "The last one; blank for a single day or period."),
        Column("hours", NOT_NEGATIVE, "Hours off a day; blank for all."),
    ),
)
PROJECTS = TableSchema(
    "projects",
    "Projects and open deals. Without it, `demand` or `tasks` names them.",
    (
        Column("project", Name(), "Its name.", required=True),
        Column(
            "win_probability", PROBABILITY, "Chance of winning it; blank for its stage's, or 1."
        ),
        Column("stage", Name("stages"), "Its stage in the sales pipeline."),
        Column("earliest_start", _FIRST, "When step 1 can fall; blank for period 1."),
        Column("latest_start", _LAST, "When step 1 must fall at the latest."),
        Column("due", When(closing=True, whole=False), "When it is promised."),
        Column("revenue", Number(), "What it earns when done."),
    ),
    key=("project",),
)
STAGES = TableSchema(
    "stages",
    "The chance of winning a deal at each stage of the pipeline.",
    (
        Column("stage", Name(), "Its name.", required=True),
        Column("win_probability", PROBABILITY, "Chance of winning from here.", required=True),
    ),
    key=("stage",),
)
DEMAND = TableSchema(
    "demand",
    "The work that projects need. It may also be wide: one column per step or date.",
    (
        Column("project", PROJECT, "Which project.", required=True),
        Column("skill", SKILL, "Which skill; without the column, everyone is one pool."),
        Column("step", STEP, "The period within the project; 1 without the column."),
        Column("hours", AMOUNT, "Standard hours.", required=True),
        Column("low", NOT_NEGATIVE, "With `high`, makes `hours` a triangular distribution's mode."),
        Column("high", NOT_NEGATIVE, "The most that it could take."),
        Column("from", _FIRST, "In place of `step`: one draw, spread over working days."),
        Column("to", _LAST, "The last day or period of that range."),
        Column("period", _FIRST, "In place of `step`: one calendar period."),
    ),
)
BOOKINGS = TableSchema(
    "bookings",
    "Commitments that plans keep. They count against capacity and demand, and pin their step.",
    (
        Column("person", PERSON, "Who is booked.", required=True),
        Column("project", PROJECT, "On which project.", required=True),
        Column("skill", SKILL, "In which skill; may be blank where only one fits."),
        Column("period", _FIRST, "When."),
        Column("from", _FIRST, "In place of `period`: the first day or period."),
        Column("to", _LAST, "The last one. The hours are spread over the person's work days."),
        Column("hours", NOT_NEGATIVE, "Hours worked, in all.", required=True),
        Column("step", STEP, "The step that it pins, where the project's window leaves a doubt."),
    ),
)

FIRM_TABLES = (PEOPLE, SKILLS, ABILITIES, LEAVE, PROJECTS, STAGES, DEMAND, BOOKINGS)
