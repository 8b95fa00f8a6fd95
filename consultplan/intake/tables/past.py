"""The tables that say what really happened."""

from consultplan.intake.cells.effort import HOURS, Hours
from consultplan.intake.cells.kinds import (
    Name,
    When,
)
from consultplan.intake.schema import Column, TableSchema

TIMESHEETS = TableSchema(
    "timesheets",
    "Hours that were worked. Those on no known project are summed as other time.",
    (
        Column("date", When(), "The day, or the period.", required=True),
        Column("person", Name(), "Who worked; they may have left since."),
        Column("project", Name(), "On which project, by name or alias."),
        Column("hours", Hours(), "Hours worked; a correction may be negative.", required=True),
        Column("skill", Name(), "In which skill."),
        Column("task", Name(), "On which `task` of the project's `demand`."),
    ),
)
ESTIMATES = TableSchema(
    "estimates",
    "Past work: what it was expected to take, and what it took.",
    (
        Column("project", Name(), "Which project; it need not be in `projects`."),
        Column("task", Name(), "Which task."),
        Column("skill", Name(), "In which skill."),
        Column("person", Name(), "Who did it; they may have left since."),
        Column("estimate", HOURS, "Hours expected beforehand."),
        Column("actual", HOURS, "Hours that it took."),
        Column("start", When(needs_start=False), "When it began."),
        Column("end", When(closing=True, needs_start=False), "When it was finished."),
    ),
)
