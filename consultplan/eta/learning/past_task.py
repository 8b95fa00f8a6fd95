"""One past task, and how a status log is boiled down to such tasks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple


class StateRun(NamedTuple):
    """A run of periods in one state."""

    state: Literal["working", "waiting", "hold"]
    periods: float
    person: str | None = None
    speed: float = 1.0  # the person's, as the input gives it


class Hold(NamedTuple):
    """One wait for the client. If it has not `ended`, its length is only a lower limit."""

    after: float  # periods worked when it began
    periods: float
    ended: bool


@dataclass(frozen=True)
class PastTask:
    """A task in the history, finished or still open, as the states that it went through."""

    profile: str
    runs: tuple[StateRun, ...]
    finished: bool
    start: float | None = None
    estimate: float | None = None
    logged: bool = False  # plain durations say nothing about holds

    def periods_in(self, state: str) -> float:
        """The periods that it spent in a state."""
        return sum(s.periods for s in self.runs if s.state == state)

    @property
    def worked(self) -> float:
        """The periods for which somebody worked on it."""
        return self.periods_in("working")

    @property
    def taken(self) -> float:
        """Periods worked or on hold: what a forecast for the task alone is about."""
        return self.worked + self.periods_in("hold")

    @property
    def shares(self) -> dict[str, float]:
        """The part of the working time that each named person put in."""
        periods: dict[str, float] = {}
        for s in self.runs:
            if s.state == "working" and s.person and s.periods:
                periods[s.person] = periods.get(s.person, 0.0) + s.periods
        return {person: part / self.worked for person, part in periods.items()}

    def speed(self, factors: dict[str, float]) -> float:
        """The mean speed of those who worked on it, with learnt factors on top."""
        working = [s for s in self.runs if s.state == "working"]
        done = sum(s.periods * s.speed * factors.get(s.person or "", 1.0) for s in working)
        return done / self.worked

    @property
    def holds(self) -> list[Hold]:
        """Holds that followed some work; the chain has no others."""
        held: dict[float, Hold] = {}
        worked = 0.0
        for n, s in enumerate(self.runs, 1):
            if s.state == "working":
                worked += s.periods
            elif s.state == "hold" and worked:
                so_far = held[worked].periods if worked in held else 0.0
                ended = self.finished or n < len(self.runs)
                held[worked] = Hold(worked, so_far + s.periods, ended)
        return list(held.values())

    def known_at(self, time: float) -> PastTask:
        """The task as it looked at a time after its start."""
        assert self.start is not None
        left, seen = time - self.start, []
        for s in self.runs:
            if left > 0:
                seen.append(s._replace(periods=min(s.periods, left)))
            left -= s.periods
        return replace(self, runs=tuple(seen), finished=self.finished and left >= 0)


class LogEntry(NamedTuple):
    """A line of a status log: from the start of this period on, the task is in this state."""

    period: int
    state: str
    person: str | None = None
    speed: float = 1.0


class StatusLog:
    """Reads each task's entries in the light of the whole log's habits."""

    def __init__(self, tasks: Sequence[Sequence[LogEntry]]) -> None:
        entries = [entry for task in tasks for entry in task]
        self._says_working = any(e.state == "working" for e in entries)
        self._names_people = any(e.person and e.state == "waiting" for e in entries)
        # A log of changes is silent while a state lasts, so its open tasks run to the log's end.
        # A log that repeats states is a register: what it leaves out was not seen.
        repeats = any(a[1:3] == b[1:3] for task in tasks for a, b in pairwise(task))
        self._last_period = None if repeats else max((e.period for e in entries), default=0)

    def _is_work(self, entry: LogEntry) -> bool:
        if self._says_working or entry.state != "waiting":
            return entry.state == "working"
        return bool(entry.person) or not self._names_people

    def past_task(
        self, profile: str, entries: Sequence[LogEntry], estimate: float | None
    ) -> PastTask:
        """One task, from entries in order of time of which only the last may be `done`."""
        finished = entries[-1].state == "done"
        ends = [entry.period for entry in entries[1:]]
        if not finished:
            ends.append(self._open_until(entries[-1]))
        runs, covered = [], entries[0].period
        for entry, end in zip(entries, ends, strict=False):
            begin = max(entry.period, covered)
            if self._is_work(entry):
                # Work taken up and put down within one period still took that period.
                covered = max(end, entry.period + 1)
                runs.append(StateRun("working", covered - begin, entry.person, entry.speed))
            else:
                runs.append(StateRun("hold" if entry.state == "hold" else "waiting", end - begin))
        kept = [s for s in runs if s.periods > 0]
        if kept and not finished and self._is_work(entries[-1]):
            # How the last period's work ended is not known yet, though any hold before it is over.
            kept[-1] = kept[-1]._replace(periods=max(kept[-1].periods - 1, 0))
        return PastTask(profile, tuple(kept), finished, entries[0].period, estimate, logged=True)

    def _open_until(self, entry: LogEntry) -> int:
        return (self._last_period if self._last_period is not None else entry.period) + 1
