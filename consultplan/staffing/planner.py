"""staff-projects from problem to result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.result import Result
from consultplan.solver import Model, Run
from consultplan.staffing.check import check_plan
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.method.both import both
from consultplan.staffing.method.pipeline import BoundedPlan, Passes, search
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.lagrangian import schedule_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import whole_model
from consultplan.staffing.proof.solve_whole import solve_whole
from consultplan.staffing.reassign.method import plan_for_reassigning
from consultplan.staffing.replan.schedule import replan
from consultplan.staffing.report.outcome import MeanPlan, StaffingOutcome
from consultplan.staffing.report.result import to_result
from consultplan.staffing.roster.advice import StaffingAdvice, advise
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.shadow_prices import shadow_prices
from consultplan.staffing.settings import Settings

_SECONDS_PER_PACKAGE = 1e-4  # Kept back from the time limit to simulate and write the plan.
# The comparison on mean sizes is a yardstick, so it gets this share of the effort. Its real cost
# hangs far more on its bookings than on its schedule.
COMPARISON_EFFORT = 0.25
# With so few projects the comparison is brief, and the cores do more good on the annealing chains.
FEW_PROJECTS = 30


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Plan by `settings.method`, add advice if asked, and check and report the plan."""
    whole = run or Run.start(settings)
    whole.require_time()
    reserve = min(_SECONDS_PER_PACKAGE * problem.packages.step.size, 0.3 * whole.seconds_left)
    run = replace(whole, deadline=whole.deadline - reserve)
    if settings.is_baseline and settings.reassign != "none":
        run.note(
            f"--method {settings.method} keeps hours in place, so this plan has --reassign none"
        )
        settings = replace(settings, reassign="none")
    if not problem.packages.step.size:
        method = _with_no_work
    elif settings.reassign != "none" and not problem.is_sure:
        method = plan_for_reassigning
    else:
        method = {"auto": _by_prices, "ev": _on_means}.get(settings.method, _by_baseline)
    outcome = method(problem, settings, run)
    if settings.advice and outcome.advice is None:
        outcome = replace(outcome, advice=_advice(problem, outcome, run))
    run.progress("Simulating the bill")
    return to_result(problem, settings, outcome, run)


def _by_prices(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    if settings.compare_ev and not problem.bill.is_certain:
        best = partial(_best, problem, settings, run, share=0.7)

        def compare() -> BoundedPlan | None:
            return _compare(problem, settings, run.share(0.6 if settings.advice else 1.0))

        is_small = np.count_nonzero(problem.steps.count) <= FEW_PROJECTS
        found, on_means = (best(), compare()) if is_small else both(run, best, compare)
    else:
        found = _best(problem, settings, run, share=1.0)
        on_means = found if settings.compare_ev else None
    run.keep_model(lambda: whole_model(Paths(problem), found.prices))
    if on_means and on_means is not found:
        found = _luckier(problem, found, on_means.schedules, run)
    prices = shadow_prices(problem, found.best_staffed)
    return StaffingOutcome(
        found.plan, found.bound, prices, _mean_plan(problem, on_means), found.engine
    )


def _luckier(
    problem: Problem, found: BoundedPlan, schedules: Sequence[np.ndarray], run: Run
) -> BoundedPlan:
    """The search on mean sizes can be the luckier one, where uncertainty hardly matters."""
    with suppress(OutOfTime):
        for period in {period.tobytes(): period for period in schedules}.values():
            cost = found.plan.total_cost(problem) * (1 - 1e-9)
            if schedule_bound(problem, period, found.prices) < cost and not np.array_equal(
                period, found.plan.period
            ):
                rival = staff_schedule(problem, period, run)
                found = BoundedPlan.of(rival, found.bound) if rival.cost < cost else found
    return found


def _on_means(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    bound = Passes(problem, settings, run, run.share(0.8)).bound
    at_mean = problem.at_mean()
    found = _best(at_mean, settings, run, share=1.0)
    run.keep_model(lambda: whole_model(Paths(at_mean), found.prices))
    # No plan costs less in expectation than the best one costs at mean sizes.
    bound = max(bound, found.bound)
    prices = shadow_prices(at_mean, found.best_staffed)
    return StaffingOutcome(found.plan, bound, prices, _mean_plan(problem, found), found.engine)


def _by_baseline(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    on_means = _mean_plan(problem, _compare(problem, settings, run.share(0.2)))
    if settings.method == "plain":
        staffed, bound = solve_whole(problem, settings.target_gap, run)
        prices = shadow_prices(problem, staffed.plan)
        return StaffingOutcome(staffed.plan, max(bound, 0.0), prices, on_means, staffed.engine)
    bound = Passes(problem, settings, run, run.share(0.4)).bound
    if settings.method == "saa":
        from consultplan.staffing.baselines.saa import solve_saa

        plan, engine = solve_saa(problem, settings, run.share(0.95))
    else:
        from consultplan.staffing.baselines.matheuristic import solve_matheuristic

        plan, engine = solve_matheuristic(problem, settings, run.share(0.95)), "search"
    prices = shadow_prices(problem, _restaffed(problem, plan, run))
    return StaffingOutcome(plan, bound, prices, on_means, engine)


def _with_no_work(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    run.keep_model(lambda: Model("staff_projects"))
    nobody = np.zeros(0, dtype=int)
    plan = StaffingPlan(problem.soonest, nobody, nobody, np.zeros(0))
    prices, bound = np.zeros((problem.skills, problem.periods)), problem.timing.total(plan.period)
    on_means = MeanPlan(plan, 0.0, 0.0) if settings.compare_ev else None
    return StaffingOutcome(plan, bound, prices, on_means)


def _best(
    problem: Problem, settings: Settings, run: Run, share: float, rough: bool = False
) -> BoundedPlan:
    if problem.earlier is None:
        return search(problem, settings, run, share, rough)
    return replan(problem, problem.earlier, settings, run, share)


def _compare(problem: Problem, settings: Settings, run: Run) -> BoundedPlan | None:
    """The plan on mean sizes, by the same stages."""
    if not settings.compare_ev:
        return None
    try:
        run.require_time()
        brief = replace(settings, effort=COMPARISON_EFFORT * settings.effort)
        return _best(problem.at_mean(), brief, run, 1.0, rough=True)
    except OutOfTime:
        run.note("the time limit left no room to compare with a plan on mean sizes")
        return None


def _mean_plan(problem: Problem, found: BoundedPlan | None) -> MeanPlan | None:
    if found is None:
        return None
    plan = found.plan
    return MeanPlan(plan, check_plan(problem.at_mean(), plan), check_plan(problem, plan))


def _advice(problem: Problem, outcome: StaffingOutcome, run: Run) -> list[StaffingAdvice]:
    def cost(changed: Problem) -> float:
        return staff_schedule(changed, outcome.plan.period, run).plan.cost(changed)

    return advise(
        problem, shadow_prices(problem, _restaffed(problem, outcome.plan, run)), cost, run
    )


def _restaffed(problem: Problem, plan: StaffingPlan, run: Run) -> StaffingPlan:
    try:
        staffed = staff_schedule(problem, plan.period, run)
    except OutOfTime:
        return plan
    return staffed.plan if staffed.cost < plan.total_cost(problem) else plan
