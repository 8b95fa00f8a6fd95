"""A file's cells as text, in the rows and columns in which they stand."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from consultplan.intake.cells.numbers import PLAIN_STYLE, Style


@dataclass
class Grid:
    """Rows of any length. A cell that is merged downwards is repeated in each of its rows."""

    source: str
    rows: list[list[str]]
    lines: Sequence[int]
    """Where each row starts in the file."""
    style: Style = PLAIN_STYLE
    merged_across: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    """For a row: the first and last column of each cell that is merged sideways."""
    warnings: list[str] = field(default_factory=list)

    def spread(self, row: int) -> list[str]:
        """A row's cells, trimmed, with a merged one in every column that it covers."""
        cells = [cell.strip() for cell in self.rows[row]]
        for first, last in self.merged_across.get(row, ()):
            cells[first : last + 1] = cells[first : first + 1] * len(cells[first : last + 1])
        return cells

    def is_lone(self, row: int) -> bool:
        """Whether the row has one filled cell, as a caption does."""
        return sum(bool(cell.strip()) for cell in self.rows[row]) == 1
