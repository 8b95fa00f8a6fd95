"""Decisions on open deals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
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
        if not is_crowded(row, now.firm):
            continue
        asked, earliest = now.words.day(row.asked_start), now.words.day(row.earliest_start)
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


def is_crowded(row: Any, firm: Firm) -> bool:
    """For a row of `deals`. One that the plan has put off far enough is settled."""
    if not row.hours_short >= LEAST_HOURS or row.asked_start == row.earliest_start:
        return False
    planned = firm.calendar.label(firm.projects.start[firm.projects.names.index(row.project)])
    if pd.isna(row.earliest_start):
        return True
    if firm.calendar.start:
        return bool(planned < row.earliest_start)
    return int(planned) < int(row.earliest_start)


def unsized(now: Situation) -> Iterator[Decision]:
    """Deals with no work listed, which every figure therefore leaves out."""
    projects, bare = now.firm.projects, now.answers.unsized_deals
    if not len(bare):
        return
    names = some(np.array(projects.names, dtype=object)[bare], 3)
    fees = np.nan_to_num(projects.terms.revenue)[bare]
    them = count(len(bare), "deal")
    worth = f" worth {whole(fees.sum())}" if fees.any() else ""
    finding = f"No figure here counts {them}{worth}, as no work is listed for {names}."
    action = "List each deal's roles, or give it a template that sizes it from its fee."
    stake = OPPORTUNITY * float(fees @ projects.win_probability[bare])
    yield Decision("input", them, finding, action, stake)
