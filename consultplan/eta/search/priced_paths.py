"""The Lagrangian subproblem: each project's cheapest path, by backward dynamic programming.

With "one task at a time" relaxed, projects do not see each other, and of their links only the
earliest start that those imply is left. They pay for the time that they
use, by person and moment on a grid, and for being late. Tasks with the same number still to follow
form a layer, so that one array operation serves all projects.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from consultplan.eta.completion.profile import Floats, Ints
from consultplan.eta.input.clock import ROUNDING
from consultplan.eta.search.flat_shop import FlatShop


@dataclass(frozen=True)
class TimeGrid:
    """Time from now on, cut into `cells` of `width` periods."""

    width: float
    cells: int
    rounding: float
    """0 rounds times down, as a bound must; 0.5 to the nearest, which guides better."""

    def cell(self, times: Floats) -> Ints:
        """The last cell stands for any later time, and is free."""
        return np.minimum(times / self.width + self.rounding, self.cells - 1).astype(np.intp)


@dataclass(frozen=True)
class JobRates:
    """By job: what a period of work on it costs, and a period of lateness."""

    work: Floats
    lateness: Floats


class PathLayer:
    """The tasks with the same number still to follow, as one row for each able person."""

    now: Floats
    """By row and cell: the cost of the rest of the project if the task starts then."""
    best: Floats
    """The same if it may also start later; then one row a task, for the cheapest person."""

    def __init__(self, flat: FlatShop, tasks: list[int], grid: TimeGrid, terms: JobRates) -> None:
        pairs = [(n, t, w) for n, t in enumerate(tasks) for w in flat.able[t]]
        self.row = {(t, w): row for row, (_, t, w) in enumerate(pairs)}
        self.tasks = np.array(tasks)
        self.place, task, self.worker = np.array(pairs).T
        self.first_row = np.flatnonzero(np.diff(self.place, prepend=-1))
        self.jobs = np.array([flat.job[t] for t in tasks])
        self.keeps = np.array([not flat.shop.workers[w].hands_over for _, _, w in pairs])
        periods = np.array([flat.periods[t][w] for _, t, w in pairs])
        ends = self._ends(flat, self.jobs[self.place], periods, grid)
        ready = ends + np.array(flat.hold)[task, None]
        job = self.jobs[self.place]
        self.end, self.ready = grid.cell(ends), grid.cell(ready)
        self.end_price = self.end + self.worker[:, None] * grid.cells
        self.own_cost = (terms.work[job] * periods)[:, None]
        leaves = np.array([worker.leaves for worker in flat.shop.workers])[self.worker, None]
        if np.isfinite(leaves).any():
            # No plan works past a leaver's end, so any fine for it keeps the bound true.
            fine = terms.lateness.sum() * grid.width * grid.cells
            self.own_cost = self.own_cost + fine * (ends > leaves + ROUNDING)
        if flat.last[tasks[0]] == tasks[0]:
            due = np.array([j.due for j in flat.shop.jobs])[job, None]
            self.own_cost = self.own_cost + terms.lateness[job, None] * np.maximum(ready - due, 0)

    def _ends(self, flat: FlatShop, jobs: Ints, periods: Floats, grid: TimeGrid) -> Floats:
        starts = np.arange(grid.cells) * float(grid.width)
        ends = starts + periods[:, None]
        for w in np.unique(self.worker).tolist():
            if clock := flat.shop.workers[w].clock:
                rows = self.worker == w
                ends[rows] = clock.finish_all(starts, periods[rows, None])
        for row, (j, w) in enumerate(zip(jobs.tolist(), self.worker.tolist(), strict=True)):
            if own := flat.shop.jobs[j].workers.get(w):
                span = np.full(grid.cells, periods[row])
                ends[row] = own.clock.finish_all(starts, span) if own.clock else starts + span
        return ends

    def lead_into(self, following: PathLayer) -> None:
        """Point each row at its project's next task: its own person's row, if they keep it."""
        open_row = {t: len(following.row) + n for n, t in enumerate(following.tasks.tolist())}
        rows = [
            following.row.get((t + 1, w), open_row[t + 1]) if keeps else open_row[t + 1]
            for (t, w), keeps in zip(self.row, self.keeps.tolist(), strict=True)
        ]
        self.ready += np.array(rows)[:, None] * self.ready.shape[1]

    def price(self, paid: Floats, following: PathLayer | None) -> None:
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


class PricedPaths:
    """The cheapest path of every project at once, under given prices."""

    def __init__(self, flat: FlatShop, grid: TimeGrid, terms: JobRates) -> None:
        self.flat, self.grid = flat, grid
        by_depth: dict[int, list[int]] = {}
        for task, last in enumerate(flat.last):
            by_depth.setdefault(last - task, []).append(task)
        self.layers = [PathLayer(flat, by_depth[depth], grid, terms) for depth in sorted(by_depth)]
        for following, layer in zip(self.layers, self.layers[1:], strict=False):
            layer.lead_into(following)
        self.release = grid.cell(np.array([job.release for job in flat.shop.jobs], dtype=float))

    def _rows(self, task: int) -> tuple[PathLayer, Ints]:
        layer, able = self.layers[self.flat.last[task] - task], self.flat.able[task]
        return layer, layer.row[task, able[0]] + np.arange(len(able))

    def costs(self, task: int, starts: Floats) -> Floats:
        """What the rest of a project costs with each able person, who is free from `starts`."""
        layer, rows = self._rows(task)
        return layer.best[rows, self.grid.cell(starts)]

    def regret(self, task: int, worker: int) -> float:
        """How much more a task costs if this person starts it now than at its cheapest."""
        layer, rows = self._rows(task)
        return float(layer.now[layer.row[task, worker], 0] - layer.best[rows, 0].min())

    def respond(self, prices: Floats) -> tuple[float, Floats, Floats]:
        """The dual value, the demand for each person in each cell, and each task's start."""
        paid = np.cumsum(prices, axis=1) - prices
        for following, layer in zip([None, *self.layers], self.layers, strict=False):
            layer.price(paid, following)
        ready, holder = self.release.copy(), np.full(len(self.release), -1)
        taken, starts = np.zeros_like(prices), np.zeros(len(self.flat.job))
        value = -paid[:, -1].sum()
        for layer in reversed(self.layers):
            rows, start = layer.choose(ready, holder)
            opening = holder[layer.jobs] < 0
            value += layer.now[rows, start][opening].sum()
            holder[layer.jobs], starts[layer.tasks] = layer.worker[rows], start
            ready[layer.jobs] = layer.ready[rows, start] % self.grid.cells
            np.add.at(taken, (layer.worker[rows], start), 1)
            np.add.at(taken, (layer.worker[rows], layer.end[rows, start]), -1)
        return float(value), taken.cumsum(axis=1), starts
