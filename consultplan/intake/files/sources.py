"""Where a table comes from: a file, a sheet, standard input, or rows in the instance."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from consultplan.errors import Fault, InputError, did_you_mean
from consultplan.intake import limits
from consultplan.intake.files.document import YamlNode
from consultplan.intake.files.encoding import STDIN
from consultplan.intake.files.headers import IGNORE, Headers
from consultplan.intake.files.paths import locate, matching_files
from consultplan.intake.mapping.recipe import CARRIED, Recipe
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema
from consultplan.intake.sheets.shaping import name_columns


@dataclass(frozen=True)
class FileSource:
    """A table in a delimited file, on a workbook's sheet, or on standard input."""

    path: Path | None
    """None for standard input."""
    sheet: str = ""
    recipe: Recipe = field(default_factory=Recipe, compare=False)
    newest: bool = False
    """Of the files that a name with `*` fits, only the newest counts."""

    @classmethod
    def named(cls, text: str, folder: Path) -> "FileSource":
        """The source that `people.csv`, `book.xlsx#Sheet` or `-` means, seen from `folder`."""
        if text == STDIN:
            return cls(None)
        name, mark, sheet = text.rpartition("#")
        if not mark or os.path.exists(locate(text, folder)):
            name, sheet = text, ""
        return cls(locate(name, folder), sheet)

    @property
    def paths(self) -> list[Path]:
        """The files that its name fits today, oldest first; none for standard input."""
        return matching_files(self.path) if self.path else []


@dataclass(frozen=True, eq=False)
class InlineSource:
    """A table written as a list of rows in the instance file."""

    rows: list[YamlNode]
    label: str
    line: int | None
    recipe: Recipe = field(default_factory=Recipe)

    @property
    def keys(self) -> list[str]:
        """The keys that its rows use."""
        rows = (row.value for row in self.rows if isinstance(row.value, dict))
        return list({key: None for row in rows for key in row})

    def read(self, headers: Headers) -> RawTable:
        """The table as text. A row that is a bare value fills the first column."""
        first = headers.schema.columns[0].name
        rows = [row.value if isinstance(row.value, dict) else {first: row} for row in self.rows]
        keys = {key: None for row in rows for key in row}
        names = {key: headers.columns([key])[0] or key for key in keys}
        header = list(dict.fromkeys(names.values()))
        if len(header) * len(rows) > limits.CELLS:
            rule = f"has more than the limit of {limits.CELLS:,} cells"
            raise InputError(Fault(rule, self.label))
        named = [{names[key]: node.text for key, node in row.items()} for row in rows]
        body = [[row.get(name, "") for row in named] for name in header]
        lines = [row.line or 0 for row in self.rows]
        table = RawTable(self.label, lines=lines, header_line=self.line)
        carried = {name: name for name in header if name.startswith(CARRIED)}
        table = name_columns(table, header, body, replace(headers, renames=carried))
        faults = self._key_faults(rows, names, set(table.unknown_headers), headers.schema)
        return replace(table, unknown_headers=(), faults=[*table.faults, *faults])

    def _key_faults(
        self,
        rows: list[dict[str, YamlNode]],
        names: dict[str, str],
        unknown: set[str],
        table: TableSchema,
    ) -> Iterator[Fault]:
        """Unlike a file's extra columns, a key typed into the instance is surely meant."""
        for row in rows:
            seen = set()
            for key, node in row.items():
                if names[key] in unknown - {IGNORE}:
                    hint = did_you_mean(key, table.column_names)
                    hint = hint or ("" if node.text else "; quote a value that holds a comma")
                    rule = f"is not a column of `{table.name}`{hint}"
                    yield Fault(rule, self.label, node.line, value=key)
                elif names[key] in seen and names[key] != IGNORE:
                    yield Fault("is a duplicate key", self.label, node.line, value=key)
                seen.add(names[key])


TableSource = FileSource | InlineSource
