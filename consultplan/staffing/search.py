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
from consultplan.staffing.problem import Problem
from consultplan.staffing.proof import prove
from consultplan.staffing.rounding import round_prices
from consultplan.staffing.settings import Settings

# The search sees tabulated costs, so it aims a little inside the gap that was asked for.
_AIM = 0.8
SMALLEST_GAP = 1e-6


@dataclass(frozen=True)
class Found:
    staffed: Staffed
    bound: float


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


def search(problem: Problem, settings: Settings, run: Run) -> Found:
    """Each stage takes only a share of the time left, so that staffing has its turn."""
    if not problem.steps.can_move:
        staffed = staff_schedule(problem, problem.steps.earliest, run)
        return Found(staffed, max(exact_bound(Paths(problem), staffed.prices), 0.0))
    priced = Priced.of(problem, run.share(0.25))
    period = round_prices(priced.paths, priced.curves, priced.market, run.share(0.25))
    period = priced.improved(period, Anchor.none(period.size), settings, run.share(0.5))
    staffed = staff_schedule(problem, period, run)
    gap, proving = target_gap(settings), run.share(0.8)
    staffed, bound = prove(
        priced.paths, priced.market.prices, staffed, gap, settings.effort, proving
    )
    return Found(staffed, max(bound, 0.0))
