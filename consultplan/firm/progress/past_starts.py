"""When signed work really began, where its window opened before the calendar.

Such work need not have begun as its window opened. Taking that for granted would count the weeks
in which it waited as done. What tells, from the weakest to the strongest: its links, its bookings,
an earlier plan, and the timesheets. Work that has not begun is laid from period 0, whole.
"""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import planned_steps
from consultplan.firm.progress.timesheets import TimeEntries
from consultplan.firm.work.booked_hours import booked_periods
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.spread import periods_of
from consultplan.firm.work.starts import with_extents, with_linked_starts
from consultplan.intake.instance import Instance
from consultplan.intake.saved_plan import SavedPlan


def plan_so_far(instance: Instance) -> SavedPlan | None:
    """The plan that the past went by. Format 1 leaves `--previous` to `staff-projects` itself."""
    counts = instance.format > 1 or instance.has("timesheets")
    return instance.basis or (instance.previous if counts else None)


def with_past_starts(firm: Firm, entries: TimeEntries) -> Firm:
    """The firm with its work where it has run. `firm.demand` is as it was planned."""
    past = _Past(firm, entries)
    if not past.opened.any():
        return firm
    past.firm = replace(firm, looks_back=True)
    past.follow_bookings()
    if plan := plan_so_far(firm.source):
        steps = planned_steps(firm, plan)
        past.follow_plan(*steps)
        past.follow_plan_around_pins(*steps)
    past.wait_for_links(past.firm.demand)
    past.follow_timesheets()
    return past.firm


def after_overdue_work(firm: Firm, work_left: Demand, entries: TimeEntries) -> Firm:
    """The firm with whatever waits for work that runs on past its plan, as `work_left` has it."""
    past = _Past(firm, entries)
    past.wait_for_links(work_left)
    return past.firm


@dataclass
class _Past:
    """Each method moves projects on, and never back."""

    firm: Firm
    entries: TimeEntries

    @property
    def opened(self) -> np.ndarray:
        """[project]: it could have started in the past, or later."""
        projects = self.firm.projects
        found = (projects.earliest < 0) & ~projects.unsigned & ~projects.closed
        return found & (projects.open_ended | (projects.latest > projects.earliest))

    @property
    def in_doubt(self) -> np.ndarray:
        """[project]: and no booking in the calendar says when."""
        found, demand = self.opened, self.firm.demand
        found[demand.project[demand.pinned]] = False
        return found

    @property
    def _first_worked(self) -> np.ndarray:
        """[project]: the start that its first entry implies; infinite without any."""
        real = self.firm.demand[self.firm.demand.size.mean > 0]
        lead_in = np.zeros(len(self.firm.projects))
        owners, first = np.unique(real.project, return_index=True)
        lead_in[owners] = real.step[first]
        return self.entries.first_periods(lead_in.size) - lead_in

    def _start_at(self, start: np.ndarray) -> None:
        projects, demand = self.firm.projects, self.firm.demand
        waited = np.where(self.in_doubt, np.minimum(start, 0) - projects.earliest, 0)
        if not (waited := waited.clip(min=0).astype(int)).any():
            return
        earliest = projects.earliest + waited
        latest = np.maximum(projects.latest, earliest)
        projects = replace(projects, earliest=earliest, latest=latest, start=earliest)
        period = np.maximum(demand.period, earliest[demand.project] + demand.step)
        self.firm = replace(self.firm, projects=projects, demand=replace(demand, period=period))

    def follow_bookings(self) -> None:
        """Bookings that are over still hold a project where they did, as early as they allow."""
        firm, table = self.firm, self.firm.tables["bookings"]
        if not len(table):
            return
        projects = with_extents(firm.projects, firm.demand, firm.calendar)
        first, last = booked_periods(table, firm.attendance, projects).T
        pins = (first < 0) & ((table["exact"] != 1) | table.filled("step"))
        project, (begin, end, named) = (
            table.index("project")[pins],
            np.full((3, len(projects)), np.nan),
        )
        np.fmin.at(begin, project, first[pins])
        np.fmax.at(end, project, last[pins])
        np.fmin.at(named, project, (first + 1 - table["step"])[pins])
        start = np.where(np.isnan(named), np.minimum(begin, end + 1 - projects.length), named)
        self._start_at(np.minimum(np.nan_to_num(start, nan=-np.inf), projects.latest))

    def follow_plan(self, project: np.ndarray, step: np.ndarray, period: np.ndarray) -> None:
        """A step has run when the plan said, and one that it has ahead is still to do."""
        firm, projects, doubted = self.firm, self.firm.projects, self.in_doubt
        start = np.full(len(projects), np.inf)
        np.minimum.at(start, project, period - step)
        latest = np.where(projects.open_ended, np.inf, projects.latest)
        known = doubted & np.isfinite(start)
        if not firm.source.basis:
            # `--previous` gives way to the files, where a conflict with `--from` is an error.
            start = np.minimum(start, np.minimum(self._first_worked, latest))
            start = np.maximum(start, projects.earliest)
        known &= (projects.earliest <= start) & (start <= latest)
        self._start_at(np.where(known, start, -np.inf))
        demand, projects = self.firm.demand, self.firm.projects
        laid = demand.period.copy()
        paused = (
            known[project] & (projects.earliest[project] < 0) & (period - step > start[project])
        )
        paused &= (period - step <= projects.latest[project]) & (start[project] < 0)
        order = np.lexsort((step, project))
        for j, number, when in np.column_stack([project, step, period])[order[paused[order]]]:
            own = slice(*np.searchsorted(demand.project, [j, j + 1]))
            later = demand.step[own] - number
            laid[own] = np.where(later >= 0, np.maximum(laid[own], min(when, 0) + later), laid[own])
        projects = replace(projects, planned_before=known)
        self.firm = replace(self.firm, projects=projects, demand=replace(demand, period=laid))

    def follow_plan_around_pins(
        self, project: np.ndarray, step: np.ndarray, period: np.ndarray
    ) -> None:
        """A booked project may have run steps before its bookings imply, and paused since."""
        demand, projects = self.firm.demand, self.firm.projects
        laid = demand.period.copy()
        for j in np.flatnonzero(self.opened & ~self.in_doubt).tolist():
            own, listed = demand.project == j, project == j
            saved = dict(zip(step[listed].tolist(), period[listed].tolist(), strict=True))
            when = np.array([saved.get(number, np.nan) for number in demand.step[own].tolist()])
            when = np.where(np.isnan(when), laid[own], when).astype(int)
            start = when - demand.step[own]
            fits = projects.earliest[j] <= start[0] and start[-1] <= projects.latest[j]
            keeps = (when == laid[own])[demand.pinned[own]].all() and (np.diff(start) >= 0).all()
            if fits and keeps and ((when < 0) != (laid[own] < 0)).any():
                laid[own] = when
        self.firm = replace(self.firm, demand=replace(demand, period=laid))

    def wait_for_links(self, demand: Demand) -> None:
        """It did not begin until its links let it, unless its timesheets say so."""
        firm = self.firm
        if not (len(firm.tables["links"]) and self.in_doubt.any()):
            return
        links, projects = firm.links, with_extents(firm.projects, demand, firm.calendar)
        if firm.source.format == 1 and not firm.calendar.rolled:
            # There, an `earliest_start` in the past is how one says that work is under way.
            links = links._replace(clashes=((),) * len(projects))
        start = with_linked_starts(
            self._with_done(projects), demand, links, in_hindsight=True
        ).start
        self._start_at(np.minimum(start, self._first_worked))

    def _with_done(self, projects: Projects) -> Projects:
        """With the periods that finished projects were to take, though their demand is gone."""
        rows, start = self.firm.rows, projects.start
        gone = np.flatnonzero(projects.done[rows.project])
        if not gone.size:
            return projects
        project, dated = rows.project[gone], rows.dated[gone]
        periods = start[project, None] + rows.step[gone, None] + [0, -1]
        periods[:, 1] += rows.steps[gone]
        periods[dated] = periods_of(rows.span[gone[dated]], self.firm.calendar)
        start, end, fixed = start.copy(), start + projects.length, project[dated]
        np.minimum.at(start, fixed, periods[dated, 0])
        np.maximum.at(end, project, periods[:, 1] + 1)
        open_ended, latest = projects.open_ended.copy(), projects.latest.copy()
        open_ended[fixed], latest[fixed] = False, start[fixed]
        return replace(
            projects, start=start, length=end - start, latest=latest, open_ended=open_ended
        )

    def follow_timesheets(self) -> None:
        """It did not begin in a period that they speak for, and in which it has no hours."""
        firm, projects, spoken = self.firm, self.firm.projects, self.entries.periods
        if not spoken:
            return
        silent = (projects.earliest >= spoken.start) & (projects.earliest < spoken.stop)
        silent &= projects.among(firm.demand.project)
        silent[firm.rows.project[~np.isnan(firm.rows.remaining)]] = False
        latest = projects.latest.astype(float)
        if len(firm.tables["links"]):
            latest[firm.links.binding & projects.open_ended] = np.inf
        start = np.minimum(np.minimum(self._first_worked, spoken.stop), latest)
        self._start_at(np.where(silent, start, -np.inf))
