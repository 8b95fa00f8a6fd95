"""The tables that `markov-eta` reads, and the columns that it adds to the firm's."""

from consultplan.intake.cells.effort import HOURS
from consultplan.intake.cells.kinds import (
    NOT_NEGATIVE,
    PERSON,
    POSITIVE,
    PROBABILITY,
    PROJECT,
    SKILL,
    STEP,
    YES_NO,
    Choice,
    Name,
    Number,
    When,
)
from consultplan.intake.schema import Column, TableSchema

LONGEST_TASK = 50_000
"""Expected periods. The exact distribution of a longer one would not fit in memory."""
MOST_STEPS_A_PERIOD = 2**16
"""Enough to cut a month into steps of ten seconds."""

ANY_TASK = "task"
"""The profile of work that names none. Its estimates are hours."""

_PERIODS = Number(least=0, most=LONGEST_TASK)
_STATE = Choice("waiting", "working", "hold", "done")
_PAST = When(needs_start=False)

TASKS = TableSchema(
    "tasks",
    "The tasks of each project, which run one after another.",
    (
        Column("project", PROJECT, "Which project.", required=True),
        Column("order", Number(), "Its place in the project; without the column, the rows' order."),
        Column("skill", SKILL, "The skill that it needs; blank if anyone can do it."),
        Column("profile", Name(), "The kind of task, from `profiles` or `history`."),
        Column("periods", Number(least=0), "In place of `profile`: a fixed time at average speed."),
        Column("estimate", HOURS, "Its size, which stretches its profile; without one, hours."),
        Column("worked", NOT_NEGATIVE, "Periods of work done so far, at average speed.", "0"),
        Column("state", _STATE, "`working` means the same as `waiting` here.", "waiting"),
        Column("owner", PERSON, "Who has it. They keep the project while they have the skill."),
        Column(
            "hold_length",
            Number(least=1, most=LONGEST_TASK),
            "For a task on hold: the mean periods still to wait; blank for its profile's, or 1.",
        ),
        Column("task", Name(), "Its name or key, for the outputs."),
        Column("hours_worked", HOURS, "Hours spent on it so far, on top of `worked`."),
        Column("remaining", HOURS, "Without a profile: the hours now thought to be left."),
    ),
    key=("project", "order"),
)
PROFILES = TableSchema(
    "profiles",
    "What happens to a kind of task after each period of work. The last step repeats for ever.",
    (
        Column("profile", Name(), "Its name.", required=True),
        Column("step", STEP, "The worked period, from 1 with no gaps.", required=True),
        Column("p_hold", PROBABILITY, "The chance that the task then goes on hold.", "0"),
        Column("p_done", PROBABILITY, "The chance that it is then done.", required=True),
        Column("hold_length", _PERIODS, "The mean periods that such a hold lasts.", "1"),
        Column("estimate", POSITIVE, "The size of task described; blank for its mean work."),
        Column(
            "steps_a_period",
            Number(least=1, most=MOST_STEPS_A_PERIOD, whole=True),
            "For short tasks: `step` and `hold_length` count these parts of a period; blank for 1.",
        ),
        Column(
            "size_power",
            Number(above=0, most=2),
            "Work grows as a task's estimate to this power; blank for 1, in proportion.",
        ),
        Column("smallest", NOT_NEGATIVE, "Below this estimate, work shrinks in proportion."),
        Column("largest", POSITIVE, "Above this one, it grows in proportion."),
    ),
    key=("profile", "step"),
)
HISTORY = TableSchema(
    "history",
    "Past work: durations (`periods`, `hours`, or `start` and `end`), timesheet lines (`hours` on "
    "a `date`) or a status log (`state` on a `date`).",
    (
        Column("profile", Name(), "The kind of task.", ANY_TASK),
        Column("periods", _PERIODS, "Durations: the periods worked."),
        Column("finished", YES_NO, "Durations: `no` for work that is still open.", "yes"),
        Column("start", _PAST, "Durations: when it began."),
        Column("project", Name(), "Which project; it need not be in `projects`."),
        Column("task", Name(), "Tells apart tasks of one project and profile."),
        Column("date", _PAST, "The day of a timesheet line, or from whose start a state holds."),
        Column("period", Number(whole=True), "Log: in place of `date`."),
        Column("state", _STATE, "Log: it holds until the task's next row."),
        Column("person", Name(), "Who did the work; they may have left since."),
        Column("skill", Name(), "The skill that they used, to look their speed up."),
        Column("estimate", HOURS, "Its size as it was judged beforehand, in any one unit."),
        Column("hours", HOURS, "In place of `periods`: the hours worked."),
        Column("end", When(closing=True, needs_start=False), "Durations: its last day of work."),
    ),
)
TODAY = TableSchema(
    "today",
    "For `--advance`: what happened to each project's current task. `dispatch.csv` will do.",
    (
        Column("project", PROJECT, "Which project.", required=True),
        Column("person", PERSON, "Who worked on it; blank if only its state changed."),
        Column("state", _STATE, "Its state now; blank if it goes on, or its `periods` are worked."),
        Column("worked", NOT_NEGATIVE, "Work done, at average speed; blank for the person's day."),
    ),
)
FIRM_COLUMNS = {
    "people": (
        Column("skill_factor", POSITIVE, "Multiplies their speed in `markov-eta`.", "1"),
        Column("effort_factor", POSITIVE, "Also multiplies it; 0.5 for half days.", "1"),
        Column("interruption", Number(least=0, below=1), "Share of time lost to calls.", "0"),
    ),
}
