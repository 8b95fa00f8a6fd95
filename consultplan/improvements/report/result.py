"""The result of a measured plan: its figures and status, with its tables and summary."""

import math
from collections.abc import Sequence
from typing import Any

from consultplan.improvements.check import MeasuredPlan
from consultplan.improvements.input.problem import Problem
from consultplan.improvements.plan import SalesPlan
from consultplan.improvements.report.summary import SalesSummary
from consultplan.improvements.report.tables import build_tables
from consultplan.improvements.settings import Settings
from consultplan.improvements.spec import SPEC
from consultplan.result import Result, Status


def build_result(
    problem: Problem,
    settings: Settings,
    plan: SalesPlan,
    measured: MeasuredPlan,
    notes: Sequence[str],
) -> Result:
    """Assemble the result. It is `optimal` only if the bound proves it within `settings.gap`."""
    figures = _figures(problem, settings, plan, measured)
    tables = build_tables(problem, plan, measured)
    status: Status = "optimal" if figures["gap"] <= settings.gap else "feasible"
    summary = SalesSummary(problem, settings, measured, figures, tables, plan)
    headline, exhibits = summary.headline(), summary.exhibits()
    return Result(
        SPEC, status, headline, figures, tables, exhibits, list(notes), engine=plan.engine
    )


def _figures(
    problem: Problem, settings: Settings, plan: SalesPlan, measured: MeasuredPlan
) -> dict[str, Any]:
    before = problem.mean_utilisation(measured.load)
    utilisation = before.mean() + problem.mean_utilisation(measured.hours.sum(axis=1))
    risks = {
        "risk_worst_period": measured.overbooked.mean(axis=1).max(),
        "risk_any_period": measured.overbooked.any(axis=0).mean(),
        "risk_open_periods": measured.risk_open_periods,
    }
    return {
        "method": settings.method,
        "total_hours": measured.hours.sum(),
        "sellable_hours": plan.sellable.sum(),
        "revenue": measured.revenue,
        "offers_sold": len(plan.starts or ()),
        **_proof(plan, measured),
        "mean_utilisation": utilisation,
        "mean_utilisation_se": before.std() / math.sqrt(before.size),
        "mean_utilisation_before": before.mean(),
        **risks,
        **{f"{name}_se": measured.error(risk) for name, risk in risks.items()},
        "risk_any_period_before": measured.overbooked_before.any(axis=0).mean(),
        "periods_too_full": int((~plan.is_open).sum()),
        "utilisation_shortfall": max(settings.target_utilisation - utilisation, 0.0),
        "overload_hours": plan.overload.sum(),
        "scenarios": plan.scenarios,
        "test_scenarios": measured.scenarios,
    }


def _proof(plan: SalesPlan, measured: MeasuredPlan) -> dict[str, float]:
    if plan.starts is None:  # Each figure was rounded down to four decimals.
        value, rounding = measured.hours.sum(), 1e-4 * measured.hours.size
    else:
        value, rounding = measured.revenue, 1e-6
    bound = value if plan.bound <= value * (1 + 1e-7) + rounding else plan.bound
    return {"bound": bound, "gap": 1 - value / bound if bound else 0.0}
