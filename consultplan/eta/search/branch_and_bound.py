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
        self._waiters = [j for j, job in enumerate(shop.jobs) if job.linked]
        self._calendars = any(shop.workers[w].clock for w in shop.crew)
        self._reset()

    def _reset(self) -> None:
        jobs = self.shop.jobs
        self.plan: ShopPlan = []
        self.free = [0.0] * len(self.shop.workers)
        self.ready = [job.release for job in jobs]
        self.done, self.holder = [0] * len(jobs), [NOBODY] * len(jobs)
        self.working = [0.0] * len(jobs)

    def _ready(self, j: int) -> float:
        """When a job's next step can start; infinity while a link holds it back."""
        jobs = self.shop.jobs
        if self.done[j] or not self.shop.linked:
            return self.ready[j]
        finishes = {
            k: self.ready[k] if self.done[k] == len(jobs[k].steps) else math.inf
            for k in jobs[j].linked
            if self.done[k]
        }
        return max(self.ready[j], jobs[j].opens(finishes))

    def _spend(self) -> None:
        self.budget.spend(len(self.shop.jobs))
        if self.budget.over:
            raise TreeTooLarge

    def options(self) -> Iterator[Option]:
        """Every way to hand out today's work that leaves nobody idle beside work they may take."""

        def extend(chosen: ShopPlan, j: int) -> Iterator[Option]:
            self._spend()
            possible = self.shop.pairs_left(chosen)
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
            self._take(
                j, w, self.shop.worker(j, w).finish(0.0, self.shop.jobs[j].steps[0].periods[w])
            )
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
            if self.done[j] == len(job.steps) or (ready := self._ready(j)) == math.inf:
                continue
            step = job.steps[self.done[j]]
            takers = self.shop.takers(step, self.holder[j])
            for w in takers:
                worker = self.shop.worker(j, w)
                start = worker.start(max(self.free[w], ready))
                end = worker.finish(start, step.periods[w])
                # If a task that only one person may take fits in before the next start, doing
                # it first harms nobody, so later starts need no branch. Opening a job does harm
                # those that may not run beside it.
                if len(takers) == 1 and (self.done[j] or not job.clashes):
                    gap_filled = min(gap_filled, end)
                if (start, w) > (now, last_worker) and end <= worker.leaves + ROUNDING:
                    tasks.append((start, end, w, j))
        return sorted(task for task in tasks if task[0] < gap_filled)

    def bound(self, now: float) -> float:
        """The least that any plan can cost from here, with nothing more starting before `now`."""
        jobs = self.shop.jobs
        finishes = [self._soonest(j, now) for j in range(len(jobs))]
        for j in self._waiters:
            if not self.done[j]:
                after = [min(finishes[k] for k in clause) for clause in jobs[j].needs]
                after += [finishes[k] for k in jobs[j].clashes if self.done[k]]
                finishes[j] = self._soonest(j, max([now, *after]))
        total = 0.0
        for j, (job, finish) in enumerate(zip(jobs, finishes, strict=True)):
            least, most, _ = self.tails[j][self.done[j]]
            gains = not self.shop.by_profit or job.revenue >= job.lateness_cost(finish)
            total += self.shop.cost(job, finish, self.working[j] + (least if gains else most))
        return total

    def _soonest(self, j: int, now: float) -> float:
        """When a job would finish if it went on alone with its fastest people."""
        shop, k, free = self.shop, self.done[j], self.free
        if k == len(steps := shop.jobs[j].steps):
            return self.ready[j]
        step, ready, (least, _, holds) = steps[k], max(self.ready[j], now), self.tails[j][k + 1]
        takers = shop.takers(step, self.holder[j])
        if self._calendars:
            ends = [shop.worker(j, w).finish(max(ready, free[w]), step.periods[w]) for w in takers]
        else:
            ends = [max(ready, free[w]) + step.periods[w] for w in takers]
        return min(ends) + step.hold + least + holds
