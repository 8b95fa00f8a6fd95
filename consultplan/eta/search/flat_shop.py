"""The shop with its tasks numbered through, as lists for the models and arrays for the moves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from consultplan.eta.dispatch.problem import Shop


class ShopArrays(NamedTuple):
    """What compiled code can read. List n of `x` is `x[x_at[n] : x_at[n + 1]]`."""

    job: Any  # by task, as are the next four
    first: Any
    last: Any
    hold: Any
    periods: Any  # then by worker; 0 for those who cannot take it
    able_at: Any  # the workers of each task, fastest first
    able: Any
    could_at: Any  # the tasks of each worker
    could: Any
    keeps: Any  # by worker, as is the next
    leaves: Any
    release: Any  # by job, as are the next four
    due: Any
    late_cost: Any
    revenue: Any
    clock: Any  # then by worker: which clock, or -1
    clock_at: Any  # each clock's rate in each period, and the work done before it
    rate: Any
    worked: Any
    needs_at: Any  # the clauses of each job
    clause_at: Any  # the jobs of each clause
    clause: Any
    clash_at: Any  # the jobs that each job may not run beside
    clash: Any
    today_at: Any  # the jobs that each worker could start now
    today: Any
    timed: bool  # whether any clock or link bears on when tasks run
    by_profit: bool


class FlatShop:
    """The shop's tasks, numbered through from the first job's first to the last job's last."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        steps = [step for job in shop.jobs for step in job.steps]
        self.heads = [0, *accumulate(len(job.steps) for job in shop.jobs)]
        self.job = [j for j, job in enumerate(shop.jobs) for _ in job.steps]
        self.first = [self.heads[j] for j in self.job]
        self.last = [self.heads[j + 1] - 1 for j in self.job]
        self.periods = [step.periods for step in steps]
        self.hold = [step.hold for step in steps]
        self.able = [list(step.periods) for step in steps]
        self.could_do: list[list[int]] = [[] for _ in shop.workers]
        for task, able in enumerate(self.able):
            for w in able:
                self.could_do[w].append(task)

    def binds(self, holder: int, task: int) -> bool:
        """Whether the person who did the task before this one must do this one too."""
        return holder in self.periods[task] and not self.shop.workers[holder].hands_over

    def arrays(self) -> ShopArrays:
        """The same facts, with the links and the calendars, as arrays."""
        shop, jobs = self.shop, self.shop.jobs
        periods = np.zeros((len(self.job), len(shop.workers)))
        for task, own in enumerate(self.periods):
            periods[task, list(own)] = list(own.values())
        clock, clock_at, rate, worked = self._clocks()
        today: list[list[int]] = [[] for _ in shop.workers]
        for j, w in shop.pairs_today:
            today[w].append(j)
        terms = np.array([(j.release, j.due, j.late_cost, j.revenue) for j in jobs], dtype=float)
        release, due, late_cost, revenue = terms.T.copy()
        return ShopArrays(
            np.array(self.job, dtype=np.uint32),
            _whole(self.first),
            _whole(self.last),
            np.array(self.hold, dtype=float),
            periods,
            *_packed([sorted(own, key=own.__getitem__) for own in self.periods]),
            *_packed(self.could_do),
            np.array([not worker.hands_over for worker in shop.workers]),
            np.array([worker.leaves for worker in shop.workers], dtype=float),
            release,
            due,
            late_cost,
            revenue,
            clock,
            clock_at,
            rate,
            worked,
            _whole([0, *accumulate(len(job.needs) for job in jobs)]),
            *_packed([clause for job in jobs for clause in job.needs]),
            *_packed([job.clashes for job in jobs]),
            *_packed(today),
            shop.linked or len(rate) > 0,
            shop.by_profit,
        )

    def _clocks(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        shop = self.shop
        workers = [*shop.workers, *(own for job in shop.jobs for own in job.workers.values())]
        clocks = list(dict.fromkeys(worker.clock for worker in workers if worker.clock))
        number = {clock: n for n, clock in enumerate(clocks)} | {None: -1}
        which = np.tile(_whole(number[w.clock] for w in shop.workers), (len(shop.jobs), 1))
        for j, job in enumerate(shop.jobs):
            which[j, list(job.workers)] = [number[own.clock] for own in job.workers.values()]
        return (
            which,
            _whole([0, *accumulate(len(clock.rate) for clock in clocks)]),
            np.array([rate for clock in clocks for rate in clock.rate], dtype=float),
            np.array([done for clock in clocks for done in clock.worked], dtype=float),
        )


def _whole(numbers: Iterable[int]) -> np.ndarray:
    return np.fromiter(numbers, dtype=np.int64)


def _packed(lists: Sequence[Sequence[int]]) -> tuple[np.ndarray, np.ndarray]:
    return _whole([0, *accumulate(map(len, lists))]), _whole(n for own in lists for n in own)
