"""Decisions on signed projects: dates, budgets and starts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.weekly.briefing.decisions.decision import OPPORTUNITY, Decision, Situation
from consultplan.weekly.briefing.words import about, chance, whole

_LATE_SHARE = 0.1
"""Of its fee: what missing a date is taken to put at stake, for the ranking alone."""


def late(now: Situation) -> Iterator[Decision]:
    """Projects that may miss their date."""
    for row in _at_risk(now, "late"):
        due = now.words.day(row.due_date)
        likely = now.words.day(_first(row.finish_p50_date, row.finish_p50))
        safe = now.words.day(_first(row.finish_p85_date, row.finish_p85))
        finding = f"{row.project} {_is_likely(row.p_late)} miss its date" + f" of {due}" * bool(due)
        if row.p_late > 0.5:
            finding += f": even odds of ending by {likely}" if likely else ", and may never finish"
        action = "Find somebody who can do the rest, or stop it."
        if safe:
            action = f"Cut its scope, add people, or tell the client {safe}, which is 85% sure."
        stake = row.p_late * _LATE_SHARE * _first(row.budget, row.hours_p50 * now.hour)
        yield Decision("late", row.project, f"{finding}.", action, stake, _halfway(row))


def over_budget(now: Situation) -> Iterator[Decision]:
    """Projects whose hours may be worth more than is paid for them."""
    for row in _at_risk(now, "budget"):
        limit, action = "budget", "Ask for more budget, as hours past it cannot be billed."
        if row.billing == "fixed":
            limit, action = "fee", "Agree a smaller scope or a higher fee."
        worth = f"come to about {about(row.burn_p50)}"
        if row.burn_p50 <= row.budget:
            worth = f"could reach {about(row.burn_p90)}"
        finding = (
            f"{row.project} {_is_likely(row.p_over_budget)} use more than its {limit} of "
            f"{whole(row.budget)}: at our rates its hours {worth}."
        )
        over = max(row.burn_p50 - row.budget, (row.burn_p90 - row.budget) * row.p_over_budget / 2)
        yield Decision("budget", row.project, finding, action, over, _halfway(row))


def put_off(now: Situation) -> Iterator[Decision]:
    """Signed projects that the plan starts later than it could, which the client must be told."""
    projects, demand, soonest = now.firm.projects, now.firm.demand, now.answers.first_starts
    if soonest is None:
        return
    for project in np.flatnonzero(projects.signed & (projects.start > soonest.clip(0))).tolist():
        name, could = projects.names[project], max(int(soonest[project]), 0)
        finding = f"{name} could start {now.words.during(could)}, but fits our people better later."
        action = f"Confirm a start {now.words.during(int(projects.start[project]))}."
        worth = demand.size.mean[demand.project == project].sum() * now.hour
        yield Decision("start", name, finding, action, OPPORTUNITY * worth, could)


def _at_risk(now: Situation, of: str) -> list[Any]:
    rows = now.answers.table("forecast", "projects").itertuples()
    return [row for row in rows if of in str(row.at_risk)]


def _halfway(row: Any) -> float:
    """Past half of what is left, there is little room to act."""
    return (_first(row.finish_p50, 1) - 1) / 2


def _first(*values: Any) -> Any:
    return next((value for value in values if not pd.isna(value)), None)


def _is_likely(share: float) -> str:
    return "is all but sure to" if share >= 0.995 else f"is {chance(share)} likely to"
