"""Who is at work when: contracts, less public holidays and leave."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.time.calendar import WEEKDAYS, Calendar, week_mask
from consultplan.firm.time.contracts import DAYS_OF_ONE_FTE, Contracts
from consultplan.firm.time.leave import Leave
from consultplan.firm.time.opening_days import OpeningDays
from consultplan.firm.time.public_holidays import PublicHolidays
from consultplan.firm.time.slots import TimeSlots, within
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables

ATTENDANCE_NEEDS = (
    Need("people", ("hours", "hours_per_week", "fte", "start", "end", "office", "work_days")),
    Need("leave"),
)
_ABSENCE_MARGIN = 120
"""Slots looked at on each side of the calendar, to measure an absence that crosses its edge."""


class Attendance:
    """Hours by person and *slot*: a day or, in a calendar without a start, a period.

    `numbering` is the calendar that period numbers in the tables count in, if not `calendar`.
    """

    def __init__(
        self, tables: Tables, calendar: Calendar, numbering: Calendar | None = None
    ) -> None:
        self.calendar, self.people, self.leave = calendar, tables["people"], tables["leave"]
        self.numbering = numbering or calendar
        self._slots = TimeSlots(calendar, self.numbering)
        self._contracts = contracts = Contracts(tables, self._slots)
        self._holidays = PublicHolidays(tables.conventions, self._slots)
        self._offices = contracts.rows["office"]
        names = {name_key(name) for name in (*self.people["person"], *self._offices)}
        self._leave = Leave(self.leave, self._slots, names)
        self._opening = OpeningDays(self._slots, contracts, self._holidays, self._leave)
        self.slot_period, self.absent = self._slots.period, self._leave.spans
        self.working_week = contracts.working_week
        """The hours of 1 FTE."""
        spans = [(contracts.spans[r[0], 0], contracts.spans[r[-1], 1]) for r in contracts.of_person]
        self.employed = np.array(spans).reshape(-1, 2)
        """[person, 2]: their first slot, and the one after their last."""
        self.leave_rows = [
            self._leave.rows_for(name, *self._offices[rows])
            for name, rows in zip(self.people["person"], contracts.of_person, strict=True)
        ]

    @property
    def remarks(self) -> list[str]:
        """Notes and warnings on how hours, holidays and leave were read."""
        return [
            *self._contracts.remarks(),
            *self._holidays.remarks(self._contracts.rows["person"], self._offices),
            *self._leave.remarks(self.working_week / DAYS_OF_ONE_FTE),
        ]

    def spans(self, table: Table, first: str, last: str, single: bool = False) -> np.ndarray:
        """Each row's [first slot, end slot), unclipped. A blank end is open, or one slot."""
        return self._slots.spans(table, first, last, single)

    def slots(self, span: np.ndarray) -> slice:
        """The part of a span that lies inside the calendar."""
        return within(span, 0, self._slots.count)

    def first_slot(self, periods: ArrayLike) -> np.ndarray:
        """The slot with which each period begins, inside the calendar or not."""
        return self._slots.first_of(periods)

    def hours(self) -> tuple[np.ndarray, np.ndarray]:
        """Gross hours, and those left after absences, by person and period."""
        gross, present = np.zeros((2, len(self.people), self.calendar.periods))
        for person in range(len(self.people)):
            gross[person], present[person] = map(self._summed, self.by_slot(person))
        return np.round(gross, 9), np.round(present, 9)

    def by_slot(
        self, person: int, first: int = 0, end: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """One person's gross hours, and those left after absences; by default, in the calendar."""
        end = self._slots.count if end is None else end
        gross, present = self._gross(person, first, end), self._open(person, first, end)
        rows = np.array(self.leave_rows[person], dtype=int)
        for row in rows[(self.absent[rows, 0] < end) & (self.absent[rows, 1] > first)].tolist():
            present -= self._hours_off(person, row, first, end)
        return gross, np.where(present > 1e-9, present, 0.0)

    def by_period(self, column: str) -> np.ndarray:
        """[person, period]: a numeric column of `people`, such as a rate that changes on a date.

        A period that holds a change has the mean over the hours that the person is in.
        """
        contracts = self._contracts
        values = np.repeat(self.people[column][:, None], self.calendar.periods, axis=1)
        for person in (p for p, rows in enumerate(contracts.of_person) if len(rows) > 1):
            daily = self.terms_by_slot(person, column)
            weight = self.by_slot(person)[1]
            weight[self._summed(weight)[self.slot_period] == 0] = 1.0
            values[person] = np.round(self._summed(daily * weight) / self._summed(weight), 9)
        return values

    def terms_by_slot(self, person: int, column: str) -> np.ndarray:
        """[slot]: a numeric column of `people`, from the row that is in force."""
        contracts = self._contracts
        return contracts.rows[column][contracts.in_force(person, 0, self._slots.count)]

    def absence_days(self, person: int, slots: int | None = None) -> np.ndarray:
        """[slot]: the length, in their working days, of the absence that holds it.

        It is 0 where they are in for any of the day, and infinite where they are not employed.
        Weekends and holidays neither end an absence nor lengthen it. `slots` is how many to give,
        if not the calendar's.
        """
        slots = self._slots.count if slots is None else slots
        first, end = -_ABSENCE_MARGIN, slots + _ABSENCE_MARGIN
        here = self.by_slot(person, first, end)[1] > 0
        missed = (self._open(person, first, end) > 0) & ~here
        absence = np.cumsum(here)
        days = np.bincount(absence, missed) * self._slots.days_held(self.days_a_week(person))
        length = np.where(here, 0.0, days[absence])
        length[~self._contracts.employed(person, first, end)] = np.inf
        return length[-first : -first + slots]

    def newcomer_hours(self, like: int) -> np.ndarray:
        """By period, for somebody with that person's week and office, and no leave of their own."""
        count, contracts = self._slots.count, self._contracts
        row = int(contracts.in_force(like, 0, 1)[0])
        usual, days = partial(self._usual, row), self._slots.days_held(self.days_a_week(like))
        present = usual(0, count)
        for request in self._leave.rows_for(self._offices[row]):
            if not self._leave.whole_days[request]:
                present -= self._leave.hours_off(request, 0, count, days, usual)
        return np.round(self._summed(np.maximum(present, 0.0)), 9)

    def days_a_week(self, person: int) -> int:
        """How many days of the week the person works."""
        return self.people["work_days"][person].count("1")

    @property
    def firm_days_a_week(self) -> int:
        """On how many days of the week somebody works."""
        return int(self._opening.week.sum())

    def firm_days(self, first: ArrayLike, end: ArrayLike) -> np.ndarray:
        """The firm's working days in each range of slots [first, end), which must be finite.

        A working day is one of somebody's `work_days` on which their office is open.
        """
        return self._opening.working_days(first, end)

    def closed_periods(self) -> np.ndarray:
        """The periods whose working days are all firm-wide holidays."""
        edges = self.first_slot(np.arange(self.calendar.periods + 1))
        return np.flatnonzero(self.firm_days(edges[:-1], edges[1:]) == 0)

    def _usual(self, row: int, first: int, end: int) -> np.ndarray:
        """One contract's hours, less its office's closed days."""
        hours, reach = self._contracts.gross(row, first, end), self._slots.reach
        closed = self._opening.closed(self._offices[row])[within((first, end), *reach)]
        hours[within(reach, first, end)][closed] = 0.0
        return hours

    def _open(self, person: int, first: int, end: int) -> np.ndarray:
        hours = np.zeros(end - first)
        for row in self._contracts.of_person[person]:
            held = within(self._contracts.spans[row], first, end)
            hours[held] = self._usual(row, first, end)[held]
        return hours

    def _gross(self, person: int, first: int, end: int) -> np.ndarray:
        rows, hours = self._contracts.in_force(person, first, end), np.zeros(end - first)
        for row in self._contracts.of_person[person]:
            hours[rows == row] = self._contracts.gross(row, first, end)[rows == row]
        return hours

    def _hours_off(self, person: int, row: int, first: int, end: int) -> np.ndarray:
        off, name = np.zeros(end - first), name_key(self.leave["person"][row])
        rows = self._contracts.of_person[person]
        elsewhere = [r for r in rows if name_key(self._offices[r]) != name]
        if not self._leave.whole_days[row]:
            days = self._slots.days_held(self.days_a_week(person))
            # Their hours are spread over five days, but their own leave counts days that they work.
            is_own = name == name_key(self.people["person"][person])
            spread = is_own and not self.people.raw.column("work_days")[person]
            usual, full_day = partial(self._open, person), self.working_week / DAYS_OF_ONE_FTE
            off = self._leave.hours_off(row, first, end, days, usual, full_day * spread)
        else:
            off[within(self.absent[row], first, end)] = np.inf
        if len(elsewhere) < len(rows):
            # An office's day off reaches them only while they work there.
            off[np.isin(self._contracts.in_force(person, first, end), elsewhere)] = 0.0
        return off

    def _summed(self, by_slot: np.ndarray) -> np.ndarray:
        return np.bincount(self.slot_period, by_slot, self.calendar.periods)


def working_week(tables: Tables) -> str:
    """The days on which tasks advance, as a numpy week mask. Format 1 always has weekdays."""
    return week_mask([*tables["people"]["work_days"], *[WEEKDAYS] * (tables.format == 1)])
