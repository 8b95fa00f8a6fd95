"""Each project's cheapest way through when people's time has a price, on a grid of moments.

Projects do not see each other here. They pay for the time that they use, by person and moment,
and for being late. This is the Lagrangian relaxation of "one task at a time".
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from consultplan.eta.input.clock import ROUNDING, Floats
from consultplan.eta.search.flat_plan import Layout

Ints = NDArray[np.intp]


@dataclass(frozen=True)
class Grid:
    width: float
    cells: int
    rounding: float
    """0 rounds times down, as a bound must; 0.5 to the nearest, which guides better."""

    def cell(self, times: Floats) -> Ints:
        """The last cell stands for any later time, and is free."""
        return np.minimum(times / self.width + self.rounding, self.cells - 1).astype(np.intp)


@dataclass(frozen=True)
class Terms:
    """By job: what a period of work on it costs, and a period of lateness."""

    work: Floats
    lateness: Floats


class Stage:
    """The tasks with the same number still to follow, as one row for each able person."""

    now: Floats
    """By row and cell: the cost of the rest of the project if the task starts then."""
    best: Floats
    """The same if it may also start later; then one row a task, for the cheapest person."""

    def __init__(self, layout: Layout, tasks: list[int], grid: Grid, terms: Terms) -> None:
        pairs = [(n, t, w) for n, t in enumerate(tasks) for w in layout.able[t]]
        self.row = {(t, w): row for row, (_, t, w) in enumerate(pairs)}
        self.tasks = np.array(tasks)
        self.place, task, self.worker = np.array(pairs).T
        self.first_row = np.flatnonzero(np.diff(self.place, prepend=-1))
        self.jobs = np.array([layout.job[t] for t in tasks])
        self.keeps = np.array([not worker.hands_over for worker in layout.shop.workers])[
            self.worker
        ]
        periods = np.array([layout.periods[t][w] for _, t, w in pairs])
        ends = self._ends(layout, periods, grid)
        ready = ends + np.array(layout.hold)[task, None]
        job = self.jobs[self.place]
        self.end, self.ready = grid.cell(ends), grid.cell(ready)
        self.end_price = self.end + self.worker[:, None] * grid.cells
        self.own_cost = (terms.work[job] * periods)[:, None]
        leaves = np.array([worker.leaves for worker in layout.shop.workers])[self.worker, None]
        if np.isfinite(leaves).any():
            # No plan works past a leaver's end, so any fine for it keeps the bound true.
            fine = terms.lateness.sum() * grid.width * grid.cells
            self.own_cost = self.own_cost + fine * (ends > leaves + ROUNDING)
        if layout.last[tasks[0]] == tasks[0]:
            due = np.array([j.due for j in layout.shop.jobs])[job, None]
            self.own_cost = self.own_cost + terms.lateness[job, None] * np.maximum(ready - due, 0)

    def _ends(self, layout: Layout, periods: Floats, grid: Grid) -> Floats:
        starts = np.arange(grid.cells) * float(grid.width)
        ends = starts + periods[:, None]
        for w in np.unique(self.worker).tolist():
            if clock := layout.shop.workers[w].clock:
                rows = self.worker == w
                ends[rows] = clock.finish_all(starts, periods[rows, None])
        return ends

    def lead_into(self, following: Stage) -> None:
        """Point each row at its project's next task: its own person's row, if they keep it."""
        open_row = {t: len(following.row) + n for n, t in enumerate(following.tasks.tolist())}
        rows = [
            following.row.get((t + 1, w), open_row[t + 1]) if keeps else open_row[t + 1]
            for (t, w), keeps in zip(self.row, self.keeps.tolist(), strict=True)
        ]
        self.ready += np.array(rows)[:, None] * self.ready.shape[1]

    def price(self, paid: Floats, following: Stage | None) -> None:
        """`paid` is each person's cumulative price."""
        self.now = paid.take(self.end_price) - paid[self.worker] + self.own_cost
        if following:
            self.now += following.best.take(self.ready)
        rows = len(self.now)
        self.best = np.empty((rows + len(self.tasks), self.now.shape[1]))
        np.minimum.accumulate(self.now[:, ::-1], axis=1, out=self.best[:rows, ::-1])
        np.minimum.reduceat(self.best[:rows], self.first_row, out=self.best[rows:])

    def choose(self, ready: Ints, holder: Ints) -> tuple[Ints, Ints]:
        """Each task's cheapest row and start, given where its job stands."""
        job = self.jobs[self.place]
        cost = self.best[np.arange(len(job)), ready[job]]
        bound = (holder[job] == self.worker) & self.keeps
        rows = np.lexsort((cost, ~bound, self.place))[self.first_row]
        cells = np.arange(self.now.shape[1])
        cheapest = (self.now[rows] <= cost[rows, None]) & (cells >= ready[self.jobs, None])
        return rows, cheapest.argmax(axis=1)


class Market:
    def __init__(self, layout: Layout, grid: Grid, terms: Terms) -> None:
        self.layout, self.grid = layout, grid
        by_depth: dict[int, list[int]] = {}
        for task, last in enumerate(layout.last):
            by_depth.setdefault(last - task, []).append(task)
        self.stages = [Stage(layout, by_depth[depth], grid, terms) for depth in sorted(by_depth)]
        for following, stage in zip(self.stages, self.stages[1:], strict=False):
            stage.lead_into(following)
        self.release = grid.cell(np.array([job.release for job in layout.shop.jobs], dtype=float))

    def _rows(self, task: int) -> tuple[Stage, Ints]:
        stage, able = self.stages[self.layout.last[task] - task], self.layout.able[task]
        return stage, stage.row[task, able[0]] + np.arange(len(able))

    def costs(self, task: int, starts: Floats) -> Floats:
        """What the rest of a project costs with each able person, who is free from `starts`."""
        stage, rows = self._rows(task)
        return stage.best[rows, self.grid.cell(starts)]

    def regret(self, task: int, worker: int) -> float:
        """How much more a task costs if this person starts it now than at its cheapest."""
        stage, rows = self._rows(task)
        return float(stage.now[stage.row[task, worker], 0] - stage.best[rows, 0].min())

    def respond(self, prices: Floats) -> tuple[float, Floats, Floats]:
        """The dual value, the demand for each person in each cell, and each task's start."""
        paid = np.cumsum(prices, axis=1) - prices
        for following, stage in zip([None, *self.stages], self.stages, strict=False):
            stage.price(paid, following)
        ready, holder = self.release.copy(), np.full(len(self.release), -1)
        taken, starts = np.zeros_like(prices), np.zeros(len(self.layout.job))
        value = -paid[:, -1].sum()
        for stage in reversed(self.stages):
            rows, start = stage.choose(ready, holder)
            opening = holder[stage.jobs] < 0
            value += stage.now[rows, start][opening].sum()
            holder[stage.jobs], starts[stage.tasks] = stage.worker[rows], start
            ready[stage.jobs] = stage.ready[rows, start] % self.grid.cells
            np.add.at(taken, (stage.worker[rows], start), 1)
            np.add.at(taken, (stage.worker[rows], stage.end[rows, start]), -1)
        return float(value), taken.cumsum(axis=1), starts
