"""Sample average approximation (§3.5): the plan that is best over a sample of scenarios."""

from consultplan.errors import InputError, OutOfTime
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.solver import Run
from consultplan.staffing.baselines.equivalent import EquivalentMilp, sampled_needs
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.settings import Settings

MOST_TERMS = 3_000_000  # Beyond this the solvers need many gigabytes just to load the model.
# No solver loads terms faster than this, and sorting them cannot be interrupted.
MOST_TERMS_A_SECOND = 300_000
SPARE_SECONDS_A_DRAW = 2.5e-4  # Kept back, as CBC loses its plan if stopped in its last LP.


def solve_saa(problem: Problem, settings: Settings, run: Run) -> tuple[StaffingPlan, str]:
    """Sample the sizes, and solve their deterministic equivalent. Also gives the engine."""
    _require_room(problem, settings.scenarios, run)
    run.progress(f"Solving over {settings.scenarios:,} scenarios")
    futures = Futures(problem.firm, Luck(settings.seed, Purpose.PLAN, settings.scenarios))
    sizes = futures.sizes(problem.packages.source)
    equivalent = EquivalentMilp(problem, sampled_needs(problem, sizes), "sample_average")
    run.keep_model(lambda: equivalent.model)
    options = _stop_early(sizes.size, run)
    solution = run.optimise(equivalent.model, settings.gap, cbc_options=options)
    if not solution.found:
        raise OutOfTime("saa found no plan in time; raise --time-limit or lower --scenarios")
    if solution.status != "optimal":
        run.note("the time limit stopped saa before it had solved its sample")
    return equivalent.plan(solution.values), solution.engine


def _stop_early(draws: int, run: Run) -> list[str]:
    """CBC solves the whole LP again before it hands over a plan, which takes a while."""
    spare = min(1 + SPARE_SECONDS_A_DRAW * draws, run.seconds_left / 4)
    return ["-sec", f"{run.seconds_left - spare:.3f}"]


def _require_room(problem: Problem, scenarios: int, run: Run) -> None:
    """The model has a term for each package, period that it may fall in, tier and scenario."""
    periods = (problem.steps.latest - problem.steps.earliest + 1)[problem.packages.step]
    each = int(periods.sum()) * problem.bill.extra_rate.shape[1]
    if each * scenarios > MOST_TERMS:
        fewer = f"--scenarios {MOST_TERMS // each:,} or " if each <= MOST_TERMS else ""
        raise InputError(
            f"saa would need {each * scenarios:,} scenario terms and takes at most "
            f"{MOST_TERMS:,}; use {fewer}--method auto"
        )
    if each * scenarios > MOST_TERMS_A_SECOND * run.seconds_left:
        raise OutOfTime(
            "saa cannot build its model in time; raise --time-limit or lower --scenarios"
        )
