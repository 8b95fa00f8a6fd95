"""Decisions on signed projects: dates, budgets and starts."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from consultplan.weekly.briefing.decisions.decision import OPPORTUNITY, Decision, Situation
from consultplan.weekly.briefing.words import about, chance, whole
from consultplan.wording import some

_LATE_SHARE = 0.1
"""Of its fee: what missing a date is taken to put at stake, for the ranking alone."""


def at_risk(now: Situation) -> Iterator[Decision]:
    """One for each project that may miss its date, pass its budget, or both."""
    row: Any
    for row in now.answers.table("forecast", "projects").itertuples():
        risks = [find(now, row) for name, find in _RISKS.items() if name in str(row.at_risk)]
        if risks:
            finding = f"{row.project} " + " It ".join(risk.finding for risk in risks)
            action = " ".join(risk.action for risk in risks)
            stake = sum(risk.stake for risk in risks)
            yield Decision("risk", row.project, finding, action, stake, _halfway(row))


class _Risk(NamedTuple):
    finding: str
    action: str
    stake: float


def _late(now: Situation, row: Any) -> _Risk:
    due = now.words.day(row.due_date)
    likely = now.words.day(_first(row.finish_p50_date, row.finish_p50))
    safe = now.words.day(_first(row.finish_p85_date, row.finish_p85))
    finding = f"{_is_likely(row.p_late)} miss its date" + f" of {due}" * bool(due)
    if row.p_late > 0.5:
        finding += f", with even odds of ending by {likely}" if likely else ", and may never finish"
    action = "Find somebody who can do the rest, or stop it."
    if safe:
        action = f"Add people, or agree a new date: {safe} is 85% sure."
    stake = row.p_late * _LATE_SHARE * _first(row.budget, row.hours_p50 * now.hour)
    return _Risk(f"{finding}.", action, stake)


def _over_budget(_: Situation, row: Any) -> _Risk:
    limit, action = "budget", "Ask for more budget, as hours past it cannot be billed."
    if row.billing == "fixed":
        limit, action = "fee", "Ask for a smaller scope or a higher fee."
    worth = f"come to about {about(row.burn_p50)}"
    if row.burn_p50 <= row.budget:
        worth = f"could reach {about(row.burn_p90)}"
    finding = (
        f"{_is_likely(row.p_over_budget)} use more than its {limit} of {whole(row.budget)}: "
        f"at our rates its hours {worth}."
    )
    over = max(row.burn_p50 - row.budget, (row.burn_p90 - row.budget) * row.p_over_budget / 2)
    return _Risk(finding, action, over)


_RISKS = {"late": _late, "budget": _over_budget}


def put_off(now: Situation) -> Iterator[Decision]:
    """Signed projects that the plan starts later than they could, which clients must be told."""
    projects, demand, soonest = now.firm.projects, now.firm.demand, now.answers.first_starts
    if soonest is None:
        return
    waiting = np.flatnonzero(projects.signed & (projects.start > soonest.clip(0)))
    if not (order := waiting[np.argsort(projects.start[waiting], kind="stable")].tolist()):
        return
    names = [projects.names[project] for project in order]
    verb = "fits" if len(names) == 1 else "fit"
    finding = f"{some(names, 3)} could start sooner, but {verb} our people better later."
    starts = (f"{projects.names[j]} {now.words.during(projects.start[j])}" for j in order)
    action = f"Agree to start {some(starts, 3)}."
    stake = OPPORTUNITY * demand.size.mean[np.isin(demand.project, order)].sum() * now.hour
    yield Decision("start", some(names), finding, action, stake, soonest[order].min())


def _halfway(row: Any) -> float:
    """Past half of what is left, there is little room to act."""
    return (_first(row.finish_p50, 1) - 1) / 2


def _first(*values: Any) -> Any:
    return next((value for value in values if not pd.isna(value)), None)


def _is_likely(share: float) -> str:
    return "is all but sure to" if share >= 0.995 else f"is {chance(share)} likely to"
