"""Decisions on signed projects: dates, budgets and starts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.weekly.briefing.decisions.decision import (
    MOST_APART,
    OPPORTUNITY,
    Decision,
    Situation,
)
from consultplan.weekly.briefing.words import about, chance, whole
from consultplan.wording import count, some

_LATE_SHARE = 0.1
"""Of its fee: what missing a date is taken to put at stake, for the ranking alone."""


def at_risk(now: Situation) -> Iterator[Decision]:
    """One for each project that may miss its date or pass its budget, or one for many."""
    table = now.answers.table("forecast", "projects")
    rows: list[Any] = list(table[table["at_risk"] != ""].itertuples()) if len(table) else []
    late = sorted((row for row in rows if "late" in row.at_risk), key=lambda r: -_stake(now, r))
    over = sorted((row for row in rows if "late" not in row.at_risk), key=lambda r: -_excess(r))
    if len(late) > MOST_APART:
        yield _many_late(now, late[MOST_APART - 1 :])
        late = late[: MOST_APART - 1]
    if len(over) > MOST_APART:
        yield _many_over(over)
        over = []
    yield from (_late(now, row) for row in late)
    yield from map(_over_budget, over)


def _late(now: Situation, row: Any) -> Decision:
    due = now.words.day(row.due_date)
    likely = now.words.day(_first(row.finish_p50_date, row.finish_p50))
    safe = now.words.day(_first(row.finish_p85_date, row.finish_p85))
    finding = f"{row.project} {_is_likely(row.p_late)} miss its date" + f" of {due}" * bool(due)
    if "budget" in row.at_risk:
        finding += f", and {_is_likely(row.p_over_budget)} overrun its {_limit(row)}"
    elif not likely:
        finding += ", and may never finish"
    action = "Find somebody who can do the rest, or stop it."
    if safe:
        expect = f"expect {likely}; " if row.p_late > 0.5 and likely != safe else ""
        action = f"Add people, or agree a new date: {expect}{safe} is 85% sure."
    return Decision("risk", row.project, f"{finding}.", action, _stake(now, row), _halfway(row))


def _many_late(now: Situation, rows: list[Any]) -> Decision:
    names = some((row.project for row in rows), 3)
    action = "Take them one by one under Projects at risk, and add people or agree new dates."
    stake, subject = sum(_stake(now, row) for row in rows), count(len(rows), "project")
    finding = f"{names} may miss their dates as well."
    # Ranked below those that are told apart, which the words "as well" lean on.
    return Decision("risk", subject, finding, action, min(stake, _stake(now, rows[0])), math.inf)


def _over_budget(row: Any) -> Decision:
    action = "Ask for more budget, as hours past it cannot be billed."
    if row.billing == "fixed":
        action = "Ask for a smaller scope or a higher fee."
    worth = f"comes to about {about(row.burn_p50)}"
    if row.burn_p50 <= row.budget:
        worth = f"could reach {about(row.burn_p90)}"
    finding = (
        f"{row.project} {_is_likely(row.p_over_budget)} overrun its {_limit(row)} of "
        f"{whole(row.budget)}: at our rates the work {worth}."
    )
    return Decision("risk", row.project, finding, action, _excess(row), _halfway(row))


def _many_over(rows: list[Any]) -> Decision:
    subject, total = count(len(rows), "project"), sum(max(r.burn_p50 - r.budget, 0) for r in rows)
    by = f", by about {about(total)} in all at our rates" if total >= 1 else ""
    finding = f"{subject} may overrun their fees or budgets{by}."
    first = some(row.project for row in rows[:2])
    action = f"Ask for more money or a smaller scope, first on {first}."
    stake, period = sum(map(_excess, rows)), min(map(_halfway, rows))
    return Decision("risk", subject, finding, action, stake, period)


def _limit(row: Any) -> str:
    return "fee" if row.billing == "fixed" else "budget"


def _excess(row: Any) -> float:
    if "budget" not in row.at_risk:
        return 0.0
    return max(row.burn_p50 - row.budget, (row.burn_p90 - row.budget) * row.p_over_budget / 2)


def _stake(now: Situation, row: Any) -> float:
    return row.p_late * _LATE_SHARE * _first(row.budget, row.hours_p50 * now.hour) + _excess(row)


def put_off(now: Situation) -> Iterator[Decision]:
    """Signed projects that the plan starts later than they could, which clients must be told."""
    projects, demand, soonest = now.firm.projects, now.firm.demand, now.answers.first_starts
    if soonest is None:
        return
    waiting = np.flatnonzero(projects.signed & (projects.start > soonest.clip(0)))
    if not (order := waiting[np.argsort(projects.start[waiting], kind="stable")].tolist()):
        return
    names = [projects.names[project] for project in order]
    finding = (
        f"Our people are better used if {some(names, 3)} {'waits' if len(names) == 1 else 'wait'}."
    )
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
    return "is set to" if share >= 0.995 else f"is {chance(share)} likely to"
