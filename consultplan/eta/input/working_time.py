"""How much of a full period's work each person has time for."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from consultplan.eta.completion.profile import Floats
from consultplan.firm.facts import FirmFacts
from consultplan.firm.time.contracts import DAYS_OF_ONE_FTE
from consultplan.firm.time.slots import days_in_unit

NEARLY = 0.02
"""A day this close to a full one is full: months of equal hours differ that much in their days."""
SOLID = 1e-3
"""Somebody with less of their time free than this is booked solid, but for rounding."""


class WorkingTime:
    """Days and hours, each counted once: a person's days in a period, times their day's length."""

    def __init__(self, firm: FirmFacts) -> None:
        self.firm, self.attendance, self.calendar = firm, firm.attendance, firm.calendar
        self.gross, self.present = self.attendance.hours()
        people = firm.tables["people"]
        self._has_hours = (
            people.filled("hours") | people.filled("hours_per_week") | people.filled("fte")
        )
        self._own_effort = people.filled("effort_factor")
        self._days = np.array([self.attendance.days_a_week(n) for n in range(len(people))])
        self.by_day = self.calendar.unit == "workday" and self.calendar.start is not None

    @cached_property
    def _day_hours(self) -> Floats:
        """[person, period]: the hours in one of their days."""
        days = np.array([days_in_unit(self.calendar.unit, n) for n in self._days.tolist()])
        return np.asarray(self.gross / days.reshape(-1, 1))

    @cached_property
    def _full_week(self) -> tuple[float, int]:
        """The hours of a full day, and the days of a full week.

        Where the longest week stands in for a full one, a week of four days has full days.
        """
        tables, week = self.firm.tables, self.attendance.working_week
        if tables.format == 1 and not tables.conventions.working_week:
            weeks = [self._usual_day(n) * days for n, days in enumerate(self._days.tolist())]
            if (longest := self._has_hours & np.isclose(weeks, week, NEARLY)).any():
                days = int(self._days[longest].max())
                return week / days, max(days, DAYS_OF_ONE_FTE)
        return week / DAYS_OF_ONE_FTE, DAYS_OF_ONE_FTE

    def _usual_day(self, person: int) -> float:
        hours = self._day_hours[person]
        return float(hours[hours > 0].mean()) if hours.any() else 0.0

    @property
    def period_days(self) -> float:
        """The working days in a full period."""
        return days_in_unit(self.calendar.unit, self._full_week[1])

    @property
    def period_hours(self) -> float:
        """The hours in a full period."""
        return self._full_week[0] * self.period_days

    def usual(self, person: int) -> Floats:
        """By period: their share of a full one, were they never absent.

        A stated `effort_factor` is part of their speed, and stands in for the length of their day.
        """
        day, week = self._full_week
        length = self._day_hours[person] / day
        length = np.where(np.abs(length - 1) <= NEARLY, 1.0, length)
        unstated = not self._has_hours[person] and self._usual_day(person) * DAYS_OF_ONE_FTE
        if self._own_effort[person] or np.isclose(unstated, self.attendance.working_week):
            length = (length > 0).astype(float)
        # Where single days cannot be told apart, a short week slows every period alike.
        return np.round(length * (1.0 if self.by_day else self._days[person] / week), 9)

    def free(self, person: int, booked: Floats, effort: float) -> Floats:
        """By period: the part of their `share` that these booked hours leave.

        An `effort_factor` has set some of their time aside already, and bookings fill that first.
        """
        present = self.present[person]
        left = 1 - booked / np.where(present > 0, present, np.inf)
        room = np.maximum(self._day_hours[person] / self._full_week[0] / effort, 1)
        left = np.minimum(left * (room if self._own_effort[person] else 1), 1)
        return np.where(left > SOLID, left, 0.0)

    def share(self, person: int) -> Floats:
        """By period: the same, less their absences."""
        gross = self.gross[person]
        return np.asarray(self.usual(person) * self.present[person] / np.where(gross > 0, gross, 1))
