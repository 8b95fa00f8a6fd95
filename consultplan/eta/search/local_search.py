"""Rounds of local search for one team, each a fixed count of work from a fixed seed."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.search import dynasearch
from consultplan.eta.search.annealing import Cooling, ShopAnnealer
from consultplan.eta.search.single_queue import SingleQueue, is_single_queue
from consultplan.eta.search.trials import try_moves
from consultplan.solver import Run
from consultplan.solver.compiled import has_numba, is_compiled

# Work is counted, not timed, so that the same input gives the same plan. It is shared among the
# teams by their number of tasks.
OPENING_WORK = 200_000  # tasks timed, uncompiled: a tenth of a second
ANNEALING_WORK = 1_200_000_000  # tasks timed by each chain: what dispatch-200 can have in 12 s
QUEUE_WORK = 8_000_000  # shakes times pairs of jobs, for each chain: enough for wt100
OPENING_TRIALS, TRIALS, SHAKES = 4, 200, 0.25
"""Times the square of the tasks: more than this seldom gains anything on a small team."""
FULL_SIZE = 80
"""Tasks. Below this, trials fall with their cube, so that a tiny team needs no compiler."""
CHAINS = 2
"""Searches in each round, whatever `--jobs` is: one for each core of a small machine."""


class AnnealingStage(NamedTuple):
    """Some annealings alike: their heat, their part of a round, and the trials a task in each."""

    cooling: Cooling
    part: float
    trials: float


EXPLORING = AnnealingStage(Cooling(1.5, 0.05, 1), 0.45, 2_500)
"""Hot enough to forget the start. la16 needs it."""
FOLLOWING = AnnealingStage(Cooling(0.1, 0.02, 1), 0.3, 1_200)
"""Cool, from the plan that the prices gave, whose choice of people dispatch-30 needs."""
POLISHING = AnnealingStage(Cooling(0.1, 0.01, 1), 0.25, 1_500)
"""From the best of those."""
COOL, LARGE_TEAM = Cooling(0.22, 0.02, 2), 200
"""A team of more tasks than this has too few trials for fresh starts, and gets one slow cooling."""
WORTH_COMPILING = 1_000_000
"""Less work than this is done uncompiled sooner than numba can be loaded."""
COMPILE_SECONDS = 6
"""With less time left than this, compiling for the first time would overrun the limit."""


class LocalSearch:
    """Annealing for a team, and dynasearch for one person's queue."""

    def __init__(self, shop: Shop, share: float, seed: int, run: Run) -> None:
        self.shop, self.share, self.seed, self.run = shop, share, seed, run
        self.is_queue = is_single_queue(shop)

    @cached_property
    def _annealer(self) -> ShopAnnealer:
        return ShopAnnealer(self.shop)

    def opening(self, plan: ShopPlan, n: int) -> ShopPlan:
        """A short annealing that needs no compiler."""
        trials = int(self._trials(OPENING_WORK, OPENING_TRIALS))
        return self._annealer.anneal(plan, trials, (self.seed, n), COOL._replace(bias=1), self.run)

    def round(self, plan: ShopPlan, origin: ShopPlan, n: int, part: float) -> list[ShopPlan]:
        """What round `n` makes of the best plan, with that part of the usual work.

        `origin` is the best plan from before the first round.
        """
        if self.is_queue:
            return self._dynasearch(plan, n, part)
        annealer, size = self._annealer, self.shop.size
        trials = part * self._trials(ANNEALING_WORK, TRIALS * min(size / FULL_SIZE, 1))
        fast = self._compiles(try_moves, CHAINS * trials * annealer.trial_work)

        def chains(
            stage: int, kind: AnnealingStage, start: ShopPlan, afresh: bool
        ) -> list[ShopPlan]:
            count = max(1, round(trials * kind.part / (kind.trials * size)))
            length = int(trials * kind.part / count)

            def chain(k: int) -> ShopPlan:
                found = [start]
                for again in range(count):
                    first, seed = found[0 if afresh else -1], (self.seed, n, k, stage, again + 1)
                    found.append(annealer.anneal(first, length, seed, kind.cooling, self.run, fast))
                return min(found, key=self.shop.score)

            return self.run.map(chain, range(CHAINS))

        if size > LARGE_TEAM:
            return chains(0, AnnealingStage(COOL, 1, math.inf), plan, False)
        found = [*chains(0, EXPLORING, plan, False), *chains(1, FOLLOWING, origin, True)]
        return [*found, *chains(2, POLISHING, min(found, key=self.shop.score), False)]

    def _dynasearch(self, plan: ShopPlan, n: int, part: float) -> list[ShopPlan]:
        queue, jobs = SingleQueue(self.shop), len(self.shop.jobs)
        pairs = jobs * min(jobs, 2 * dynasearch.REACH)
        shakes = int(part * min(QUEUE_WORK * self.share / pairs, SHAKES * jobs**2)) + 1
        fast = self._compiles(dynasearch.shake_and_descend, CHAINS * (shakes + 1) * pairs * 20)

        def chain(k: int) -> ShopPlan:
            return queue.search(plan, shakes, (self.seed, n, k), self.run, fast)

        return self.run.map(chain, range(CHAINS))

    def _trials(self, work: float, per_pair: float) -> float:
        return min(work * self.share / self._annealer.trial_work, per_pair * self.shop.size**2)

    def _compiles(self, loop: Callable[..., Any], work: float) -> bool:
        """The plan is the same either way, unless the time limit cuts in."""
        if work < WORTH_COMPILING * self.share or not has_numba():
            return False
        if self.run.seconds_left > COMPILE_SECONDS or is_compiled(loop):
            return True
        self.run.note("the search had no time to compile; one run with a longer limit mends that")
        return False
