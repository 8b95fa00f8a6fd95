"""What is settled already: `bookings`, and the hours and starts of a `--from` plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from consultplan.errors import raise_any
from consultplan.eta.completion.profile import Floats
from consultplan.eta.input.staff import Booked
from consultplan.eta.input.timeline import Timeline
from consultplan.firm.facts import FirmFacts
from consultplan.firm.plans.chaining import (
    PERIOD_COLUMNS,
    PORTFOLIO,
    SCHEDULE,
    aligned_periods,
    positions,
)
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.booked_hours import booked_hours, warn_of_barred
from consultplan.firm.work.projects import Projects, read_projects
from consultplan.intake.cells.kinds import NOT_NEGATIVE, Name
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Column, TableSchema
from consultplan.intake.table import Moments

_HOURS = (
    *(Column(name, Name(), "", required=True) for name in ("person", "project")),
    *PERIOD_COLUMNS,
    Column("hours", NOT_NEGATIVE, "", required=True),
)
_TABLES_OF_HOURS = ("assignments", "staffing")
_Entry = tuple[int, str, np.ndarray, Floats]
"""A person, a project, some periods and the hours in each."""


class Commitments:
    """Laid on the timeline's periods, which may be finer or coarser than the firm's own."""

    def __init__(self, instance: Instance, firm: FirmFacts, timeline: Timeline) -> None:
        self.instance, self.firm, self.timeline = instance, firm, timeline
        self.theirs = replace(Calendar.of(instance, 1), start=timeline.calendar.start)
        """The firm's calendar, in which other plans count."""
        self.projects: Projects = read_projects(firm.tables, timeline.numbering, instance)

    def starts(self, used: np.ndarray) -> Floats:
        """By project: when it can begin, in periods from today; NaN where nothing says.

        `used` are the projects that the run goes on to forecast.
        """
        timeline, terms = self.timeline, self.firm.terms
        starts = timeline.openings(terms.earliest_start)
        if (table := terms.rows).given:
            stated = table.filled("start") | table.filled("earliest_start")
            after_close = table.filled("close_date") & ~stated
            if not after_close[used].any():
                self.instance.ignore("projects.close_date")
            first = self.projects.earliest - self.projects.slid
            starts[after_close] = self._opening(first, timeline.numbering)[after_close]
        return starts

    def planned_starts(self) -> Floats:
        """By project: when the `--from` plan starts it; NaN where it does not."""
        plan, starts = self.instance.basis, np.full(len(self.projects), np.nan)
        for schema, column in ((SCHEDULE, "period"), (PORTFOLIO, "start")):
            if plan and plan.has(schema.name):
                table = plan.table(schema)
                periods = aligned_periods(plan, table, self.theirs, column)[0]
                if schema is SCHEDULE:  # steps before its calendar are not listed
                    periods = periods - (table["step"] - 1)
                project = positions(table["project"], self.firm.project_names)
                times = self._opening(periods, self.theirs)
                np.fmin.at(starts, project[project >= 0], times[project >= 0])
                break
        return starts

    def _opening(self, periods: np.ndarray, calendar: Calendar) -> Floats:
        if calendar.start:
            cells = Moments(np.full(len(periods), np.nan), calendar.first_day(periods))
        else:
            cells = Moments(periods + 1.0, np.full(len(periods), "NaT", "datetime64[D]"))
        return self.timeline.openings(cells)

    def hours(self) -> Booked:
        """A plan's hours include the bookings that it kept, so the larger of the two counts."""
        booked = self._summed(self._bookings())
        for person, projects in self._summed(self._planned()).items():
            for name, hours in projects.items():
                own = booked.setdefault(person, {})
                own[name] = np.maximum(own.get(name, 0.0), hours)
        return booked

    def _summed(self, entries: Iterator[_Entry]) -> dict[int, dict[str, Floats]]:
        booked: dict[int, dict[str, Floats]] = {}
        for person, project, periods, hours in entries:
            if project not in (own := booked.setdefault(person, {})):
                own[project] = np.zeros(self.timeline.calendar.periods)
            np.add.at(own[project], periods, hours)
        return booked

    def _bookings(self) -> Iterator[_Entry]:
        if not (self.firm.tables["people"].given and len(table := self.firm.tables["bookings"])):
            return
        entries = booked_hours(table, self.firm.attendance, self.projects, self.instance)
        edges = np.searchsorted(entries.row, np.arange(len(table) + 1))
        person, project = table.index("person"), table.index("project")
        released = self.projects.released[project]
        if len(self.firm.tables["rules"]):
            barred = self.firm.barred[person, project, -1] & ~released
            warn_of_barred(table, np.flatnonzero(barred), self.instance)
            released = released | barred
        for row in np.flatnonzero(~released).tolist():
            own = slice(edges[row], edges[row + 1])
            who = int(person[row]), table["project"][row]
            yield *who, entries.period[own], entries.hours[own]

    def _planned(self) -> Iterator[_Entry]:
        """Each period's hours are spread over the days that the person is in."""
        plan, attendance = self.instance.basis, self.firm.attendance
        name = next((name for name in _TABLES_OF_HOURS if plan and plan.has(name)), None)
        if not (plan and name and self.firm.tables["people"].given):
            return
        table = plan.table(TableSchema(name, "", _HOURS))
        person = positions(table["person"], self.firm.person_names)
        project = positions(table["project"], self.firm.project_names)
        gone = positions(table["project"], self.instance.left_out) >= 0
        raise_any(table.faults((project < 0) & ~gone, "project", "is not in this instance"))
        periods = aligned_periods(plan, table, self.theirs)[0]
        spans = np.column_stack([periods, periods + 1])
        if self.theirs.start:
            spans = (self.theirs.first_day(spans) - attendance.calendar.first_day(0)).astype(int)
        present = {n: attendance.by_slot(n)[1] for n in set(person.tolist()) - {-1}}
        for row in np.flatnonzero((person >= 0) & ~gone & ~self.projects.closed[project]).tolist():
            slots, who = attendance.slots(spans[row]), int(person[row])
            if (weights := present[who][slots]).any():
                hours = table["hours"][row] * weights / weights.sum()
                yield (
                    who,
                    self.firm.project_names[project[row]],
                    attendance.slot_period[slots],
                    hours,
                )
