"""A typed table whose rows remember where they came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from consultplan.errors import MOST_FAULTS_KEPT, Fault
from consultplan.intake.cells.dates import Stamp
from consultplan.intake.cells.kinds import When
from consultplan.intake.cells.numbers import PLAIN_STYLE
from consultplan.intake.cells.units import WEEKS_IN, TimeUnit
from consultplan.intake.conventions import Conventions
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema


class Amounts(NamedTuple):
    """A column of numbers or distributions: the fields of `Draw`, each by row."""

    shape: np.ndarray
    low: np.ndarray
    mode: np.ndarray
    high: np.ndarray
    sd: np.ndarray
    variable: np.ndarray
    """The shared variable that the cell names, or -1."""

    @classmethod
    def of(cls, cells: np.ndarray) -> "Amounts":
        """From the column as a table holds it. A blank is a fixed 0."""
        shape, low, mode, high, sd, variable = cells.T[:6]
        low, mode, high, sd = np.nan_to_num([low, mode, high, sd])
        named = np.nan_to_num(variable, nan=-1).astype(int)
        return cls(np.nan_to_num(shape).astype(np.int8), low, mode, high, sd, named)


class Efforts(NamedTuple):
    """A column of work as totals or rates, by row."""

    amounts: Amounts
    """The figure as written: 15 for `15 days`, 0.5 for `50%`."""
    unit: np.ndarray
    """The `TimeUnit` that the figure counts; `HOUR` for a bare one."""
    per: np.ndarray
    """The `TimeUnit` after "a" in `3 days a week`; else `NONE`."""

    @property
    def is_rate(self) -> np.ndarray:
        """The cell is a pace of work, not an amount."""
        return (self.per > 0) | (self.unit >= TimeUnit.FTE)

    def hours_factor(self, working_week: float) -> np.ndarray:
        """Turns a total's figure into hours, and a rate's into hours a five-day week."""
        weeks = np.array(WEEKS_IN)
        in_weeks = np.where(self.unit >= TimeUnit.FTE, 1.0, weeks[self.unit])
        hours = np.where(in_weeks > 0, in_weeks * working_week, 1.0)
        return hours / np.where(self.per > 0, weeks[self.per], 1.0)


class Moments(NamedTuple):
    """A period-or-date column. Each row has a number, a date or neither."""

    number: np.ndarray
    """The period, counted from 1, or NaN."""
    day: np.ndarray
    """The date, or NaT."""


@dataclass(frozen=True)
class Table:
    """Columns are arrays: floats with NaN for blanks, or objects with "" for blanks."""

    schema: TableSchema
    raw: RawTable
    given: bool
    """The instance names this table."""
    values: dict[str, np.ndarray] = field(default_factory=dict)
    indices: dict[str, np.ndarray] = field(default_factory=dict)
    versions: "Table | None" = None
    """For `people`, if somebody has several rows: all of them. See `people_rows.py`."""

    def __len__(self) -> int:
        return len(self.raw)

    def __getitem__(self, column: str) -> np.ndarray:
        """For a period-or-date column: the period numbers, with NaN where a date stands."""
        values = self.values[column]
        return values[:, 0] if isinstance(self.schema.column(column).kind, When) else values

    def dates(self, column: str) -> np.ndarray:
        """A period-or-date column's dates, with NaT where a number or nothing stands."""
        days = self.values[column][:, 1]
        dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
        return np.where(np.isnan(days), np.datetime64("NaT", "D"), dates)

    def times_of_day(self, column: str) -> np.ndarray:
        """A period-or-date column's hours since midnight, with NaN where no time is written."""
        kind = self.schema.column(column).kind
        assert isinstance(kind, When)
        styles = [part.styles.get(column, PLAIN_STYLE) for part in self.raw.parts or [self.raw]]
        cells = list(zip(self.raw.column(column), self.raw.part_of or [0] * len(self), strict=True))
        moments = {(text, at): kind.read(text, styles[at]) for text, at in set(cells) if text}
        hours = {cell: m.hours for cell, m in moments.items() if isinstance(m, Stamp)}
        return np.array([hours.get(cell) for cell in cells], dtype=float)

    def amounts(self, column: str) -> Amounts:
        """A column of numbers or distributions, by the names of their parts."""
        return Amounts.of(self[column])

    def efforts(self, column: str) -> Efforts:
        """A column of totals and rates, with the unit of each."""
        unit, per = self[column][:, 6:].T.astype(int)
        return Efforts(self.amounts(column), unit, per)

    def index(self, column: str) -> np.ndarray:
        """For a column that names rows of another table: their positions, -1 for blanks."""
        return self.indices[column]

    def filled(self, column: str) -> np.ndarray:
        """Which rows have something written in the column."""
        if (key := (column, "filled")) not in self.raw.parsed:
            cells = self.raw.column(column)
            self.raw.parsed[key] = np.fromiter(map(bool, cells), dtype=bool, count=len(self))
        return self.raw.parsed[key].copy()

    def place(self, row: int) -> str:
        """Where the row stands, for a sentence."""
        line, source = self.raw.lines[row], self.raw.origin(row).source
        return f"{source}, line {line}" if line else f"`{self.schema.name}` row {row + 1}"

    def fault(self, row: int, column: str, rule: str) -> Fault:
        """`rule` reads on from the cell's quoted text, or stands alone if the cell is blank."""
        cells, line = self.raw.cells.get(column), self.raw.lines[row]
        origin = self.raw.origin(row)
        source = origin.source if line else f"{origin.source} ({self.place(row)})"
        header = origin.headers.get(column, column)
        return Fault(rule, source, line or None, header, cells[row] if cells else None)

    def faults(self, rows: np.ndarray, column: str, rule: str) -> Iterator[Fault]:
        """One fault for each row where the mask is true."""
        return (
            self.fault(r, column, rule) for r in np.flatnonzero(rows)[:MOST_FAULTS_KEPT].tolist()
        )


def positions(names: Iterable[str], known: Sequence[str]) -> np.ndarray:
    """Each name's position among the known ones, or -1."""
    position = {name_key(name): index for index, name in enumerate(known)}
    listed = list(names)
    found = {name: position.get(name_key(name), -1) for name in set(listed)}
    return np.fromiter(map(found.get, listed), dtype=np.int64, count=len(listed))


@dataclass(frozen=True)
class Tables:
    """The checked tables that a command asked for. One that was not given has no rows."""

    by_name: Mapping[str, Table]
    declared: Mapping[str, Sequence[str]]
    conventions: Conventions = field(default_factory=Conventions, kw_only=True)
    format: int = field(default=1, kw_only=True)

    def __getitem__(self, name: str) -> Table:
        return self.by_name[name]

    def names(self, table: str) -> tuple[str, ...]:
        """A table's names in row order; without the table, in order of first mention."""
        return tuple(self.declared.get(table, ()))

    def find(self, table: str, names: Iterable[str]) -> np.ndarray:
        """Each name's position in `names(table)`, or -1, for names that need not be declared."""
        return positions(names, self.names(table))

    def column(self, table: str, column: str) -> np.ndarray:
        """A numeric column in the order of `names`, all NaN if the table is not given."""
        values = self[table].values[column]
        if self[table].given:
            return values
        return np.full((len(self.names(table)), *values.shape[1:]), np.nan)

    def moments(self, table: str, column: str) -> Moments:
        """A period-or-date column in the order of `names`."""
        rows = replace(self[table], values={column: self.column(table, column)})
        return Moments(rows[column], rows.dates(column))
