"""Which of its planned periods each project has reached, in each future.

A project keeps its own pace once it has started: its work joins the queues period by period,
whether or not earlier work is done. Only its start moves, by a slip or by waiting for a link.
"""

import numpy as np

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.draws import Draws


class ProjectClocks:
    """Arrays are [project, future]."""

    def __init__(self, problem: Problem, draws: Draws) -> None:
        self._table = table = problem.timetable
        self._nothing = problem.work.cell.shape[1] - 1
        self.won = draws.win_level < table.chance[:, None]
        self._last = table.last[:, None]
        self._end = self._last + draws.overrun
        self._settled, self._slip = _slips(problem, draws)
        self._waited = np.repeat(table.moved[:, None], draws.size, axis=1)
        self.finished = self.won & (self._last < 0)
        self.started = self.won & table.begun[:, None]
        self.reached = np.full(self.won.shape, -1)
        """The planned period that it is in, which counts on past its last."""
        linked = np.array([bool(a or b) for a, b in zip(*table.links, strict=True)], dtype=bool)
        order = np.lexsort((table.first_offset, table.first + table.moved, ~table.signed))
        self._linked = order[(linked & ~table.begun)[order]].tolist()
        self._unlinked = ~linked[:, None]
        self._done = problem.firm.projects.done

    @property
    def all_joined(self) -> np.ndarray:
        """No more work is to come after this period's."""
        return self.started & (self.reached >= self._end)

    @property
    def overdue(self) -> np.ndarray:
        """Its planned periods are over."""
        return self.started & (self.reached > self._end)

    def advance(self, period: int, behind: np.ndarray) -> np.ndarray:
        """The planned period whose work joins now, or the one that stands for none.

        `behind` marks the projects that have work carried over.
        """
        own = period - self._waited
        slipped = own > self._settled
        self.reached = np.where(slipped, np.maximum(own - self._slip, self._settled), own)
        paused = slipped & (own - self._slip <= self._settled)
        ready = self.won & ~self.started & ~paused & (self.reached >= self._table.first[:, None])
        self.started |= ready & self._unlinked
        for project in self._linked:
            if ready[project].any():
                held = ready[project] & self._must_wait(project, behind)
                self.started[project] |= ready[project] & ~held
                self._waited[project] += held
        joins = self.started & ~paused & (self.reached >= 0) & (self.reached <= self._end)
        joins &= self._last >= 0
        return np.where(
            joins, np.minimum(self.reached, self._last).clip(max=self._nothing), self._nothing
        )

    def _must_wait(self, project: int, behind: np.ndarray) -> np.ndarray:
        """A project that is lost keeps nobody waiting, and meets no need that another could."""
        links, waits = self._table.links, np.zeros(self.won.shape[1], dtype=bool)
        for clause in links.needs[project]:
            if not self._done[list(clause)].any():
                met = np.any([self._makes_way(i, project, behind) for i in clause], axis=0)
                waits |= ~met & self.won[list(clause)].any(axis=0)
        for other in links.clashes[project]:
            waits |= self.started[other] & ~self._makes_way(other, project, behind)
        return waits

    def _makes_way(self, other: int, project: int, behind: np.ndarray) -> np.ndarray:
        """It has finished, or is on course to end in this period before the project's first day."""
        if self._table.last_offset[other] >= self._table.first_offset[project]:
            return self.finished[other]
        ending = self.started[other] & (self.reached[other] == self._end[other])
        return self.finished[other] | (ending & ~behind[other])


def _slips(problem: Problem, draws: Draws) -> tuple[np.ndarray, np.ndarray]:
    """The last period that bookings hold in place, and the slip of those after it."""
    table, work, bookings = problem.timetable, problem.work, problem.firm.bookings
    settled = np.full(len(table), -1)
    np.maximum.at(settled, bookings.project, bookings.period)
    # An early start cannot reach back into the past, or before a booked period.
    periods = np.arange(work.cell.shape[1])
    busy = work.by_project @ (work.cell < work.cell.max(initial=0)) > 0
    busy &= periods > settled[:, None]
    following = np.where(
        busy.any(axis=1), busy.argmax(axis=1), np.maximum(table.first, settled + 1)
    )
    earliest = np.minimum(settled + 1 - following - np.minimum(table.moved, 0), 0)
    slip = np.maximum(draws.slip, earliest[:, None]) * ~table.begun[:, None]
    return settled[:, None], slip
