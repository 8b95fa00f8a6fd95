"""Iterated tabu search: rounds of tabu search, each on a small group of projects.

A round draws projects whose other paths cost little more at the Lagrangian prices. Once descent
stops paying, it first puts a few of them on random paths. The next round builds on its result if
that is nearly as good as the best (record-to-record acceptance).
"""

from contextlib import suppress

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import WorkBudget, WorkMeter
from consultplan.staffing.check import slight_cost
from consultplan.staffing.pricing.lagrangian import DualPrices
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.period_costs import CostLedger
from consultplan.staffing.search.move_charge import MoveCharge
from consultplan.staffing.search.tabu import TabuSearch

GROUP_PROJECTS = 50  # Keeps a scan of a round's moves as quick in a large firm as in a small.
GROUP_SLOTS = 6000  # The same, for long projects with wide windows.
PATIENCE = 5  # A round ends after this many turns with no gain, plus one for each project.
SHAKEN_STEPS = (25, 100)  # Enough to leave a local optimum, and too few to start afresh.
# A round's result is built on if it is no further behind the best than this share of the gap.
LENIENCY = 0.3
# Work is counted, not timed, so that a seed always gives the same plan. The weights in `_round`
# make a unit about a microsecond. Above this many slots, the budget grows with their root.
WORK, WORK_SLOTS = 0.6e6, 4500
# While the gap is wider than this, the budget is this many times as large. Hard mid-sized firms
# need that, and easy ones stay quick.
WIDE_GAP, WIDE_GAP_WORK = 0.006, 2.2
# With few projects each one is lumpy, so descent soon sticks and every round needs a shake.
# The search on the lattice that follows takes over part of the work.
SMALL_FIRM, SMALL_FIRM_WORK = 30, 0.9


def _rounds_to_try(choices: int) -> float:
    """How many fruitless rounds it takes to believe that there is no better schedule."""
    return 2 + choices / 15 + (choices / 50) ** 2


class IteratedTabu:
    """Holds the best schedule so far, whose `score` is its cost plus the charges for moves."""

    def __init__(
        self, ledger: CostLedger, paths: Paths, duals: DualPrices, charges: MoveCharge, seed: int
    ) -> None:
        self.ledger, self.paths, self.charges = ledger, paths, charges
        self.rng, self.meter = np.random.default_rng(seed), WorkMeter()
        self.best, self.score = ledger.period.copy(), self._score()
        cost = duals.cost + paths.costs(paths.slot_choice, charges.by_slot(paths))
        self.bound = duals.bound + float((paths.least(cost) - paths.least(duals.cost)).sum())
        through = paths.through(cost)
        self.regret = through - through.min(axis=1, keepdims=True)
        self.slots = np.bincount(paths.block_rank[paths.slot_choice // paths.shape[1]])
        self.is_small = paths.movable.size <= SMALL_FIRM

    def improve(self, gap: float, effort: float) -> np.ndarray:
        """Search until the gap is met, the work is done, or rounds stop paying."""
        base, failures, shake = self.best, 0, False
        slight = slight_cost(self.ledger.problem)
        with suppress(OutOfTime):
            while self.score - self.bound > gap * max(self.score, slight):
                budget = WorkBudget(self.ledger.run, self.meter, effort * self._work_allowed())
                if budget.over:
                    break
                budget.progress("Improving the schedule")
                group, choices = self._group(base)
                if not group.size or failures > effort * _rounds_to_try(choices) + 1:
                    break
                record = self.score
                self.ledger.reset(self._shaken(base, group) if shake else base)
                period, score = self._round(Paths(self.ledger.problem, group), budget)
                if score <= record + LENIENCY * (record - self.bound):
                    base = period
                # While descent alone still pays, a shake would only undo it.
                shake = self.score >= record or self.is_small
                failures = 0 if self.score < record else failures + 1
        return self.best

    def _work_allowed(self) -> float:
        size = (self.paths.slot_step.size / WORK_SLOTS) ** 0.5
        if self.is_small:
            return WORK * max(size, SMALL_FIRM_WORK)
        is_wide = self.score - self.bound > WIDE_GAP * self.score
        return WORK * max(size, WIDE_GAP_WORK if is_wide else 1.0)

    def _score(self) -> float:
        return self.ledger.cost + self.charges.total(self.ledger.period)

    def _group(self, period: np.ndarray) -> tuple[np.ndarray, int]:
        """Projects whose other paths cost little more at the bound's prices, drawn at random.

        Also how many of their choices could still be part of a better schedule.
        """
        paths, regret = self.paths, self.regret.copy()
        regret[np.arange(len(regret)), paths.delays_of(period)] = regret[~paths.has_work] = np.inf
        room = self.score - self.bound
        nearest = np.full(paths.tails.size, np.inf)
        np.minimum.at(nearest, paths.block_rank, regret.min(axis=1))
        ranks = np.flatnonzero(nearest <= room)
        draw = (nearest[ranks] + room / nearest.size) * self.rng.exponential(size=ranks.size)
        ranks = ranks[np.argsort(draw, kind="stable")][:GROUP_PROJECTS]
        fits = np.cumsum(self.slots[ranks]) - self.slots[ranks] < GROUP_SLOTS
        return np.sort(paths.projects[ranks[fits]]), int((regret <= room).sum())

    def _shaken(self, period: np.ndarray, group: np.ndarray) -> np.ndarray:
        """The schedule with a few of the group's projects on random paths."""
        problem, order = self.ledger.problem, self.rng.permutation(group)
        steps = problem.steps.count[order]
        paths = Paths(problem, order[np.cumsum(steps) - steps < self.rng.integers(*SHAKEN_STEPS)])
        noise = np.where(paths.allowed, self.rng.normal(size=paths.shape), np.inf)
        shaken = period.copy()
        shaken[paths.steps] = paths.periods_of(paths.cheapest(noise))[paths.steps]
        return shaken

    def _round(self, group: Paths, budget: WorkBudget) -> tuple[np.ndarray, float]:
        """The best schedule that one run of tabu search passes, and its score."""
        ledger = self.ledger
        tabu = TabuSearch(ledger, group, self.charges, self.rng)
        budget.spend(300 * len(tabu.estimates) + 0.01 * ledger.curves.width.size)
        per_scan = 80 + 0.15 * group.slot_step.size + 8 * group.blocks_of(0).size
        per_solve = 90 + 1.5 * len(ledger.problem.staff.capacity) + 0.2 * ledger.load[0].size
        best, score, gained = ledger.period.copy(), np.inf, 0
        while tabu.turn - gained < PATIENCE + group.tails.size and not budget.over:
            scans, solves = tabu.scans, ledger.solves
            tabu.step()
            budget.spend(per_scan * (tabu.scans - scans) + per_solve * (ledger.solves - solves))
            if (now := self._score()) < score - tabu.negligible:
                best, score, gained = ledger.period.copy(), now, tabu.turn
            if score < self.score - tabu.negligible:
                self.best, self.score = best, score
        return best, score
