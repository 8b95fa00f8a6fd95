"""The `history` table, checked and turned into past tasks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, raise_any
from consultplan.eta.input.history.spelling import Doers, spelt
from consultplan.eta.input.history.status_log import (
    LogEntry,
    StatusLog,
    in_order_of_time,
    was_reopened,
)
from consultplan.eta.input.history.time_worked import PastTime
from consultplan.eta.input.staff import Person
from consultplan.eta.learning.past_task import PastTask, StateRun
from consultplan.eta.schemas import ANY_TASK, LONGEST_TASK
from consultplan.intake.table import Table
from consultplan.wording import count

STILL_OPEN = 5
"""A task with a timesheet line in the last so many working days may not be finished."""


def _forms(table: Table) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows that give their work, those that give only their dates, and a log's lines."""
    measured = table.filled("periods") | table.filled("hours")
    placed = table.filled("date") | table.filled("period")
    spanned = ~measured & ~placed & table.filled("start") & ("end" in table.raw.cells)
    return measured, spanned, table.filled("state") & ~measured & ~spanned


def history_faults(table: Table) -> Iterator[Fault]:
    """Rows that are not clearly a duration, a timesheet line or a line of a status log."""
    measured, spanned, logged = _forms(table)
    plain, dated, numbered = (table.filled(column) for column in ("periods", "date", "period"))
    for other in ("state", "hours"):
        yield from table.faults(
            plain & table.filled(other), other, "stands beside `periods`; give only one"
        )
    rule = (
        "is blank: give `periods` for a duration (or `hours`, or `start` and `end`), "
        "or `state` for a line of a status log"
    )
    yield from table.faults(~measured & ~spanned & ~logged, "periods", rule)
    named = table.filled("project") | table.filled("task")
    yield from table.faults(logged & ~named, "project", "is needed in a log")
    rule = "is needed on a timesheet line, to tell which lines make one task"
    yield from table.faults(table.filled("hours") & (dated | numbered) & ~named, "task", rule)
    yield from table.faults(logged & ~dated & ~numbered, "date", "or `period` is needed in a log")
    yield from table.faults(dated & numbered, "period", "stands beside `date`; give only one")
    backwards = (table.dates("end") < table.dates("start")) | (table["end"] < table["start"])
    yield from table.faults(backwards, "end", "is before `start`")
    real_dates = logged & ~np.isnat(table.dates("date"))
    if real_dates.any():
        rule = "needs a date, as other lines of the log have"
        yield from table.faults(logged & (dated | numbered) & ~real_dates, "state", rule)


def has_dates(table: Table) -> bool:
    """Whether the table places its rows by date rather than by period number."""
    columns = {"date", "start", "end"} & table.values.keys()
    return any(not np.isnat(table.dates(column)).all() for column in columns)


class HistoryReader:
    """Gathers the rows of each task, whichever form they have."""

    def __init__(
        self,
        table: Table,
        time: PastTime,
        staff: Sequence[Person],
        profiles: Iterable[str],
        note: Callable[[str], None],
    ) -> None:
        self.table, self.time, self.note, self.doers = table, time, note, Doers(table, staff)
        self.profile = spelt(table["profile"], (*profiles, ANY_TASK))
        names = spelt(table["project"], ()), spelt(table["task"], ()), self.profile
        self.key = list(zip(*names, strict=True))
        self.estimate = np.nan_to_num(table["estimate"]).tolist()
        self.start, self.end = time.ticks(table, "start"), time.ticks(table, "end")
        self.day = np.fmax(time.ticks(table, "date"), np.floor((table["period"] - 1) / time.tick))
        self.work = np.fmax(table["periods"], table["hours"] / time.period_hours)
        self.in_hours = table.filled("hours")
        latest = np.fmax.reduce([*self.start, *self.end, *self.day], initial=np.nan)
        self.now = float(np.fmax(latest, time.today))
        """The forecast's first tick or, if that is unknown or earlier, the history's last."""

    def tasks(self) -> list[PastTask]:
        """Those of known work, then those with dates alone, then those of the log."""
        measured, spanned, logged = _forms(self.table)
        if (timed := spanned | logged).any():
            first = np.fmin(self.start, self.day)[timed].min()
            self.time.cover(int(first), int(self.now))
        return [
            *self._measured(measured),
            *_rounded(
                [self._spanned(row) for row in np.flatnonzero(spanned).tolist()], self.time.tick
            ),
            *_rounded(list(self._logged(logged)), self.time.tick),
        ]

    def _groups(self, rows: np.ndarray, joins: np.ndarray) -> list[list[int]]:
        groups: dict[object, list[int]] = {}
        for row in np.flatnonzero(rows).tolist():
            groups.setdefault(self.key[row] if joins[row] else row, []).append(row)
        return list(groups.values())

    def _task(self, rows: Sequence[int], runs: Iterable[StateRun], finished: bool) -> PastTask:
        start = np.fmin.reduce([tick for row in rows for tick in (self.start[row], self.day[row])])
        profile = self.profile[rows[0]]
        hourly = self.in_hours[rows[0]] or (profile == ANY_TASK and np.isnan(self.work[rows[0]]))
        task = PastTask(
            profile,
            tuple(runs),
            finished,
            None if np.isnan(start) else float(start) * self.time.tick,
            next((self.estimate[row] for row in rows if self.estimate[row]), None),
            estimate_unit=self.time.period_hours if hourly else 1.0,
        )
        if task.taken > LONGEST_TASK:
            rule = f"has a task that spans over {LONGEST_TASK:,} periods"
            raise_any([self.table.fault(rows[-1], "project", rule)])
        return task

    def _measured(self, rows: np.ndarray) -> Iterator[PastTask]:
        """Dated rows that name the same task are timesheet lines, and are added up."""
        table, tick = self.table, self.time.tick
        named = table.filled("task") | table.filled("project")
        lines = ~np.isnan(self.day) & named
        groups = self._groups(rows, lines | (table.filled("task") & np.isnan(self.start)))
        if (joined := int(rows.sum())) > len(groups):
            self.note(f"`history`: {joined:,} lines of work add up to {count(len(groups), 'task')}")
        whole = not (self.in_hours | (self.work % 1 > 0)).any()
        timesheet, stated = joined > len(groups) or self.in_hours.any(), table.filled("finished")
        recent = self.now - STILL_OPEN
        for own in groups:
            last = max(own, key=lambda row: (self.day[row], row))
            finished = bool(table["finished"][last]) and table["state"][last] in ("", "done")
            if timesheet and lines[last] and not (stated[last] or table["state"][last]):
                finished = bool(self.day[last] < recent)
            # Work that was done on the day it began still took that day.
            least = float(whole and finished and len(own) == 1)
            task = self._task(
                own,
                (self.doers.run(r, self.work[r] or least, self.in_hours[r]) for r in own),
                finished,
            )
            end = np.fmax(self.end[last], self.day[last]) + 1
            yield replace(task, grain=float(whole), end=None if np.isnan(end) else end * tick)

    def _spanned(self, row: int) -> PastTask:
        """Its work is the working time from its first day to its last, or until today."""
        table, begin, ended = self.table, int(self.start[row]), not np.isnan(self.end[row])
        end = max(int(self.end[row] + 1 if ended else self.now), begin)
        unbegun = not ended and table["state"][row] in ("waiting", "done")
        work = 0.0 if unbegun else self.time.worked(self.doers.person[row] or None, begin, end)
        runs = [self.doers.run(row, work * self.time.tick)]
        task = self._task([row], runs, ended and bool(table["finished"][row]))
        return replace(task, end=end * self.time.tick) if ended else task

    def _logged(self, rows: np.ndarray) -> Iterator[PastTask]:
        table, doers, tick = self.table, self.doers, self.time.tick
        dates = np.where(np.isnat(table.dates("date")), self.day, table.values["date"][:, 1])
        clock = np.nan_to_num(table.times_of_day("date"))
        moments = list(zip(dates.tolist(), clock.tolist(), strict=True))

        def entry(row: int) -> LogEntry:
            who = doers.person[row] or None, doers.speed[row]
            return LogEntry(int(self.day[row]), table["state"][row], *who, moments[row], row)

        tasks = in_order_of_time([list(map(entry, own)) for own in self._groups(rows, rows)])
        if reopened := sum(map(was_reopened, tasks)):
            self.note(
                f"`history` reopens {count(reopened, 'task')}; each counts as one. If they are "
                "new tasks of the same kind, tell them apart under `task`"
            )
        log = StatusLog(tasks, self.time.worked)
        for entries in tasks:
            runs = (run._replace(periods=run.periods * tick) for run in log.runs(entries))
            task = self._task([e.row for e in entries], runs, entries[-1].state == "done")
            yield replace(task, logged=True)


def _rounded(tasks: list[PastTask], tick: float) -> list[PastTask]:
    """Times are known to a tick, or only to a period if all of them are whole periods."""
    whole = all(abs(task.worked - round(task.worked)) < 1e-6 for task in tasks)
    return [replace(task, grain=1.0 if whole else tick) for task in tasks]
