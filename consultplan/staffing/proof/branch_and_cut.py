"""Closing the gap that prices leave, by outer approximation with branch and bound.

Reduced-cost fixing rules out most choices. The solver then looks among the rest for a plan cheaper
than the best, on price cuts that never overstate a cost. A plan that it finds is staffed exactly
and adds its own cuts; finding none is the proof.
"""

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Model, Run, WorkBudget, work_count
from consultplan.staffing.check import gap_between, slight_cost
from consultplan.staffing.pricing.lagrangian import exact_bound, exact_costs
from consultplan.staffing.pricing.newsvendor import is_linear, ladder, top_prices
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.formulation import PriceCutModel
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule

CUTS, RUNGS = 900, (8, 24)  # The ladder of cuts is as fine as these rows and limits allow.
MOST_BINARIES, WIDEST_GAP = 100, 0.08  # Past either, branching takes long and closes nothing.
NODE_WORK = 4e8  # Nodes × terms × binaries in a round: a node's work grows with the last two.
ROUND_TERMS = 12_000  # No round starts once the rounds so far have had this many terms in all.
_MARGIN = 0.1  # The solver aims well inside the gap, since its cuts understate some plans.
# With a good plan in hand, the solver's own cuts and heuristics cost more than they save.
_CBC_OPTIONS = ("-cuts", "off", "-heuristics", "off", "-trust", "1", "-nodeStrategy", "depth")


def whole_model(paths: Paths, prices: np.ndarray) -> Model:
    """With every choice left open and cuts at the plan's own prices, for `--write-model`."""
    return PriceCutModel(paths, paths.allowed, _cut_prices(paths, [prices], tails=False)).model


def branch_and_cut(
    paths: Paths,
    prices: np.ndarray,
    best: StaffedSchedule,
    gap: float,
    effort: float,
    run: Run,
    node_share: float = 1.0,
) -> tuple[StaffedSchedule, float]:
    """A plan at least as good as `best`, and a bound at least as good as that of `prices`.

    Each round adds the cuts that make the last round's schedule cost what it really does.
    """
    problem, bound, seen = paths.problem, exact_bound(paths, prices), [prices, best.prices]
    if not gap < gap_between(problem, best.cost, bound) <= WIDEST_GAP * effort:
        return best, bound
    allowed = _unfixed_choices(paths, prices, best, best.cost - bound)
    binaries = max(int(allowed.sum()) - len(allowed), 1)
    budget = WorkBudget.of(ROUND_TERMS * node_share, effort, run)
    while binaries <= MOST_BINARIES * effort and not budget.over:
        run.progress("Proving the plan")
        cuts = _cut_prices(paths, seen, tails=best.cost < slight_cost(problem))
        form = PriceCutModel(paths, allowed, cuts)
        terms = form.model.terms()[0].size
        # Only a cheaper plan is of interest, and finding none is the proof.
        cutoff = best.cost * (1 - _MARGIN * gap)
        found = run.optimise(
            form.model,
            gap=_MARGIN * gap,
            nodes=work_count(node_share * NODE_WORK / (terms * binaries), effort),
            cbc_options=(*_CBC_OPTIONS, "-cutoff", repr(cutoff)),
        )
        bound = max(bound, cutoff if found.status == "infeasible" else min(found.bound, cutoff))
        if not found.found:
            break
        try:
            rival = staff_schedule(problem, form.schedule_of(found.values), run)
        except OutOfTime:
            break
        best = min(best, rival, key=lambda staffed: staffed.cost)
        is_new = not any(np.array_equal(rival.prices, known) for known in seen)
        if found.status != "optimal" or not is_new or gap_between(problem, best.cost, bound) <= gap:
            break
        seen.append(rival.prices)
        budget.spend(terms)
    return best, bound


def _unfixed_choices(
    paths: Paths, prices: np.ndarray, best: StaffedSchedule, room: float
) -> np.ndarray:
    """A choice that alone lifts the bound above the best plan cannot be in a better one."""
    through = paths.through(exact_costs(paths, prices))
    return through - through.min(axis=1, keepdims=True) <= room + 1e-7 * best.cost


def _cut_prices(paths: Paths, seen: list[np.ndarray], tails: bool) -> np.ndarray:
    """A coarse ladder everywhere, and the prices at which known plans are costed exactly."""
    problem = paths.problem
    top = np.repeat(top_prices(problem), problem.periods)[:, None]
    coarse = top * ladder(problem, int(np.clip(CUTS // top.size, *RUNGS)), tails)
    if is_linear(problem):
        return coarse
    return np.column_stack([coarse, *(prices.ravel() for prices in seen)])
