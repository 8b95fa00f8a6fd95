"""The default method: price the skills, place the projects, improve, staff, and prove."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.anchor import Anchor
from consultplan.staffing.booking import Staffed, staff_schedule
from consultplan.staffing.bound import Market, exact_bound, find_prices
from consultplan.staffing.check import gap_between, slight_cost
from consultplan.staffing.curves import Curves
from consultplan.staffing.exhaust import exhaust
from consultplan.staffing.improve import SMALL_FIRM, Improver
from consultplan.staffing.lattice import Lattice, lattice_of
from consultplan.staffing.ledger import Ledger
from consultplan.staffing.nudge import nudge
from consultplan.staffing.paths import Paths
from consultplan.staffing.plan import Plan
from consultplan.staffing.problem import Problem
from consultplan.staffing.proof import prove
from consultplan.staffing.rounding import round_prices
from consultplan.staffing.settings import Settings

# The search sees tabulated costs, so it aims a little inside the gap that was asked for.
_SEARCH_AIM = 0.8
SMALLEST_GAP, NARROW_GAP = 1e-6, 0.03
# The lattice is quick, so it aims far inside the gap; a small one needs only a brief search first.
AIM, BRIEF = 0.11, 0.06
NODES_BEFORE_LATTICE = 0.3
FEW_ARCS, MOST_ARCS = 4e5, 1.5e6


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

    def exhausted(
        self, lattice: Lattice, best: Staffed, settings: Settings, run: Run
    ) -> tuple[Staffed, float]:
        with suppress(OutOfTime):
            ledger = Ledger(self.paths.problem, self.curves, best.plan.period, run)
            lattice.cut(self.market.prices)
            return exhaust(lattice, ledger, best, target_gap(settings) * AIM, settings.effort)
        return best, 0.0

    def nudged(self, period: np.ndarray, settings: Settings, run: Run) -> np.ndarray:
        slack = target_gap(settings) * max(self.market.bound, slight_cost(self.paths.problem))
        enough, prices = self.market.bound + _SEARCH_AIM * slack, self.market.prices
        with suppress(OutOfTime):
            ledger = Ledger(self.paths.problem, self.curves, period, run)
            return nudge(ledger, prices, period, enough, settings.effort, settings.seed)
        return period

    def improved(
        self, period: np.ndarray, anchor: Anchor, settings: Settings, run: Run
    ) -> np.ndarray:
        with suppress(OutOfTime):
            ledger = Ledger(self.paths.problem, self.curves, period, run)
            improver = Improver(ledger, self.paths, self.market, anchor, settings.seed)
            return improver.improve(_SEARCH_AIM * target_gap(settings), settings.effort)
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
    lattice = lattice_of(problem, MOST_ARCS * min(settings.effort, 10.0))
    brief = lattice is not None and lattice.arcs <= FEW_ARCS
    searching = replace(settings, effort=min(settings.effort, 1.0) * BRIEF) if brief else settings
    period = priced.improved(period, Anchor.none(period.size), searching, allowed.share(0.5))
    if lattice is None and priced.paths.movable.size <= SMALL_FIRM:
        period = priced.nudged(period, settings, allowed.share(0.5))
    staffed = staff_schedule(problem, period, run, refine_by=allowed)
    return Found.of(*_proved(priced, lattice, staffed, settings, allowed.share(0.9)))


def _proved(
    priced: Priced, lattice: Lattice | None, best: Staffed, settings: Settings, run: Run
) -> tuple[Staffed, float]:
    """Branching closes a narrow gap. The lattice, where it fits, closes whatever is left."""
    problem, prices, bound = priced.paths.problem, priced.market.prices, priced.bound
    gap, effort = target_gap(settings), settings.effort
    if lattice is None:
        return prove(priced.paths, prices, best, gap, effort, run)
    if gap_between(problem, best.cost, bound) <= NARROW_GAP:
        best, bound = prove(
            priced.paths, prices, best, gap, effort, run.share(0.5), NODES_BEFORE_LATTICE
        )
    if gap_between(problem, best.cost, bound) > gap * AIM:
        best, floor = priced.exhausted(lattice, best, settings, run)
        bound = max(bound, floor)
    return best, bound
