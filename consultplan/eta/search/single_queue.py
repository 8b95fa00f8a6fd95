"""One person with all their work at hand: the single-machine weighted tardiness problem.

A short queue is solved exactly, by dynamic programming over the sets of projects done. A long one
gets iterated dynasearch: each step makes the best set of swaps and insertions that do not overlap,
and a few random swaps lead out of each local optimum.
"""

from __future__ import annotations

import numpy as np

from consultplan.eta.completion.profile import Floats, Ints
from consultplan.eta.dispatch.problem import Shop, ShopPlan, tolerance
from consultplan.solver import WorkBudget

MOST_JOBS_TO_PROVE = 18  # the table has 2^jobs entries
MOST_TRIPLES = 30_000  # sets how far apart two jobs may be and still trade places
TIE_BREAK = 1e-10  # the worth of finishing a period sooner: only enough to settle ties
POLISH = 1e-6  # the same for the descent, which ignores changes as small as rounding
POLISH_SHARE = 0.1  # of the budget, spent on top of it to settle those ties


def is_single_queue(shop: Shop) -> bool:
    """If so, breaking a project off never pays, and only the order of projects matters."""
    at_hand = all(job.release == 0 for job in shop.jobs)
    unbroken = not any(step.hold for job in shop.jobs for step in job.steps[:-1])
    return len(shop.crew) == 1 and at_hand and unbroken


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

    def search(self, plan: ShopPlan, budget: WorkBudget, seed: int) -> ShopPlan:
        """Iterated dynasearch: descend, shake the order with a few swaps, descend again."""
        rng, descent = np.random.default_rng(seed), _Descent(self, budget)
        polishing = POLISH_SHARE * budget.left
        order = np.array(list(dict.fromkeys(j for j, _ in plan)))
        best, least = order, np.inf
        while least > 0 and not budget.over:
            order, cost = descent.run(order)
            if cost < least + tolerance(least):
                best, least = order, cost
            order = (best if rng.random() < 0.2 else order).copy()
            for pair in rng.integers(len(descent.left), size=6):
                ends = [descent.left[pair], descent.right[pair]]
                order[ends] = order[ends[::-1]]
        descent.budget = budget.renewed(polishing)
        return self.plan(descent.run(best, POLISH)[0].tolist())


class _Descent:
    """Prices every swap and insertion at once, then makes the best set that do not overlap."""

    def __init__(self, queue: SingleQueue, budget: WorkBudget) -> None:
        self.queue, self.budget = queue, budget
        count = len(queue.work)
        reach = max(8, int((2 * MOST_TRIPLES / count) ** 0.5) + 1)
        pairs = [(i, j) for j in range(count) for i in range(max(0, j - reach), j)]
        self.left, self.right = np.array(pairs).T
        between = [(pair, m) for pair, (i, j) in enumerate(pairs) for m in range(i + 1, j)]
        self.pair, self.middle = np.array(between).T

    def run(self, order: Ints, haste: float = 0.0) -> tuple[Ints, float]:
        """A local optimum reached from this order, and its cost."""
        while True:
            ends = np.cumsum(self.queue.work[order])
            costs = self.queue.cost(order, ends, haste)
            changes = self._changes(order, ends, costs, haste)
            moves = self._best_moves(changes, tolerance(costs.sum()))
            if not moves or self.budget.over:
                return order, float(costs.sum())
            order = order.copy()
            for kind, i, j in moves:
                if kind == 0:
                    order[[i, j]] = order[[j, i]]
                else:
                    order[i : j + 1] = np.roll(order[i : j + 1], -1 if kind == 1 else 1)

    def _changes(self, order: Ints, ends: Floats, costs: Floats, haste: float) -> Floats:
        """By pair of places: the change if they swap, if left goes last, if right goes first."""
        self.budget.spend(len(self.pair))
        cost, left, right = self.queue.cost, order[self.left], order[self.right]
        long_left, long_right = self.queue.work[left], self.queue.work[right]
        jobs, were = order[self.middle], ends[self.middle]

        def between(shift: Floats) -> Floats:
            moved = cost(jobs, were + shift[self.pair], haste)
            return np.bincount(self.pair, moved, len(shift)).astype(float)

        left_last = cost(left, ends[self.right], haste)
        right_first = cost(right, ends[self.left] - long_left + long_right, haste)
        total = np.cumsum(costs)
        before = total[self.right] - total[self.left] + costs[self.left]
        swap = left_last + right_first + between(long_right - long_left)
        back = left_last + cost(right, ends[self.right] - long_left, haste) + between(-long_left)
        ahead = right_first + cost(left, ends[self.left] + long_right, haste) + between(long_right)
        return np.array([swap, back, ahead]) - before

    def _best_moves(self, changes: Floats, noise: float) -> list[tuple[int, int, int]]:
        kinds, change = changes.argmin(axis=0), changes.min(axis=0)
        good = np.flatnonzero(change < -noise)
        # best[k] is the largest saving, and its moves, within the first k places.
        best: list[tuple[float, list[tuple[int, int, int]]]] = [(0.0, [])]
        columns = (self.left, self.right, kinds, change)
        for i, j, kind, saving in zip(*(c[good].tolist() for c in columns), strict=True):
            best += [best[-1]] * (j + 2 - len(best))
            if best[i][0] + saving < best[-1][0]:
                best[-1] = (best[i][0] + saving, [*best[i][1], (kind, i, j)])
        return best[-1][1]
