"""Each row of `projects` as a candidate: its money, its length, its window and its risks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.errors import Fault
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.deadlines import Deadlines
from consultplan.firm.work.projects import Projects
from consultplan.intake.instance import Instance
from consultplan.intake.table import Table
from consultplan.portfolio.input.project import PortfolioProject
from consultplan.portfolio.input.standing import Standing
from consultplan.portfolio.input.workload import Workload
from consultplan.wording import some


@dataclass(frozen=True)
class CandidateReader:
    """Joins what the firm knows of each project to the portfolio's own columns."""

    instance: Instance
    calendar: Calendar
    projects: Projects
    deadlines: Deadlines
    standing: Standing
    workload: Workload

    @property
    def _table(self) -> Table:
        return self.projects.terms.rows

    @cached_property
    def _starts(self) -> np.ndarray:
        """The earliest start, or the one that dates or bookings hold it to."""
        starts = self.projects.earliest.copy()
        starts[list(self.workload.booked_start)] = list(self.workload.booked_start.values())
        return starts

    @cached_property
    def _durations(self) -> np.ndarray:
        """As given, else to its `end` or the last of its work; 0 where nothing tells."""
        to_end = (
            self.calendar.periods_in(self._table, "end") + self.projects.slid + 1 - self._starts
        )
        known = np.fmax(to_end, [self.workload.steps.get(j, 0) for j in range(len(self.projects))])
        return np.where(self._table.filled("duration"), self._table["duration"], known).astype(int)

    def faults(self) -> Iterator[Fault]:
        """Cells that no portfolio can be made from."""
        table = self._table
        yield from table.faults(
            table["revenue"] < 0, "revenue", "must be at least 0; a loss is a `cost`"
        )
        unknown = (self._durations == 0) & (self.standing.out == "") & (self.instance.format == 1)
        yield from table.faults(
            unknown, "duration", "is blank, and the project has no `demand` to tell it"
        )

    def read(self) -> tuple[PortfolioProject, ...]:
        """Every project, with a note of each figure that had to be assumed."""
        found = tuple(self._project(j) for j in range(len(self.projects)))
        table, note, warn = self._table, self.instance.note, self.instance.warn
        no_fee, billed = (
            ~table.filled("revenue"),
            [j in self.workload.billed for j in range(len(found))],
        )
        past = [p.runs_on and p.last + p.duration > self.calendar.periods for p in found]
        for tell, marked, text in (
            (note, [p.first < 0 for p in found], "Taken as under way, with the cost already paid"),
            (
                note,
                ~table.filled("cost"),
                "No `cost`, so the fee counts in full, as pay is owed anyway",
            ),
            (note, no_fee & billed, "No `revenue`, so valued at their hours and bill rates"),
            (
                warn,
                no_fee & ~np.array(billed, dtype=bool),
                "No `revenue`, so taken to earn nothing",
            ),
            (warn, self._durations == 0, "No `duration`, `end` or `demand`, so given one period"),
            (note, past, "Counted in full, but with staff checked only to the calendar's end"),
        ):
            if names := [p.name for p, own in zip(found, marked, strict=True) if own and not p.out]:
                tell(f"{text}: {some(names)}")
        return found

    def _project(self, j: int) -> PortfolioProject:
        table, standing, duration = self._table, self.standing, max(int(self._durations[j]), 1)
        first, last, runs_on = self._window(j, max(duration, self.workload.steps.get(j, 0)))
        return PortfolioProject(
            name=self.projects.names[j],
            cost=float(np.nan_to_num(table["cost"][j])),
            revenue=float(np.nan_to_num(table["revenue"][j], nan=self.workload.billed.get(j, 0.0))),
            duration=duration,
            first=first,
            last=last,
            overrun_cost=float(table["overrun_cost"][j]),
            overrun_duration=int(table["overrun_duration"][j]),
            p_fail=float(table["p_fail"][j]),
            p_delay=float(table["p_delay"][j]),
            p_fail_after_delay=float(table["p_fail_after_delay"][j]),
            mandatory=bool(standing.mandatory[j]),
            out=str(standing.out[j]),
            signed=bool(standing.signed[j]),
            win=float(standing.win[j]),
            due=float(np.nan_to_num(self.deadlines.due[j] + 1, nan=math.inf)),
            late_cost=float(self.deadlines.late_cost[j]),
            runs_on=runs_on,
        )

    def _window(self, j: int, span: int) -> tuple[int, int, bool]:
        """Its first and last start, and whether it may run on past the calendar."""
        projects, periods, first = self.projects, self.calendar.periods, int(self._starts[j])
        if self.standing.out[j]:
            return 0, -1, False
        if first < 0:
            return first, first, self.instance.format > 1
        fixed = projects.begun[j] or j in self.workload.booked_start
        stated = first if fixed else int(projects.latest[j])
        overhangs = self.standing.signed[j] and first + span > periods
        if first < periods and (self.instance.format > 1 or overhangs):
            # A blank `latest_start` must not be a way to move work out of the calendar's sight.
            last = max(stated, periods - span) if projects.open_ended[j] and not fixed else stated
            return first, min(last, periods - 1), True
        last = periods if projects.open_ended[j] and not fixed else stated
        return first, min(last, periods - span), False
