"""The periods that are played, inside the calendar and past it, with their days and months.

Days are *slots*, as in `Attendance`. Without a start, a period is one day and one month.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.firm import Firm
from consultplan.firm.plans.pace import pace_of
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.firm.work.spread import periods_in_span
from consultplan.intake.conventions import TimeSpan

_TAIL = TimeSpan(104, "week")
"""How long the replay goes on after the last planned work. Holidays are known for longer."""


@dataclass(frozen=True)
class ReplayTimeline:
    """Periods from 0 to `horizon`. Money is counted in those of the calendar."""

    calendar: Calendar
    edges: np.ndarray
    """[period + 1]: the slot with which each begins."""
    workdays: np.ndarray
    """The slots on which the firm works, in order."""
    pace: np.ndarray
    """[period]: its working days, over those of a period without holidays."""
    months: tuple[str, ...]
    month_edges: np.ndarray
    """[month + 1]: the slot with which each begins, cut to the calendar."""

    @property
    def horizon(self) -> int:
        """How many periods may be played."""
        return self.edges.size - 1

    def days_before(self, slots: ArrayLike) -> np.ndarray:
        """The working days from the calendar's start up to each slot."""
        return np.searchsorted(self.workdays, slots)

    def day_in(self, period: ArrayLike, offset: ArrayLike) -> np.ndarray:
        """The last working day up to `offset` days into each period, or up to its end."""
        period = np.clip(period, 0, self.horizon - 1)
        slot = np.minimum(self.edges[period] + offset, self.edges[period + 1] - 1)
        return self.workdays[np.maximum(self.days_before(slot + 1) - 1, 0)]

    def day_at(self, period: int, share: np.ndarray) -> np.ndarray:
        """The working day on which that share of the period has passed."""
        first, end = self.days_before(self.edges[period : period + 2])
        days = np.maximum(np.ceil(share * (end - first) - 1e-6), min(end - first, 1))
        return self.workdays[np.maximum(first + days.astype(int) - 1, 0)]

    def month_shares(
        self, period: int, first: ArrayLike = 0, last: ArrayLike = np.inf
    ) -> dict[int, np.ndarray]:
        """By month: its share of the period's working days from slot `first` to slot `last`."""
        begin, end = self.edges[period : period + 2]
        earliest, latest = np.searchsorted(self.month_edges, [begin, end - 1], "right") - 1
        if earliest == latest:
            return {earliest: np.array(1.0)}
        low = self.days_before(np.clip(first, begin, end))
        high = self.days_before(np.clip(np.add(last, 1), begin, end))
        cut = self.days_before(self.month_edges[latest])
        later = np.clip((high - cut) / np.maximum(high - low, 1), 0, 1)
        return {earliest: 1 - later, latest: later}

    def date(self, slot: float) -> str | None:
        """A slot as a date; None for never, and in a calendar without a start."""
        if not (self.calendar.start and np.isfinite(slot)):
            return None
        return str(self.calendar.first_day(0) + int(slot) * ONE_DAY)


def read_timeline(firm: Firm) -> ReplayTimeline:
    """Long enough for all planned work, and two years of carrying over."""
    calendar, attendance = firm.calendar, firm.attendance
    planned = max(calendar.periods, firm.demand.period.max(initial=0) + 1)
    edges = attendance.first_slot(
        np.arange(planned + math.ceil(periods_in_span(_TAIL, calendar)) + 1)
    )
    slots, end = np.arange(edges[-1]), edges[calendar.periods]
    pace = pace_of(firm, np.arange(edges.size - 1))
    if not calendar.start:
        return ReplayTimeline(
            calendar, edges, slots, pace, tuple(calendar.labels), edges[: end + 1]
        )
    is_open = attendance.firm_days(slots, slots + 1) > 0
    month = (calendar.first_day(0) + slots[:end] * ONE_DAY).astype("datetime64[M]")
    months, first = np.unique(month, return_index=True)
    workdays = slots[is_open] if is_open.any() else slots
    return ReplayTimeline(
        calendar, edges, workdays, pace, tuple(map(str, months)), np.append(first, end)
    )
