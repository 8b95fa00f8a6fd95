"""The paper's matheuristic (§3.4): iterated local search over schedules, staffed by Frank–Wolfe."""

import math
from itertools import islice

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.baselines.appraiser import Appraisal, Appraiser
from consultplan.staffing.baselines.moves import k_moves, perturbed
from consultplan.staffing.baselines.start import ev_schedule
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.settings import Settings

LARGEST_MOVE = 3  # The most steps shifted at once; each one doubles the ways to shift them.
ACCEPT_WORSE = 0.1  # The chance of going on from a worse local optimum, so as not to circle one.
NEIGHBOURS_A_SEARCH = 100  # Keeps the work of a search from growing with the firm.
# Enough that arithmetic outweighs NumPy's overhead, yet little is wasted after an early success.
ENTRIES_A_BATCH = 2_500
ACCURATE_OVER_ROUGH = 25  # Iterations to confirm a neighbour, over those that screened it.
_NOISE = 1e-9


def solve_matheuristic(problem: Problem, settings: Settings, run: Run) -> StaffingPlan:
    """Start from the expected value schedule, then perturb and descend in turn."""
    run.require_time()
    start = ev_schedule(problem, settings.gap, run)
    run.require_time()
    search = _Search(problem, settings, run, start)
    search.iterate()
    if run.out_of_time:
        run.note(f"the time limit stopped the matheuristic after {search.done:,} searches")
    return search.best.plan(problem)


class _Search:
    def __init__(self, problem: Problem, settings: Settings, run: Run, start: np.ndarray) -> None:
        self.problem, self.settings, self.run, self.done = problem, settings, run, 0
        self.appraiser = Appraiser(problem, settings, run)
        self.rough = settings.fw_iterations or _iterations_needed(problem, settings, start)
        self.accurate = ACCURATE_OVER_ROUGH * self.rough
        self.best = self.appraiser.appraise(start, self.accurate)

    @property
    def _goes_on(self) -> bool:
        return (
            self.done < self.settings.searches and self.best.cost > 0 and not self.run.out_of_time
        )

    def iterate(self) -> None:
        steps, random = self.problem.steps, np.random.default_rng(self.settings.seed)
        if not steps.can_move:
            return
        incumbent = self._descend(self.best)
        while self._goes_on:
            shaken = perturbed(steps, incumbent.period, random)
            is_kept = self.problem.links.kept_by(shaken)
            found = self._descend(self._appraise(shaken) if is_kept else incumbent)
            if found.cost < incumbent.cost or random.random() < ACCEPT_WORSE:
                incumbent = found

    def _appraise(self, period: np.ndarray) -> Appraisal:
        appraisal = self.appraiser.appraise(period, self.accurate)
        if appraisal.cost < self.best.cost:
            self.best = appraisal
        return appraisal

    def _descend(self, current: Appraisal) -> Appraisal:
        """Variable neighbourhood descent: larger moves only once smaller ones have failed."""
        k = 1
        while k <= LARGEST_MOVE and self._goes_on:
            self.run.progress("Searching schedules", self.done / self.settings.searches)
            self.done += 1
            better = self._first_improvement(current, k)
            current, k = (better, 1) if better else (current, k + 1)
        return current

    def _first_improvement(self, current: Appraisal, k: int) -> Appraisal | None:
        problem, period = self.problem, current.period
        # Growing in whole multiples lets many searches share what the appraiser remembers.
        iterations = min(self.rough * math.isqrt(self.done), self.accurate)
        by_package = problem.bill.cost(current.work(problem))
        cost = total_by(problem.packages.step, by_package, period.size)
        cost += problem.timing.at(np.arange(period.size), period)
        allowed = filter(problem.links.kept_by, k_moves(problem.steps, period, cost, k))
        moves = islice(allowed, NEIGHBOURS_A_SEARCH)
        entries_a_move = 3 * problem.packages.step.size / len(current.staffed)
        while neighbours := list(islice(moves, math.ceil(ENTRIES_A_BATCH / entries_a_move))):
            changes = self.appraiser.changes(period, neighbours, iterations)
            for promising in np.flatnonzero(changes < -_NOISE * current.cost):
                if self.run.out_of_time:
                    break
                if (found := self._appraise(neighbours[promising])).cost < current.cost:
                    return found
            if self.run.out_of_time:
                break
        return None


def _iterations_needed(problem: Problem, settings: Settings, period: np.ndarray) -> int:
    """Enough to come within about 2% of the best staffing.

    When everyone moves together, an iteration feeds one package of each skill and period, so
    it takes more of them the more packages compete.
    """
    if settings.fw_update == "in-turn":
        return 20
    return max(40, 5 * int(np.bincount(problem.cells(period)).max(initial=0)))
