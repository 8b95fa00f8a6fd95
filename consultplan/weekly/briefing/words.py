"""Dates, sums and chances as people say them."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.firm.time.attendance import working_week
from consultplan.firm.time.calendar import Calendar
from consultplan.notes import Confidential
from consultplan.wording import count, percent

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DATED = re.compile(
    r"(?:\b(?:week|month|day) \d+ \((?P<period>{0})\))|{0}".format(r"\d{4}-\d\d-\d\d")
)
_SOON = {"week": 4, "month": 1, "workday": 20, "day": 28}


@dataclass(frozen=True)
class DateWords:
    """A date shows its year only if the plan begins in another. Without dates, periods do."""

    calendar: Calendar
    week: str
    """The days on which the firm works, as a numpy week mask."""

    @classmethod
    def of(cls, firm: Firm) -> "DateWords":
        """In that firm's calendar."""
        return cls(firm.calendar, working_week(firm.tables))

    def day(self, value: Any, year: bool = False) -> str:
        """`26 Mar` for an ISO date, `week 3` for a period's number, and blank for neither."""
        if pd.isna(value):
            return ""
        if "-" not in str(value)[1:]:
            return f"{self.calendar.noun} {int(float(value))}"
        day, start = date.fromisoformat(str(value)), self.calendar.start
        other_year = year or start is None or abs((day - start).days) > 270
        return f"{day.day} {_MONTHS[day.month - 1]}" + f" {day.year}" * other_year

    def begins(self, period: int, year: bool = False) -> str:
        """The first day of a period, counted from 0."""
        return self.day(self.calendar.label(period), year)

    def ends(self, period: int, year: bool = False) -> str:
        """Its last working day, holidays aside."""
        if not self.calendar.start:
            return self.begins(period)
        last = self.calendar.last_day(period)
        if self.calendar.unit != "day":
            last = np.busday_offset(last, 0, roll="backward", weekmask=self.week)
        return self.day(str(last), year)

    def name(self, period: int, year: bool = False) -> str:
        """`the week of 1 Feb`, `1 Feb` for a day, or `week 5`."""
        begins, noun = self.begins(period, year), self.calendar.noun
        return f"the {noun} of {begins}" if self.calendar.start and noun != "day" else begins

    def during(self, period: int) -> str:
        """`in the week of 1 Feb`."""
        return f"{'on' if self.calendar.noun == 'day' else 'in'} {self.name(period)}"

    def span(self, first: int, last: int) -> str:
        """`between 1 Feb and 26 Feb`, or as `during` for one period."""
        if first == last:
            return self.during(first)
        return f"between {self.begins(first)} and {self.ends(last)}"

    def reworded(self, text: str) -> str:
        """A model's sentence, with its dates as the rest of the briefing has them."""

        def spoken(found: re.Match[str]) -> str:
            try:
                day = self.day(found["period"] or found[0])
            except ValueError:  # A name that only looks like a date.
                return found[0]
            whole_period = found["period"] and self.calendar.noun != "day"
            return f"the {self.calendar.noun} of {day}" if whole_period else day

        if isinstance(text, Confidential):
            return Confidential(_DATED.sub(spoken, text), _DATED.sub(spoken, text.public))
        return _DATED.sub(spoken, text)

    def periods(self, number: int) -> str:
        """`3 weeks`."""
        return count(number, self.calendar.noun)

    def coming(self) -> str:
        """`the next 4 weeks` or `the next month`: as far ahead as `soon`."""
        return f"the next {self.periods(self.soon) if self.soon > 1 else self.calendar.noun}"

    def month(self, label: str) -> str:
        """`Mar 2027` for `2027-03`."""
        year, dash, month = label.partition("-")
        return f"{_MONTHS[int(month) - 1]} {year}" if dash else self.day(label).capitalize()

    @property
    def horizon(self) -> str:
        """`4 Jan 2027 to 2 Jul 2027`, or `Week 1 to week 13`."""
        ends = self.begins(0, True), self.ends(self.calendar.periods - 1, True)
        text = " to ".join(dict.fromkeys(ends))
        return text[:1].upper() + text[1:]

    @property
    def soon(self) -> int:
        """About a month, in periods, but no more than the calendar has."""
        return min(_SOON.get(self.calendar.unit or "", 4), self.calendar.periods)


def about(value: float) -> str:
    """An estimate to three figures, such as `647,000`; blank if it is unknown."""
    if pd.isna(value):
        return ""
    digits = math.floor(math.log10(abs(value))) + 1 if value else 0
    return f"{round(value, min(3 - digits, 0)):z,.0f}"


def whole(value: float) -> str:
    """Hours or an agreed sum; blank if it is unknown."""
    return "" if pd.isna(value) else f"{value:z,.0f}"


def between(low: float, high: float) -> str:
    """`120,000 to 180,000`, or one figure if both round to it."""
    return " to ".join(dict.fromkeys((about(low), about(high))))


def spread(low: float, high: float) -> str:
    """As `between`, but blank if that is one figure: beside a mean, it would only repeat it."""
    return "" if about(low) == about(high) else between(low, high)


def chance(share: float) -> str:
    """A simulated chance. It is never called nil or certain by rounding."""
    if pd.isna(share):
        return ""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else percent(share)


def kind_of(row: Any) -> str:
    """`Analytics (Senior)` for a row with a skill and perhaps a grade."""
    grade = getattr(row, "grade", "")
    return f"{row.skill} ({grade})" if isinstance(grade, str) and grade else str(row.skill)
