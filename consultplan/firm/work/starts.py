"""Default starts that keep the links, for the commands that do not choose times.

The method is serial schedule generation. Projects that cannot move are placed first. The others
follow, each after those that it requires: signed work before deals, and the tightest window first.
Each takes the first period of its window that keeps its links. One that finds none goes to the
front of the order for another try.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.links import Links
from consultplan.firm.work.projects import Projects

_TRIES = 8  # Each try costs one pass over the linked projects.


def with_extents(projects: Projects, demand: Demand, calendar: Calendar) -> Projects:
    """With the start that pins imply, and the longest length of its work, `end` and `duration`."""
    start, tables = projects.earliest.copy(), projects.terms.tables
    owners, first = np.unique(demand.project, return_index=True)
    start[owners] = (demand.period - demand.step)[first]
    length, real = np.zeros(len(projects)), demand.size.mean > 0
    np.maximum.at(length, demand.project[real], (demand.period + 1 - start[demand.project])[real])
    if (table := tables["projects"]).given:
        length = np.fmax(length, calendar.periods_in(table, "end") + projects.slid + 1 - start)
        length = np.fmax(length, projects.terms.duration)
    return replace(projects, start=start, length=length.astype(int))


def with_linked_starts(
    projects: Projects, demand: Demand, links: Links, in_hindsight: bool = False
) -> Projects:
    """With each start as early as links allow.

    A blank `latest_start` waits as long as need be, and so does a deal whose window has passed.
    `in_hindsight`, a project that is done kept others waiting while it ran.
    """
    ran = projects.done & (projects.start < 0) & in_hindsight
    fixed = (projects.has_hours & ~projects.unsigned) | projects.closed
    fixed = (fixed & ~ran) | (projects.planned_before & (projects.start < 0))
    fixed[demand.project[demand.pinned]] = True
    patient = (projects.open_ended | ((projects.slid > 0) & (projects.latest == 0))) & ~fixed
    latest = np.where(fixed, projects.start, np.where(patient, np.inf, projects.latest))
    movable = np.flatnonzero(links.binding & (latest > projects.start)).tolist()
    firm_work = projects.signed | ran
    order = sorted(movable, key=lambda j: (not firm_work[j], latest[j], projects.start[j]))
    placing = _Placing(projects, links, latest, projects.done & ~ran)
    best, failed = placing.run(order)
    fewest = len(failed)
    for _ in range(_TRIES if failed else 0):
        order = [*failed, *(j for j in order if j not in failed)]
        start, failed = placing.run(order)
        if len(failed) < fewest:
            best, fewest = start, len(failed)
        if not failed:
            break
    latest = np.where(patient, best, projects.latest)
    return replace(projects, start=best, latest=latest)


@dataclass(frozen=True)
class _Placing:
    projects: Projects
    links: Links
    latest: np.ndarray
    over: np.ndarray
    """Done, and of no account."""

    def run(self, order: list[int]) -> tuple[np.ndarray, list[int]]:
        """The starts, and the projects that found no period that keeps their links."""
        start, waiting, failed = self.projects.start.copy(), dict.fromkeys(order), []
        absent = set(np.flatnonzero(self.projects.lost | self.over).tolist())
        while waiting:
            ready = (j for j in waiting if self._can_be_placed(j, waiting))
            j = next(ready, next(iter(waiting)))
            period = self._first_fit(j, start, absent.union(waiting))
            del waiting[j]
            if period > self.latest[j]:
                failed.append(j)
            else:
                start[j] = period
        return start, failed

    def _can_be_placed(self, j: int, waiting: dict[int, None]) -> bool:
        return not any(i in waiting for clause in self.links.needs[j] for i in clause)

    def _first_fit(self, j: int, start: np.ndarray, unplaced: set[int]) -> int:
        length, period = self.projects.length, int(start[j])
        for clause in self.links.needs[j]:
            if not self.over[list(clause)].any():
                ends = (self._end(i, start) for i in clause if i not in unplaced)
                period = max(period, min(ends, default=period))
        for i in sorted(set(self.links.clashes[j]) - unplaced, key=start.__getitem__):
            if _overlap(period, length[j], start[i], self._end(i, start) - start[i]):
                period = self._end(i, start)
        return period

    def _end(self, j: int, start: np.ndarray) -> int:
        end = int(start[j] + self.projects.length[j])
        return min(end, 0) if self.projects.done[j] else end


def _overlap(start: int, length: int, other_start: int, other_length: int) -> bool:
    return max(start, other_start) < min(start + length, other_start + other_length)


def broken_links(projects: Projects, links: Links) -> Iterator[str]:
    """A sentence for each link that the projects' starts do not keep."""
    names, start, length = projects.names, projects.start, projects.length
    gone, why = projects.lost | projects.done, "their windows, dates or bookings allow no better"
    ahead = ~gone & (start + np.maximum(length, 1) > 0)
    for j in np.flatnonzero(ahead).tolist():
        for clause in links.needs[j]:
            others = " or ".join(names[i] for i in clause)
            live = [i for i in clause if not gone[i]]
            if projects.done[list(clause)].any():
                continue
            if not live:
                yield f"{names[j]} requires {others}, which is lost; it is planned all the same"
            elif all(start[i] + length[i] > start[j] for i in live):
                yield f"{names[j]} requires {others}, but starts before that ends: {why}"
        for i in links.clashes[j]:
            if i > j and ahead[i] and _overlap(start[j], length[j], start[i], length[i]):
                yield f"{names[j]} and {names[i]} overlap, though linked by `not_with`: {why}"
