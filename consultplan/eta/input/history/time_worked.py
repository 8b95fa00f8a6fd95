"""How much of a stretch of the past was working time: holidays, leave and days off are not."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from consultplan.eta.completion.profile import Floats
from consultplan.eta.input.timeline import A_MONDAY, Timeline
from consultplan.eta.input.working_time import WorkingTime
from consultplan.firm.facts import FirmFacts
from consultplan.intake.table import Table

MOST_DAYS = 7_800
"""Absences are read for the last thirty years of a history. Earlier days all count as work."""


class PastTime:
    """The past in *ticks*: working days if the history has dates, and otherwise periods."""

    def __init__(self, timeline: Timeline, now: WorkingTime, dated: bool) -> None:
        self._timeline, self._now, self.dated = timeline, now, dated
        calendar = timeline.calendar
        self._days = replace(calendar, unit="workday", start=calendar.start or A_MONDAY)
        self.tick = 1 / now.period_days if dated else 1.0
        """The periods in a tick."""
        self.period_hours = now.period_hours
        self._people = {name: n for n, name in enumerate(now.firm.person_names)}
        self._time, self._first, self._known = now, 0, timeline.today
        self._totals: dict[int | None, Floats] = {}

    def ticks(self, table: Table, column: str) -> Floats:
        """A column of dates or period numbers; NaN for blanks."""
        ticks, days = np.floor((table[column] - 1) / self.tick), table.dates(column)
        if (dated := ~np.isnat(days)).any():
            ticks[dated] = self._days.period_of(days[dated])
        return np.asarray(ticks)

    @property
    def today(self) -> float:
        """The tick at which the forecast starts; NaN if the history cannot be set against that."""
        timeline = self._timeline
        if not (self.dated and timeline.dated):
            return np.nan
        return float(self._days.period_from(timeline.calendar.first_day(timeline.today)))

    def cover(self, first: int, last: int) -> None:
        """Read everyone's absences between these ticks, before asking for `worked`."""
        if not self.dated:
            return
        timeline, self._first = self._timeline, max(first, last - MOST_DAYS)
        self._known = last - self._first + 1
        begin, after = self._days.first_day([self._first, last + 7]).tolist()
        # Without a start, period numbers in `leave` lie ahead, and so after all of the history.
        numbering = (
            timeline.numbering if timeline.dated else replace(timeline.numbering, start=after)
        )
        calendar = replace(self._days, periods=self._known, start=begin)
        self._time = WorkingTime(FirmFacts(self._now.firm.tables, calendar, numbering=numbering))

    def worked(self, person: str | None, begin: int, end: int) -> float:
        """The full ticks that somebody put in from `begin` up to `end`.

        For nobody in `people`, only firm-wide holidays are taken off. Work that is recorded on
        days off alone is taken at its word, for one tick.
        """
        who = self._people.get(person or "")
        if who not in self._totals:
            self._totals[who] = np.append(0.0, np.cumsum(1 - self._shares(who)[: self._known]))
        lost, known = self._totals[who], self._known
        first, last = (min(max(tick - self._first, 0), known) for tick in (begin, end))
        return round(end - begin - float(lost[last] - lost[first]), 9) or min(end - begin, 1.0)

    def _shares(self, who: int | None) -> Floats:
        time, periods = self._time, np.arange(self._time.calendar.periods)
        if who is None:
            return np.where(np.isin(periods, time.attendance.closed_periods()), 0.0, 1.0)
        # Work from before their `start` was done under an earlier contract.
        slots, (joined, left) = time.attendance.first_slot(periods), time.attendance.employed[who]
        return np.where((slots >= joined) & (slots < left), time.share(who), time.usual(who))
