"""Raw tables to typed ones, with every fault gathered on the way."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from consultplan.errors import Fault, did_you_mean, quoted
from consultplan.intake.cells.amounts import Draw
from consultplan.intake.cells.columns import distinct, parse_column, rows_with
from consultplan.intake.cells.kinds import ListOf, Name, When
from consultplan.intake.files.headers import near_miss
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Column, Need, TableSchema
from consultplan.intake.table import Table, Tables
from consultplan.intake.tables.row_rules import leave_faults, row_faults

# Looking for a close name costs a pass over all of them.
_MOST_HINTS = 20


@dataclass
class TableReader:
    """Types and cross-checks the tables that a command needs: `add` each, then `finish`.

    Neither raises. What is wrong gathers in `faults`, so that the user sees all of it at once.
    """

    variables: Mapping[str, Draw]
    has_start: bool
    format: int = 1
    rolled: int = field(default=0, kw_only=True)
    """Taken off every period number, to count from the calendar that `--today` leaves."""
    faults: list[Fault] = field(default_factory=list)
    _tables: dict[str, Table] = field(default_factory=dict)
    _spellings: dict[str, list[str]] = field(default_factory=dict)
    _positions: dict[str, dict[str, int]] = field(default_factory=dict)
    _closed: set[str] = field(default_factory=set)

    def add(self, schema: TableSchema, raw: RawTable | None, need: Need) -> None:
        """Check a table's headers and type the needed columns. `raw` is None if it is not given."""
        table = Table(schema, RawTable(schema.name) if raw is None else raw, raw is not None)
        required = {c.name for c in schema.columns if c.required} | set(need.filled)
        further = schema.column_names if need.columns is None else need.columns
        wanted = {*required, *schema.key, *further}
        self.faults += table.raw.faults
        for part in table.raw.parts or [table.raw]:
            self.faults += _header_faults(Table(schema, part, True), wanted, required, self.format)
        for column in schema.columns:
            if column.name in wanted:
                self._type(table, column, column.name in required)
        self.faults += _one_of_faults(table, need.one_of)
        self._tables[schema.name] = table

    def add_versions(self, name: str, raw: RawTable) -> None:
        """Type all the rows of a table that was added with only one row for each name."""
        table = self._tables[name]
        versions = Table(table.schema, raw, given=True)
        for column in table.values:
            self._type(versions, table.schema.column(column), required=False)
        self.faults += row_faults(versions)
        self._tables[name] = replace(table, versions=versions)

    def finish(self) -> Tables:
        """Match names across the tables, and check keys and the rules that span cells."""
        for table in self._tables.values():
            self._declare(table)
        for table in self._tables.values():
            for name in table.values:
                kind = table.schema.column(name).kind
                if isinstance(kind, Name) and kind.of:
                    self._resolve(table, name, kind.of)
                elif isinstance(kind, ListOf) and isinstance(kind.item, Name) and kind.item.of:
                    self._resolve_lists(table, name, kind.item.of)
            self.faults += _duplicates(table)
            self.faults += row_faults(table)
        if {"leave", "people"} <= self._tables.keys() and "people" in self._closed:
            self.faults += leave_faults(self._tables["leave"], self._tables["people"])
        return Tables(self._tables, self._spellings)

    def _type(self, table: Table, column: Column, required: bool) -> None:
        key = column.name, self.has_start, tuple(self.variables.items())
        if key not in table.raw.parsed:
            table.raw.parsed[key] = parse_column(table.raw, column, self.variables, self.has_start)
        values, broken = table.raw.parsed[key]
        table.values[column.name] = values.copy()
        if self.rolled and isinstance(column.kind, When):
            table.values[column.name][:, 0] -= self.rolled
        self.faults += (table.fault(row, column.name, rule) for row, rule in broken)
        if required and column.name in table.raw.cells:
            blank = ~table.filled(column.name)
            if parts := table.raw.parts:  # A source without the column has had its one fault.
                blank &= np.array([column.name in p.cells for p in parts])[list(table.raw.part_of)]
            self.faults += table.faults(blank, column.name, "is blank, and a value is required")

    def _declare(self, table: Table) -> None:
        schema = table.schema
        first = schema.columns[0]
        declares = schema.key[:1] == (first.name,) and first.kind == Name()
        if declares and table.given and not table.raw.unreadable:
            self._resolve(table, first.name, schema.name)
            if first.name in table.raw.cells or not len(table):
                self._closed.add(schema.name)

    def _resolve(self, table: Table, column: str, target: str) -> None:
        """Give each name the position and spelling that it has in the target table."""
        positions = self._positions.setdefault(target, {})
        spellings = self._spellings.setdefault(target, [])
        if (key := (column, "names")) not in table.raw.parsed:
            table.raw.parsed[key] = distinct(table.values[column].tolist())
        texts, codes = table.raw.parsed[key]
        unknown: dict[int, str] = {}
        for code, text in enumerate(texts):
            if not text or name_key(text) in positions:
                continue
            if target in self._closed:
                hint = did_you_mean(text, spellings) if len(unknown) < _MOST_HINTS else ""
                unknown[code] = f"is not in `{target}`{hint}"
            else:
                positions[name_key(text)] = len(spellings)
                spellings.append(text)
        self.faults += (table.fault(r, column, rule) for r, rule in rows_with(codes, unknown))
        found = np.array([positions.get(name_key(text), -1) for text in texts], dtype=np.int64)
        table.indices[column] = found[codes]
        table.values[column] = np.array([*spellings, ""], dtype=object)[found[codes]]

    def _resolve_lists(self, table: Table, column: str, target: str) -> None:
        """As `_resolve`, for cells that list names. Each row's index is a tuple of positions."""
        cells = table.values[column]
        rows = [row for row, names in enumerate(cells) for _ in names]
        names = [name for names in cells for name in names]
        raw = replace(table.raw.keeping(rows), cells={column: names})
        items = Table(table.schema, raw, table.given, {column: np.array(names, dtype=object)})
        self._resolve(items, column, target)
        found = iter(items.index(column).tolist())
        lists = (tuple(islice(found, len(names))) for names in cells)
        table.indices[column] = np.fromiter(lists, dtype=object, count=len(cells))


def _header_faults(
    table: Table, wanted: set[str], required: set[str], format: int
) -> Iterator[Fault]:
    raw, name = table.raw, table.schema.name
    absent = [c for c in table.schema.column_names if c in wanted and c not in raw.cells]
    absent = [column for column in absent if table.schema.column(column).since <= format]
    for header in raw.unknown_headers:
        if meant := near_miss(header, absent):
            absent.remove(meant)
            rule = (
                f"is not a column of `{name}`; did you mean {quoted(meant)}? "
                "If not, map it to `ignore` under `columns`"
            )
            yield Fault(rule, raw.source, raw.header_line, value=header)
    for column in absent:
        if column in required and (len(table) or raw.unknown_headers):
            others = ", ".join(map(quoted, raw.unknown_headers[:6]))
            hint = f"; if it is one of {others}, map it under `columns`" if others else ""
            yield Fault(f"`{name}` needs a column `{column}`{hint}", raw.source, raw.header_line)


def _one_of_faults(table: Table, columns: tuple[str, ...]) -> Iterator[Fault]:
    choice = " or ".join(f"`{column}`" for column in columns)
    if present := [column for column in columns if column in table.raw.cells]:
        blank = ~np.logical_or.reduce([table.filled(column) for column in present])
        yield from table.faults(blank, present[0], f"is blank: give {choice}")
    elif columns and len(table):
        rule = f"`{table.schema.name}` needs a column {choice}"
        yield Fault(rule, table.raw.source, table.raw.header_line)


def _duplicates(table: Table) -> Iterator[Fault]:
    key = table.schema.key
    first_row: dict[tuple[Any, ...], int] = {}
    for row, cells in enumerate(zip(*(table.values[name].tolist() for name in key), strict=True)):
        if cells[0] == "" or any(cell != cell for cell in cells):
            continue
        if (earlier := first_row.setdefault(cells, row)) != row:
            same = " and ".join(key)
            rule = f"is a duplicate: the same {same} as {table.place(earlier)}"
            yield table.fault(row, key[0], rule)
