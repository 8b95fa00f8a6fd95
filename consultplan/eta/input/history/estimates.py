"""Past work from where a firm without a `history` keeps it: `estimates`, or its finished tasks."""

from collections.abc import Iterator, Sequence

import numpy as np

from consultplan.errors import raise_any
from consultplan.eta.input.history.spelling import Doers
from consultplan.eta.input.history.time_worked import PastTime
from consultplan.eta.input.staff import Person
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.schemas import ANY_TASK, LONGEST_TASK
from consultplan.intake.table import Table

FEWEST_DONE_TASKS = 10
"""Fewer finished rows of `tasks` than this are not a history, and estimates stand as given."""


def from_estimates(table: Table, time: PastTime, staff: Sequence[Person]) -> Iterator[PastTask]:
    """A finished task for each row with an `actual`."""
    doers, hours = Doers(table, staff), time.period_hours
    rule = f"is more than {LONGEST_TASK:,} periods"
    raise_any(table.faults(table["actual"] / hours > LONGEST_TASK, "actual", rule))
    starts = time.ticks(table, "start") * time.tick
    ends = (time.ticks(table, "end") + 1) * time.tick
    for row in np.flatnonzero(table.filled("actual")).tolist():
        start, end, estimate = map(_known, (starts[row], ends[row], table["estimate"][row]))
        work = (doers.run(row, table["actual"][row] / hours, in_hours=True),)
        yield PastTask(ANY_TASK, work, True, start, estimate or None, False, 0.0, end, hours)


def from_done_tasks(table: Table, hours: float, staff: Sequence[Person]) -> list[PastTask]:
    """The rows of `tasks` that are done, and have an estimate in hours and the hours worked."""
    unprofiled = ~table.filled("profile") & (table["state"] == "done")
    rows = np.flatnonzero(unprofiled & (table["estimate"] > 0) & (table["hours_worked"] > 0))
    if len(rows) < FEWEST_DONE_TASKS:
        return []
    doers = Doers(table, staff, "owner")
    return [
        PastTask(
            ANY_TASK,
            (doers.run(row, table["hours_worked"][row] / hours, in_hours=True),),
            True,
            estimate=float(table["estimate"][row]),
            grain=0.0,
            estimate_unit=hours,
        )
        for row in rows.tolist()
    ]


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
