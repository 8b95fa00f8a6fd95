"""A typed table whose rows remember where they came from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from consultplan.errors import MOST_FAULTS_KEPT, Fault
from consultplan.intake.cells.kinds import When
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema


@dataclass(frozen=True)
class Table:
    """Columns are arrays: floats with NaN for blanks, or objects with "" for blanks."""

    schema: TableSchema
    raw: RawTable
    given: bool
    """The instance names this table."""
    values: dict[str, np.ndarray] = field(default_factory=dict)
    indices: dict[str, np.ndarray] = field(default_factory=dict)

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
        line = self.raw.lines[row]
        return f"{self.raw.source}, line {line}" if line else f"`{self.schema.name}` row {row + 1}"

    def fault(self, row: int, column: str, rule: str) -> Fault:
        """`rule` reads on from the cell's quoted text, or stands alone if the cell is blank."""
        cells, line = self.raw.cells.get(column), self.raw.lines[row]
        source = self.raw.source if line else f"{self.raw.source} ({self.place(row)})"
        header = self.raw.headers.get(column, column)
        return Fault(rule, source, line or None, header, cells[row] if cells else None)

    def faults(self, rows: np.ndarray, column: str, rule: str) -> Iterator[Fault]:
        """One fault for each row where the mask is true."""
        return (
            self.fault(r, column, rule) for r in np.flatnonzero(rows)[:MOST_FAULTS_KEPT].tolist()
        )


@dataclass(frozen=True)
class Tables:
    """The checked tables that a command asked for. One that was not given has no rows."""

    by_name: Mapping[str, Table]
    declared: Mapping[str, Sequence[str]]

    def __getitem__(self, name: str) -> Table:
        return self.by_name[name]

    def names(self, table: str) -> tuple[str, ...]:
        """A table's names in row order; without the table, in order of first mention."""
        return tuple(self.declared.get(table, ()))
