"""A grid's data rows under one header, while they are being tidied."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from consultplan.errors import Fault
from consultplan.intake.cells.numbers import PLAIN_STYLE, Style
from consultplan.intake.files.headers import Headers
from consultplan.wording import some

_Cell = TypeVar("_Cell")


@dataclass
class Sheet:
    """Columns of text under the file's own headers, with what there is to say about them."""

    source: str
    headers: Headers
    header: list[str] = field(default_factory=list)
    columns: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    header_line: int | None = None
    title: str = ""
    """The text above the header."""
    style: Style = PLAIN_STYLE
    breaks: set[int] = field(default_factory=set)
    """The lines of rows that follow an empty row, a caption or a header."""
    block_starts: set[int] = field(default_factory=set)
    """The lines of rows that follow a header."""
    merged_across: dict[tuple[int, int], list[int]] = field(default_factory=dict)
    """For a line and a column: all the columns that its merged cell covers."""
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def column_names(self) -> list[str | None]:
        """Our column under each header, once all the blocks are read."""
        return self.headers.columns(self.header)

    def row(self, index: int) -> list[str]:
        """One row's cells."""
        return [column[index] for column in self.columns]

    def drop(self, rows: Collection[int], what: str = "") -> None:
        """Leave these rows out. With `what`, a note says so."""
        if not rows:
            return
        if what:
            self.note(f"left out {what} on {on_lines(self.lines[row] for row in sorted(rows))}")
        for row in sorted(rows):
            for starts in (self.breaks, self.block_starts):
                if self.lines[row] in starts and row + 1 < len(self):
                    starts.add(self.lines[row + 1])
        ends = sorted({-1, len(self), *rows})
        self.lines = _between(self.lines, ends)
        self.columns = [_between(column, ends) for column in self.columns]

    def note(self, text: str) -> None:
        """Say what was left out or filled in."""
        self.notes.append(f"{self.source}: {text}")

    def warn(self, text: str) -> None:
        """Say something that may change the answer."""
        self.warnings.append(f"{self.source}: {text}")

    def corrected(self, text: str) -> None:
        """Say how something was read: a warning under format 1, which once read it otherwise."""
        (self.note if self.headers.habits.format >= 2 else self.warn)(text)

    def doubt(self, rule: str, line: int | None, value: str) -> None:
        """Something may be misread. Format 2 refuses it; format 1 warns, as it may be right."""
        fault = Fault(rule, self.source, line, value=value)
        if self.headers.habits.format >= 2:
            self.faults.append(fault)
        else:
            self.warnings.append(str(fault))


def _between(cells: list[_Cell], ends: list[int]) -> list[_Cell]:
    kept = []
    for after, before in pairwise(ends):
        kept += cells[after + 1 : before]
    return kept


def on_lines(lines: Iterable[int]) -> str:
    """`line 4`, or `lines 4, 7 and 9`."""
    numbers = [str(line) for line in lines]
    return f"line{'s' * (len(numbers) > 1)} {some(numbers)}"
