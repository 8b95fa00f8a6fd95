"""The schedule and the bill as pictures."""

import math

import numpy as np
import pandas as pd

from consultplan.exhibits import Bar, Curves, Gantt, Histogram, Listing
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.wording import amount

COST_BINS = 6  # About as many bars as fit beside the rest of the summary.


def schedule_chart(problem: Problem, plan: StaffingPlan) -> Gantt:
    """A bar for each unbroken run of a project's steps, with open deals marked."""
    steps, firm = problem.steps, problem.firm
    breaks = np.flatnonzero((np.diff(steps.project) != 0) | (np.diff(plan.period) != 1)) + 1
    first, last = np.r_[0, breaks], np.r_[breaks, plan.period.size] - 1
    project, start, end = steps.project[first], plan.period[first] + 1, plan.period[last] + 1
    is_open = firm.projects.win_probability < 1
    kinds = np.where(is_open, "open deal", "won" if is_open.any() else "")
    bars = [
        Bar(firm.projects.names[index], begins, ends, str(kinds[index]))
        for index, begins, ends in zip(project.tolist(), start.tolist(), end.tolist(), strict=True)
    ]
    return Gantt("Schedule", bars, firm.calendar.labels, rows_on_screen=10)


def cost_by_skill(external: pd.DataFrame) -> Listing:
    """Expected outside hours and cost, dearest skill first."""
    weighted = external.assign(hours=external["hours"] * external["win_probability"])
    totals = weighted.groupby("skill", as_index=False)[["hours", "expected_cost"]].sum()
    totals = totals.sort_values("expected_cost", ascending=False, kind="stable")
    totals.columns = ["Skill", "Hours", "Expected cost"]
    return Listing("Outside help", totals, {"Hours": ",.1f"}, rows_on_screen=3)


def late_listing(late: pd.DataFrame, noun: str) -> Listing:
    """The projects that miss their due date, dearest first."""
    rows = late.sort_values(["late_cost", "periods_late"], ascending=False, kind="stable")
    rows = rows[["project", "periods_late", "late_cost"]]
    rows.columns = ["Project", f"{noun.capitalize()}s late", "Late cost"]
    return Listing("Past due", rows, rows_on_screen=5)


def cost_by_period(problem: Problem, plan: StaffingPlan, costs: np.ndarray) -> Curves:
    """The expected outside cost of each period, from that of each package, as a line."""
    calendar = problem.firm.calendar
    by_period = total_by(plan.period[problem.packages.step], costs, problem.periods)
    title, lines = f"Outside cost by {calendar.noun}", {"Expected": by_period.tolist()}
    return Curves(title, calendar.labels, lines, calendar.noun.capitalize(), "Cost")


def bill_histogram(bills: np.ndarray) -> Histogram:
    """The sorted simulated bills in bins of a round width; the outer two take in the tails."""
    low, high = np.quantile(bills, [0.005, 0.995])
    rough = (high - low if high > low else bills[-1] - bills[0]) / COST_BINS
    unit = 10.0 ** math.floor(math.log10(rough))
    width = unit * next(step for step in (1, 2, 2.5, 5, 10) if step * unit >= rough)
    first = math.floor(low / width) + 1
    edges = width * np.arange(first, max(math.ceil(high / width), first + 1))
    shares = np.bincount(np.searchsorted(edges, bills, "right"), minlength=edges.size + 1)
    bins = [f"under {amount(edges[0])}", *(f"from {amount(edge)}" for edge in edges)]
    return Histogram("The bill", bins, {"Chance": (shares / bills.size).tolist()}, ".0%")
