"""A problem with its tables and prices, and the searches that start from them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import gap_between, slight_cost
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import Lattice
from consultplan.staffing.lattice.prove import exhaust
from consultplan.staffing.lattice.shift_search import nudge
from consultplan.staffing.pricing.lagrangian import Market, exact_bound, find_prices
from consultplan.staffing.pricing.newsvendor import Curves
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.fixed_schedule import Staffed
from consultplan.staffing.roster.period_costs import Ledger
from consultplan.staffing.search.iterated_tabu import Improver
from consultplan.staffing.search.move_charge import Anchor
from consultplan.staffing.settings import Settings

# Shares of the gap that was asked for. The searches see only tabulated costs, so they aim a little
# inside it; the lattice is so quick that it aims far inside.
_SEARCH_AIM, _LATTICE_AIM = 0.8, 0.11


@dataclass(frozen=True)
class Priced:
    """Each search gives back what it was handed if time runs out."""

    paths: Paths
    curves: Curves
    market: Market

    @classmethod
    def of(cls, problem: Problem, run: Run) -> "Priced":
        paths, curves = Paths(problem), Curves.of(problem)
        return cls(paths, curves, find_prices(paths, curves, run))

    @property
    def bound(self) -> float:
        return max(exact_bound(self.paths, self.market.prices), 0.0)

    def improved(
        self, period: np.ndarray, anchor: Anchor, settings: Settings, run: Run
    ) -> np.ndarray:
        with suppress(OutOfTime):
            ledger = Ledger(self.paths.problem, self.curves, period, run)
            improver = Improver(ledger, self.paths, self.market, anchor, settings.seed)
            return improver.improve(_SEARCH_AIM * settings.target_gap, settings.effort)
        return period

    def nudged(self, period: np.ndarray, settings: Settings, run: Run) -> np.ndarray:
        slack = settings.target_gap * max(self.market.bound, slight_cost(self.paths.problem))
        enough = self.market.bound + _SEARCH_AIM * slack
        with suppress(OutOfTime):
            ledger = Ledger(self.paths.problem, self.curves, period, run)
            return nudge(ledger, self.market.prices, period, enough, settings.effort, settings.seed)
        return period

    def exhausted(
        self, lattice: Lattice, best: Staffed, bound: float, settings: Settings, run: Run
    ) -> tuple[Staffed, float]:
        problem, gap = self.paths.problem, _LATTICE_AIM * settings.target_gap
        if gap_between(problem, best.cost, bound) <= gap:
            return best, bound
        with suppress(OutOfTime):
            ledger = Ledger(problem, self.curves, best.plan.period, run)
            lattice.cut(self.market.prices)
            best, floor = exhaust(lattice, ledger, best, gap, settings.effort)
            bound = max(bound, floor)
        return best, bound
