"""A problem with its tables and prices, and the searches that start from them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import gap_between, slight_cost
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import Lattice
from consultplan.staffing.lattice.prove import prove_on_lattice
from consultplan.staffing.lattice.shift_search import shift_search
from consultplan.staffing.pricing.lagrangian import DualPrices, exact_bound, find_prices
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule
from consultplan.staffing.roster.period_costs import CostLedger
from consultplan.staffing.search.iterated_tabu import IteratedTabu
from consultplan.staffing.search.move_charge import MoveCharge
from consultplan.staffing.settings import Settings

# Shares of the gap that was asked for. The searches see only tabulated costs, so they aim a little
# inside it; the lattice is so quick that it aims far inside.
_SEARCH_AIM, _LATTICE_AIM = 0.8, 0.11


@dataclass(frozen=True)
class PricedProblem:
    """What the searches share. Each gives back what it was handed if time runs out."""

    paths: Paths
    curves: ValueCurves
    duals: DualPrices

    @classmethod
    def of(cls, problem: Problem, run: Run) -> "PricedProblem":
        """Tabulate the packages' values and find the Lagrangian prices."""
        paths, curves = Paths(problem), ValueCurves.of(problem)
        return cls(paths, curves, find_prices(paths, curves, run))

    @property
    def bound(self) -> float:
        """The lower bound that the prices prove."""
        return max(exact_bound(self.paths, self.duals.prices), 0.0)

    def tabu_search(
        self, period: np.ndarray, charges: MoveCharge, settings: Settings, run: Run
    ) -> np.ndarray:
        """A schedule no worse than `period`, charges included, by iterated tabu search."""
        with suppress(OutOfTime):
            ledger = CostLedger(self.paths.problem, self.curves, period, run)
            improver = IteratedTabu(ledger, self.paths, self.duals, charges, settings.seed)
            return improver.improve(_SEARCH_AIM * settings.target_gap, settings.effort)
        return period

    def shift_search(self, period: np.ndarray, settings: Settings, run: Run) -> np.ndarray:
        """A schedule no worse than `period`, by shifting several projects at once."""
        slack = settings.target_gap * max(self.duals.bound, slight_cost(self.paths.problem))
        enough = self.duals.bound + _SEARCH_AIM * slack
        with suppress(OutOfTime):
            ledger = CostLedger(self.paths.problem, self.curves, period, run)
            return shift_search(
                ledger, self.duals.prices, period, enough, settings.effort, settings.seed
            )
        return period

    def lattice_proof(
        self, lattice: Lattice, best: StaffedSchedule, bound: float, settings: Settings, run: Run
    ) -> tuple[StaffedSchedule, float]:
        """A plan and a bound at least as good as those given, from the lattice."""
        problem, gap = self.paths.problem, _LATTICE_AIM * settings.target_gap
        if gap_between(problem, best.cost, bound) <= gap:
            return best, bound
        with suppress(OutOfTime):
            ledger = CostLedger(problem, self.curves, best.plan.period, run)
            lattice.cut(self.duals.prices)
            best, floor = prove_on_lattice(lattice, ledger, best, gap, settings.effort)
            bound = max(bound, floor)
        return best, bound
