"""A table as text: its known columns found, its cells not yet typed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from consultplan.errors import Fault
from consultplan.intake.cells.numbers import PLAIN_STYLE, Style
from consultplan.intake.names import name_key


@dataclass(frozen=True)
class RawTable:
    """A table's cells as text, by column. Edits give a copy, so what-ifs leave it as it was."""

    source: str
    cells: Mapping[str, Sequence[str]] = field(default_factory=dict)
    lines: Sequence[int] = ()
    """Where each row stands in its source; 0 where that is unknown."""
    header_line: int | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    """Each known column's header, as the file spells it."""
    unknown_headers: Sequence[str] = ()
    """Headers that are not known."""
    style: Style = PLAIN_STYLE
    """What the kind of file suggests where its cells prove nothing."""
    styles: Mapping[str, Style] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of a column's bare figures, such as `seconds` or `%`, where one is stated."""
    notes: Sequence[str] = ()
    """What the reader left out or filled in, for the user."""
    warnings: Sequence[str] = ()
    """Notes that change what the answer means."""
    faults: Sequence[Fault] = ()
    unreadable: bool = False
    layout: bool = False
    """It was read as another tool's export."""
    parts: Sequence["RawTable"] = ()
    """For a table from several sources: each as it was read, with its own headers and styles."""
    part_of: Sequence[int] = ()
    """Which of the `parts` each row came from."""
    parsed: dict[Any, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
    """Columns already typed, for a second command to reuse. An edited copy starts empty."""

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, name: str) -> Sequence[str]:
        """A column's cells; all blank if the source does not have it."""
        return self.cells.get(name) or [""] * len(self)

    def origin(self, index: int) -> "RawTable":
        """The table whose source, headers and styles hold for this row."""
        return self.parts[self.part_of[index]] if self.parts else self

    def row(self, index: int) -> dict[str, str]:
        """One row's cells, by column name."""
        return {name: cells[index] for name, cells in self.cells.items()}

    def rows_naming(self, column: str, name: str) -> list[int]:
        """The rows whose cell in `column` is that name, whatever its case or spacing."""
        wanted = name_key(name)
        spellings = {text for text in set(self.column(column)) if name_key(text) == wanted}
        return [index for index, text in enumerate(self.column(column)) if text in spellings]

    def keeping(self, rows: Iterable[int]) -> Self:
        """A copy with only these rows, in this order. A row may be repeated."""
        kept = list(rows)
        cells = {name: [column[i] for i in kept] for name, column in self.cells.items()}
        part_of = [self.part_of[i] for i in kept] if self.parts else ()
        return replace(self, cells=cells, lines=[self.lines[i] for i in kept], part_of=part_of)

    def with_cells(self, rows: Iterable[int], column: str, text: str) -> Self:
        """A copy with `text` in these rows of a column, which is added if absent."""
        cells = list(self.column(column))
        for index in rows:
            cells[index] = text
        return replace(self, cells={**self.cells, column: cells})

    def with_row(self, row: Mapping[str, str]) -> Self:
        """A copy with one more row, which stands on no line of the source."""
        cells = {name: [*self.column(name), row.get(name, "")] for name in {**self.cells, **row}}
        part_of = [*self.part_of, 0] if self.parts else ()
        return replace(self, cells=cells, lines=[*self.lines, 0], part_of=part_of)


def joined(parts: Sequence[RawTable]) -> RawTable:
    """Several tables' rows as one. Each row is still typed and reported as in its own source."""
    if len(parts) == 1:
        return parts[0]
    names = dict.fromkeys(name for part in parts for name in part.cells)
    return replace(
        parts[0],
        source=", ".join(dict.fromkeys(part.source for part in parts)),
        cells={name: [cell for part in parts for cell in part.column(name)] for name in names},
        lines=[line for part in parts for line in part.lines],
        header_line=None,
        headers={name: text for part in parts[::-1] for name, text in part.headers.items()},
        unknown_headers=(),
        faults=[fault for part in parts for fault in part.faults],
        notes=[note for part in parts for note in part.notes],
        warnings=[warning for part in parts for warning in part.warnings],
        unreadable=any(part.unreadable for part in parts),
        parts=parts,
        part_of=[number for number, part in enumerate(parts) for _ in part.lines],
    )
