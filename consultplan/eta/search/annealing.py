"""Simulated annealing over who does each task and in what order.

A move changes one task's place or person, trades two tasks, or shifts the rest of a project. The
plan is then timed afresh. A worse plan is accepted with a chance that falls as the temperature
cools geometrically, and none is accepted that leaves somebody idle today.
"""

from __future__ import annotations

import random
from statistics import fmean

from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.search.flat_plan import FlatPlan, FlatShop
from consultplan.solver import Run

# As shares of what it costs to make a typical project late by the length of a typical task.
FIRST_HEAT, LAST_HEAT = 0.1, 0.005
# Finishing early has a small worth while searching: it makes room for the projects that are late.
HASTE = 0.04
NUDGE = 1e-6
"""Periods: just enough to sort a task before or after another."""


def anneal(shop: Shop, plan: ShopPlan, trials: int, seed: int, run: Run) -> ShopPlan:
    """The best plan met in `trials` random changes to `plan`; never worse than it."""
    flat, rng = FlatShop(shop), random.Random(seed)
    moves = _Moves(flat, rng)
    weight = fmean(map(shop.weight, shop.jobs)) or 1.0
    best = current = flat.flatten(plan)
    for trial in range(trials):
        if run.out_of_time:
            break
        changed = flat.timed(*moves.propose(current))
        if changed is None:
            continue
        loss = (changed.score.cost - current.score.cost) / weight
        loss += HASTE * (changed.score.finishes - current.score.finishes)
        heat = shop.typical_periods * FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** (trial / trials)
        record = changed.score.beats(best.score)
        if (record or loss <= heat * rng.expovariate(1)) and flat.keeps_everyone_busy(changed):
            current = changed
            best = changed if record else best
    return flat.plan(best)


class _Moves:
    """Random changes to a draft. Each edits copies of its priorities and its workers."""

    def __init__(self, flat: FlatShop, rng: random.Random) -> None:
        self.flat, self.rng, self.reach = flat, rng, flat.shop.typical_periods
        self.kinds = [self._jump] * 2 + [self._reassign] * 3 + [self._trade] * 4 + [self._shift]

    def propose(self, draft: FlatPlan) -> tuple[list[int], list[int]]:
        """A new order of the tasks, and who does each."""
        self.when, self.who = draft.start[:], draft.who[:]
        self.rng.choice(self.kinds)(self.rng.randrange(len(self.who)))
        return sorted(draft.order, key=self.when.__getitem__), self.who

    def _jump(self, task: int) -> None:
        """Put a task just before or after another of the same person's."""
        other = self._near(task, self.who[task])
        if other is not None:
            late = self.when[other] > self.when[task]
            self._move(task, self.when[other] + (NUDGE if late else -NUDGE))

    def _reassign(self, task: int) -> None:
        """Give a task, and those that must go with it, to somebody else."""
        task = self._stint_start(task)
        self._give(task, self.rng.choice(self.flat.able[task]))
        self._move(task, self.when[task] + self.rng.gauss(0, self.reach))

    def _trade(self, task: int) -> None:
        """Swap the places, and where possible the people, of two tasks."""
        task = self._stint_start(task)
        mine, theirs = self.who[task], self.rng.choice(self.flat.able[task])
        other = self._near(task, theirs)
        if other is None:
            self._give(task, theirs)
            return
        my_time, their_time = self.when[task], self.when[other]
        self._give(task, theirs)
        other = self._stint_start(other)
        able = self.flat.able[other]
        self._give(other, mine if mine in able else self.rng.choice(able))
        self._move(task, their_time)
        self._move(other, my_time)

    def _shift(self, task: int) -> None:
        """Move the rest of a project earlier or later."""
        by = self.rng.gauss(0, 3 * self.reach)
        for later in range(task, self.flat.last[task] + 1):
            self.when[later] += by
        self._move(task, self.when[task])

    def _near(self, task: int, worker: int) -> int | None:
        """One of a worker's tasks, most likely one that starts at about the same time."""
        who, when = self.who, self.when
        target = when[task] + self.rng.gauss(0, 1.5 * self.reach)
        theirs = [t for t in self.flat.could_do[worker] if who[t] == worker and t != task]
        return min(theirs, key=lambda t: abs(when[t] - target), default=None)

    def _stint_start(self, task: int) -> int:
        """The task at which the person who has this one took the project over."""
        while task > self.flat.first[task] and self.flat.binds(self.who[task - 1], task):
            task -= 1
        return task

    def _give(self, task: int, worker: int) -> None:
        self.who[task] = worker
        for later in range(task + 1, self.flat.last[task] + 1):
            if self.flat.binds(self.who[later - 1], later):
                self.who[later] = self.who[later - 1]

    def _move(self, task: int, time: float) -> None:
        """Set a task's priority, and push its project's other tasks aside to keep their order."""
        when, periods, who = self.when, self.flat.periods, self.who
        when[task] = time
        for later in range(task + 1, self.flat.last[task] + 1):
            when[later] = max(when[later], when[later - 1] + periods[later - 1][who[later - 1]])
        for earlier in range(task - 1, self.flat.first[task] - 1, -1):
            when[earlier] = min(when[earlier], when[earlier + 1] - periods[earlier][who[earlier]])
