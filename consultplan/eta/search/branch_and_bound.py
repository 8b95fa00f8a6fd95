"""Depth-first branch and bound: today's options, and the best continuation of each.

A branch starts one more task, never before the last one started. It is cut when its projects,
each going on alone with its fastest people, would already cost as much as the best plan known.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from consultplan.eta.dispatch.problem import NOBODY, Option, Shop, ShopJob, ShopPlan, tolerance
from consultplan.eta.input.clock import ROUNDING
from consultplan.solver import Run, WorkBudget


class TreeTooLarge(Exception):
    """The work allowed for enumeration is used up."""


def _tails(job: ShopJob) -> list[tuple[float, float, float]]:
    """From each step on: the least and the most working periods, and the holds."""
    tails = [(0.0, 0.0, 0.0)]
    for step in reversed(job.steps):
        least, most, hold = tails[-1]
        periods = step.periods.values()
        tails.append((least + min(periods), most + max(periods), hold + step.hold))
    return tails[::-1]


def lower_bound(shop: Shop) -> float:
    """No plan costs less than every project would with the fastest people all to itself."""
    return DispatchTree(shop, WorkBudget(Run())).bound(0.0)


class DispatchTree:
    """Builds plans task by task in order of start, so that each timetable is met once."""

    def __init__(self, shop: Shop, budget: WorkBudget) -> None:
        self.shop, self.budget = shop, budget
        self.tails = [_tails(job) for job in shop.jobs]
        self._reset()

    def _reset(self) -> None:
        jobs = self.shop.jobs
        self.plan: ShopPlan = []
        self.free = [0.0] * len(self.shop.workers)
        self.ready = [job.release for job in jobs]
        self.done, self.holder = [0] * len(jobs), [NOBODY] * len(jobs)
        self.working = [0.0] * len(jobs)

    def _spend(self) -> None:
        self.budget.spend(len(self.shop.jobs))
        if self.budget.over:
            raise TreeTooLarge

    def options(self) -> Iterator[Option]:
        """Every way to hand out today's work that leaves nobody idle beside work they may take."""
        pairs = self.shop.pairs_today

        def extend(chosen: ShopPlan, j: int) -> Iterator[Option]:
            self._spend()
            busy, begun = {w for _, w in chosen}, {job for job, _ in chosen}
            possible = [(job, w) for job, w in pairs if w not in busy and job not in begun]
            if not possible:
                yield frozenset(chosen)
            for job, w in possible:
                if job >= j:
                    yield from extend([*chosen, (job, w)], job + 1)

        return extend([], 0)

    def best(self, option: Option, to_beat: float = math.inf) -> Iterator[ShopPlan]:
        """Ever better continuations of an option. If this ends, nothing better exists."""
        self._reset()
        self.to_beat = to_beat
        for j, w in sorted(option):
            end = self.shop.workers[w].finish(0.0, self.shop.jobs[j].steps[0].periods[w])
            if end > self.shop.workers[w].leaves + ROUNDING:
                return
            self._take(j, w, end)
        yield from self._explore(0.0, NOBODY)

    def _take(self, j: int, w: int, end: float) -> None:
        step = self.shop.jobs[j].steps[self.done[j]]
        self.plan.append((j, w))
        self.free[w], self.ready[j], self.holder[j] = end, end + step.hold, w
        self.working[j] += step.periods[w]
        self.done[j] += 1

    def _explore(self, now: float, last_worker: int) -> Iterator[ShopPlan]:
        self._spend()
        bound = self.bound(now)
        if bound >= self.to_beat - tolerance(self.to_beat):
            return
        if len(self.plan) == self.shop.size:
            self.to_beat = bound
            yield self.plan[:]
            return
        for start, end, w, j in self._next_tasks(now, last_worker):
            before = self.free[w], self.ready[j], self.holder[j], self.working[j]
            self._take(j, w, end)
            yield from self._explore(start, w)
            self.free[w], self.ready[j], self.holder[j], self.working[j] = before
            self.done[j] -= 1
            self.plan.pop()

    def _next_tasks(self, now: float, last_worker: int) -> list[tuple[float, float, int, int]]:
        tasks, gap_filled = [], math.inf
        for j, job in enumerate(self.shop.jobs):
            if self.done[j] == len(job.steps):
                continue
            step = job.steps[self.done[j]]
            takers = self.shop.takers(step, self.holder[j])
            for w in takers:
                worker = self.shop.workers[w]
                start = worker.start(max(self.free[w], self.ready[j]))
                end = worker.finish(start, step.periods[w])
                # If a task that only one person may take fits in before the next start, doing
                # it first harms nobody, so later starts need no branch.
                if len(takers) == 1:
                    gap_filled = min(gap_filled, end)
                if (start, w) > (now, last_worker) and end <= worker.leaves + ROUNDING:
                    tasks.append((start, end, w, j))
        return sorted(task for task in tasks if task[0] < gap_filled)

    def bound(self, now: float) -> float:
        """The least that any plan can cost from here, with nothing more starting before `now`."""
        total, free = 0.0, self.free
        for j, job in enumerate(self.shop.jobs):
            finish, k = self.ready[j], self.done[j]
            if k < len(job.steps):
                step, ready = job.steps[k], max(finish, now)
                takers = self.shop.takers(step, self.holder[j])
                finish = min([max(ready, free[w]) + step.periods[w] for w in takers])
                finish += step.hold + self.tails[j][k + 1][0] + self.tails[j][k + 1][2]
            least, most, _ = self.tails[j][k]
            gains = not self.shop.by_profit or job.revenue >= job.lateness_cost(finish)
            total += self.shop.cost(job, finish, self.working[j] + (least if gains else most))
        return total
