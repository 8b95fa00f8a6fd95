"""Projects: when each may start, and the chance that it happens at all."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.schema import Need
from consultplan.intake.table import Amounts, Moments, Table, Tables

WINDOW_NEED = Need("projects", ("earliest_start", "latest_start"))
WIN_NEEDS = (Need("projects", ("win_probability", "stage")), Need("stages"))


@dataclass(frozen=True)
class Projects:
    """In the row order of the `projects` table, when there is one."""

    names: tuple[str, ...]
    win_probability: np.ndarray
    earliest: np.ndarray
    """The first period in which step 1 may fall; below 0 for a project under way."""
    latest: np.ndarray
    open_ended: np.ndarray
    """No `latest_start` was given, so `latest` is `earliest` only by default."""

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True)
class ProjectTerms:
    """What is at stake in each project. Blanks are NaN, as is all without a `projects` table."""

    tables: Tables

    @property
    def rows(self) -> Table:
        """The `projects` table, to point at a cell that is wrong or missing."""
        return self.tables["projects"]

    @property
    def win_probability(self) -> np.ndarray:
        """A deal's own chance, else its stage's, else 1. All 1 unless `WIN_NEEDS` were read."""
        table = self.rows
        if not table.given or "stage" not in table.values:
            return np.ones(len(self.tables.names("projects")))
        own, stages = table["win_probability"], self.tables["stages"]
        if not stages.given:
            rule = "needs a `stages` table, or a `win_probability` beside it"
            raise_any(table.faults(table.filled("stage") & np.isnan(own), "stage", rule))
            return np.nan_to_num(own, nan=1.0)
        by_stage = np.append(stages["win_probability"], 1.0)[table.index("stage")]
        return np.where(np.isnan(own), by_stage, own)

    @property
    def revenue(self) -> np.ndarray:
        """What it earns when done."""
        return self.tables.column("projects", "revenue")

    @property
    def late_cost(self) -> np.ndarray:
        """What each period past `due` costs."""
        return self.tables.column("projects", "late_cost")

    @property
    def slip(self) -> Amounts:
        """The periods by which its start may move; a blank is 0."""
        return Amounts.of(self.tables.column("projects", "slip"))

    @property
    def overrun(self) -> Amounts:
        """The periods for which its last step may run on; a blank is 0."""
        return Amounts.of(self.tables.column("projects", "overrun"))

    @property
    def earliest_start(self) -> Moments:
        """When it can begin, as written, for a model that keeps its own time."""
        return self.tables.moments("projects", "earliest_start")

    @property
    def due(self) -> Moments:
        """The day or period by whose end it is promised, as written."""
        return self.tables.moments("projects", "due")


def read_projects(tables: Tables, calendar: Calendar) -> Projects:
    """Each project's chance and window as written, before dated work or bookings narrow it."""
    table, names = tables["projects"], tables.names("projects")
    earliest, latest = np.full(len(names), -calendar.rolled), np.full(len(names), np.nan)
    if table.given:
        latest = calendar.periods_in(table, "latest_start")
        earliest = calendar.periods_in(table, "earliest_start")
        earliest = np.where(np.isnan(earliest), np.fmin(latest, -calendar.rolled), earliest)
        raise_any(table.faults(latest < earliest, "latest_start", "is before `earliest_start`"))
    open_ended = np.isnan(latest)
    latest = np.where(open_ended, earliest, latest)
    chance = ProjectTerms(tables).win_probability
    return Projects(names, chance, earliest.astype(int), latest.astype(int), open_ended)
