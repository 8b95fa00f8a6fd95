"""Closing the gap that prices leave, by branch and bound on the price cuts."""

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Model, Run
from consultplan.staffing.booking import Staffed, staff_schedule
from consultplan.staffing.bound import exact_bound, exact_costs
from consultplan.staffing.check import gap_between
from consultplan.staffing.curves import is_linear, ladder, top_prices
from consultplan.staffing.formulation import Formulation
from consultplan.staffing.paths import Paths

COARSE_RUNGS = 8
MOST_ROUNDS = 8
MOST_BINARIES = 100
# A node's work grows with the rows, and with the binaries that branching weighs up.
NODE_WORK = 1.3e8
# The solver aims well inside the gap, since its cuts understate some plans.
_MARGIN = 0.1
# Cuts and heuristics cost more than they save on a small model with a good start.
_CBC_OPTIONS = ("-cuts", "off", "-heuristics", "off", "-trust", "1", "-nodeStrategy", "depth")


def whole_model(paths: Paths, prices: np.ndarray) -> Model:
    """With every choice left open and cuts at the plan's own prices, for `--write-model`."""
    return Formulation(paths, paths.allowed, _cut_prices(paths, [prices])).model


def prove(
    paths: Paths, prices: np.ndarray, best: Staffed, gap: float, effort: float, run: Run
) -> tuple[Staffed, float]:
    """A plan at least as good as `best`, and a bound at least as good as that of `prices`."""
    bound, seen = exact_bound(paths, prices), [prices, best.prices]
    if gap_between(paths.problem, best.cost, bound) <= gap:
        return best, bound
    allowed = _hopeful_choices(paths, prices, best, best.cost - bound)
    binaries = int(allowed.sum()) - len(allowed)
    if binaries > MOST_BINARIES * effort:
        return best, bound
    for _ in range(MOST_ROUNDS):
        run.progress("Proving the plan")
        form = Formulation(paths, allowed, _cut_prices(paths, seen))
        nodes = 1 + int(effort * NODE_WORK / (form.model.row_low.size * max(binaries, 1)))
        # Only a cheaper plan is of interest, and finding none is the proof.
        cutoff = best.cost * (1 - _MARGIN * gap)
        options = (*_CBC_OPTIONS, "-cutoff", repr(cutoff))
        found = run.optimise(form.model, _MARGIN * gap, nodes, cbc_options=options)
        bound = max(bound, cutoff if found.status == "infeasible" else min(found.bound, cutoff))
        if not found.found:
            break
        try:
            rival = staff_schedule(paths.problem, form.schedule_of(found.values), run)
        except OutOfTime:
            break
        best = min(best, rival, key=lambda staffed: staffed.cost)
        if found.status != "optimal" or gap_between(paths.problem, best.cost, bound) <= gap:
            break
        seen.append(rival.prices)
    return best, bound


def _hopeful_choices(paths: Paths, prices: np.ndarray, best: Staffed, room: float) -> np.ndarray:
    """A choice that alone lifts the bound above the best plan cannot be in a better one."""
    through = paths.through(exact_costs(paths, prices))
    return through - through.min(axis=1, keepdims=True) <= room + 1e-7 * best.cost


def _cut_prices(paths: Paths, seen: list[np.ndarray]) -> np.ndarray:
    """A coarse ladder everywhere, and the prices at which known plans are costed exactly."""
    problem = paths.problem
    top = np.repeat(top_prices(problem), problem.periods)[:, None]
    if is_linear(problem):
        return top * ladder(problem)
    coarse = ladder(problem, COARSE_RUNGS)
    return np.column_stack([top * coarse, *(prices.ravel() for prices in seen)])
