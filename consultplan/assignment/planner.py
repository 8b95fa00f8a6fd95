"""Solve assign-staff: plan, check, bound, explain."""

from dataclasses import replace

import numpy as np
import pandas as pd

from consultplan.assignment.advice.advise import ShortageAdvice, advise
from consultplan.assignment.advice.steady_trials import SteadyTrials
from consultplan.assignment.advice.trials import PeriodTrials
from consultplan.assignment.check import CheckedShifts, booking_exceptions, check, money
from consultplan.assignment.check_steady import check_steady, settled
from consultplan.assignment.columns import DUST, NOISE
from consultplan.assignment.input.duties import unkept_duties
from consultplan.assignment.input.fingerprint import fingerprints
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.pooled import best_cover, least_cost
from consultplan.assignment.plain.roles import RolesModel
from consultplan.assignment.report.findings import AssignmentFindings
from consultplan.assignment.report.prices import prices_table
from consultplan.assignment.report.result import cap_too_low, report
from consultplan.assignment.search.by_period import plan_in_rounds, shares_for
from consultplan.assignment.search.exact import whole_model
from consultplan.assignment.search.method import PeriodMethod
from consultplan.assignment.search.move_cap import (
    MoveCap,
    breaks_cap,
    moved_in_all,
)
from consultplan.assignment.search.plan import AssignmentPlan
from consultplan.assignment.search.whole_horizon import all_periods, plain_plan
from consultplan.assignment.settings import Settings
from consultplan.assignment.steady.method import SteadySearch
from consultplan.assignment.steady.replanning import forced_moves, shortfall_codes
from consultplan.errors import OutOfTime
from consultplan.result import Result
from consultplan.solver import Run
from consultplan.wording import amount, some

_WRITING_SECONDS_A_CELL = 4e-5  # kept back from the time limit, to write the plan
_HURRIED = "the time limit cut the search short, so a longer run may find a better plan"


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Plan, check the plan, and add a bound, shadow prices and advice.

    Raises `OutOfTime` when a shortfall is not allowed, and is neither removed nor proven.
    """
    run = run or Run.start(settings)
    run = replace(run, deadline=run.deadline - _WRITING_SECONDS_A_CELL * len(problem.work))
    for exception in booking_exceptions(problem):
        run.note(exception)
    if problem.steady:
        return _by_role(problem, settings, run)
    return _by_period(problem.with_presence_booked(), settings, run)


def _by_role(problem: Problem, settings: Settings, run: Run) -> Result:
    search = SteadySearch(problem, settings, run.share(0.85))
    if search.book.roles:
        run.keep_model(lambda: RolesModel(search.book).weighted())
    if moved_in_all(problem, search.stillest) > problem.max_moved_hours + DUST:
        stillest = check_steady(problem, search.stillest, Shifts.joined([]))
        return cap_too_low(problem, stillest, forced_moves(problem))
    plan = search.solved() if settings.method == "plain" else search.searched()
    if plan.hurried:
        run.note(_HURRIED)
    checked = check_steady(problem, plan.worked, plan.resting)
    refused = _is_refused(problem, settings, checked, plan.least_shortfall, run)
    as_met = settled(problem, checked)
    prices = None if refused or run.plan_only else _prices(as_met, run.share(0.5))
    run.progress("Looking for remedies")
    short = np.unique(problem.work.period[checked.uncovered > 0]).tolist()
    advice = ShortageAdvice()
    if not run.plan_only:
        covers = {period: best_cover(as_met, period, run) for period in short}
        advice = advise(SteadyTrials(problem, checked, settings, run), checked, covers)
    codes = shortfall_codes(problem, checked.uncovered)
    findings = AssignmentFindings(
        checked=checked,
        doubts={plan.doubt} - {None},
        least_shortfall=plan.least_shortfall,
        shortfall_without_rules=plan.shortfall_without_rules,
        bound=plan.least_placements,
        engine=plan.engine,
        fingerprints=[""] * len(codes) if plan.hurried else codes,
        advice=advice,
        prices=prices,
        refused=refused,
    )
    return report(problem, settings, findings)


def _by_period(problem: Problem, settings: Settings, run: Run) -> Result:
    covers = {period: best_cover(problem, period, run) for period in problem.busy_periods}
    unavoidable = float(sum(cover.short[cover.short > DUST].sum() for cover in covers.values()))
    shares, method = shares_for(problem, run), PeriodMethod.sized_for(problem, settings)
    method.must_cover &= not unavoidable
    run.keep_model(lambda: whole_model(all_periods(problem, shares), settings.allow_shortfall))

    if settings.method == "plain":
        plan = uncapped = plain_plan(problem, shares, settings.gap, run.share(0.9))
        forced = sum(span.least_moved for span in plan.spans.values())
    else:
        first_pass = run.share(0.5 if np.isfinite(problem.max_moved_hours) else 0.9)
        plan = uncapped = plan_in_rounds(problem, method, shares, first_pass)
        if breaks_cap(problem, plan):
            plan, forced = MoveCap(problem, plan, method, shares).best_plan(run.share(0.8))
    if uncapped.held_back:
        run.note(_HURRIED)
    if breaks_cap(problem, plan):
        return cap_too_low(problem, check(problem, plan.shifts), forced)

    checked = check(problem, plan.shifts)
    refused = _is_refused(problem, settings, checked, plan.least_shortfall, run)
    bound = None if refused else _bound(problem, plan, checked, run.share(0.3))
    prices = None if refused else _prices(problem, run.share(0.5))
    run.progress("Looking for remedies")
    advice = advise(PeriodTrials.of(problem, uncapped.shifts, method, run), checked, covers)
    findings = AssignmentFindings(
        checked=checked,
        doubts=plan.doubts | ({"cost"} if problem.handover_cost else set()),
        least_shortfall=plan.least_shortfall,
        shortfall_without_rules=unavoidable,
        bound=bound,
        engine=plan.engine,
        fingerprints=fingerprints(problem, checked.shifts, plan.held_back),
        advice=advice,
        prices=prices,
        refused=refused,
    )
    return report(problem, settings, findings)


def _is_refused(
    problem: Problem, settings: Settings, checked: CheckedShifts, least_shortfall: float, run: Run
) -> bool:
    """Whether a shortfall ends the run. A plan that stands gets its warnings."""
    if checked.shortfall > 0 and not settings.allow_shortfall:
        if least_shortfall < DUST:
            raise OutOfTime(_undecided(problem, checked))
        return True
    for warning in unkept_duties(problem, checked.shifts, checked.uncovered):
        run.warn(warning)
    return False


def _bound(
    problem: Problem, plan: AssignmentPlan, checked: CheckedShifts, run: Run
) -> float | None:
    """The best profit, or cost, of any plan that does as well in the higher goals."""
    if problem.objective not in ("max-profit", "min-profit", "min-cost"):
        return None
    figure = int(problem.objective == "min-cost")
    beyond_the_lp = (
        problem.rules_in_force or problem.previous or problem.duties or problem.mixes_deals
    )
    if beyond_the_lp and not plan.doubts and not problem.handover_cost:
        return (checked.profit, checked.cost)[figure]
    short = problem.need.sum(axis=0) - problem.by_skill(problem.covered(plan.shifts)).sum(axis=0)
    least = least_cost(problem, np.maximum(short, 0) + NOISE / 1000, run)
    if least is None:
        return None
    if not problem.handover_cost and not plan.held_back and not problem.duties:
        least = max(least, plan.least_cost)
    sign = -1 if problem.objective == "max-profit" else 1
    return money(problem, problem.bookings)[figure] + sign * least


def _prices(problem: Problem, run: Run) -> pd.DataFrame | None:
    try:
        return prices_table(problem, run)
    except OutOfTime:
        run.note("the time limit left no time for shadow prices")
        return None


def _undecided(problem: Problem, checked: CheckedShifts) -> str:
    rules = some(problem.rules_in_force) or "max_moved_hours"
    return (
        f"the best plan found under {rules} leaves {amount(checked.shortfall)} hours uncovered, "
        "and the search ended before it could prove that no plan covers them. "
        "Take that plan with --allow-shortfall, relax a rule, or raise --effort and --time-limit"
    )
