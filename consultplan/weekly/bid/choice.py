"""Which start to offer, if any."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.weekly.bid.weighing.starts import TriedStart
from consultplan.weekly.bid.weighing.worth import StartWorth

BID, WITH_HELP, LATER, NO_BID = (
    "bid",
    "bid with outside help",
    "bid for a later start",
    "do not bid",
)
_AS_GOOD = 0.01
"""Of the largest gain. A difference below this is no reason to wait, or to buy in."""


@dataclass(frozen=True)
class WeighedStart:
    """All that is known of one start."""

    start: TriedStart
    worth: StartWorth
    signed_delay: float

    @property
    def gain(self) -> float:
        """The mean margin gained. For a deal that is not priced, its cost with a minus sign."""
        priced = self.start.deal.is_priced
        return float(self.worth.margin["margin_gained"] if priced else -self.worth.cost.mean())

    @property
    def is_sound(self) -> bool:
        """It keeps the links, and all hours that are short can be bought."""
        return not (self.start.broken_link or np.isnan(self.start.outside_cost))

    @property
    def pays(self) -> bool:
        """It is sound and gains something, as far as is known."""
        return self.is_sound and (self.gain > 0 or not self.start.deal.is_priced)


@dataclass(frozen=True)
class BidChoice:
    """The decision, and the starts that it rests on."""

    decision: str
    starts: Sequence[WeighedStart]
    earliest: WeighedStart | None
    best: WeighedStart | None
    """Under `do not bid`, the sound start that loses least, if there is one."""


def choose(starts: Sequence[WeighedStart]) -> BidChoice:
    """The best start that the client allows; failing that, the first later one that pays.

    The order book thins out with time, so that later always looks better. Where no `latest_start`
    is given, the client is therefore not kept waiting past the first start that is ours and pays.
    """
    earliest = next((each for each in starts if each.start.is_ours), None)
    paying = [each for each in starts if each.pays]
    ours = next((n for n, each in enumerate(paying) if each.start.is_ours), len(paying))
    soon = paying[: ours + 1]
    offered = soon if starts[0].start.deal.is_open_ended else paying
    if allowed := [each for each in offered if each.start.in_window]:
        best = _best(allowed)
        return BidChoice(BID if best.start.is_ours else WITH_HELP, starts, earliest, best)
    if soon:
        return BidChoice(LATER, starts, earliest, _best(soon))
    sound = [each for each in starts if each.is_sound and not np.isnan(each.gain)]
    sound = [each for each in sound if each.start.in_window] or sound
    return BidChoice(NO_BID, starts, earliest, _best(sound) if sound else None)


def _best(starts: Sequence[WeighedStart]) -> WeighedStart:
    """Of those that gain about the most: one that is ours, and then the first."""
    most = max(each.gain for each in starts)
    good = [each for each in starts if each.gain >= most - _AS_GOOD * abs(most)]
    return min(good, key=lambda each: not each.start.is_ours)
