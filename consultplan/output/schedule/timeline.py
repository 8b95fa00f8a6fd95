"""A calendar's periods, in the words and dates that staff read."""

from datetime import date
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from consultplan.firm.time.calendar import Calendar

# Not strftime, whose names follow the machine's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")


class LevelRun(NamedTuple):
    """Neighbouring periods with one value."""

    first: int
    last: int
    value: float


def level_runs(values: np.ndarray) -> list[LevelRun]:
    """The runs of equal values, less those of 0."""
    edges = np.flatnonzero(np.diff(values, prepend=np.nan, append=np.nan)).tolist()
    return [LevelRun(at, end - 1, float(values[at])) for at, end in pairwise(edges) if values[at]]


def day_in_words(day: date, year: bool = False) -> str:
    """`4 Jan`, or `4 Jan 2027`."""
    return f"{day.day} {_MONTHS[day.month - 1]}" + f" {day.year}" * year


class PeriodWords:
    """Without dates, periods go by their numbers in the instance, which `--today` leaves alone."""

    def __init__(self, calendar: Calendar, open_slots: np.ndarray, slot_period: np.ndarray) -> None:
        self.calendar, self.noun, self.dated = calendar, calendar.noun, bool(calendar.start)
        self.periods = range(calendar.periods)
        self.starts: list[date] = calendar.first_day(self.periods).tolist() if self.dated else []
        self._open_slots, self._slot_period = open_slots, slot_period
        self._years = self.dated and (self.starts[-1] - self.starts[0]).days > 330

    def number(self, period: int) -> int:
        """What the instance calls the period."""
        return period + self.calendar.rolled + 1

    def name(self, period: int) -> str:
        """A period alone: `4 Jan 2027` or `Week 3`."""
        if self.dated:
            return day_in_words(self.starts[period], year=True)
        return f"{self.noun.capitalize()} {self.number(period)}"

    def heading(self, period: int) -> str:
        """The few letters above a column, which stand under its `band`."""
        if not self.dated:
            return str(self.number(period))
        day = self.starts[period]
        if self.noun == "month":
            return _MONTHS[day.month - 1] if day.day == 1 else day_in_words(day)
        return f"{_WEEKDAYS[day.weekday()]} {day.day}" if self.noun == "day" else str(day.day)

    def bands(self, periods: range) -> list[tuple[str, int]]:
        """The months, or years, above these columns, each with its width."""
        if not self.dated:
            return [(self.noun.capitalize(), len(periods))]
        names = (
            str(day.year) if self.noun == "month" else f"{_MONTHS[day.month - 1]} {day.year}"
            for day in self.starts[periods.start : periods.stop]
        )
        return [(name, len(list(same))) for name, same in groupby(names)]

    def days(self, first: int, last: int, present: np.ndarray | None = None) -> tuple[date, date]:
        """The first and last day of these periods on which somebody, or anybody, is in."""
        begin, end = np.searchsorted(self._slot_period, [first, last + 1]).tolist()
        worked = np.flatnonzero((self._open_slots if present is None else present)[begin:end])
        slots = begin + worked[[0, -1]] if worked.size else np.array([begin, end - 1])
        return tuple((np.datetime64(self.starts[0]) + slots).tolist())

    def span(self, first: int, last: int, present: np.ndarray | None = None) -> str:
        """`4 Jan – 26 Mar`, or `weeks 3–5`."""
        if self.dated:
            return self.between(*self.days(first, last, present))
        if first == last:
            return f"{self.noun} {self.number(first)}"
        return f"{self.noun}s {self.number(first)}–{self.number(last)}"

    def slots(self, first: int, last: int) -> str:
        """The same for days of the calendar or, without dates, for its periods."""
        if not self.dated:
            return self.span(first, last)
        return self.between(*(np.datetime64(self.starts[0]) + np.array([first, last])).tolist())

    def between(self, first: date, last: date) -> str:
        """Two days in words, with years only where the calendar is long enough to need them."""
        if first != last and first.replace(day=1) == last.replace(day=1):
            return f"{first.day}–{day_in_words(last, self._years)}"
        return " – ".join(day_in_words(day, self._years) for day in dict.fromkeys((first, last)))
