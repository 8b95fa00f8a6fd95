"""Time as this model counts it: periods of its own unit, from the start of today."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import Fault, InputError
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.firm.time.slots import days_in_unit
from consultplan.intake import limits
from consultplan.intake.cells.kinds import When
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError
from consultplan.intake.outline import Outline
from consultplan.intake.table import Moments

A_MONDAY = date(2001, 1, 1)
"""Stands in for the start of a calendar that has none."""
TEN_YEARS = {"workday": 2610, "week": 522, "month": 120}
"""How far ahead absences are read, in periods of each unit."""
FAR_OFF = 50_000
"""Periods beyond which a time is not turned into a date."""


@dataclass(frozen=True)
class WorkCalendar(Calendar):
    """A calendar that knows the working day for a date, whatever its unit."""

    def working_day(self, days: np.ndarray) -> np.ndarray:
        """Each day, or the last working day before it."""
        return np.busday_offset(days, 0, roll="backward", weekmask=self.week)

    def period_from(self, days: np.ndarray) -> np.ndarray:
        """The period in which work could begin on each day: after a weekend, the next."""
        return self.period_of(np.busday_offset(days, 0, roll="forward", weekmask=self.week))


@dataclass(frozen=True)
class Timeline:
    """Converts between the dates and periods of the tables, and periods from today."""

    calendar: WorkCalendar
    numbering: Calendar
    """What period numbers in the firm's tables count in."""
    today: int
    """Periods of `calendar` that are over."""
    dated: bool
    noun: str

    @classmethod
    def of(cls, outline: Outline, unit: str | None, today: str | None, week: str) -> Timeline:
        """The timeline for `--unit` and `--today`. `week` marks working days, Monday first."""
        theirs = outline.calendar.unit
        own = _working(unit or theirs or "day")
        converts = theirs is not None and _working(theirs) != own
        number, day = _parse_today(today, outline.date_order)
        start = outline.calendar.start or day
        # Weeks can be turned into days without real dates, but only by way of some.
        origin = start or (A_MONDAY if converts else None)
        calendar = WorkCalendar(0, own, origin, week)
        over = int(calendar.period_from(np.array(day, "datetime64[D]"))) if day else number - 1
        if not 0 <= over <= limits.PERIODS:
            rule = f"must lie within {limits.PERIODS:,} periods from the calendar's start"
            raise InputError(Fault(rule, "--today", value=today))
        calendar = replace(calendar, periods=over + 1 + TEN_YEARS[own if origin else "workday"])
        numbering = Calendar(calendar.periods, theirs, origin) if converts else calendar
        noun = calendar.noun if unit or theirs or start else "period"
        return cls(calendar, numbering, over, start is not None, noun)

    def tomorrow(self) -> Timeline:
        """The same timeline, one period on."""
        return replace(self, today=self.today + 1)

    @property
    def converts(self) -> bool:
        """Whether the tables number their periods in another unit than ours."""
        return self.numbering.unit != self.calendar.unit

    @property
    def share_of_their_period(self) -> float:
        """One of our periods, as a share of one of the firm's calendar."""
        days = self.calendar.week.count("1")
        return days_in_unit(self.calendar.unit, days) / days_in_unit(self.numbering.unit, days)

    def openings(self, cells: Moments) -> np.ndarray:
        """The time at which each cell's date or period begins; NaN for blanks."""
        times, days = self._own(cells.number - 1), cells.day
        if (dated := ~np.isnat(days)).any():
            times[dated] = self.calendar.period_from(days[dated])
        return times - self.today

    def closings(self, cells: Moments) -> np.ndarray:
        """The time at which each cell's date or period ends; NaN for blanks."""
        times, days = self._own(cells.number.copy()), cells.day
        if (dated := ~np.isnat(days)).any():
            times[dated] = self.calendar.period_of(days[dated]) + 1
        return times - self.today

    def _own(self, elapsed: np.ndarray) -> np.ndarray:
        """Periods of the firm's calendar, which may be fractional, as periods of ours."""
        if not self.converts:
            return elapsed
        whole, part = np.divmod(np.clip(np.nan_to_num(elapsed), -FAR_OFF, FAR_OFF), 1)
        before, after = (
            self.calendar.period_of(self.numbering.first_day(n) - ONE_DAY) + 1
            for n in (whole, whole + 1)
        )
        return np.where(np.isnan(elapsed), np.nan, before + part * (after - before))

    def end_dates(self, periods: ArrayLike) -> np.ndarray:
        """The last working day of the period that ends so long after the start of today."""
        last_day = self.calendar.last_day(np.ceil(periods).astype(np.int64) + self.today - 1)
        return self.calendar.working_day(last_day).astype(str).astype(object)

    def label(self, periods: float) -> str:
        """A finish time for people: its date or, without dates, the periods to go."""
        if self.dated and abs(periods) <= FAR_OFF:
            return str(self.end_dates([periods])[0])
        return f"{self.noun} {round(periods, 2):,.12g}"

    @property
    def now(self) -> str:
        """Today as `--today` takes it."""
        return self.calendar.label(self.today) if self.dated else str(self.today + 1)

    @property
    def now_in_words(self) -> str:
        """Today as the opening of a sentence, such as "On 2027-03-01" or "This week"."""
        if self.dated:
            return f"On {self.now}" if self.noun == "day" else f"In the {self.noun} from {self.now}"
        if self.today:
            return f"In period {self.now}"
        return "Today" if self.noun == "day" else f"This {self.noun}"


def _working(unit: str) -> str:
    return "workday" if unit == "day" else unit


def _parse_today(text: str | None, date_order: str | None) -> tuple[int, date | None]:
    style = replace(PLAIN_STYLE, day_first=date_order == "dmy" if date_order else None)
    try:
        number, day = When().parse(text or "1", style)
    except CellError as error:
        raise InputError(Fault(str(error), "--today", value=text)) from None
    return (1, np.datetime64(int(day), "D").item()) if np.isnan(number) else (int(number), None)
