"""Periods and the dates that they cover. In code, periods count from 0; in files, from 1."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import Fault, InputError
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.instance import Instance
from consultplan.intake.table import Table

ONE_DAY, ONE_MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
WEEKDAYS = "1111100"


@dataclass(frozen=True)
class Calendar:
    """`day` counts every day, and `workday` only those of `week`."""

    periods: int
    unit: str | None = None
    start: date | None = None
    week: str = WEEKDAYS
    """A numpy week mask, Monday first."""
    _: KW_ONLY
    rolled: int = 0
    """The periods by which `--today` moved it on. The file's period 1 is `-rolled` here."""
    origin: date | None = None
    """The file's own start, if it was rolled: months from a 31st stay months from a 31st."""

    @classmethod
    def of(cls, instance: Instance, periods: int | None = None) -> "Calendar":
        """The instance's own calendar, which must say how many `periods` it has if we do not."""
        outline = instance.calendar
        if (periods := outline.periods or periods) is None:
            raise InputError([*instance.outline.faults, *missing_periods(instance)])
        week = own_week(instance) if outline.unit == "workday" else WEEKDAYS
        return cls(
            periods, outline.unit, outline.start, week, rolled=outline.rolled, origin=outline.origin
        )

    @property
    def noun(self) -> str:
        """What a period is called in a sentence."""
        return {None: "period", "workday": "day"}.get(self.unit, str(self.unit))

    def first_day(self, period: ArrayLike) -> np.ndarray:
        """Also for periods before and after the calendar."""
        start, number = np.datetime64(self.start, "D"), np.asarray(period, dtype=np.int64)
        if self.unit == "workday":
            return np.busday_offset(start, number, roll="forward", weekmask=self.week)
        if self.unit != "month":
            return start + number * (7 if self.unit == "week" else 1) * ONE_DAY
        month = start.astype("datetime64[M]") + number * ONE_MONTH
        anchor = np.datetime64(self.origin or self.start, "D")
        into_month = anchor - anchor.astype("datetime64[M]").astype("datetime64[D]")
        last_day = (month + ONE_MONTH).astype("datetime64[D]") - ONE_DAY
        return np.minimum(month.astype("datetime64[D]") + into_month, last_day)

    def last_day(self, period: ArrayLike) -> np.ndarray:
        """The day before the next period begins."""
        return self.first_day(np.asarray(period) + 1) - ONE_DAY

    def period_of(self, days: np.ndarray) -> np.ndarray:
        """The period that holds each date; a weekend belongs to the workday before it."""
        start = self.first_day(0)
        if self.unit == "workday":
            worked = np.busday_offset(days, 0, roll="backward", weekmask=self.week)
            return np.busday_count(start, worked, weekmask=self.week)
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


def week_mask(weeks: Iterable[str]) -> str:
    """The days on which anybody works; if fewer than five, Monday to Friday as well."""
    worked = {day for week in weeks for day, mark in enumerate(week) if mark == "1"}
    worked |= set(range(5)) if len(worked) < 5 else set()
    return "".join("1" if day in worked else "0" for day in range(7))


def own_week(instance: Instance) -> str:
    """Under format 2, the working days of a firm that rests on one of Monday to Friday."""
    if instance.format == 1 or not (people := instance.raw("people")):
        return WEEKDAYS
    column = instance.outline.schemas["people"].column("work_days")
    week = week_mask(parse_column(people, column, {}, True)[0])
    return WEEKDAYS if week.startswith("11111") else week


def missing_periods(instance: Instance) -> list[Fault]:
    """A fault if the calendar has no length, unless a bad one has been reported already."""
    if instance.calendar.periods is not None or any(
        fault.column == "periods" for fault in instance.outline.faults
    ):
        return []
    return [Fault("this command needs `calendar: {periods: N}`", instance.label)]
