"""The days on which each office, and the firm as a whole, is open."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.time.calendar import WEEKDAYS
from consultplan.firm.time.contracts import DAYS_OF_ONE_FTE, Contracts
from consultplan.firm.time.leave import Leave
from consultplan.firm.time.public_holidays import PublicHolidays
from consultplan.firm.time.slots import TimeSlots, within


class OpeningDays:
    """The firm works on a day that is one of somebody's `work_days`, if their office is open."""

    def __init__(
        self, slots: TimeSlots, contracts: Contracts, holidays: PublicHolidays, leave: Leave
    ) -> None:
        self._slots, self._holidays, self._leave = slots, holidays, leave
        self._day_hours = contracts.working_week / DAYS_OF_ONE_FTE or 1.0
        self._closed: dict[str, np.ndarray] = {}
        weeks: dict[str, np.ndarray] = {}
        for office, days in zip(contracts.rows["office"], contracts.days, strict=True):
            weeks[office] = weeks.get(office, days) | days
        self._weeks = weeks or {"": np.array([day == "1" for day in WEEKDAYS])}
        self.week = np.logical_or.reduce(list(self._weeks.values()))
        """[weekday]: somebody works on it."""

    def closed(self, office: str) -> np.ndarray:
        """[slot within reach]: a public holiday there, or a day of leave for the whole office."""
        if office not in self._closed:
            leave, reach = self._leave, self._slots.reach
            closed = np.isin(np.arange(*reach), self._holidays.of(office))
            for row in leave.rows_for(office):
                span = within(leave.spans[row], *reach)
                closed[span] |= leave.whole_days[row] or self._fills(row, office, span, closed)
            self._closed[office] = closed
        return self._closed[office]

    def _fills(self, row: int, office: str, span: slice, closed: np.ndarray) -> bool:
        """Whether a request's `days` or `total_hours` are all that its dates hold for an office."""
        week, table = np.asarray(self._weeks.get(office, self.week)), self._leave.table
        open_ = ~closed[span]
        if self._slots.dated:
            open_ &= week[self._slots.weekdays(np.arange(*self._slots.reach)[span])]
        asked = np.fmin(table["days"][row], table["total_hours"][row] / self._day_hours)
        held = open_.sum() * self._slots.days_held(int(week.sum()))
        return bool(asked >= held) and bool(np.isnan(table["hours"][row]))

    def working_days(self, first: ArrayLike, end: ArrayLike) -> np.ndarray:
        """The firm's working days in each range of slots [first, end)."""
        first, end = (np.asarray(edge).astype(np.int64) for edge in (first, end))
        end = np.maximum(first, end)
        closed = np.searchsorted(self._shut, end) - np.searchsorted(self._shut, first)
        if not self._slots.dated:
            return (end - first - closed) * self._slots.days_held(int(self.week.sum()))
        days = self._slots.days(first), self._slots.days(end)
        return (np.busday_count(*days, weekmask=self.week.tolist()) - closed).astype(float)

    @cached_property
    def _shut(self) -> np.ndarray:
        """The slots of the firm's week on which every office that would work is closed."""
        slots = np.arange(*self._slots.reach)
        weekdays, dated = self._slots.weekdays(slots), self._slots.dated
        shut = self.week[weekdays] | (not dated)
        for office, week in self._weeks.items():
            shut &= self.closed(office) | (~week[weekdays] & dated)
        return slots[shut]
