"""Ranges of dates, and lengths of time, as periods of the calendar.

A range is held as [first slot, end slot). A *slot* is a day counted from the calendar's first or,
in a calendar without a start, a period. Slots may lie outside the calendar.
"""

from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.intake import limits
from consultplan.intake.conventions import TimeSpan

WEEKS_IN = {"day": 1 / 5, "workday": 1 / 5, "week": 1.0, "month": 52 / 12}
"""Working weeks in a period of each unit."""
_DAYS_IN = {"day": 1.0, "workday": 7 / 5, "week": 7.0, "month": 365.25 / 12}


class Pieces(NamedTuple):
    """Ranges cut at the edges of periods."""

    owner: np.ndarray
    """The range that each piece is part of."""
    period: np.ndarray
    days: np.ndarray
    """The firm's working days in it."""


def days_in_span(span: TimeSpan) -> np.timedelta64:
    """The whole days that pass in a length of time that names its unit."""
    return round(span.amount * _DAYS_IN[span.unit]) * ONE_DAY


def periods_in_span(span: TimeSpan, calendar: Calendar) -> float:
    """The periods that pass in a length of time. A calendar with no unit counts as weeks."""
    if span.unit == "period":
        return span.amount
    return span.amount * _DAYS_IN[span.unit] / _DAYS_IN[calendar.unit or "week"]


def periods_of(spans: np.ndarray, calendar: Calendar) -> np.ndarray:
    """[range, 2]: the first and last period of each range."""
    slots = spans.astype(np.int64) - [0, 1]
    return calendar.period_of(calendar.first_day(0) + slots * ONE_DAY) if calendar.start else slots


def whole_periods(first: np.ndarray, last: np.ndarray, attendance: Attendance) -> np.ndarray:
    """The ranges from the start of each `first` period to the end of each `last`."""
    return np.column_stack([attendance.first_slot(first), attendance.first_slot(last + 1)])


def counted_out(lengths: np.ndarray, source: str) -> tuple[np.ndarray, np.ndarray]:
    """Each position repeated by its length, and the count from 0 within each repeat."""
    refuse_too_many(lengths, source)
    owner = np.repeat(np.arange(lengths.size), lengths)
    return owner, np.arange(owner.size) - (np.cumsum(lengths) - lengths)[owner]


def refuse_too_many(lengths: np.ndarray, source: str) -> None:
    """Ranges count against the row limit by the periods that they hold."""
    if lengths.sum() > limits.ROWS:
        rule = f"spreads over more than the limit of {limits.ROWS:,} rows"
        raise InputError(Fault(rule, source))


def cut_by_period(spans: np.ndarray, attendance: Attendance, source: str) -> Pieces:
    """The part of each range that falls in each of its periods."""
    first, last = periods_of(spans, attendance.calendar).T
    owner, offset = counted_out(last - first + 1, source)
    period = first[owner] + offset
    whole, own = whole_periods(period, period, attendance), spans.astype(np.int64)[owner]
    begin, end = np.maximum(whole[:, 0], own[:, 0]), np.minimum(whole[:, 1], own[:, 1])
    return Pieces(owner, period, attendance.firm_days(begin, end))
