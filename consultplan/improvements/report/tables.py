"""The output tables, with the columns that `spec` declares."""

import numpy as np
import pandas as pd

from consultplan.improvements.check import MeasuredPlan
from consultplan.improvements.input.problem import Offers, Problem
from consultplan.improvements.plan import SalesPlan


def build_tables(
    problem: Problem, plan: SalesPlan, measured: MeasuredPlan
) -> dict[str, pd.DataFrame]:
    """Every table by name; `offers` is there only if the instance has offers."""
    tables = {
        "improvements": _improvements(problem, measured),
        "outlook": _outlook(problem, plan, measured),
        "drivers": _drivers(problem, measured),
    }
    if problem.offers:
        tables["offers"] = _offers(problem, problem.offers, plan.starts or {})
    return tables


def _improvements(problem: Problem, measured: MeasuredPlan) -> pd.DataFrame:
    period, skill = np.indices(problem.shape).reshape(2, -1)
    return pd.DataFrame(
        {
            **problem.firm.calendar.columns(period),
            "skill": [problem.firm.skills[index] for index in skill],
            "hours": measured.hours.ravel(),
            **problem.firm.kinds.grade_column(skill),
        }
    )


def _outlook(problem: Problem, plan: SalesPlan, measured: MeasuredPlan) -> pd.DataFrame:
    p10, p50, p90 = np.quantile(measured.load, [0.1, 0.5, 0.9], axis=1)
    expected, hours = measured.load.mean(axis=1), measured.hours.sum(axis=1)
    risk = measured.overbooked.mean(axis=1)
    return pd.DataFrame(
        {
            **problem.firm.calendar.columns(np.arange(hours.size)),
            "capacity": problem.capacity,
            "load_p10": p10,
            "load_p50": p50,
            "load_p90": p90,
            "hours": hours,
            "sellable_hours": plan.sellable.sum(axis=1),
            "risk_before": measured.overbooked_before.mean(axis=1),
            "risk": risk,
            "risk_se": measured.error(risk),
            "utilisation_before": expected * problem.per_hour,
            "utilisation": (expected + hours) * problem.per_hour,
            "too_full": ~plan.is_open,
            "overload_hours": plan.overload,
            "short_skill": [(*problem.firm.skills, "")[skill] for skill in plan.short_skill],
            **problem.firm.kinds.grade_column(plan.short_skill, "short_grade"),
            "risk_added": measured.worsened.mean(axis=1),
        }
    )


def _drivers(problem: Problem, measured: MeasuredPlan) -> pd.DataFrame:
    drivers, projects = measured.drivers, problem.firm.projects
    total = sum(driver.weight for driver in drivers)
    return pd.DataFrame(
        {
            "project": [projects.names[driver.project] for driver in drivers],
            "win_probability": [projects.win_probability[driver.project] for driver in drivers],
            "share": [driver.weight / total for driver in drivers],
            **problem.firm.calendar.columns([driver.period for driver in drivers]),
            "extra_hours": [driver.extra_hours for driver in drivers],
            "risk_if_won": [driver.risk_if_won for driver in drivers],
            "risk_if_lost": [driver.risk_if_lost for driver in drivers],
        }
    )


def _offers(problem: Problem, offers: Offers, starts: dict[int, int]) -> pd.DataFrame:
    sold = sorted(starts, key=lambda offer: (starts[offer], offer))
    start = np.array([starts[offer] for offer in sold], dtype=int)
    frame = pd.DataFrame(
        {
            "offer": [offers.names[offer] for offer in sold],
            "skill": [problem.firm.skills[skill] for skill in offers.skill[sold]],
            **problem.firm.calendar.columns(start, "start"),
            "end": start + offers.duration[sold],
            "hours": offers.hours[sold],
            "price": offers.price[sold],
        }
    )
    return frame.rename(columns={"start_start": "start_date"})
