"""Simulated annealing over who does each task and in what order."""

from __future__ import annotations

import random
from collections.abc import Callable
from statistics import fmean

from consultplan.eta.dispatch.problem import Plan, Shop
from consultplan.eta.search.flat_plan import Draft, Layout

# As shares of what it costs to make a typical project late by the length of a typical task.
FIRST_HEAT, LAST_HEAT = 0.1, 0.005
# Finishing early has a small worth while searching: it makes room for the projects that are late.
HASTE = 0.04
NUDGE = 1e-6


def anneal(shop: Shop, plan: Plan, trials: int, seed: int, expired: Callable[[], bool]) -> Plan:
    """The best plan met in `trials` random changes to `plan`; never worse than it."""
    layout, rng = Layout(shop), random.Random(seed)
    moves = _Moves(layout, rng)
    weight = fmean(map(shop.weight, shop.jobs)) or 1.0
    best = current = layout.draft(plan)
    for trial in range(trials):
        if expired():
            break
        changed = layout.timed(*moves.propose(current))
        if changed is None:
            continue
        loss = (changed.score.cost - current.score.cost) / weight
        loss += HASTE * (changed.score.finishes - current.score.finishes)
        heat = shop.typical_periods * FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** (trial / trials)
        record = changed.score.beats(best.score)
        if (record or loss <= heat * rng.expovariate(1)) and layout.keeps_everyone_busy(changed):
            current = changed
            best = changed if record else best
    return layout.plan(best)


class _Moves:
    """Random changes to a draft. Each edits copies of its priorities and its workers."""

    def __init__(self, layout: Layout, rng: random.Random) -> None:
        self.layout, self.rng, self.reach = layout, rng, layout.shop.typical_periods
        self.kinds = [self._jump] * 2 + [self._reassign] * 3 + [self._trade] * 4 + [self._shift]

    def propose(self, draft: Draft) -> tuple[list[int], list[int]]:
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
        self._give(task, self.rng.choice(self.layout.able[task]))
        self._move(task, self.when[task] + self.rng.gauss(0, self.reach))

    def _trade(self, task: int) -> None:
        """Swap the places, and where possible the people, of two tasks."""
        task = self._stint_start(task)
        mine, theirs = self.who[task], self.rng.choice(self.layout.able[task])
        other = self._near(task, theirs)
        if other is None:
            self._give(task, theirs)
            return
        my_time, their_time = self.when[task], self.when[other]
        self._give(task, theirs)
        other = self._stint_start(other)
        able = self.layout.able[other]
        self._give(other, mine if mine in able else self.rng.choice(able))
        self._move(task, their_time)
        self._move(other, my_time)

    def _shift(self, task: int) -> None:
        """Move the rest of a project earlier or later."""
        by = self.rng.gauss(0, 3 * self.reach)
        for later in range(task, self.layout.last[task] + 1):
            self.when[later] += by
        self._move(task, self.when[task])

    def _near(self, task: int, worker: int) -> int | None:
        """One of a worker's tasks, most likely one that starts at about the same time."""
        who, when = self.who, self.when
        target = when[task] + self.rng.gauss(0, 1.5 * self.reach)
        theirs = [t for t in self.layout.could_do[worker] if who[t] == worker and t != task]
        return min(theirs, key=lambda t: abs(when[t] - target), default=None)

    def _stint_start(self, task: int) -> int:
        """The task at which the person who has this one took the project over."""
        while task > self.layout.first[task] and self.layout.binds(self.who[task - 1], task):
            task -= 1
        return task

    def _give(self, task: int, worker: int) -> None:
        self.who[task] = worker
        for later in range(task + 1, self.layout.last[task] + 1):
            if self.layout.binds(self.who[later - 1], later):
                self.who[later] = self.who[later - 1]

    def _move(self, task: int, time: float) -> None:
        """Set a task's priority, and push its project's other tasks aside to keep their order."""
        when, periods, who = self.when, self.layout.periods, self.who
        when[task] = time
        for later in range(task + 1, self.layout.last[task] + 1):
            when[later] = max(when[later], when[later - 1] + periods[later - 1][who[later - 1]])
        for earlier in range(task - 1, self.layout.first[task] - 1, -1):
            when[earlier] = min(when[earlier], when[earlier + 1] - periods[earlier][who[earlier]])
