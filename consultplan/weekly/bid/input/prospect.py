"""An open deal, and the starts that are weighed for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.spread import cut_by_period
from consultplan.weekly.bid.input.lookahead import Lookahead


@dataclass(frozen=True)
class Prospect:
    """A *start* is the period of its step 1. The deal moves whole, with its dated rows."""

    ahead: Lookahead
    project: int

    @property
    def firm(self) -> Firm:
        """The firm on the longer calendar."""
        return self.ahead.firm

    @property
    def name(self) -> str:
        """As `projects` spells it."""
        return self.firm.projects.names[self.project]

    @property
    def fee(self) -> float:
        """Its `revenue`, or NaN."""
        return float(self.firm.projects.terms.revenue[self.project])

    @property
    def is_priced(self) -> bool:
        """It has a fee, or all its hours have bill rates."""
        billing = self.ahead.problem.billing
        return bool(billing.fixed[self.project] or not billing.unrated[self.project])

    @cached_property
    def demand(self) -> Demand:
        """Its packages, where they fall if it is not moved."""
        demand = self.firm.demand
        return demand[(demand.project == self.project) & (demand.size.mean > 0)]

    @cached_property
    def starts(self) -> list[int]:
        """From the first that the client allows, to the end of its window or of the calendar."""
        projects, j = self.firm.projects, self.project
        last = max(self.ahead.periods - 1, projects.latest[j], projects.start[j])
        room = self.firm.calendar.periods - projects.length[j]
        periods = np.arange(projects.earliest[j], max(min(last, room), projects.earliest[j]) + 1)
        slot = self.firm.attendance.first_slot
        worked = self.firm.attendance.firm_days(slot(periods), slot(periods + 1)) > 0
        return (periods[worked] if worked.any() else periods).tolist()

    def shift(self, start: int) -> int:
        """The periods by which that start moves it."""
        return start - int(self.firm.projects.start[self.project])

    def label(self, start: int) -> str:
        """Its first day at that start, or the period's number in a calendar without dates."""
        if not self.firm.calendar.start:
            return str(start + 1 + self.firm.calendar.rolled)
        first, end = self.firm.attendance.first_slot(np.array([start, start + 1]))
        return str(self.ahead.problem.timeline.date(min(first + self._offset, end - 1)))

    def phrase(self, start: int) -> str:
        """`on 2027-01-25` or `in week 4`."""
        calendar = self.firm.calendar
        return f"{'on' if calendar.start else f'in {calendar.noun}'} {self.label(start)}"

    @property
    def _offset(self) -> int:
        """Days from the beginning of its first period to its first dated work."""
        table, j = self.ahead.problem.timetable, self.project
        return int(table.first_offset[j]) if table.first[j] == self.firm.projects.start[j] else 0

    @property
    def is_open_ended(self) -> bool:
        """Nothing says by when it must start."""
        return bool(self.firm.projects.open_ended[self.project])

    @property
    def has_due_date(self) -> bool:
        """A stated `due` is a promise, which stays where it is when the deal moves."""
        rows = self.firm.projects.terms.rows
        return bool(rows.given and rows.filled("due")[self.project])

    def in_window(self, start: int) -> bool:
        """The client allows it. A start that misses `due` is allowed only at a `late_cost`."""
        if self.misses_due(start) and not self.ahead.problem.timetable.late_cost[self.project]:
            return False
        return self.is_open_ended or start <= self.latest

    def misses_due(self, start: int) -> bool:
        """From that start it ends after its stated `due`, even if all goes to plan."""
        table, j = self.ahead.problem.timetable, self.project
        return bool(self.has_due_date and table.last[j] + self.shift(start) > table.due[j])

    @cached_property
    def latest(self) -> int:
        """Dated rows pin a deal in other commands, but here its `latest_start` stands."""
        latest = max(self.firm.projects.latest[self.project], self.starts[0])
        return int(np.fmax(self.written_latest, latest))

    @property
    def written_latest(self) -> float:
        """The period of its `latest_start`, which may have passed; NaN if it has none."""
        rows = self.firm.projects.terms.rows
        return float(self.firm.calendar.periods_in(rows, "latest_start")[self.project])

    def hours_at(self, start: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each piece of its work at that start: a package of its row, its period and its hours.

        Dated rows are laid out again, since they follow the days on which the firm works.
        """
        firm, demand, shift = self.firm, self.demand, self.shift(start)
        stepped = ~firm.rows.dated[demand.row] | (shift + firm.projects.slid[self.project] == 0)
        parts = [
            (np.flatnonzero(stepped), demand.period[stepped] + shift, demand.size.mean[stepped])
        ]
        if not stepped.all():
            parts.append(self._dated_hours(np.flatnonzero(~stepped), start))
        package, period, hours = map(np.concatenate, zip(*parts, strict=True))
        return package, np.clip(period, 0, firm.calendar.periods - 1), hours

    def _dated_hours(
        self, packages: np.ndarray, start: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        firm, demand, attendance = self.firm, self.demand[packages], self.firm.attendance
        rows, first, row = np.unique(demand.row, return_index=True, return_inverse=True)
        written = start - self.shift(start) - firm.projects.slid[self.project]
        moved = np.diff(attendance.first_slot(np.array([written, start])))
        spans = firm.rows.span[rows]
        owner, period, days = cut_by_period(spans + moved, attendance, self.name)
        # A total keeps its hours, and a rate its hours a working day.
        before = attendance.firm_days(*spans.astype(np.int64).T)
        days = np.where(
            (np.bincount(owner, days) == 0)[owner] & ~demand.rate[first][owner], 1, days
        )
        over = np.where(demand.rate[first], before, np.bincount(owner, days))
        hours = days * (np.bincount(row, demand.size.mean) / np.maximum(over, 1e-12))[owner]
        return packages[first][owner][hours > 0], period[hours > 0], hours[hours > 0]
