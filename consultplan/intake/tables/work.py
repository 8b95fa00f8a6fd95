"""The tables that say what has been sold, or may be, and who is committed to it."""

from consultplan.intake.cells.amounts import AMOUNT, Amount
from consultplan.intake.cells.effort import EFFORT, FIXED_EFFORT, HOURS, Money
from consultplan.intake.cells.kinds import (
    GRADE,
    NOT_NEGATIVE,
    PERSON,
    PROBABILITY,
    PROJECT,
    SKILL,
    STEP,
    YES_NO,
    Choice,
    ListOf,
    Name,
    When,
)
from consultplan.intake.schema import Column, TableSchema

_FIRST, _LAST = When(), When(closing=True)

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
        Column("revenue", Money(), "What it earns when done."),
        Column("late_cost", NOT_NEGATIVE, "What each period past `due` costs."),
        Column("duration", STEP, "Periods that it takes; blank for the length of its `demand`."),
        Column("mandatory", YES_NO, "Every portfolio must hold it.", "no"),
        Column("slip", Amount(signed=True), "Periods by which it starts late, or early if < 0."),
        Column("overrun", AMOUNT, "Periods for which its last step repeats."),
        Column("client", Name(), "Whom it is for.", since=2),
        Column(
            "status",
            Choice("signed", "open", "lost", "done"),
            "Blank for `open` below a chance of 1, else `signed`.",
            since=2,
        ),
        Column("start", _FIRST, "Its first day or period, which pins it.", since=2),
        Column("end", _LAST, "Its last day or period, and its `due` if that is blank.", since=2),
        Column(
            "billing",
            Choice("fixed", "time"),
            "Whether `revenue` is a fixed fee, or a budget for hours billed.",
            since=2,
        ),
        Column("lead", PERSON, "Who holds a role on it throughout.", since=2),
        Column("same_team", YES_NO, "Nobody is swapped, except for a long absence.", "no", since=2),
        Column("aliases", ListOf(Name()), "Other names for it, such as a code.", since=2),
        Column("template", Name(), "Sizes it from its `revenue`, if it has no `demand`.", since=2),
        Column(
            "close_date",
            _FIRST,
            "When a deal is decided. Work can start `lead_time` later.",
            since=2,
        ),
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
        Column(
            "step",
            STEP,
            "The period within the project. With no step or dates, the row takes the project's.",
        ),
        Column("hours", EFFORT, "Standard hours: a total, or a rate.", required=True),
        Column("low", NOT_NEGATIVE, "With `high`, makes `hours` a triangular distribution's mode."),
        Column("high", NOT_NEGATIVE, "The most that it could take."),
        Column("from", _FIRST, "In place of `step`: one draw, spread over working days."),
        Column("to", _LAST, "The last day or period of that range."),
        Column("period", _FIRST, "In place of `step`: one calendar period."),
        Column("grade", GRADE, "The grade that it is sold at; blank for any.", since=2),
        Column("task", Name(), "Tells rows apart, and names a phase.", since=2),
        Column(
            "remaining",
            HOURS,
            "Of a total: the standard hours that are still to do.",
            since=2,
        ),
        Column("flexible", YES_NO, "Its hours may move between the periods of its dates.", since=2),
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
        Column("to", _LAST, "The last one. A total is spread over the days that they are in."),
        Column(
            "hours",
            FIXED_EFFORT,
            "Hours worked: a total, or a rate. A percentage is of their own time.",
            required=True,
        ),
        Column("step", STEP, "The step that it pins, where the project's window leaves a doubt."),
        Column(
            "grade", GRADE, "The grade of the role; blank for the nearest to their own.", since=2
        ),
        Column(
            "exact",
            YES_NO,
            "They work just these hours on the project in those periods, whatever else is booked.",
            since=2,
        ),
    ),
)
LINKS = TableSchema(
    "links",
    "How projects depend on, or exclude, each other.",
    (
        Column("project", PROJECT, "Which project.", required=True),
        Column(
            "rule",
            Choice("requires", "requires_any", "not_with"),
            "All the others have ended well; one has; or never at the same time as any.",
            required=True,
        ),
        Column("others", ListOf(Name()), "The other projects.", required=True),
    ),
)
TEMPLATES = TableSchema(
    "templates",
    "How the fee of a typical deal divides between skills and grades.",
    (
        Column("template", Name(), "Its name.", required=True),
        Column("skill", SKILL, "Which skill; blank if everyone is one pool."),
        Column("grade", GRADE, "At which grade; blank for any."),
        Column("share", PROBABILITY, "The share of the fee that this work earns.", required=True),
    ),
    key=("template", "skill", "grade"),
)
