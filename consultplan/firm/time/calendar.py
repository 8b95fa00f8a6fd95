"""Periods and the dates that they cover. In code, periods count from 0; in files, from 1."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import Fault, InputError
from consultplan.intake.instance import Instance
from consultplan.intake.table import Table

ONE_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Calendar:
    """`day` counts every day, and `workday` only Monday to Friday."""

    periods: int
    unit: str | None = None
    start: date | None = None

    @classmethod
    def of(cls, instance: Instance) -> "Calendar":
        """The instance's own calendar, which must say how many periods it has."""
        outline = instance.calendar
        if outline.periods is None:
            raise InputError([*instance.outline.faults, *missing_periods(instance)])
        return cls(outline.periods, outline.unit, outline.start)

    @property
    def noun(self) -> str:
        """What a period is called in a sentence."""
        return {None: "period", "workday": "day"}.get(self.unit, str(self.unit))

    def first_day(self, period: ArrayLike) -> np.ndarray:
        """Also for periods before and after the calendar."""
        start, number = np.datetime64(self.start, "D"), np.asarray(period, dtype=np.int64)
        if self.unit == "workday":
            return np.busday_offset(start, number, roll="forward")
        if self.unit != "month":
            return start + number * (7 if self.unit == "week" else 1) * ONE_DAY
        month = start.astype("datetime64[M]")
        into_month = start - month.astype("datetime64[D]")
        last_day = (month + number + 1).astype("datetime64[D]") - ONE_DAY
        return np.minimum((month + number).astype("datetime64[D]") + into_month, last_day)

    def last_day(self, period: ArrayLike) -> np.ndarray:
        """The day before the next period begins."""
        return self.first_day(np.asarray(period) + 1) - ONE_DAY

    def period_of(self, days: np.ndarray) -> np.ndarray:
        """The period that holds each date; a weekend belongs to the workday before it."""
        start = self.first_day(0)
        if self.unit == "workday":
            return np.busday_count(start, np.busday_offset(days, 0, roll="backward"))
        if self.unit != "month":
            return (days - start).astype(np.int64) // (7 if self.unit == "week" else 1)
        months = (days.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(np.int64)
        return months - (days < self.first_day(months))

    def periods_in(self, table: Table, column: str) -> np.ndarray:
        """A period-or-date column as periods from 0, with NaN for blanks."""
        periods, days = table[column] - 1, table.dates(column)
        if (dated := ~np.isnat(days)).any():
            periods[dated] = self.period_of(days[dated])
        return periods

    def days_in(self, table: Table, column: str, closing: bool = False) -> np.ndarray:
        """A period-or-date column as dates: a period gives its first day, or its last."""
        days, numbered = table.dates(column), ~np.isnan(table[column])
        day_of = self.last_day if closing else self.first_day
        days[numbered] = day_of(table[column][numbered] - 1)
        return days

    def label(self, period: int) -> str:
        """For tables and axes: the first day, or the number."""
        return str(self.first_day(period)) if self.start else str(period + 1)

    @property
    def labels(self) -> list[str]:
        """The `label` of every period."""
        return [self.label(period) for period in range(self.periods)]

    def phrase(self, period: int) -> str:
        """For sentences: `week 3 (2027-01-18)`."""
        return f"{self.noun} {period + 1}" + (f" ({self.label(period)})" if self.start else "")

    def columns(self, periods: ArrayLike, name: str = "period") -> dict[str, Any]:
        """Output columns for periods from 0: the number from 1 and, with a start, the date."""
        numbers = np.asarray(periods, dtype=np.int64)
        if not self.start:
            return {name: numbers + 1}
        distinct, which = np.unique(numbers, return_inverse=True)
        dates = self.first_day(distinct).astype(str).astype(object)[which]
        return {name: numbers + 1, f"{name}_start": dates}


def missing_periods(instance: Instance) -> list[Fault]:
    """A fault if the calendar has no length, unless a bad one has been reported already."""
    if instance.calendar.periods is not None or any(
        fault.column == "periods" for fault in instance.outline.faults
    ):
        return []
    return [Fault("this command needs `calendar: {periods: N}`", instance.label)]
