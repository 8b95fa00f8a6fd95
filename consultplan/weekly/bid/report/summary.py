"""The decision on a bid, in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Curves, Exhibit, Listing, Story
from consultplan.notes import Confidential
from consultplan.weekly.bid.choice import BID, LATER, NO_BID, BidChoice, WeighedStart
from consultplan.weekly.bid.weighing.starts import TriedStart
from consultplan.weekly.bid.weighing.worth import StartWorth
from consultplan.wording import amount, count, some

_EVERY_START = "Every start: hours short, their outside cost or days of delay, and hours moved"
_MUCH = 0.05
"""Of the gain. A reader who sees so much more further down the table will ask why."""
_HEADINGS = {
    "start": "Start",
    "in_window": "Allowed",
    "hours_short": "Short",
    "outside_cost": "Outside",
    "signed_delay_days": "Delay",
    "hours_moved": "Moved",
    "margin_gained": "Gain",
}


def headline(choice: BidChoice, figures: Mapping[str, Any]) -> str:
    """The decision and the start, and then the gain, which is confidential."""
    public, gain = _decision(choice, figures), figures["margin_gained"]
    if np.isnan(gain) or not round(gain):
        return public
    low, high = (_whole(figures[f"margin_gained_{end}"]) for end in ("p10", "p90"))
    spread = "" if low == high else f" (between {low} and {high} in 8 futures of 10)"
    if gain <= 0:
        return Confidential(f"{public} At best it loses {_whole(-gain)} of margin.", public)
    return Confidential(f"{public} It gains {_whole(gain)} of margin{spread}.", public)


def _decision(choice: BidChoice, figures: Mapping[str, Any]) -> str:
    name = figures["deal"]
    if choice.best is None:
        hint = " To weigh outside help, give its `external_rate` in `skills`."
        return f"Do not bid for {name}: {figures['reason']}.{hint if figures['lacking'] else ''}"
    if choice.decision == NO_BID:
        return f"Do not bid for {name} at this price: at no start does it bring more than it costs."
    start = choice.best.start
    when = start.deal.phrase(start.period)
    if start.is_ours:
        offer = f"our own people can start it {when} without harm to signed work"
    else:
        bought = f"{_whole(start.fit.hours_short)} hours of {some(start.lacking, 3)}"
        offer = f"start it {when}, and buy in {bought}"
    if choice.decision == LATER:
        return f"Bid for {name} only if the client will wait: {offer}."
    return f"Bid for {name}{'' if choice.decision == BID else ', with outside help'}: {offer}."


def exhibits(
    choice: BidChoice, figures: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
) -> list[Exhibit]:
    """The reasons, the team, and every start."""
    starts, team = tables["starts"], tables["team"].rename(columns=str.capitalize)
    reasons = list(_reasons(choice, figures))
    shown: list[Exhibit] = [Story("Why", reasons)] if reasons else []
    if len(team):
        team = team if team["Grade"].astype(bool).any() else team.drop(columns="Grade")
        shown.append(Listing("The team", team, {"Hours": ",.0f"}))
    listed = starts[list(_HEADINGS)].rename(columns=_HEADINGS)
    formats = dict.fromkeys(listed.columns[2:], ",.0f")
    shown.append(Listing(_EVERY_START, listed, formats, cost_columns=("Gain",)))
    if len(starts) > 1 and starts["margin_gained"].notna().all():
        lines = {"Mean": starts["margin_gained"].tolist()}
        band = starts["margin_gained_p10"].tolist(), starts["margin_gained_p90"].tolist()
        axes = starts["start"].tolist(), lines, "Start", "Margin gained"
        shown.append(Curves("Margin by start", *axes, {"8 futures in 10": band}, costs=True))
    return shown


def _reasons(choice: BidChoice, figures: Mapping[str, Any]) -> Iterator[str]:
    deal, earliest = choice.starts[0].start.deal, choice.earliest
    if earliest and earliest is not choice.best:
        yield _on_the_earliest(earliest)
    if choice.best is None:
        return
    if why := figures["reason"]:
        yield f"{why[0].upper()}{why[1:]}."
    yield from _on_the_window(choice.best.start)
    if figures["hours_moved"] >= 0.5:
        yield f"At least {_whole(figures['hours_moved'])} planned hours must move to make room."
    if figures["signed_delay_days"] > 0:
        days = count(round(figures["signed_delay_days"]), "working day")
        yield f"With nothing bought in, signed work would be delayed by {days} in all."
    yield from _on_the_fee(choice.best.worth, figures["full_cost"])
    if deal.is_open_ended and choice.decision != NO_BID and _later_gains_more(choice):
        yield (
            "Later starts show a larger gain because less is sold for then so far. If the client "
            "would wait, give the deal a `latest_start`."
        )
    if others := int(deal.firm.projects.open.sum()) - 1:
        yield (
            f"Hours short count signed work alone. The margin allows for {others} other open "
            f"{'deal at its chance' if others == 1 else 'deals at their chances'}, and for work "
            "that runs over."
        )


def _later_gains_more(choice: BidChoice) -> bool:
    best = choice.best
    assert best
    later = (each for each in choice.starts if each.start.period > best.start.period)
    return any(e.start.in_window and e.gain > best.gain + _MUCH * abs(best.gain) for e in later)


def _on_the_earliest(earliest: WeighedStart) -> str:
    start = earliest.start
    late = "" if start.in_window else ", which is later than the client allows"
    public = f"Our own people could first start it {start.deal.phrase(start.period)}{late}."
    if not (start.deal.is_priced and earliest.gain >= 0.5):
        return public
    return Confidential(f"{public} It would then gain {_whole(earliest.gain)}.", public)


def _on_the_window(start: TriedStart) -> Iterator[str]:
    deal = start.deal
    if not deal.is_open_ended and start.period > deal.latest:
        yield f"The last start that the client allows is {deal.phrase(deal.latest)}."
    if deal.misses_due(start.period):
        yield f"Started {deal.phrase(start.period)}, it ends after its due date."


def _on_the_fee(worth: StartWorth, full: float) -> Iterator[str]:
    """A deal that fits and yet has a cost would be a riddle, so say where that comes from."""
    if np.isnan(lowest := worth.lowest_fee):
        return
    if lowest < 0.5:
        yield Confidential("Salaries are paid either way, so it gains at any fee.")
    else:
        risk = min(lowest - worth.planned_cost, lowest)
        share = "All of that" if lowest - risk < 0.5 else f"Of that, {_whole(risk)}"
        source = f" {share} comes only when work runs over or other deals are won."
        yield Confidential(
            f"It gains at any fee above {_whole(lowest)}, the average cost that it adds in outside "
            f"help and delay; salaries are paid either way.{source if risk >= 0.5 else ''}"
        )
    if full >= lowest + 0.5:
        yield Confidential(f"To cover the team's pay too, it needs a fee of {_whole(full)}.")


def _whole(value: float) -> str:
    return amount(round(value) or round(value, 1))
