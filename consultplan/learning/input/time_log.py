"""How finished tasks stood while they were still open, from the timesheets that name them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from consultplan.firm.estimates.gathering import name_keys
from consultplan.firm.estimates.history import PastWork
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.table import Table

_SLACK = 0.01  # Logged hours within this share of a task's actual are all of it.


@dataclass(frozen=True)
class TimeLog:
    """One entry for each day of work on a task, but for its last."""

    task: np.ndarray
    """Its row in the finished work."""
    day: np.ndarray
    worked: np.ndarray
    """Hours on the task by the end of that day."""


def read_time_log(table: Table, past: PastWork, calendar: Calendar) -> TimeLog:
    """Only tasks whose logged hours add up to their actual: others have been seen in part."""
    if not len(table) or not calendar.start:
        return TimeLog(np.empty(0, int), np.empty(0, "M8[D]"), np.empty(0))
    keys = ["project", "task"]
    tasks = pd.DataFrame({"project": past.project, "task": past.task, "row": range(len(past))})
    tasks = tasks[tasks["task"] != ""].drop_duplicates(keys, keep=False)
    entries = pd.DataFrame({key: name_keys(table[key]) for key in keys})
    entries = entries.assign(day=calendar.days_in(table, "date"), hours=table["hours"])
    days = entries.merge(tasks, on=keys).groupby(["row", "day"], as_index=False)["hours"].sum()
    row, by_task = days["row"].to_numpy(), days.groupby("row")["hours"]
    worked, in_all = by_task.cumsum().to_numpy(), by_task.transform("sum").to_numpy()
    whole = np.abs(in_all - past.actual[row]) <= _SLACK * past.actual[row]
    kept = whole & (worked > 0) & (worked < np.minimum(in_all, past.actual[row]))
    return TimeLog(row[kept], days["day"].to_numpy().astype("M8[D]")[kept], worked[kept])
