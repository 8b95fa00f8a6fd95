"""A status log, put in order of time and boiled down to each task's runs of work and holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from consultplan.eta.learning.past_task import StateRun


class LogEntry(NamedTuple):
    """A line of a status log: from the start of this tick on, the task is in this state."""

    tick: int
    state: str
    person: str | None
    speed: float
    moment: tuple[float, float]  # its date and its time of day, as far as they are known
    row: int


def in_order_of_time(tasks: Sequence[Sequence[LogEntry]]) -> list[list[LogEntry]]:
    """Each task's lines, given in the file's order.

    Lines of one moment keep that order, or its reverse in a log that is sorted newest first.
    """
    steps = [(a, b) for task in tasks for a, b in pairwise(task)]
    steps = [s for s in steps if s[0].moment != s[1].moment] or [
        (a[-1], b[0]) for a, b in pairwise(tasks)
    ]
    newest_first = sum((a.moment > b.moment) - (a.moment < b.moment) for a, b in steps) > 0
    ordered = []
    for task in tasks:
        lines = sorted(task[::-1] if newest_first else task, key=lambda entry: entry.moment)
        opening = list(next(groupby(lines, key=lambda entry: entry.moment))[1])
        if opening[0].state == "done":  # nothing is done before it begins
            lines[: len(opening)] = sorted(opening, key=lambda entry: entry.state == "done")
        ordered.append(lines)
    return ordered


def was_reopened(entries: Sequence[LogEntry]) -> bool:
    """Whether the task went on after it was done."""
    return any(a.state == "done" != b.state for a, b in pairwise(entries))


class StatusLog:
    """Reads each task's entries in the light of the whole log's habits.

    `worked` gives the full ticks that a person put in between two ticks.
    """

    def __init__(
        self, tasks: Sequence[Sequence[LogEntry]], worked: Callable[[str | None, int, int], float]
    ) -> None:
        entries, self._worked = [entry for task in tasks for entry in task], worked
        self._says_working = any(e.state == "working" for e in entries)
        self._names_people = any(e.person and e.state == "waiting" for e in entries)
        # A log of changes is silent while a state lasts, so its open tasks run to the log's end.
        # A log that repeats states is a register: what it leaves out was not seen.
        repeats = any(a[1:3] == b[1:3] and a.state != "done" for t in tasks for a, b in pairwise(t))
        self._last_tick = None if repeats else max((e.tick for e in entries), default=0)

    def _is_work(self, entry: LogEntry) -> bool:
        if self._says_working or entry.state != "waiting":
            return entry.state == "working"
        return bool(entry.person) or not self._names_people

    def runs(self, entries: Sequence[LogEntry]) -> Iterator[StateRun]:
        """One task's runs, in ticks. Time between `done` and a reopening is neither kind."""
        ends = [entry.tick for entry in entries[1:]]
        if (last := entries[-1]).state != "done":
            # How the last tick's work ended is not known yet, though any hold before it is over.
            ends.append(last.tick if self._last_tick is None else self._last_tick)
            ends[-1] += not self._is_work(last)
        covered = entries[0].tick
        for entry, end in zip(entries, ends, strict=False):
            begin = max(entry.tick, covered)
            if not self._is_work(entry):
                if end > begin:
                    held = entry.state == "hold"
                    yield StateRun("hold" if held else "waiting", end - begin)
                continue
            # Work taken up and put down within one tick still took that tick.
            covered = max(end, begin if entry is last else entry.tick + 1)
            if covered > begin or entry is last:
                work = self._worked(entry.person, begin, covered)
                yield StateRun("working", work, entry.person, entry.speed)
                if covered - begin > work:
                    yield StateRun("waiting", covered - begin - work)
