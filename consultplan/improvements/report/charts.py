"""Charts of load and utilisation, before and after selling."""

import pandas as pd

from consultplan.exhibits import Curves, Exhibit
from consultplan.firm.plans.utilisation import utilisation_histogram
from consultplan.improvements.check import MeasuredPlan
from consultplan.improvements.input.problem import Problem


def load_fan(problem: Problem, outlook: pd.DataFrame) -> Curves:
    """Full-price load from P10 to P90 against capacity. It is drawn in the report only."""
    calendar = problem.firm.calendar
    lines = {
        "Capacity": outlook["capacity"].tolist(),
        "Median full-price load": outlook["load_p50"].tolist(),
        "With the hours sold": (outlook["load_p50"] + outlook["hours"]).tolist(),
    }
    low, high = outlook["load_p10"].tolist(), outlook["load_p90"].tolist()
    band = {"Full-price load, P10 to P90": (low, high)}
    title, x_label = "Load against capacity", calendar.noun.capitalize()
    return Curves(title, calendar.labels, lines, x_label, "Hours", band, screen=False)


def utilisation_chart(problem: Problem, measured: MeasuredPlan) -> Exhibit:
    """A histogram of utilisation over every period of every test scenario."""
    per_hour = problem.per_hour[:, None]
    before = measured.load * per_hour
    after = before + measured.hours.sum(axis=1, keepdims=True) * per_hour
    title = f"Utilisation, as a share of {problem.firm.calendar.noun}s in all scenarios"
    return utilisation_histogram(title, {"Before": before, "After": after})
