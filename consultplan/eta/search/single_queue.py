"""One person with all their work at hand: the single-machine weighted tardiness problem.

A short queue is solved exactly, by dynamic programming over the sets of projects done. A long one
gets `dynasearch`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from consultplan.eta.completion.profile import Floats, Ints
from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.input.clock import WorkClock
from consultplan.eta.search.dynasearch import QueueArrays, Workspace, shake_and_descend
from consultplan.solver import Run
from consultplan.solver.compiled import interpreted

MOST_JOBS_TO_PROVE = 18  # the table has 2^jobs entries
TIE_BREAK = 1e-10  # the worth of finishing a period sooner: only enough to settle ties
POLISH = 1e-6  # the same for the descent, which ignores changes as small as rounding
SWAPS_A_SHAKE = 6
PAIRS_AT_ONCE = 200_000  # shakes times pairs of jobs between looks at the clock


def is_single_queue(shop: Shop) -> bool:
    """If so, breaking a project off never pays, and only the order of projects matters."""
    at_hand = all(job.release == 0 for job in shop.jobs)
    unbroken = not any(step.hold for job in shop.jobs for step in job.steps[:-1])
    alike = not any(job.workers or job.linked for job in shop.jobs)
    return len(shop.crew) == 1 and at_hand and unbroken and alike


class SingleQueue:
    """The projects of one person, each as a single block of work."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.worker = shop, shop.crew[0]
        self.clock = shop.workers[self.worker].clock
        self.work = np.array([sum(s.typical for s in job.steps) for job in shop.jobs], dtype=float)
        self.due = np.array([job.due - job.steps[-1].hold for job in shop.jobs])
        self.weight = np.array([shop.weight(job) for job in shop.jobs], dtype=float)

    def cost(self, jobs: Ints | int, worked: Floats, haste: float = 0.0) -> Floats:
        """What jobs cost if they are done once the person has worked so many periods."""
        end = self.clock.finish_all(np.zeros_like(worked), worked) if self.clock else worked
        late: Floats = self.weight[jobs] * np.maximum(end - self.due[jobs], 0)
        return late + haste * end if haste else late

    def plan(self, order: list[int]) -> ShopPlan:
        """The plan that does whole projects in this order."""
        return [(j, self.worker) for j in order for _ in self.shop.jobs[j].steps]

    def best_for_each_start(self) -> list[ShopPlan]:
        """The proven best plan that opens with each job, by recursion over the set done so far."""
        count = len(self.work)
        worked, size = np.zeros(1), np.zeros(1, dtype=int)
        for work in self.work:
            worked, size = np.append(worked, worked + work), np.append(size, size + 1)
        to_come, choice = np.full(len(size), np.inf), np.zeros(len(size), dtype=int)
        to_come[-1] = 0
        for level in range(count - 1, 0, -1):
            sets = np.flatnonzero(size == level)
            for j in range(count):
                before = sets[sets >> j & 1 == 0]
                after = before | 1 << j
                cost = self.cost(j, worked[after], TIE_BREAK) + to_come[after]
                better = cost < to_come[before]
                to_come[before[better]], choice[before[better]] = cost[better], j
        orders = [[j] for j in range(count)]
        for order in orders:
            while len(order) < count:
                order.append(int(choice[sum(1 << j for j in order)]))
        return [self.plan(order) for order in orders]

    def search(
        self, plan: ShopPlan, shakes: int, seed: Sequence[int], run: Run, fast: bool = False
    ) -> ShopPlan:
        """Descend from the plan, then shake the order and descend again, so many times.

        `fast` compiles the loops, which changes nothing but their speed.
        """

        def held(values: Any) -> Any:
            return np.array(values) if fast else np.asarray(values).tolist()

        count, clock = len(self.work), self.clock or WorkClock([])
        queue = QueueArrays(
            *map(held, (self.work, self.due, self.weight, clock.rate, clock.worked))
        )
        space = Workspace(*map(held, [*np.zeros((4, count + 1)), *np.zeros((2, count + 1), int)]))
        order, best = (held(list(dict.fromkeys(j for j, _ in plan))) for _ in range(2))
        step = shake_and_descend if fast else interpreted(shake_and_descend)
        luck = np.random.default_rng(seed).random((shakes, 1 + 2 * SWAPS_A_SHAKE))
        at_once, unshaken = max(PAIRS_AT_ONCE // count**2, 1) if fast else 1, np.zeros((1, 1))
        parts = [(luck[n : n + at_once], 0.0) for n in range(0, shakes, at_once)]
        for part, haste in [(unshaken, 0.0), *parts, (unshaken, POLISH)]:
            if not run.out_of_time:
                step(queue, space, order, best, held(part), haste)
        return self.plan([int(job) for job in best])
