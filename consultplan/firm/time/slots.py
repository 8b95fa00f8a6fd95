"""The finest cut of time: the calendar's days or, when it has no start, its periods."""

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import raise_any
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.intake.table import Table

REACH_DAYS = 3 * 366
"""How far outside the calendar holidays and absences are looked up, for work that runs on there."""
WEEKS_A_MONTH = 52 / 12
_EPOCH_WEEKDAY = 3
"""numpy counts days from a Thursday."""


class TimeSlots:
    """Slot 0 is the calendar's first. Those before and after the calendar have numbers too.

    `numbering` is the calendar that period numbers in the tables count in.
    """

    def __init__(self, calendar: Calendar, numbering: Calendar) -> None:
        self.calendar, self.numbering, self.dated = calendar, numbering, bool(calendar.start)
        self.origin = calendar.first_day(0) if self.dated else np.datetime64("NaT", "D")
        self.count = int(self.first_of(calendar.periods))
        self.period = self._periods(0, self.count)
        """[slot]: the period of each slot inside the calendar."""
        self.reach = -REACH_DAYS, self.count + REACH_DAYS

    def first_of(self, periods: ArrayLike) -> np.ndarray:
        """The slot with which each period begins."""
        if not self.dated:
            return np.asarray(periods, dtype=np.int64)
        return self.of_days(self.calendar.first_day(periods))

    def of_days(self, days: np.ndarray) -> np.ndarray:
        """The slot of each date."""
        return (days - self.origin).astype(np.int64)

    def days(self, slots: ArrayLike) -> np.ndarray:
        """The date of each slot."""
        return self.origin + np.asarray(slots).astype(np.int64) * ONE_DAY

    def weekdays(self, slots: np.ndarray) -> np.ndarray:
        """0 for a Monday. Without dates, every slot stands for a Monday."""
        if not self.dated:
            return np.zeros(slots.size, dtype=int)
        return (self.origin.astype(np.int64) + _EPOCH_WEEKDAY + slots) % 7

    def whole_periods(self, first: int, end: int) -> tuple[int, np.ndarray]:
        """The slots of every period that a range touches: the first, and each one's period."""
        if (first, end) == (0, self.count):
            return 0, self.period
        low, high = self._periods(first, first + 1)[0], self._periods(end - 1, end)[0]
        begin, stop = self.first_of([low, high + 1]).tolist()
        return begin, self._periods(begin, stop) - low

    def _periods(self, first: int, end: int) -> np.ndarray:
        slots = np.arange(first, end)
        return self.calendar.period_of(self.days(slots)) if self.dated else slots

    def days_held(self, days_a_week: float) -> float:
        """The working days in one slot."""
        return 1.0 if self.dated else days_in_unit(self.calendar.unit, days_a_week)

    def spans(self, table: Table, first: str, last: str, single: bool = False) -> np.ndarray:
        """Each row's [first slot, end slot), unclipped. A blank end is open, or one slot."""
        if self.dated:
            begin, own_end, end = (
                (self.numbering.days_in(table, column, closing) - self.origin) / ONE_DAY
                for column, closing in ((first, False), (first, True), (last, True))
            )
        else:
            begin, own_end, end = table[first] - 1, table[first] - 1, table[last] - 1
        end = np.where(np.isnan(end), own_end if single else np.inf, end)
        spans = np.column_stack([np.where(np.isnan(begin), -np.inf, begin), end + 1])
        raise_any(table.faults(spans[:, 1] <= spans[:, 0], last, f"is before `{first}`"))
        return spans


def within(span: ArrayLike, first: int, end: int) -> slice:
    """The part of a span that lies in [first, end), as positions in an array over that range."""
    begin, stop = np.asarray(span, dtype=float).tolist()
    return slice(int(min(max(begin, first), end)) - first, int(min(max(stop, first), end)) - first)


def days_in_unit(unit: str | None, days_a_week: float) -> float:
    """The working days in a period of this unit."""
    return {"week": days_a_week, "month": WEEKS_A_MONTH * days_a_week}.get(unit or "", 1.0)
