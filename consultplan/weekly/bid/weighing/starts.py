"""Whether our own people can do a deal at a start, and if not, why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.solver import Run
from consultplan.weekly.bid.input.prospect import Prospect
from consultplan.weekly.bid.weighing.links import broken_link
from consultplan.weekly.bid.weighing.room import DealFit, RoomForDeals
from consultplan.wording import amount, some


@dataclass(frozen=True)
class TriedStart:
    """One start of one deal, beside signed work alone and with all work at its planned size."""

    deal: Prospect
    period: int
    fit: DealFit
    broken_link: str

    @property
    def is_ours(self) -> bool:
        """Our own people can do it without harm to signed work."""
        return not (self.fit.hours_short or self.broken_link)

    @property
    def in_window(self) -> bool:
        """The client allows it."""
        return self.deal.in_window(self.period)

    @property
    def label(self) -> str:
        """Its first day, or its period's number."""
        return self.deal.label(self.period)

    @property
    def lacking(self) -> list[str]:
        """The kinds of work that are short, the largest first."""
        short, labels = self.fit.short, self.deal.firm.kinds.labels
        return [labels[kind] for kind in np.argsort(-short, kind="stable") if short[kind]]

    @property
    def outside_cost(self) -> float:
        """Of the hours short; NaN if some of them cannot be bought."""
        short = self.fit.short
        return float(short[short > 0] @ self.deal.firm.rates.external[short > 0])

    @property
    def obstacle(self) -> str:
        """What stands in its way, in words; blank if nothing does."""
        hours = amount(round(self.fit.hours_short) or self.fit.hours_short)
        short = f"we are {hours} hours short in {some(self.lacking, 3)}" if self.lacking else ""
        return self.broken_link or short


def try_starts(deal: Prospect, room: RoomForDeals, run: Run) -> Iterator[TriedStart]:
    """Each start in turn, so that a caller may stop at the first that is ours."""
    for period in deal.starts:
        yield TriedStart(deal, period, room.fit(deal, period, run), broken_link(deal, period))


def telling_start(tried: Sequence[TriedStart]) -> TriedStart:
    """The start whose obstacle explains the answer: the first or, if none is ours, the nearest."""
    if any(start.is_ours for start in tried):
        return tried[0]
    return min(tried, key=lambda start: (bool(start.broken_link), round(start.fit.hours_short, 2)))


def reason(tried: Sequence[TriedStart]) -> str:
    """Why the first start is not ours, or why none is; blank if the first is."""
    start = telling_start(tried)
    deal = start.deal
    if start.is_ours:
        return ""
    if any(other.is_ours for other in tried):
        return f"for a start {deal.phrase(start.period)}, {start.obstacle}"
    firm, kinds = deal.firm, np.flatnonzero(start.fit.short)
    able = (firm.people.efficiency[:, kinds] > 0) & ~firm.rules.never[:, deal.project, kinds]
    if nobody := [firm.kinds.labels[kind] for kind in kinds[~able.any(axis=0)]]:
        return f"none of our people can or may do its {some(nobody, 3)} work"
    nearest = f"even {deal.phrase(start.period)}, {start.obstacle}"
    return f"no start in the calendar fits; {nearest}"
