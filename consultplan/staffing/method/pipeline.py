"""The default method: price the skills, place the projects, improve, staff, and prove."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import gap_between, negligible, slight_cost
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import Lattice, lattice_of
from consultplan.staffing.method.stages import PricedProblem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.lagrangian import exact_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import branch_and_cut
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule
from consultplan.staffing.search.first_schedule import first_schedule
from consultplan.staffing.search.iterated_tabu import SMALL_FIRM
from consultplan.staffing.search.move_charge import MoveCharge
from consultplan.staffing.settings import Settings

# A lattice of few arcs is quick enough to take over from the tabu search. One of up to the most,
# times the effort, still serves as the proof; the cap holds down its memory.
FEW_ARCS, MOST_ARCS = 4e5, 1.5e6
# Where a lattice will finish the job, the stages before it get these shares of their usual work,
# and branching is tried only on a narrow gap.
BRIEF_SEARCH, BRIEF_BRANCHING, NARROW_GAP = 0.06, 0.3, 0.03


@dataclass(frozen=True)
class BoundedPlan:
    """A plan, a cost that no plan can beat, and the prices of its schedule's LPs."""

    plan: StaffingPlan
    bound: float
    best_staffed: StaffingPlan
    """The same schedule staffed at its best, which `plan` is unless it keeps to an earlier one."""
    prices: np.ndarray

    @classmethod
    def of(cls, staffed: StaffedSchedule, bound: float) -> "BoundedPlan":
        """For a plan that is staffed at its best."""
        return cls(staffed.plan, max(bound, 0.0), staffed.plan, staffed.prices)


def search(problem: Problem, settings: Settings, run: Run, share: float = 1.0) -> BoundedPlan:
    """Run every stage that suits the problem's size.

    Searching keeps to `share` of the time left. Staffing may take more, as it must finish.
    """
    if not problem.steps.can_move:
        staffed = staff_schedule(problem, problem.steps.earliest, run)
        return BoundedPlan.of(staffed, exact_bound(Paths(problem), staffed.prices))
    allowed = run.share(share)
    priced = PricedProblem.of(problem, allowed.share(0.25))
    lattice = lattice_of(problem, MOST_ARCS * min(settings.effort, 10.0))
    period = _schedule(priced, lattice, settings, allowed)
    staffed = staff_schedule(problem, period, run, refine_by=allowed)
    staffed, bound = _proved(priced, lattice, staffed, settings, allowed.share(0.9))
    return BoundedPlan.of(_undelayed_if_free(problem, staffed, allowed), bound)


def _schedule(
    priced: PricedProblem, lattice: Lattice | None, settings: Settings, run: Run
) -> np.ndarray:
    period = first_schedule(priced.paths, priced.curves, priced.duals, run.share(0.25))
    if lattice is not None and lattice.arcs <= FEW_ARCS:
        settings = replace(settings, effort=min(settings.effort, 1.0) * BRIEF_SEARCH)
    period = priced.tabu_search(period, MoveCharge.none(period.size), settings, run.share(0.5))
    if lattice is None and priced.paths.movable.size <= SMALL_FIRM:
        return priced.shift_search(period, settings, run.share(0.5))
    return period


def _proved(
    priced: PricedProblem,
    lattice: Lattice | None,
    best: StaffedSchedule,
    settings: Settings,
    run: Run,
) -> tuple[StaffedSchedule, float]:
    paths, prices = priced.paths, priced.duals.prices
    gap, effort = settings.target_gap, settings.effort
    if lattice is None:
        return branch_and_cut(paths, prices, best, gap, effort, run)
    if gap_between(paths.problem, best.cost, bound := priced.bound) <= NARROW_GAP:
        best, bound = branch_and_cut(
            paths, prices, best, gap, effort, run.share(0.5), BRIEF_BRANCHING
        )
    return priced.lattice_proof(lattice, best, bound, settings, run)


def _undelayed_if_free(problem: Problem, best: StaffedSchedule, run: Run) -> StaffedSchedule:
    """With hours to spare many schedules tie, and no client should wait for nothing."""
    if best.cost <= slight_cost(problem) and (best.plan.period != problem.steps.earliest).any():
        with suppress(OutOfTime):
            prompt = staff_schedule(problem, problem.steps.earliest, run)
            return prompt if prompt.cost <= best.cost + negligible(problem) / 2 else best
    return best
