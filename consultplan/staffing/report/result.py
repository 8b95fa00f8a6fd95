"""The result: every figure is worked out again from the checked plan."""

from typing import Any

import numpy as np
import pandas as pd

from consultplan.errors import BrokenPlan
from consultplan.firm.plans.allocations import changes_table, moved_hours
from consultplan.firm.plans.utilisation import utilisation_table
from consultplan.result import Result, Status
from consultplan.staffing.check import TOLERANCE, check_plan, gap_between, negligible
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.replan.schedule import NEW, previous_periods
from consultplan.staffing.report import tables as tabulate
from consultplan.staffing.report.outcome import MeanPlan, StaffingOutcome
from consultplan.staffing.report.simulate import simulate_bills
from consultplan.staffing.report.summary import exhibits, headline
from consultplan.staffing.settings import Settings
from consultplan.staffing.spec import SPEC

_MEAN_FIGURES = (
    "ev_forecast", "ev_expected_cost", "budget_bias", "budget_bias_rel", "vss", "vss_rel",
)  # fmt: skip


def to_result(problem: Problem, settings: Settings, outcome: StaffingOutcome) -> Result:
    """Check the plan and its bound, then work out the figures, tables and exhibits."""
    plan = outcome.plan
    cost = check_plan(problem, plan)
    if outcome.bound > cost * (1 + 100 * TOLERANCE) + 100 * negligible(problem):
        raise BrokenPlan(f"the plan costs {cost}, less than its lower bound of {outcome.bound}")
    gap = gap_between(problem, cost, outcome.bound)
    bills = simulate_bills(problem, plan, settings.seed) if cost else np.zeros(20)
    booked, used = tabulate.hours_worked(problem, plan)
    tables = _tables(problem, outcome, booked, used)
    external, available = tables["external"], problem.firm.people.available.sum()
    figures = {
        "method": settings.method,
        "expected_cost": cost,
        "lower_bound": min(outcome.bound, cost),
        "gap": gap,
        "external_hours": float(external["hours"] @ external["win_probability"]),
        **_mean_figures(outcome.on_means, cost),
        "cost_p50": np.quantile(bills, 0.5),
        "cost_p90": np.quantile(bills, 0.9),
        "cost_cvar95": bills[-(bills.size // 20) :].mean(),
        "utilisation": _share(booked.sum(), available),
        "expected_utilisation": _share(used.sum(), available),
        **_change_figures(problem, plan, tables),
        **_advice_figures(outcome),
    }
    proven = gap <= settings.target_gap
    shown = exhibits(problem, outcome, figures, tables, bills, (booked, used))
    status: Status = "optimal" if proven else "feasible"
    return Result(SPEC, status, headline(problem, figures), figures, tables, shown)


def _tables(
    problem: Problem, outcome: StaffingOutcome, booked: np.ndarray, used: np.ndarray
) -> dict[str, pd.DataFrame]:
    plan, elapsed = outcome.plan, problem.elapsed
    tables = {
        "schedule": tabulate.schedule_table(problem, problem.steps, plan.period),
        "staffing": tabulate.staffing_table(problem, plan),
        "external": tabulate.external_table(problem, plan),
        "utilisation": utilisation_table(problem.firm, booked, used),
        "prices": tabulate.prices_table(problem, outcome.prices),
    }
    if elapsed.project.size:
        tables["elapsed"] = tabulate.schedule_table(problem, elapsed, elapsed.latest)
    if problem.earlier:
        tables["changes"] = changes_table(problem.firm, problem.earlier.hours, tables["staffing"])
    if outcome.advice is not None:
        tables["advice"] = tabulate.advice_table(problem, outcome.advice)
    return tables


def _mean_figures(on_means: MeanPlan | None, cost: float) -> dict[str, Any]:
    if on_means is None:
        return dict.fromkeys(_MEAN_FIGURES)
    real = on_means.expected_cost
    bias, vss = real - on_means.forecast, real - cost
    values = (on_means.forecast, real, bias, _share(bias, real), vss, _share(vss, real))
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
