"""Decisions on open deals."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from consultplan.weekly.briefing.decisions.decision import (
    LEAST_HOURS,
    OPPORTUNITY,
    Decision,
    Situation,
)
from consultplan.weekly.briefing.words import whole
from consultplan.wording import count, percent, some


def crowded(now: Situation) -> Iterator[Decision]:
    """Deals that our own people could not start when the client asks."""
    projects = now.firm.projects
    row: Any
    for row in now.answers.deals.itertuples():
        asked, earliest = now.words.day(row.asked_start), now.words.day(row.earliest_start)
        if not row.hours_short >= LEAST_HOURS or asked == earliest:
            continue
        finding = (
            f"If we win {row.project} ({percent(row.win_probability)} likely) and start on "
            f"{asked}, we are {whole(row.hours_short)} hours short."
        )
        action = "No start in this plan fits our own people: line up outside help, or let it go."
        if earliest:
            action = f"Offer {earliest}, when our own people can do it, or line up outside help."
        stake = row.win_probability * row.hours_short * now.hour
        start = projects.start[projects.names.index(row.project)]
        yield Decision("deal", row.project, finding, action, stake, start / 2)


def unsized(now: Situation) -> Iterator[Decision]:
    """Deals with no work listed, which every figure therefore leaves out."""
    projects, bare = now.firm.projects, now.answers.unsized_deals
    if not len(bare):
        return
    names = some(np.array(projects.names, dtype=object)[bare], 3)
    fees = np.nan_to_num(projects.terms.revenue)[bare]
    them = "that deal" if len(bare) == 1 else "those deals"
    worth = f", worth {whole(fees.sum())}" if fees.any() else ""
    finding = f"No work is listed for {names}, so no figure here counts {them}{worth}."
    action = "List each deal's roles, or give it a template that sizes it from its fee."
    stake = OPPORTUNITY * float(fees @ projects.win_probability[bare])
    yield Decision("input", count(len(bare), "deal"), finding, action, stake)
