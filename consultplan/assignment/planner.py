"""Solve assign-staff: plan, check, bound, explain."""

from dataclasses import replace

import numpy as np
import pandas as pd

from consultplan.assignment.advice import advise
from consultplan.assignment.check import Checked, booking_exceptions, check, money
from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.exact import whole_model
from consultplan.assignment.layout import lay_out
from consultplan.assignment.method import Method
from consultplan.assignment.move_cap import moved_by_period, within_cap
from consultplan.assignment.plan import Plan
from consultplan.assignment.pooled import best_cover, least_cost
from consultplan.assignment.prices import prices_table
from consultplan.assignment.problem import Problem
from consultplan.assignment.result import Findings, cap_too_low, report
from consultplan.assignment.settings import Settings
from consultplan.assignment.sweep import busy_periods, shares_for, sweep
from consultplan.assignment.work import Shifts
from consultplan.errors import OutOfTime
from consultplan.result import Result
from consultplan.solver import Model, Run
from consultplan.wording import amount, some

_WRITING_SECONDS_A_CELL = 4e-5


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    run = run or Run.start(settings)
    run = replace(run, deadline=run.deadline - _WRITING_SECONDS_A_CELL * len(problem.work))
    for exception in booking_exceptions(problem):
        run.note(exception)
    covers = {period: best_cover(problem, period, run) for period in busy_periods(problem)}
    shares, method = shares_for(problem, run), Method.sized_for(problem, settings)
    run.keep_model(lambda: _written_model(problem, settings, shares))

    previous = problem.previous
    capped = previous is not None and np.isfinite(previous.max_moved_hours)
    plan = uncapped = sweep(problem, method, shares, run.share(0.5 if capped else 0.9))
    if previous and _moved(problem, plan) > previous.max_moved_hours + DUST:
        plan, forced = within_cap(problem, previous, plan, method, shares, run.share(0.8))
        if (moved := _moved(problem, plan)) > previous.max_moved_hours + DUST:
            return cap_too_low(problem, plan.shifts, moved, forced)

    checked = check(problem, plan.shifts)
    refused = checked.shortfall > 0 and not settings.allow_shortfall
    if refused and plan.least_shortfall < DUST:
        raise OutOfTime(_undecided(problem, checked))
    bound = None if refused else _bound(problem, plan, checked, run.share(0.3))
    prices = None if refused else _prices(problem, run.share(0.5))
    run.progress("Looking for remedies")
    advice = advise(problem, plan.shifts, uncapped.shifts, covers, method, run)
    unavoidable = sum(cover.short[cover.short > DUST].sum() for cover in covers.values())
    findings = Findings(plan, checked, advice, float(unavoidable), bound, prices, refused)
    return report(problem, settings, findings)


def _moved(problem: Problem, plan: Plan) -> float:
    assert problem.previous
    return float(moved_by_period(problem, problem.previous, plan.shifts).sum())


def _written_model(problem: Problem, settings: Settings, shares: Floats | None) -> Model:
    board = lay_out(problem, busy_periods(problem), Shifts.joined([]), shares)
    if previous := problem.previous:
        unplaced = (
            moved_by_period(problem, previous, Shifts.joined([])).sum()
            - board.options.previous.sum()
        )
        board = replace(board, allowance=previous.max_moved_hours - unplaced)
    return whole_model(board, settings.allow_shortfall)


def _bound(problem: Problem, plan: Plan, checked: Checked, run: Run) -> float | None:
    """The best profit, or cost, of any plan that covers as much in each period."""
    if problem.objective not in ("max-profit", "min-profit", "min-cost"):
        return None
    figure = int(problem.objective == "min-cost")
    if (
        not plan.doubts
        and (problem.rules.in_force or problem.previous)
        and not problem.handover_cost
    ):
        return (checked.profit, checked.cost)[figure]
    short = problem.need.sum(axis=0) - problem.by_skill(problem.covered(plan.shifts)).sum(axis=0)
    least = least_cost(problem, np.maximum(short, 0) + NOISE / 1000, run)
    if least is None:
        return None
    return money(problem, problem.bookings)[figure] + (
        -least if problem.objective == "max-profit" else least
    )


def _prices(problem: Problem, run: Run) -> pd.DataFrame | None:
    try:
        return prices_table(problem, run)
    except OutOfTime:
        run.note("the time limit left no time for shadow prices")
        return None


def _undecided(problem: Problem, checked: Checked) -> str:
    rules = some(problem.rules.in_force) or "max_moved_hours"
    return (
        f"the best plan found under {rules} leaves {amount(checked.shortfall)} hours uncovered, "
        "and the search ended before it could prove that no plan covers them. "
        "Take that plan with --allow-shortfall, relax a rule, or raise --effort and --time-limit"
    )
