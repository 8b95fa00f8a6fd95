"""Decisions on people: too few, or too little for them to do."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.weekly.briefing.decisions.decision import (
    LEAST_HOURS,
    OPPORTUNITY,
    Decision,
    Situation,
)
from consultplan.weekly.briefing.words import about, kind_of, whole
from consultplan.weekly.hiring.spec import HIRE
from consultplan.wording import count, some

_PROMISED = 3
"""Work that is promised and has nobody outranks this many times its worth at risk elsewhere."""


def uncovered(now: Situation) -> Iterator[Decision]:
    """One for each kind of work that the teams leave short."""
    table = now.answers.table("teams", "uncovered")
    labels = np.array([kind_of(row) for row in table.itertuples()], dtype=object)
    outside = dict(zip(now.firm.kinds.labels, now.firm.rates.external, strict=True))
    for label in dict.fromkeys(labels):
        rows = table[labels == label]
        if (hours := rows["shortfall_hours"].sum()) < LEAST_HOURS:
            continue
        names = some(_largest_first(rows.groupby("project")["shortfall_hours"].sum()), 3)
        first, last = int(rows["period"].min()) - 1, int(rows["period"].max()) - 1
        when = now.words.span(first, last)
        finding = f"Nobody covers {whole(hours)} hours of {label} on {names}, {when}."
        cost = f" for about {about(hours * outside[label])}" if outside.get(label, 0) > 0 else ""
        action = f"Buy them in{cost}, or agree with the client to do them later."
        yield Decision("uncovered", label, finding, action, _PROMISED * hours * now.hour, first)


def hires(now: Situation) -> Iterator[Decision]:
    """The best hire, if it pays. Each is weighed alone, so a second might not."""
    if not (advice := now.answers.advice):
        return
    table = advice.tables["hiring"]
    row: Any
    for row in table[table["advice"] == HIRE].head(1).itertuples():
        label, start = kind_of(row), now.words.day(row.start)
        finding = f"We expect to be {about(row.hours_short)} hours short in {label} from {start}."
        action = "Start recruiting: one more person would bring in more than their pay."
        yield Decision("hiring", label, finding, action, row.margin_gained)


def idle(now: Situation) -> Iterator[Decision]:
    """Employees who have less than half of their target in the coming month."""
    load, people = now.answers.table("teams", "utilisation"), now.firm.people
    if not len(load):
        return
    sums = load[load["period"] <= now.words.soon].groupby("person")[
        ["available", "capacity", "hours"]
    ]
    hours = sums.sum().reindex(people.names, fill_value=0.0)
    aim = np.fmin(people.target * hours["available"], hours["capacity"])
    spare = (aim - hours["hours"])[(hours["hours"] < aim / 2) & ~people.contractor]
    if spare.sum() < LEAST_HOURS:
        return
    finding = (
        f"{some(_largest_first(spare), 4)} {'is' if len(spare) == 1 else 'are'} less than half "
        f"booked for {now.words.coming()}, with {about(spare.sum())} hours spare."
    )
    action = "Offer that time to present clients, or bring a project forward."
    subject = count(len(spare), "person", "people")
    yield Decision("idle", subject, finding, action, OPPORTUNITY * spare.sum() * now.hour)


def _largest_first(hours: pd.Series) -> list[str]:
    return hours.sort_values(ascending=False, kind="stable").index.tolist()
