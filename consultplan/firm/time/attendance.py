"""Who is at work when: work days, joiners, leavers, leave and office holidays."""

from collections import defaultdict

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables
from consultplan.intake.tables.row_rules import EVERYONE

ATTENDANCE_NEEDS = (
    Need("people", ("hours", "hours_per_week", "start", "end", "office", "work_days")),
    Need("leave"),
)
USUAL_DAY_HOURS = 8.0
_WEEKS_IN = {"week": 1.0, "month": 52 / 12}


class Attendance:
    """Time is cut into slots: the calendar's days or, without a start, its periods.

    People who have no hours, which only `markov-eta` allows, count as working eight a day.
    `numbering` is the calendar that period numbers in the tables count in, if not `calendar`.
    """

    def __init__(
        self,
        tables: Tables,
        calendar: Calendar,
        numbering: Calendar | None = None,
    ) -> None:
        self._numbering = numbering or calendar
        self.calendar, self.people, self.leave = calendar, tables["people"], tables["leave"]
        self.slot_period = np.arange(calendar.periods)
        if calendar.start:
            days = np.arange(*calendar.first_day([0, calendar.periods]))
            self.slot_period = calendar.period_of(days)
            self._first_weekday = days[0].item().weekday()
        self.employed = self.spans(self.people, "start", "end")
        self.absent = self.spans(self.leave, "from", "to", single=True)
        self._naming: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(self.leave["person"]):
            self._naming[name_key(name)].append(row)
        self.leave_rows = list(map(self._leave_of, self.people["person"], self.people["office"]))
        self._require_unit()

    def spans(self, table: Table, first: str, last: str, single: bool = False) -> np.ndarray:
        """Each row's [first slot, end slot), unclipped. A blank end is open, or one slot."""
        if self.calendar.start:
            origin = self.calendar.first_day(0)
            begin, own_end, end = (
                (self._numbering.days_in(table, column, closing) - origin) / ONE_DAY
                for column, closing in ((first, False), (first, True), (last, True))
            )
        else:
            begin, own_end, end = table[first] - 1, table[first] - 1, table[last] - 1
        end = np.where(np.isnan(end), own_end if single else np.inf, end)
        spans = np.column_stack([np.where(np.isnan(begin), -np.inf, begin), end + 1])
        raise_any(table.faults(spans[:, 1] <= spans[:, 0], last, f"is before `{first}`"))
        return spans

    def slots(self, span: np.ndarray) -> slice:
        """The part of a span that lies inside the calendar."""
        return slice(*np.clip(span, 0, self.slot_period.size).astype(int).tolist())

    def hours(self) -> tuple[np.ndarray, np.ndarray]:
        """Gross hours, and those left after absences, by person and period."""
        gross, present = np.zeros((2, len(self.people), self.calendar.periods))
        for person in range(len(self.people)):
            slots = self.by_slot(person)
            gross[person], present[person] = (np.bincount(self.slot_period, part) for part in slots)
        return np.round(gross, 9), np.round(present, 9)

    def by_slot(self, person: int) -> tuple[np.ndarray, np.ndarray]:
        """One person's gross hours, and those left after absences."""
        gross = self._gross(person)
        return gross, self._present(person, gross, self.employed[person], self.leave_rows[person])

    def newcomer_hours(self, like: int) -> np.ndarray:
        """By period, for somebody with that person's week and office, and no leave of their own."""
        always, holidays = np.array([0, np.inf]), self._leave_of(self.people["office"][like])
        present = self._present(like, self._gross(like), always, holidays)
        return np.round(np.bincount(self.slot_period, present), 9)

    def closed_periods(self) -> np.ndarray:
        """The periods in which `everyone` is off on every weekday."""
        at_work = np.ones(self.slot_period.size)
        if self.calendar.start:
            at_work[(self._first_weekday + np.arange(at_work.size)) % 7 >= 5] = 0
        for row, name in enumerate(self.leave["person"]):
            if name_key(name) == EVERYONE and np.isnan(self.leave["hours"][row]):
                at_work[self.slots(self.absent[row])] = 0
        return np.flatnonzero(np.bincount(self.slot_period, at_work) == 0)

    def days_a_week(self, person: int) -> int:
        """How many days of the week the person works."""
        return self.people["work_days"][person].count("1")

    def work_days(self, person: int, slots: np.ndarray) -> np.ndarray:
        """1 for each slot that is one of the person's days of the week, else 0."""
        if not self.calendar.start:
            return np.ones(slots.size)
        week = np.array([float(day) for day in self.people["work_days"][person]])
        return week[(self._first_weekday + slots) % 7]

    def _present(
        self, person: int, gross: np.ndarray, span: np.ndarray, leave: list[int]
    ) -> np.ndarray:
        present = np.zeros_like(gross)
        employed = self.slots(span)
        present[employed] = gross[employed]
        slot = "day" if self.calendar.start else self.calendar.unit
        days_in_slot = _days_in(slot, self.days_a_week(person))
        for row in leave:
            hours = self.leave["hours"][row]
            present[self.slots(self.absent[row])] -= (
                np.inf if np.isnan(hours) else hours * days_in_slot
            )
        return np.maximum(present, 0.0)

    def _gross(self, person: int) -> np.ndarray:
        hours, weekly = self.people["hours"][person], self.people["hours_per_week"][person]
        days_a_week = self.days_a_week(person)
        daily = USUAL_DAY_HOURS if np.isnan(weekly) else weekly / days_a_week
        if not self.calendar.start:
            usual = daily * _days_in(self.calendar.unit, days_a_week) if np.isnan(hours) else hours
            return np.full(self.calendar.periods, usual)
        worked = self.work_days(person, np.arange(self.slot_period.size))
        if np.isnan(hours):
            return daily * worked
        if self._numbering.unit != self.calendar.unit:
            return hours / _days_in(self._numbering.unit, days_a_week) * worked
        days_worked = np.bincount(self.slot_period, worked)
        return hours * worked / np.maximum(days_worked, 1)[self.slot_period]

    def _leave_of(self, *names: str) -> list[int]:
        """The rows of `leave` for a person or an office of these names, or for everyone."""
        return sorted({r for name in (*names, EVERYONE) for r in self._naming[name_key(name)]})

    def _require_unit(self) -> None:
        if self.calendar.unit is None:
            rule = "needs a `unit` in the calendar"
            weekly, daily = self.people.filled("hours_per_week"), self.leave.filled("hours")
            raise_any(
                [
                    *self.people.faults(weekly, "hours_per_week", rule),
                    *self.leave.faults(daily, "hours", f"is a day's, so it {rule}"),
                ]
            )


def working_week(tables: Tables) -> str:
    """Monday to Friday and any other day on which somebody works, as a numpy week mask."""
    weeks = {"1111100", *tables["people"]["work_days"]}
    return "".join(max(days) for days in zip(*weeks, strict=True))


def _days_in(unit: str | None, days_a_week: int) -> float:
    return _WEEKS_IN[unit] * days_a_week if unit in _WEEKS_IN else 1.0
