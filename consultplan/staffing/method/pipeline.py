"""The default method: price the skills, place the projects, improve, staff, and prove."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import dust, gap_between, slight_cost
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import Lattice, lattice_of
from consultplan.staffing.method.stages import Priced
from consultplan.staffing.plan import Plan
from consultplan.staffing.pricing.lagrangian import exact_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import prove
from consultplan.staffing.roster.fixed_schedule import Staffed, staff_schedule
from consultplan.staffing.search.first_schedule import round_prices
from consultplan.staffing.search.iterated_tabu import SMALL_FIRM
from consultplan.staffing.search.move_charge import Anchor
from consultplan.staffing.settings import Settings

FEW_ARCS, MOST_ARCS = 4e5, 1.5e6
# Where a lattice will finish the job, the stages before it get these shares of their usual work,
# and branching is tried only on a narrow gap.
BRIEF_SEARCH, BRIEF_BRANCHING, NARROW_GAP = 0.06, 0.3, 0.03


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


def search(problem: Problem, settings: Settings, run: Run, share: float = 1.0) -> Found:
    """Searching keeps to `share` of the time left. Staffing may take more, as it must finish."""
    if not problem.steps.can_move:
        staffed = staff_schedule(problem, problem.steps.earliest, run)
        return Found.of(staffed, exact_bound(Paths(problem), staffed.prices))
    allowed = run.share(share)
    priced = Priced.of(problem, allowed.share(0.25))
    lattice = lattice_of(problem, MOST_ARCS * min(settings.effort, 10.0))
    period = _schedule(priced, lattice, settings, allowed)
    staffed = staff_schedule(problem, period, run, refine_by=allowed)
    staffed, bound = _proved(priced, lattice, staffed, settings, allowed.share(0.9))
    return Found.of(_undelayed_if_free(problem, staffed, allowed), bound)


def _schedule(priced: Priced, lattice: Lattice | None, settings: Settings, run: Run) -> np.ndarray:
    period = round_prices(priced.paths, priced.curves, priced.market, run.share(0.25))
    if lattice is not None and lattice.arcs <= FEW_ARCS:
        settings = replace(settings, effort=min(settings.effort, 1.0) * BRIEF_SEARCH)
    period = priced.improved(period, Anchor.none(period.size), settings, run.share(0.5))
    if lattice is None and priced.paths.movable.size <= SMALL_FIRM:
        return priced.nudged(period, settings, run.share(0.5))
    return period


def _proved(
    priced: Priced, lattice: Lattice | None, best: Staffed, settings: Settings, run: Run
) -> tuple[Staffed, float]:
    paths, prices, gap, effort = (
        priced.paths,
        priced.market.prices,
        settings.target_gap,
        settings.effort,
    )
    if lattice is None:
        return prove(paths, prices, best, gap, effort, run)
    if gap_between(paths.problem, best.cost, bound := priced.bound) <= NARROW_GAP:
        best, bound = prove(paths, prices, best, gap, effort, run.share(0.5), BRIEF_BRANCHING)
    return priced.exhausted(lattice, best, bound, settings, run)


def _undelayed_if_free(problem: Problem, best: Staffed, run: Run) -> Staffed:
    """With hours to spare many schedules tie, and no client should wait for nothing."""
    if best.cost <= slight_cost(problem) and (best.plan.period != problem.steps.earliest).any():
        with suppress(OutOfTime):
            prompt = staff_schedule(problem, problem.steps.earliest, run)
            return prompt if prompt.cost <= best.cost + dust(problem) / 2 else best
    return best
