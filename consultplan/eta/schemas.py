"""The tables that `markov-eta` reads, and the columns that it adds to the firm's."""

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
        Column("estimate", POSITIVE, "Its size, which stretches the profile in proportion."),
        Column("worked", NOT_NEGATIVE, "Periods of work done so far, at average speed.", "0"),
        Column("state", _STATE, "`working` means the same as `waiting` here.", "waiting"),
        Column("owner", PERSON, "Who has it. They keep the project while they have the skill."),
        Column(
            "hold_length",
            Number(least=1, most=LONGEST_TASK),
            "For a task on hold: the mean periods still to wait; blank for its profile's, or 1.",
        ),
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
    ),
    key=("profile", "step"),
)
HISTORY = TableSchema(
    "history",
    "Past work: plain durations (rows with `periods`) or a status log (rows with `state`).",
    (
        Column("profile", Name(), "The kind of task.", required=True),
        Column("periods", _PERIODS, "Durations: the periods worked."),
        Column("finished", YES_NO, "Durations: `no` for work that is still open.", "yes"),
        Column("start", _PAST, "Durations: when it began, for the back-test."),
        Column("project", Name(), "Log: which project; it need not be in `projects`."),
        Column("task", Name(), "Log: tells apart tasks of one project and profile."),
        Column("date", _PAST, "Log: the state holds from the start of this day."),
        Column("period", Number(whole=True), "Log: in place of `date`."),
        Column("state", _STATE, "Log: it holds until the task's next row."),
        Column("person", Name(), "Who did the work; they may have left since."),
        Column("skill", Name(), "The skill that they used, to look their speed up."),
        Column("estimate", POSITIVE, "The task's size as it was judged beforehand."),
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
