"""Closing the gap that prices leave, by outer approximation on the plain model.

Reduced-cost fixing rules out choices. The solver then looks among the rest for a plan cheaper than
the best. A plan that it finds is staffed exactly, and adds the tangents at its own prices; finding
none is the proof.
"""

from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Model, Run, Solution, WorkBudget, work_count
from consultplan.staffing.check import gap_between, slight_cost
from consultplan.staffing.pricing.lagrangian import DualPrices, exact_bound, exact_costs
from consultplan.staffing.pricing.newsvendor import is_linear
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.plain_model import TextbookMilp, even_slopes
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule

TANGENTS, PIECES = 900, (5, 24)  # Costs have as many pieces as these rows and limits allow.
MOST_BINARIES = 160  # Past this, branching takes long and closes nothing. lumpy-15 has 144.
# Nodes × terms in a round. lumpy-15 is proven in four fifths of it. A gap that is already narrow
# gets a share, as little is left to gain.
NODE_WORK, NARROW_GAP, NARROW_SHARE = 4e7, 0.01, 0.05
ROUND_TERMS = 12_000  # No round starts once the rounds so far have had this many terms in all.
_MARGIN = 0.1  # The solver aims well inside the gap, since its tangents understate some plans.
# With a good plan in hand, the solvers' own cuts and heuristics cost more than they save.
_CBC_OPTIONS = ("-cuts", "off", "-heuristics", "off", "-trust", "1", "-nodeStrategy", "depth")
_HIGHS_OPTIONS = {
    "mip_heuristic_effort": 0.0,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
}


def whole_model(paths: Paths, prices: np.ndarray) -> Model:
    """With every choice left open and tangents at the plan's own prices, for `--write-model`."""
    return TextbookMilp(paths, paths.allowed, _slopes(paths, [prices], tails=False)).model


def branch_and_cut(
    paths: Paths, duals: DualPrices, best: StaffedSchedule, gap: float, effort: float, run: Run
) -> tuple[StaffedSchedule, float]:
    """A plan at least as good as `best`, and a bound at least as good as that of `duals`."""
    problem, seen = paths.problem, [duals.prices, best.prices]
    bound = exact_bound(paths, duals.prices, duals.tolls)
    allowed = _unfixed_choices(paths, duals, best, best.cost - bound)
    if int(allowed.sum()) - len(allowed) > MOST_BINARIES * effort:
        return best, bound
    share = NARROW_SHARE if gap_between(problem, best.cost, bound) < NARROW_GAP else 1.0
    budget = WorkBudget.of(ROUND_TERMS, effort, run)
    while gap_between(problem, best.cost, bound) > gap and not budget.over:
        run.progress("Proving the plan")
        plain = TextbookMilp(paths, allowed, _slopes(paths, seen, best.cost < slight_cost(problem)))
        terms = plain.model.terms()[0].size
        cutoff = best.cost * (1 - _MARGIN * gap)
        nodes = work_count(share * NODE_WORK / terms, effort)
        found = _solve_below(plain.model, cutoff, _MARGIN * gap, nodes, run)
        bound = max(bound, cutoff if found.status == "infeasible" else min(found.bound, cutoff))
        if not found.found:
            break
        try:
            rival = staff_schedule(problem, plain.schedule_of(found.values), run)
        except OutOfTime:
            break
        best = min(best, replace(rival, engine=found.engine), key=lambda staffed: staffed.cost)
        if found.status != "optimal" or any(np.array_equal(rival.prices, old) for old in seen):
            break
        seen.append(rival.prices)
        budget.spend(terms)
    return best, bound


def _solve_below(model: Model, cutoff: float, gap: float, nodes: int, run: Run) -> Solution:
    """Only a plan below the cutoff is of interest."""
    return run.fastest().optimise(
        model,
        gap,
        nodes,
        cbc_options=(*_CBC_OPTIONS, "-cutoff", repr(cutoff)),
        highs_options={**_HIGHS_OPTIONS, "objective_bound": cutoff},
    )


def _unfixed_choices(
    paths: Paths, duals: DualPrices, best: StaffedSchedule, room: float
) -> np.ndarray:
    """A choice that alone lifts the bound above the best plan cannot be in a better one."""
    through = paths.through(exact_costs(paths, duals.prices, duals.tolls))
    return through - through.min(axis=1, keepdims=True) <= room + 1e-7 * max(best.cost, room)


def _slopes(paths: Paths, seen: list[np.ndarray], tails: bool) -> np.ndarray:
    """A coarse ladder everywhere, and the prices at which known plans are costed exactly."""
    problem = paths.problem
    pieces = int(np.clip(TANGENTS // (problem.skills * problem.periods), *PIECES))
    coarse = even_slopes(paths, pieces, tails)
    if is_linear(problem):
        return coarse
    return np.column_stack([coarse, *(prices.ravel() for prices in seen)])
