"""`--method plain`: the plain model, solved whole, with no start or hint from our own search."""

from dataclasses import replace

import numpy as np

from consultplan.errors import InputError, OutOfTime
from consultplan.solver import Run
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pricing.lagrangian import exact_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.plain_model import TextbookMilp, even_slopes
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule

# Costs have as many pieces as these rows and limits allow. With 12, lumpy-15's is 0.7% too low.
TANGENTS, PIECES = 2_000, (12, 96)
MOST_TERMS = 3_000_000  # Beyond this the solvers need many gigabytes just to load the model.
MOST_TERMS_A_SECOND = 300_000  # No solver loads them faster, and building cannot be interrupted.


def solve_whole(problem: Problem, gap: float, run: Run) -> tuple[StaffedSchedule, float]:
    """The solver's schedule, staffed on the exact costs, and a bound."""
    paths = Paths(problem)
    pieces = int(np.clip(TANGENTS // (problem.skills * problem.periods), *PIECES))
    slopes = even_slopes(paths, pieces, tails=pieces > PIECES[0])
    if (terms := paths.entry_cell.size * slopes.shape[1]) > MOST_TERMS:
        limit = f"{terms:,} terms and takes at most {MOST_TERMS:,}"
        raise InputError(f"the plain model would need {limit}; use --method auto")
    if terms > MOST_TERMS_A_SECOND * run.seconds_left:
        raise OutOfTime("the plain model cannot be built in time; raise --time-limit")
    run.progress("Solving the plain model")
    plain = TextbookMilp(paths, paths.allowed, slopes)
    run.keep_model(lambda: plain.model)
    # Half the gap is left for what the tangents understate.
    solution = run.share(0.9).optimise(plain.model, gap / 2)
    if not solution.found:
        raise OutOfTime("the plain model found no plan in time; raise --time-limit")
    if solution.status != "optimal":
        run.note("the time limit stopped the solver before it had finished the plain model")
    staffed = staff_schedule(problem, plain.schedule_of(solution.values), run)
    bound = max(solution.bound, exact_bound(paths, staffed.prices))
    return replace(staffed, engine=solution.engine), bound
