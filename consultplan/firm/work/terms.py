"""What is at stake in each project, as its row says it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, raise_any
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.schema import Need
from consultplan.intake.table import Amounts, Moments, Table, Tables

WIN_NEEDS = (Need("projects", ("win_probability", "stage", "status")), Need("stages"))
EVEN_CHANCE = 0.5
"""The chance of a deal that is marked `open`, when nothing says more."""


@dataclass(frozen=True)
class ProjectTerms:
    """By project. Blanks are NaN or empty, as is all without a `projects` table."""

    tables: Tables

    @property
    def rows(self) -> Table:
        """The `projects` table, to point at a cell that is wrong or missing."""
        return self.tables["projects"]

    def text(self, column: str) -> np.ndarray:
        """A column of words; all blank if it was not read."""
        if self.rows.given and column in self.rows.values:
            return self.rows[column]
        return np.full(len(self.tables.names("projects")), "", dtype=object)

    @property
    def stated_chance(self) -> np.ndarray:
        """Its own `win_probability`, else its stage's. All NaN unless `WIN_NEEDS` were read."""
        table = self.rows
        if not table.given or "stage" not in table.values:
            return np.full(len(self.tables.names("projects")), np.nan)
        own, stages = table["win_probability"], self.tables["stages"]
        if not stages.given:
            return own
        by_stage = np.append(stages["win_probability"], np.nan)[table.index("stage")]
        return np.where(np.isnan(own), by_stage, own)

    @property
    def status(self) -> np.ndarray:
        """As marked; else `lost` at a chance of 0, `open` below 1, and otherwise `signed`."""
        marked, chance = self.text("status"), self.stated_chance
        implied = np.select([chance == 0, chance < 1], ["lost", "open"], "signed").astype(object)
        return np.where(marked == "", implied, marked)

    @property
    def chance(self) -> np.ndarray:
        """The chance that it goes ahead. Its status has the last word."""
        status, stated = self.status, np.nan_to_num(self.stated_chance, nan=EVEN_CHANCE)
        return np.select([status == "open", status == "lost"], [stated, 0.0], 1.0)

    @property
    def win_probability(self) -> np.ndarray:
        """`chance`, for a model that must refuse a stage whose chance nobody gave."""
        raise_any(self.stage_faults())
        return self.chance

    def stage_faults(self) -> Iterator[Fault]:
        """Deals whose stage is all that is known of them, where no table gives stages a chance."""
        if self.rows.given and "stage" in self.rows.values:
            unknown = np.isnan(self.stated_chance) & (self.text("status") == "")
            rule = "needs a `stages` table, or a `win_probability` beside it"
            yield from self.rows.faults(self.rows.filled("stage") & unknown, "stage", rule)

    @property
    def committed(self) -> np.ndarray:
        """Signed work: so marked, or at a stated 100% with no word on `mandatory`."""
        marked = self.text("status")
        silent = ~self.rows.filled("mandatory") if self.rows.given else True
        return (marked == "signed") | ((marked == "") & (self.stated_chance == 1) & silent)

    @property
    def duration(self) -> np.ndarray:
        """Periods that it takes. A bad cell is for the commands that name the column to refuse."""
        if not self.rows.given:
            return np.full(len(self.tables.names("projects")), np.nan)
        return parse_column(self.rows.raw, self.rows.schema.column("duration"), {}, True)[0]

    @property
    def billing(self) -> np.ndarray:
        """`fixed`, `time` or blank."""
        return self.text("billing")

    @property
    def revenue(self) -> np.ndarray:
        """What it earns when done."""
        return self.tables.column("projects", "revenue")

    @property
    def late_cost(self) -> np.ndarray:
        """What each period past `due` costs, as written; see `Deadlines`."""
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
        return self._first_given("start", "earliest_start", "close_date")

    @property
    def due(self) -> Moments:
        """The day or period by whose end it is promised: `due`, else `end`."""
        return self._first_given("due", "end")

    def _first_given(self, *columns: str) -> Moments:
        read = [self.tables.moments("projects", c) for c in columns if c in self.rows.values]
        number, day = read[0]
        for other in read[1:]:
            blank = np.isnan(number) & np.isnat(day)
            number, day = np.where(blank, other.number, number), np.where(blank, other.day, day)
        return Moments(number, day)
