"""The best NPV schedule as the textbook time-indexed MILP, whole and in one place.

    x[j, t]     1 if project j begins at time t
    h[p, k, t]  the hours that person p gives to work of kind k at time t

    maximise    sum of value[j, t] x[j, t]
    once        sum over t of x[j, t] <= 1, or = 1 for a mandatory project
    requires    j has begun by t <= the number of its providers that have ended by t
    not_with    at most one of the pair is running at t
    spending    the costs of the projects that begin at t <= the limit
    staff       the hours of kind k needed at t <= sum over p of efficiency[p, k] h[p, k, t]
    capacity    sum over k of h[p, k, t] <= the hours that p has at t

A project under way has one start, before time 0. Risk plays no part.
"""

from collections.abc import Collection

import numpy as np

from consultplan.firm.coverage.supply import add_supply
from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.solver import Model


class PlainModel:
    """The MILP of a whole problem, in which the projects `required` must be selected."""

    def __init__(self, problem: Problem, required: Collection[int]) -> None:
        self.problem, self.model = problem, Model("portfolio", maximise=True)
        self.times = [np.arange(p.first, p.last + 1) for p in problem.projects]
        self.x = [self._begin_once(j, j in required) for j in range(len(problem.projects))]
        self.requires = {
            (j, clause): self._wait_for(j, clause)
            for j, project in problem.numbered
            for clause in problem.needs[j]
            if project.first >= 0
        }
        self.not_with = {
            (i, j): self._keep_apart(i, j)
            for j, others in enumerate(problem.clashes)
            for i in others
            if i < j
        }
        self.spending = self._limit_spending()
        self.staff = self._cover_the_work()
        """Rows, as [kind of work, time]."""

    def starts(self, values: np.ndarray) -> Starts:
        """The schedule that a solution stands for."""
        chosen = (times[values[x] > 0.5] for times, x in zip(self.times, self.x, strict=True))
        return {j: int(own[0]) for j, own in enumerate(chosen) if own.size}

    def _begin_once(self, j: int, required: bool) -> np.ndarray:
        times, problem = self.times[j], self.problem
        values = [problem.value(j, t) if t < 0 else problem.values[j, t] for t in times.tolist()]
        x = self.model.binaries("begins", times.size, values)
        self.model.add(self.model.rows("once", 1, "==" if required else "<=", 1.0), x)
        return x

    def _wait_for(self, j: int, providers: Clause) -> np.ndarray:
        now = self.times[j][:, None]
        rows = self.model.rows("requires", now.size, "<=", 0.0)
        self._count(rows, j, self.times[j] <= now, 1.0)
        for i in providers:
            self._count(rows, i, self.times[i] + self.problem.durations[i] <= now, -1.0)
        return rows

    def _keep_apart(self, *pair: int) -> np.ndarray:
        # Two projects that overlap do so when the later one begins.
        begins = np.concatenate([self.times[j] for j in pair])
        now = np.unique(begins[begins >= 0])[:, None]
        rows = self.model.rows("not_with", now.size, "<=", 1.0)
        for j in pair:
            running = (self.times[j] <= now) & (now < self.times[j] + self.problem.durations[j])
            self._count(rows, j, running, 1.0)
        return rows

    def _limit_spending(self) -> np.ndarray:
        limits = np.array(self.problem.limits.spending)
        now = np.flatnonzero(np.isfinite(limits))
        rows = self.model.rows("spending", now.size, "<=", limits[now])
        for j, project in self.problem.numbered:
            self._count(rows, j, self.times[j] == now[:, None], project.cost)
        return rows

    def _cover_the_work(self) -> np.ndarray:
        if (staff := self.problem.limits.staff) is None:
            return np.empty((0, 0), dtype=int)
        periods = staff.capacity.shape[1]
        rows = self.model.rows("staff", (len(staff.skills), periods), "<=", 0.0)
        add_supply(self.model, staff.efficiency, staff.capacity).deliver(self.model, rows, -1.0)
        for j in staff.users:
            step, kind = np.nonzero(staff.loads[j])
            time = self.times[j][:, None] + step
            start, cell = np.nonzero((time >= 0) & (time < periods))
            hours = staff.loads[j, step, kind][cell]
            self.model.add(rows[kind[cell], time[start, cell]], self.x[j][start], hours)
        return rows

    def _count(self, rows: np.ndarray, j: int, counted: np.ndarray, weight: float) -> None:
        """Add project `j` to each row, at the starts that `counted` marks for that row."""
        row, start = np.nonzero(counted)
        self.model.add(rows[row], self.x[j][start], weight)
