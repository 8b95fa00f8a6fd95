"""The default method: price the skills, place the projects, improve, staff, and prove."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.anchor import Anchor
from consultplan.staffing.booking import Staffed, staff_schedule
from consultplan.staffing.bound import Market, exact_bound, find_prices
from consultplan.staffing.curves import Curves
from consultplan.staffing.improve import Improver
from consultplan.staffing.ledger import Ledger
from consultplan.staffing.paths import Paths
from consultplan.staffing.plan import Plan
from consultplan.staffing.problem import Problem
from consultplan.staffing.proof import prove
from consultplan.staffing.rounding import round_prices
from consultplan.staffing.settings import Settings

# The search sees tabulated costs, so it aims a little inside the gap that was asked for.
_AIM = 0.8
SMALLEST_GAP = 1e-6


@dataclass(frozen=True)
class Found:
    plan: Plan
    bound: float
    best_staffed: Plan
    """The same schedule staffed at its best, which `plan` is unless it keeps to an earlier one."""
    prices: np.ndarray

    @classmethod
    def of(cls, staffed: Staffed, bound: float) -> "Found":
        return cls(staffed.plan, max(bound, 0.0), staffed.plan, staffed.prices)


@dataclass(frozen=True)
class Priced:
    """A problem with its tables and the prices of its bound."""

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
            return improver.improve(_AIM * target_gap(settings), settings.effort)
        return period


def target_gap(settings: Settings) -> float:
    return max(settings.gap, SMALLEST_GAP)


def search(problem: Problem, settings: Settings, run: Run, share: float = 1.0) -> Found:
    """Searching keeps to `share` of the time left. Staffing may take more, as it must finish."""
    if not problem.steps.can_move:
        staffed = staff_schedule(problem, problem.steps.earliest, run)
        return Found.of(staffed, exact_bound(Paths(problem), staffed.prices))
    allowed = run.share(share)
    priced = Priced.of(problem, allowed.share(0.25))
    period = round_prices(priced.paths, priced.curves, priced.market, allowed.share(0.25))
    period = priced.improved(period, Anchor.none(period.size), settings, allowed.share(0.5))
    staffed = staff_schedule(problem, period, run, refine_by=allowed)
    gap, prices = target_gap(settings), priced.market.prices
    return Found.of(*prove(priced.paths, prices, staffed, gap, settings.effort, allowed.share(0.9)))
