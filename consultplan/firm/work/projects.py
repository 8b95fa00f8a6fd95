"""Projects: how each stands, and when it may start."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import raise_any
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.spread import days_in_span, periods_in_span
from consultplan.firm.work.terms import WIN_NEEDS as WIN_NEEDS
from consultplan.firm.work.terms import ProjectTerms as ProjectTerms
from consultplan.intake.conventions import TimeSpan
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables

WINDOW_NEED = Need("projects", ("earliest_start", "latest_start", "start", "end", "close_date"))


@dataclass(frozen=True)
class Projects:
    """In the row order of the `projects` table, when there is one."""

    names: tuple[str, ...]
    terms: ProjectTerms
    status: np.ndarray
    """`signed`, `open`, `lost` or `done`."""
    win_probability: np.ndarray
    unsigned: np.ndarray
    """A deal, which cannot have begun. One that `--win` takes as won still counts."""
    earliest: np.ndarray
    """The first period in which step 1 may fall; below 0 for a project under way."""
    latest: np.ndarray
    open_ended: np.ndarray
    """No `latest_start` was given, so `latest` is `start` only by default."""
    start: np.ndarray
    """Where step 1 falls unless a model moves it: as early as bookings and links allow."""
    length: np.ndarray
    """Periods from `start` to its end; 0 where nothing tells."""
    slid: np.ndarray
    """Periods by which a deal was moved on, because its start has passed."""
    has_hours: np.ndarray
    """The timesheets hold hours for it."""
    planned_before: np.ndarray
    """Its window opened in the past, and an earlier plan says when it was to start."""

    def __len__(self) -> int:
        return len(self.names)

    @property
    def signed(self) -> np.ndarray:
        """It goes ahead for certain, and is not over."""
        return self.status == "signed"

    @property
    def open(self) -> np.ndarray:
        """A deal that may yet be won or lost."""
        return self.status == "open"

    @property
    def lost(self) -> np.ndarray:
        """So marked, or at a chance of 0."""
        return self.status == "lost"

    @property
    def done(self) -> np.ndarray:
        """Finished, so it needs nobody and keeps nobody waiting."""
        return self.status == "done"

    @property
    def closed(self) -> np.ndarray:
        """Marked `lost` or `done`, so that its demand and bookings are left out."""
        return np.isin(self.terms.text("status"), ("lost", "done"))

    @property
    def released(self) -> np.ndarray:
        """Its bookings hold nobody. Format 1 keeps those of a deal that is merely at 0%."""
        return self.closed | (self.lost & (self.terms.tables.format > 1))

    @property
    def committed(self) -> np.ndarray:
        """Signed in so many words, so never to be given up for a deal."""
        return self.terms.committed

    @property
    def begun(self) -> np.ndarray:
        """Under way, so it keeps its start."""
        return ~self.unsigned & ((self.start < 0) | self.has_hours)

    @property
    def client(self) -> np.ndarray:
        """Whom it is for, or blank."""
        return self.terms.text("client")

    @property
    def lead(self) -> np.ndarray:
        """The person who leads it, or -1."""
        table = self.terms.rows
        return table.index("lead") if table.given else np.full(len(self), -1)

    @property
    def same_team(self) -> np.ndarray:
        """Nobody is to be swapped."""
        return self.terms.tables.column("projects", "same_team") == 1

    def among(self, indices: ArrayLike) -> np.ndarray:
        """[project]: it is one of these, which may repeat."""
        return np.isin(np.arange(len(self)), indices)

    def with_window(self, earliest: np.ndarray, latest: np.ndarray) -> "Projects":
        """With these windows, but for deals, which slide to the first period still open."""
        slid = np.where(self.unsigned, np.maximum(-earliest, 0), 0)
        earliest, latest = earliest + slid, np.maximum(latest, earliest + slid)
        return replace(self, earliest=earliest, latest=latest, start=earliest, slid=slid)


def read_projects(tables: Tables, calendar: Calendar, instance: Instance) -> Projects:
    """Each project's standing and window as written, before dated work or bookings narrow it."""
    terms, names = ProjectTerms(tables), tables.names("projects")
    earliest = latest = np.full(len(names), np.nan)
    if terms.rows.given:
        earliest, latest = _windows(tables, calendar, instance.conventions.lead_time)
    earliest = np.where(np.isnan(earliest), np.fmin(latest, _origin(tables, calendar)), earliest)
    open_ended, status = np.isnan(latest), terms.status
    unsigned = np.isin(status, ("open", "lost")) | np.isin(names, instance.deals_won)
    latest = np.where(open_ended, earliest, latest)
    first, last = earliest.astype(int), latest.astype(int)
    nothing = np.zeros(len(names), dtype=int)
    standing = names, terms, status, terms.chance, unsigned
    window, unknown = (first, last, open_ended, first), nothing > 0
    projects = Projects(*standing, *window, nothing, nothing, unknown, unknown)
    return projects.with_window(first, last)


def _origin(tables: Tables, calendar: Calendar) -> np.ndarray:
    """A blank start: period 1 of the file's calendar, which passes only for those with work."""
    origin = np.full(len(tables.names("projects")), max(-calendar.rolled, 0))
    if "demand" in tables.by_name:
        origin[tables["demand"].index("project")] = -calendar.rolled
    return origin


def _windows(tables: Tables, calendar: Calendar, lead_time: TimeSpan) -> tuple[np.ndarray, ...]:
    """The first and last period of each start, with NaN where the row does not say."""
    table = tables["projects"]
    start, earliest, latest = (
        calendar.periods_in(table, column) for column in ("start", "earliest_start", "latest_start")
    )
    raise_any(table.faults(latest < earliest, "latest_start", "is before `earliest_start`"))
    after_close = np.minimum(_after_close(table, calendar, lead_time), np.fmin(latest, np.inf))
    if "demand" in tables.by_name:
        # A close date is no start: it may hold listed work back, but never makes it past.
        listed = tables["demand"].index("project")
        after_close[listed] = np.maximum(
            after_close[listed], np.fmin(latest, -calendar.rolled)[listed]
        )
    earliest = np.where(np.isnan(earliest), after_close, earliest)
    return np.where(np.isnan(start), earliest, start), np.where(np.isnan(start), latest, start)


def _after_close(table: Table, calendar: Calendar, lead_time: TimeSpan) -> np.ndarray:
    """The period that begins nearest to `lead_time` after each `close_date`."""
    periods = calendar.periods_in(table, "close_date")
    if not calendar.start or lead_time.unit == "period":
        return periods + np.round(periods_in_span(lead_time, calendar))
    given = ~np.isnan(periods)
    ready = calendar.days_in(table, "close_date")[given] + days_in_span(lead_time)
    period = calendar.period_of(ready)
    nearer_next = calendar.first_day(period + 1) - ready < ready - calendar.first_day(period)
    periods[given] = period + nearer_next
    return periods
