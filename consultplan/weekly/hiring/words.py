"""Advice on hiring and training as sentences, each with a version that gives no pay away."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from consultplan.firm.time.calendar import Calendar
from consultplan.notes import Confidential
from consultplan.weekly.hiring.spec import BUY_IN, HIRE, WAIT
from consultplan.wording import amount, percent


def _open(text: str) -> Confidential:
    return Confidential(text, text)


NOT_SHORT = _open("Hire nobody: by the time that they could start, no work is short.")
TOO_SHORT = _open("Hiring cannot be weighed: the calendar ends before anybody could start.")
PAY_UNKNOWN = _open(
    "Work is short, but a hire cannot be weighed without a `cost_rate` in `people`."
)
WAITING_IS_FREE = _open(
    "Your files put no price on work that waits, so a hire seems to gain little. Give an "
    "`external_rate` in `skills`, or a `late_cost` in `projects`."
)


def on_hiring(hiring: pd.DataFrame, calendar: Calendar) -> Confidential:
    """The decision, from the best of the hires."""
    best = next(hiring.itertuples())
    if best.advice == HIRE:
        public = f"Hire for {_post(best, calendar)}"
        return Confidential(f"{public}: {_worth(best)}.", f"{public}: that earns its whole pay.")
    if (hiring["advice"] == BUY_IN).any():
        return _open("Hire nobody: buying in what is short gains more than any hire.")
    if (hiring["advice"] == WAIT).any():
        return _open("Hire nobody yet: a hire would pay only in the busier futures.")
    return _open("Hire nobody: no hire would earn their pay within the calendar.")


def details(
    hiring: pd.DataFrame, training: pd.DataFrame, buying: float, calendar: Calendar
) -> Iterator[Confidential]:
    """The hires that the headline leaves out, what `buying` in gains, and whom to train."""
    verdicts = {
        HIRE: "would pay too, weighed on its own",
        BUY_IN: "would pay, but less than buying in",
        WAIT: "would lose money in most futures",
    }
    for place, row in enumerate(hiring.itertuples()):
        if place or row.advice != HIRE:
            verdict = verdicts.get(str(row.advice), "would not earn their pay")
            public = f"A hire for {_post(row, calendar)} {verdict}"
            yield Confidential(f"{public}: {_worth(row)}.", f"{public}.")
        if row.advice != HIRE and row.gain_over_buying_in >= 1:
            public = f"If no work may wait, a hire for {_post(row, calendar)} beats buying in"
            yield Confidential(f"{public}, by {_money(row.gain_over_buying_in)}.", f"{public}.")
    if buying >= 1:
        public = "Buying in all work that is short, in place of letting it wait, gains"
        yield Confidential(f"{public} {_money(buying)}.", f"{public} margin.")
    for row in training.itertuples():
        public = (
            f"Train {row.person} in {row.skill}, as they have {_money(row.idle_hours)} hours free "
            f"from {_when(row, calendar)}"
        )
        yield Confidential(f"{public}: it gains {_gain(row)}.", f"{public}.")


def _post(row: Any, calendar: Calendar) -> str:
    return f"{row.skill}{f' ({row.grade})' if row.grade else ''} from {_when(row, calendar)}"


def _when(row: Any, calendar: Calendar) -> str:
    return str(row.start) if calendar.start else f"{calendar.noun} {row.start}"


def _worth(row: Any) -> str:
    pay, chance = _money(row.pay), percent(row.p_pays)
    net = f"gains {_gain(row)}" if row.margin_gained > 0 else f"loses {_money(-row.margin_gained)}"
    return f"after pay of {pay} it {net}, and pays in {chance} of futures"


def _gain(row: Any) -> str:
    low, high = _money(row.margin_gained_p10), _money(row.margin_gained_p90)
    spread = "" if low == high else f" (between {low} and {high} in 8 futures of 10)"
    return f"{_money(row.margin_gained)}{spread}"


def _money(value: float) -> str:
    return amount(round(value))
