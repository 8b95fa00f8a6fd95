"""The plain model: the dispatch as the textbook's disjunctive (big-M) mixed-integer programme.

`--method plain` solves it whole, and the default method uses it to prove or improve a small team's
plan. Absences and bookings after a person's first working moment are left out, so with them it is
a relaxation: its bound holds, and its plans are timed again on the real calendars.
"""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np

from consultplan.eta.dispatch.problem import NOBODY, Shop, ShopJob, ShopPlan
from consultplan.eta.search.flat_shop import FlatShop
from consultplan.solver.model import Model

MOST_ROWS = 300_000
"""A larger model is not built, which caps the time and memory that building takes."""
SOLVER_PRECISION = 1e-4
"""Of the cost of a typical project being a period late."""


def solver_precision(shop: Shop) -> float:
    """Costs that differ by less than this are the same to a solver."""
    return SOLVER_PRECISION * (sum(map(shop.weight, shop.jobs)) / len(shop.jobs) or 1)


def fits(shop: Shop, most_rows: int = MOST_ROWS) -> bool:
    """Whether the model has few enough clashes between tasks, and ways through projects."""
    loads = np.bincount([w for job in shop.jobs for step in job.steps for w in step.periods])
    routes = sum(_route_count(shop, job) for job in shop.jobs) if shop.by_profit else 0
    return int(loads @ loads) + routes <= most_rows


def _route_count(shop: Shop, job: ShopJob) -> int:
    counts = {NOBODY: 1}
    for step in job.steps:
        before, counts = counts, dict.fromkeys(step.periods, 0)
        for holder, ways in before.items():
            for w in shop.takers(step, holder):
                counts[w] += ways
    return sum(counts.values())


class DispatchModel:
    """Binaries say who takes each task, and which of two that share a person goes first."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.flat, self.model = shop, FlatShop(shop), Model("dispatch")
        flat = self.flat
        pairs = [(t, w) for t, able in enumerate(flat.able) for w in able]
        self.task, self.worker = np.array(pairs).T
        self.periods = np.array([flat.periods[t][w] for t, w in pairs])
        self.arrival = np.array([shop.worker(flat.job[t], w).start(0.0) for t, w in pairs])
        releases = np.array([job.release for job in shop.jobs])
        all_in_turn = sum(max(p.values()) for p in flat.periods) + sum(flat.hold)
        self.horizon = all_in_turn + max(releases.max(), self.arrival.max())
        self.takes = self.model.binaries("takes", len(pairs))
        self.variable = dict(zip(pairs, self.takes.tolist(), strict=True))
        self.start = self.model.variables("start", len(flat.job), low=releases[flat.job])
        self.end = self.model.variables("end", len(flat.job), high=self.horizon)
        self._one_person_a_task()
        self._tasks_run_in_order()
        self._owners_keep_projects()
        self._one_task_at_a_time()
        self._links_hold()
        self._work_falls_within_employment()
        self._nobody_idles_today()
        for j, job in enumerate(shop.jobs):
            self._price(j, job)

    def plan(self, values: np.ndarray) -> ShopPlan:
        """The plan in a solution's values."""
        taken = values[self.takes] > 0.5
        who = self.worker[taken].tolist()
        order = np.argsort(values[self.start] + values[self.end], kind="stable").tolist()
        return [(self.flat.job[task], who[task]) for task in order]

    def must_beat(self, cost: float) -> None:
        """Allow only plans that cost no more than this, so infeasible means proven."""
        priced = np.flatnonzero(self.model.cost)
        self.model.add(self.model.rows("beats", 1, "<=", cost), priced, self.model.cost[priced])

    def _one_person_a_task(self) -> None:
        model, count = self.model, len(self.start)
        model.add(model.rows("one_person", count, "==", 1)[self.task], self.takes)
        length = model.rows("length", count, "==", 0)
        model.add(length[:, None], np.column_stack([self.end, self.start]), [1, -1])
        model.add(length[self.task], self.takes, -self.periods)

    def _tasks_run_in_order(self) -> None:
        earlier = np.flatnonzero(np.arange(len(self.start)) < self.flat.last)
        rows = self.model.rows("in_order", len(earlier), ">=", np.array(self.flat.hold)[earlier])
        self.model.add(rows, self.start[earlier + 1])
        self.model.add(rows, self.end[earlier], -1)

    def _owners_keep_projects(self) -> None:
        kept = [
            (self.variable[t + 1, w], takes)
            for (t, w), takes in self.variable.items()
            if t < self.flat.last[t] and self.flat.binds(w, t + 1)
        ]
        rows = self.model.rows("keeps", len(kept), ">=", 0)
        self.model.add(rows[:, None], np.reshape(kept, (-1, 2)), [1, -1])

    def _one_task_at_a_time(self) -> None:
        model, job, big = self.model, self.flat.job, self.horizon
        clashes = [
            (a, b, self.variable[a, w], self.variable[b, w])
            for w, tasks in enumerate(self.flat.could_do)
            for a, b in combinations(tasks, 2)
            if job[a] != job[b]
        ]
        a, b, takes_a, takes_b = np.array(clashes, dtype=int).reshape(-1, 4).T
        pairs, pair = np.unique(a * len(job) + b, return_inverse=True)
        a_first = model.binaries("first", len(pairs))[pair]
        for name, one, other, sign in (("before", a, b, 1), ("after", b, a, -1)):
            rows = model.rows(name, len(a), "<=", big * (3 if sign > 0 else 2))
            terms = np.column_stack([self.end[one], self.start[other], takes_a, takes_b, a_first])
            model.add(rows[:, None], terms, [1, -1, big, big, sign * big])

    def _links_hold(self) -> None:
        for j, job in enumerate(self.shop.jobs):
            for n, clause in enumerate(job.needs):
                self._one_of(f"needs_{j}_{n}", [(other, j) for other in clause])
            for other in job.clashes:
                if other > j:
                    self._one_of(f"apart_{j}_{other}", [(other, j), (j, other)])

    def _one_of(self, name: str, orders: list[tuple[int, int]]) -> None:
        """In one of these pairs of jobs, the first is finished before the second starts."""
        model, heads, (before, after) = self.model, np.array(self.flat.heads), np.array(orders).T
        holds, last = model.binaries(name, len(orders)), heads[before + 1] - 1
        model.add(model.rows(f"{name}_any", 1, ">=", 1), holds)
        wait = np.array(self.flat.hold)[last]
        rows = model.rows(name, len(orders), "<=", self.horizon)
        model.add(
            rows[:, None], np.column_stack([self.end[last], self.start[heads[after]]]), [1, -1]
        )
        model.add(rows, holds, self.horizon + wait)

    def _work_falls_within_employment(self) -> None:
        leaves = np.minimum([worker.leaves for worker in self.shop.workers], self.horizon)
        for name, sign, time, limit in (
            ("arrived", 1, self.start, self.arrival),
            ("not_left", -1, self.end, leaves[self.worker]),
        ):
            rows = self.model.rows(name, len(time), ">=", 0)
            self.model.add(rows, time, sign)
            self.model.add(rows[self.task], self.takes, -sign * limit)

    def _nobody_idles_today(self) -> None:
        model, pairs, heads = self.model, self.shop.pairs_today, self.flat.heads
        job, worker = np.array(pairs, dtype=int).reshape(-1, 2).T
        now = model.binaries("today", len(pairs))
        rows = model.rows("takes_today", len(pairs), "<=", 0)
        model.add(rows, now)
        model.add(rows, np.array([self.variable[heads[j], w] for j, w in pairs]), -1)
        at_once = model.rows("starts_today", len(self.shop.jobs), "<=", self.horizon)
        model.add(at_once, self.start[heads[:-1]])
        model.add(at_once[job], now, self.horizon)
        shuts = np.eye(len(self.shop.jobs), dtype=bool)
        for j, own in enumerate(self.shop.jobs):
            shuts[j, list(own.clashes)] = True
        row, rival = np.nonzero(shuts[np.ix_(job, job)] | (worker[:, None] == worker))
        model.add(model.rows("busy", len(pairs), ">=", 1)[row], now[rival])

    def _price(self, j: int, job: ShopJob) -> None:
        """Lateness, which under `profit-rate` weighs by the working time of the route taken."""
        shares = np.ones(1)
        if self.shop.by_profit:
            chosen, shares = self._routes(j, job)
        if job.due == math.inf or not job.late_cost:
            return
        model, grace = self.model, job.due - job.steps[-1].hold
        late = model.variables(f"late_{j}", len(shares), cost=job.late_cost * shares)
        row = model.rows(f"due_{j}", 1, "<=", grace)
        model.add(row, self.end[self.flat.heads[j + 1] - 1])
        model.add(row, late, -1)
        if self.shop.by_profit:
            rows = model.rows(f"late_on_route_{j}", len(late), "<=", 0)
            model.add(rows, late)
            model.add(rows, chosen, -max(self.horizon - grace, 0))

    def _routes(self, j: int, job: ShopJob) -> tuple[np.ndarray, np.ndarray]:
        """A choice among the sequences of people who could see a project through."""
        routes: list[list[int]] = [[NOBODY]]
        for step in job.steps:
            routes = [[*route, w] for route in routes for w in self.shop.takers(step, route[-1])]
        head, model = self.flat.heads[j], self.model
        takes = np.array([[self.variable[p] for p in enumerate(r[1:], head)] for r in routes])
        shares = 1 / self.periods[takes - self.takes[0]].sum(axis=1)
        chosen = model.variables(f"route_{j}", len(routes), high=1, cost=-job.revenue * shares)
        own = self.takes[(self.task >= head) & (self.task < self.flat.heads[j + 1])]
        rows = model.rows(f"on_route_{j}", len(own), "==", 0)
        model.add(rows, own, -1)
        model.add(rows[takes - own[0]], chosen[:, None])
        return chosen, shares
