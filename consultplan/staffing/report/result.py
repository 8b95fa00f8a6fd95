"""The result: every figure is worked out again from the checked plan."""

from typing import Any

import numpy as np
import pandas as pd

from consultplan.errors import BrokenPlan, quoted
from consultplan.firm.plans.allocations import changes_table, moved_hours
from consultplan.firm.plans.utilisation import utilisation_table
from consultplan.result import Result, Status
from consultplan.solver import Run
from consultplan.staffing.check import (
    TOLERANCE,
    check_plan,
    gap_between,
    late_costs,
    negligible,
    periods_late,
)
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.reassign.measure import share_saved
from consultplan.staffing.replan.schedule import NEW, previous_periods
from consultplan.staffing.report import tables as tabulate
from consultplan.staffing.report.outcome import StaffingOutcome
from consultplan.staffing.report.simulate import simulate_bills
from consultplan.staffing.report.summary import exhibits, headline
from consultplan.staffing.settings import Settings
from consultplan.staffing.spec import SPEC
from consultplan.wording import count, some

_MEAN_FIGURES = (
    "ev_forecast", "ev_expected_cost", "budget_bias", "budget_bias_rel", "vss", "vss_rel",
)  # fmt: skip


def to_result(problem: Problem, settings: Settings, outcome: StaffingOutcome, run: Run) -> Result:
    """Check the plan and its bound, then work out the figures, tables and exhibits."""
    plan, sampled = outcome.plan, outcome.sampled
    cost = check_plan(problem, plan)
    if sampled:
        cost, bills = sampled.mean, np.sort(sampled.bills)
    else:
        bills = simulate_bills(problem, plan, settings.seed, run) if cost else np.zeros(20)
    booked, used = tabulate.hours_worked(problem, plan, sampled)
    tables = _tables(problem, outcome, booked, used)
    external, available = tables["external"], problem.firm.people.available.sum()
    figures = {
        "method": settings.method,
        "expected_cost": cost,
        **_total_figures(problem, outcome, cost),
        "external_hours": float(external["hours"] @ external["win_probability"]),
        **_mean_figures(problem, outcome, cost),
        "cost_p50": np.quantile(bills, 0.5),
        "cost_p90": np.quantile(bills, 0.9),
        "cost_cvar95": bills[-max(bills.size // 20, 1) :].mean(),
        "utilisation": _share(booked.sum(), available),
        "expected_utilisation": _share(used.sum(), available),
        **_change_figures(problem, plan, tables),
        **_advice_figures(outcome),
        "reassign": settings.reassign,
        "expected_cost_error": sampled.error if sampled else 0.0,
        "futures": sampled.bills.size if sampled else 0,
        "reassign_saving": _saving(problem, settings, plan, cost, run),
    }
    _warn_of_free_lateness(problem, plan, run)
    shown = exhibits(problem, outcome, figures, tables, bills, (booked, used))
    status: Status = "optimal" if figures["gap"] <= settings.target_gap else "feasible"
    title = headline(problem, plan, figures)
    return Result(SPEC, status, title, figures, tables, shown, engine=outcome.engine)


def _total_figures(problem: Problem, outcome: StaffingOutcome, bill: float) -> dict[str, Any]:
    plan = outcome.plan
    late = float(late_costs(problem, plan).sum())
    # Projects that end outside the calendar are as late under every plan.
    total, bound = bill + late, outcome.bound + late - problem.timing.total(plan.period)
    if not outcome.sampled and bound > total * (1 + 100 * TOLERANCE) + 100 * negligible(problem):
        raise BrokenPlan(f"the plan costs {total}, less than its lower bound of {bound}")
    return {
        "late_cost": late,
        "total_cost": total,
        "lower_bound": min(bound, total),
        "gap": gap_between(problem, total, bound),
        "late_projects": int(np.count_nonzero(periods_late(problem, plan))),
    }


def _saving(
    problem: Problem, settings: Settings, plan: StaffingPlan, bill: float, run: Run
) -> float | None:
    if settings.reassign != "none":
        return None
    share = share_saved(problem, plan, settings.seed, run) if bill and not problem.is_sure else 0.0
    return None if share is None else share * bill


def _warn_of_free_lateness(problem: Problem, plan: StaffingPlan, run: Run) -> None:
    firm, late = problem.firm, periods_late(problem, plan)
    if missed := np.flatnonzero((late > 0) & (firm.deadlines.late_cost == 0)).tolist():
        noun, names = firm.calendar.noun, firm.projects.names
        which = some(f"{quoted(names[p])} by {count(int(late[p]), noun)}" for p in missed)
        run.warn(f"the plan misses a `due` that has no `late_cost` to weigh: {which}")


def _tables(
    problem: Problem, outcome: StaffingOutcome, booked: np.ndarray, used: np.ndarray
) -> dict[str, pd.DataFrame]:
    plan, elapsed = outcome.plan, problem.elapsed
    tables = {
        "schedule": tabulate.schedule_table(problem, problem.steps, plan.period),
        "staffing": tabulate.staffing_table(problem, plan),
        "external": tabulate.external_table(problem, plan, outcome.sampled),
        "utilisation": utilisation_table(problem.firm, booked, used),
        "prices": tabulate.prices_table(problem, outcome.prices),
    }
    if elapsed.project.size:
        tables["elapsed"] = tabulate.schedule_table(problem, elapsed, elapsed.latest)
    if problem.earlier:
        tables["changes"] = changes_table(problem.firm, problem.earlier.hours, tables["staffing"])
    if outcome.advice is not None:
        tables["advice"] = tabulate.advice_table(problem, outcome.advice)
    if len(late := tabulate.late_table(problem, plan)):
        tables["late"] = late
    return tables


def _mean_figures(problem: Problem, outcome: StaffingOutcome, cost: float) -> dict[str, Any]:
    if (on_means := outcome.on_means) is None:
        return dict.fromkeys(_MEAN_FIGURES)
    real = on_means.expected_cost
    theirs, ours = (float(late_costs(problem, p).sum()) for p in (on_means.plan, outcome.plan))
    bias, vss = real - on_means.forecast, real + theirs - cost - ours
    values = (on_means.forecast, real, bias, _share(bias, real), vss, _share(vss, real + theirs))
    return dict(zip(_MEAN_FIGURES, values, strict=True))


def _change_figures(
    problem: Problem, plan: StaffingPlan, tables: dict[str, pd.DataFrame]
) -> dict[str, Any]:
    if problem.earlier is None:
        return {"moved_hours": 0.0, "moved_steps": 0}
    before = previous_periods(problem, problem.earlier)
    moved_steps = int(((before != NEW) & (before != plan.period)).sum())
    return {"moved_hours": moved_hours(tables["changes"]), "moved_steps": moved_steps}


def _advice_figures(outcome: StaffingOutcome) -> dict[str, Any]:
    if outcome.advice is None:
        return {}
    hires = [idea.saving for idea in outcome.advice if idea.person is None]
    trainings = [idea.saving for idea in outcome.advice if idea.person is not None]
    return {
        "best_hire_saving": max(hires, default=0.0),
        "best_training_saving": max(trainings, default=0.0),
    }


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole > 0 else 0.0
