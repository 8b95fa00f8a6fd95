"""The `history` table, checked and turned into past tasks."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from consultplan.errors import Fault, raise_any
from consultplan.eta.input.staff import Person
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.learning.past_task import LogEntry, PastTask, StateRun, StatusLog
from consultplan.eta.schemas import LONGEST_TASK
from consultplan.intake.names import name_key
from consultplan.intake.table import Table


def history_faults(table: Table) -> Iterator[Fault]:
    """Rows that are not clearly either a duration or a line of a status log."""
    plain, logged = table.filled("periods"), table.filled("state")
    dated, numbered = table.filled("date"), table.filled("period")
    yield from table.faults(plain & logged, "state", "stands beside `periods`; give only one")
    rule = "is blank: give `periods` for a duration, or `state` for a line of a status log"
    yield from table.faults(~plain & ~logged, "periods", rule)
    logged &= ~plain
    yield from table.faults(logged & ~table.filled("project"), "project", "is needed in a log")
    yield from table.faults(logged & ~dated & ~numbered, "date", "or `period` is needed in a log")
    yield from table.faults(dated & numbered, "period", "stands beside `date`; give only one")
    real_dates = logged & ~np.isnat(table.dates("date"))
    if real_dates.any():
        rule = "needs a date, as other lines of the log have"
        yield from table.faults(logged & (dated | numbered) & ~real_dates, "state", rule)


def read_history(
    table: Table, timeline: Timeline, staff: Sequence[Person], profiles: Iterable[str]
) -> list[PastTask]:
    """The past tasks: the plain durations, then those pieced together from the log."""
    reader = _Reader(table, timeline, staff, profiles)
    return [*reader.durations(), *reader.logged()]


def _spelt(names: np.ndarray, known: Iterable[str]) -> list[str]:
    """Each name as another table spells it or, failing that, as it is first spelt here."""
    spellings = {name_key(name): name for name in known}
    chosen = {name: spellings.setdefault(name_key(name), name) for name in dict.fromkeys(names)}
    return [chosen[name] for name in names]


class _Reader:
    def __init__(
        self, table: Table, timeline: Timeline, staff: Sequence[Person], profiles: Iterable[str]
    ) -> None:
        self.table, self.timeline = table, timeline
        self.profile = _spelt(table["profile"], profiles)
        self.person = _spelt(table["person"], (person.name for person in staff))
        self.estimate = [size or None for size in np.nan_to_num(table["estimate"]).tolist()]
        skills = _spelt(table["skill"], {s for person in staff for s in person.efficiency or ()})
        people = {person.name: person for person in staff}
        uses = list(zip(self.person, skills, strict=True))
        speeds = {
            (name, skill): _stated_speed(people.get(name), skill) for name, skill in set(uses)
        }
        self.speed = [speeds[use] for use in uses]

    def durations(self) -> Iterator[PastTask]:
        """One past task for each row with `periods`."""
        table, starts = self.table, self.timeline.past_periods(self.table, "start")
        for row in np.flatnonzero(table.filled("periods")).tolist():
            periods, finished = float(table["periods"][row]), bool(table["finished"][row])
            # Work that was done on the day it began still took that day.
            periods = periods or float(finished)
            work = StateRun("working", periods, self.person[row] or None, self.speed[row])
            start = None if np.isnan(starts[row]) else float(starts[row])
            yield PastTask(self.profile[row], (work,), finished, start, self.estimate[row])

    def logged(self) -> Iterator[PastTask]:
        """One past task for each series of status lines."""
        table = self.table
        periods = np.fmax(self.timeline.past_periods(table, "date"), table["period"] - 1)
        tasks = self._tasks(periods)
        raise_any(
            table.fault(rows[-1], "project", f"has a task that spans over {LONGEST_TASK:,} periods")
            for rows in tasks
            if periods[rows[-1]] - periods[rows[0]] > LONGEST_TASK
        )
        entries = [[self._entry(row, int(periods[row])) for row in rows] for rows in tasks]
        log = StatusLog(entries)
        for rows, task in zip(tasks, entries, strict=True):
            estimate = next((self.estimate[row] for row in rows if self.estimate[row]), None)
            yield log.past_task(self.profile[rows[0]], task, estimate)

    def _entry(self, row: int, period: int) -> LogEntry:
        return LogEntry(period, self.table["state"][row], self.person[row] or None, self.speed[row])

    def _tasks(self, periods: np.ndarray) -> list[list[int]]:
        """The log's rows by task, in order of time. After `done`, a new task begins."""
        table = self.table
        days = np.nan_to_num(table.values["date"][:, 1])
        order = np.lexsort((days, periods))
        projects, names = _spelt(table["project"], ()), _spelt(table["task"], ())
        done = table["state"] == "done"
        latest: dict[tuple[str, str, str], list[int]] = {}
        tasks = []
        for row in order[table.filled("state")[order]].tolist():
            rows = latest.get(key := (projects[row], names[row], self.profile[row]))
            if rows and not done[rows[-1]]:
                rows.append(row)
            elif not (rows and done[row]):
                latest[key] = [row]
                tasks.append(latest[key])
        return tasks


def _stated_speed(person: Person | None, skill: str) -> float:
    if person is None:
        return 1.0
    return (person.speed(skill) if skill else 0.0) or person.usual_speed
