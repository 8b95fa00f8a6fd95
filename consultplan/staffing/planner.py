"""staff-projects from problem to result."""

from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.result import Result
from consultplan.solver import Model, Run
from consultplan.staffing.check import check_plan
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.method.pipeline import BoundedPlan, search
from consultplan.staffing.method.stages import PricedProblem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import whole_model
from consultplan.staffing.replan.schedule import replan
from consultplan.staffing.report.outcome import MeanPlan, StaffingOutcome
from consultplan.staffing.report.result import to_result
from consultplan.staffing.roster.advice import advise
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.shadow_prices import shadow_prices
from consultplan.staffing.settings import Settings

_SECONDS_PER_PACKAGE = 1e-4  # Kept back from the time limit to simulate and write the plan.


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Plan by `settings.method`, add advice if asked, and check and report the plan."""
    run = run or Run.start(settings)
    run.require_time()
    reserve = min(_SECONDS_PER_PACKAGE * problem.packages.step.size, 0.3 * run.seconds_left)
    run = replace(run, deadline=run.deadline - reserve)
    if not problem.packages.step.size:
        method = _with_no_work
    else:
        method = {"auto": _by_prices, "ev": _on_means}.get(settings.method, _by_baseline)
    outcome = method(problem, settings, run)
    if settings.advice:
        outcome = replace(outcome, advice=advise(problem, outcome.plan.period, run))
    run.progress("Simulating the bill")
    return to_result(problem, settings, outcome)


def _by_prices(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    compare = settings.compare_ev and not problem.bill.is_certain
    found = _best(problem, settings, run, share=0.6 if compare else 1.0)
    run.keep_model(lambda: whole_model(Paths(problem), found.prices))
    if problem.bill.is_certain and settings.compare_ev:
        on_means: MeanPlan | None = _mean_plan(problem, found.plan)
    else:
        on_means = _compare(problem, settings, run.share(0.6 if settings.advice else 1.0))
    plan, best_staffed = found.plan, found.best_staffed
    # The other search can be the luckier one, where uncertainty hardly matters.
    if on_means and problem.earlier is None and on_means.expected_cost < plan.cost(problem):
        plan = best_staffed = _restaffed(problem, on_means.plan, run)
    return StaffingOutcome(plan, found.bound, shadow_prices(problem, best_staffed), on_means)


def _on_means(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    bound = PricedProblem.of(problem, run.share(0.2)).bound
    at_mean = problem.at_mean()
    found = _best(at_mean, settings, run, share=1.0)
    run.keep_model(lambda: whole_model(Paths(at_mean), found.prices))
    # No plan costs less in expectation than the best one costs at mean sizes.
    bound = max(bound, found.bound)
    prices = shadow_prices(at_mean, found.best_staffed)
    return StaffingOutcome(found.plan, bound, prices, _mean_plan(problem, found.plan))


def _by_baseline(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    if settings.method == "saa":
        from consultplan.staffing.baselines.saa import solve_saa as baseline
    else:
        from consultplan.staffing.baselines.matheuristic import solve_matheuristic as baseline

    bound = PricedProblem.of(problem, run.share(0.1)).bound
    on_means = _compare(problem, settings, run.share(0.2))
    plan = baseline(problem, settings, run.share(0.95))
    return StaffingOutcome(
        plan, bound, shadow_prices(problem, _restaffed(problem, plan, run)), on_means
    )


def _with_no_work(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    run.keep_model(lambda: Model("staff_projects"))
    nobody = np.zeros(0, dtype=int)
    plan = StaffingPlan(problem.steps.earliest, nobody, nobody, np.zeros(0))
    prices = np.zeros((len(problem.skills), problem.periods))
    return StaffingOutcome(
        plan, 0.0, prices, MeanPlan(plan, 0.0, 0.0) if settings.compare_ev else None
    )


def _best(problem: Problem, settings: Settings, run: Run, share: float) -> BoundedPlan:
    if problem.earlier is None:
        return search(problem, settings, run, share)
    return replan(problem, problem.earlier, settings, run, share)


def _compare(problem: Problem, settings: Settings, run: Run) -> MeanPlan | None:
    """The plan on mean sizes, by the same search, so that VSS does not flatter us."""
    if not settings.compare_ev:
        return None
    try:
        run.require_time()
        return _mean_plan(problem, _best(problem.at_mean(), settings, run, share=1.0).plan)
    except OutOfTime:
        run.note("the time limit left no room to compare with a plan on mean sizes")
        return None


def _mean_plan(problem: Problem, plan: StaffingPlan) -> MeanPlan:
    return MeanPlan(plan, check_plan(problem.at_mean(), plan), check_plan(problem, plan))


def _restaffed(problem: Problem, plan: StaffingPlan, run: Run) -> StaffingPlan:
    try:
        staffed = staff_schedule(problem, plan.period, run)
    except OutOfTime:
        return plan
    return staffed.plan if staffed.cost < plan.cost(problem) else plan
