"""Simulated annealing over who does each task and in what order.

A move changes one task's place or person, trades two tasks, or shifts the rest of a project
(`trials`). A worse plan is accepted with a chance that falls as the temperature cools
geometrically. One that leaves somebody idle today is fined, and is never the answer.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.search.flat_shop import FlatShop, ShopArrays
from consultplan.eta.search.trials import JUMP, REASSIGN, SHIFT, TRADE, Tally, TimedPlan, try_moves
from consultplan.solver import Run
from consultplan.solver.compiled import interpreted

HASTE = 0.04
"""Finishing early has a small worth while searching: it makes room for projects that are late."""
IDLE_FINE = 2.0
"""For each person who idles today, in the unit of `Cooling`."""
MOVES = (JUMP,) * 3 + (REASSIGN,) * 4 + (TRADE,) * 11 + (SHIFT,) * 2
"""Trades disturb a full timetable least, and gained most on dispatch-30 and dispatch-200."""
REACH = 2.0
"""How far a task usually moves, in typical tasks."""
TRIALS_AT_ONCE = 5_000
"""Random numbers are drawn, and the clock is read, for so many trials at a time."""
CACHED_CELLS = 250_000
"""Tasks times people. A larger table misses the cache, and trials take twice as long."""
TRIAL_OVERHEAD = 30
"""What a trial costs in itself, counted in tasks timed."""


class Cooling(NamedTuple):
    """Temperatures, as shares of the cost of a typical project being late by a typical task."""

    first: float
    last: float
    bias: float
    """Above 1, moves favour those who are fastest at a task."""


class ShopAnnealer:
    """Anneals plans of one shop. Several may run at once, on threads."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.flat = shop, FlatShop(shop)
        self.arrays = self.flat.arrays()
        self.weight = fmean(map(shop.weight, shop.jobs)) or 1.0
        dearer = 1 + 2 * self.arrays.timed + (self.arrays.periods.size > CACHED_CELLS)
        self.trial_work = TRIAL_OVERHEAD + shop.size * dearer
        """What one trial costs, counted in tasks timed."""

    @cached_property
    def _lists(self) -> ShopArrays:
        return ShopArrays(*(np.asarray(part).tolist() for part in self.arrays))

    def anneal(
        self,
        plan: ShopPlan,
        trials: int,
        seed: Sequence[int],
        cooling: Cooling,
        run: Run,
        fast: bool = False,
    ) -> ShopPlan:
        """The best plan met in `trials` random changes to `plan`; never worse than it.

        `fast` compiles the trials, which changes nothing but their speed.
        """

        def held(array: np.ndarray) -> Any:
            return array.copy() if fast else array.tolist()

        shop, rng, first = self.shop, np.random.default_rng(seed), self._draft(plan)
        current, trial, best = (TimedPlan(*map(held, first)) for _ in range(3))
        sizes = len(shop.workers), *[len(shop.jobs)] * 3
        tally = Tally(*(held(np.zeros(size)) for size in sizes))
        step = try_moves if fast else interpreted(try_moves)
        arrays = self.arrays if fast else self._lists
        worth = HASTE * self.weight, IDLE_FINE * self.weight * shop.typical_periods
        for done in range(0, trials, TRIALS_AT_ONCE):
            to_go = 1 - np.arange(done, min(done + TRIALS_AT_ONCE, trials)) / trials
            heats = cooling.last * (cooling.first / cooling.last) ** to_go
            luck = self._luck(heats, cooling.bias, rng)
            for part in [luck] if fast else np.array_split(luck, 1 + shop.size // 10):
                if run.out_of_time:
                    return self._plan(best)
                step(arrays, (current, trial, best), tally, held(part), worth)
        return self._plan(best)

    def _luck(self, heats: np.ndarray, bias: float, rng: np.random.Generator) -> np.ndarray:
        """A row for each trial, as `try_moves` reads it."""
        luck, typical = rng.random((len(heats), 6)), self.shop.typical_periods
        luck[:, 0] = np.take(MOVES, (luck[:, 0] * len(MOVES)).astype(int))
        luck[:, 2:4] **= bias
        luck[:, 4] = REACH * typical * rng.standard_normal(len(heats))
        luck[:, 5] = heats * typical * self.weight * rng.standard_exponential(len(heats))
        return luck

    def _draft(self, plan: ShopPlan) -> TimedPlan:
        slots = list(self.shop.slots(plan))
        order = np.array([self.flat.heads[slot.job] + slot.step for slot in slots], dtype=np.uint32)
        who, start = np.zeros_like(order), np.zeros(len(order))
        who[order], start[order] = [s.worker for s in slots], [s.start for s in slots]
        order = order[np.argsort(start[order], kind="stable")]
        return TimedPlan(order, who, start, np.array([*self.shop.score(plan), 0.0]))

    def _plan(self, draft: TimedPlan) -> ShopPlan:
        return [(self.flat.job[task], int(draft.who[task])) for task in draft.order]
