"""A plan that an earlier run made, as input to this one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake.cells.styles import with_styles
from consultplan.intake.files.delimited import delimited_grid
from consultplan.intake.files.headers import Headers
from consultplan.intake.schema import Need, TableSchema
from consultplan.intake.sheets.shaping import plain_table
from consultplan.intake.table import Table
from consultplan.intake.tables.reading import TableReader


@dataclass(frozen=True)
class SavedPlan:
    """A schedule, portfolio or allocation to build on, from a folder or straight from a `Result`.

    Both hold the text that saving writes, so the next command gives the same answer either way.
    """

    folder: str
    """Where it came from, for messages."""
    summary: Mapping[str, Any]
    texts: Mapping[str, str]
    """Each CSV file's text, by table name."""
    on_disk: bool = True
    basis: "SavedPlan | None" = None
    """For a plan in memory, the one that it was built on."""
    fresh: bool = False
    """It was made for this run, from the same facts."""

    @property
    def command(self) -> str:
        """The command that made it; empty for a folder with no summary."""
        return str(self.summary.get("command", ""))

    def has(self, table: str) -> bool:
        """Whether it holds a table of that name."""
        return table in self.texts

    def table(self, schema: TableSchema) -> Table:
        """One of its tables, typed and checked like any other input."""
        if not self.has(schema.name):
            raise InputError(Fault(f"holds no {schema.name}.csv", self.folder))
        source = f"{self.folder}/{schema.name}.csv"
        headers = Headers(schema)
        grid = delimited_grid(self.texts[schema.name], source, headers)
        raw = with_styles(plain_table(grid, headers), schema, "", "")
        reading = TableReader({}, has_start=True)
        reading.add(schema, replace(raw, unknown_headers=()), Need(schema.name))
        raise_any(reading.faults)
        return reading.finish()[schema.name]
