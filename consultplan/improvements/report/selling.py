"""What to sell, by skill and grade, and when."""

import numpy as np
import pandas as pd

from consultplan.exhibits import Bar, Exhibit, Gantt, Listing
from consultplan.improvements.input.problem import Problem
from consultplan.wording import amount

TABLE_WIDTH, REMARK_WIDTH = 70, 50
"""Each keeps a row of its listing within 80 columns, beside the total or the period."""


def offers_chart(problem: Problem, sold: pd.DataFrame | None) -> list[Exhibit]:
    """The offers to sell on the calendar, if there are any."""
    if sold is None or sold.empty:
        return []
    bars = [Bar(row.offer, row.start, row.end, row.skill) for row in sold.itertuples()]
    return [Gantt("Offers to sell", bars, problem.firm.calendar.labels, rows_on_screen=10)]


def hours_by_month(problem: Problem, hours: np.ndarray) -> list[Exhibit]:
    """A row for each skill and grade. A period counts towards the month of its first day."""
    calendar, kinds = problem.firm.calendar, problem.firm.kinds
    if len(kinds) == 1 or problem.offers or not hours.any():
        return []
    noun, spans = calendar.noun, calendar.labels
    if calendar.start and calendar.unit in ("day", "week"):
        days = pd.DatetimeIndex(calendar.first_day(np.arange(calendar.periods)))
        noun, spans = "month", list(days.strftime("%Y-%m"))
    sold = np.flatnonzero(hours.any(axis=0))
    frame = pd.DataFrame(hours[:, sold]).groupby(np.array(spans), sort=False).sum().T
    labels = np.array(kinds.labels)[sold]
    shown = (TABLE_WIDTH - max(15, *map(len, labels))) // (max(5, *map(len, spans)) + 2)
    frame = frame.iloc[:, : max(shown, 1)].assign(**{"In all": frame.sum(axis=1)})
    formats = dict.fromkeys(frame.columns, hours_format(problem))
    frame.insert(0, "Skill and grade" if kinds.graded else "Skill", labels)
    return [Listing(f"Hours to sell, by {noun}", frame, formats, rows_on_screen=30)]


def hours_by_period(problem: Problem, hours: np.ndarray) -> list[Exhibit]:
    """The whole plan, for the report."""
    labels, totals = problem.firm.kinds.labels, hours.sum(axis=0)
    if len(labels) == 1 or not hours.any():
        return []
    sold = [kind for kind in np.argsort(-totals, kind="stable") if totals[kind]]
    frame = pd.DataFrame(hours[:, sold], columns=[labels[kind] for kind in sold])
    frame.insert(0, "", problem.firm.calendar.labels)
    formats = dict.fromkeys(labels, hours_format(problem))
    return [Listing("Hours to sell, by skill", frame, formats, screen=False)]


def skills_in_words(problem: Problem, hours: np.ndarray) -> str:
    """One period's hours by skill, over all grades: the most first, and as many as fit."""
    kinds = problem.firm.kinds
    if kinds.pooled:
        names, totals = kinds.labels, hours
    else:
        names, totals = kinds.skill_names, np.bincount(kinds.skill, hours)
    order = np.argsort(-totals, kind="stable")
    parts = [f"{names[skill]} {hours_in_words(totals[skill])}" for skill in order if totals[skill]]
    for shown in range(len(parts), 0, -1):
        rest = [f"{len(parts) - shown} more"] if shown < len(parts) else []
        if len(text := ", ".join(parts[:shown] + rest)) <= REMARK_WIDTH or shown == 1:
            return text
    return ""


def hours_format(problem: Problem) -> str:
    """Whole hours, unless the firm is so small that tenths matter."""
    return ",.0f" if problem.capacity.max() >= 100 else ".1f"


def hours_in_words(hours: float) -> str:
    """Whole hours from 10 on, and tenths below."""
    return amount(round(hours, 0 if hours >= 10 else 1)) if hours >= 0.1 else "under 0.1"
