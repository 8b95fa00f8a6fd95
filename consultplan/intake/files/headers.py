"""Which header stands for which column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from os.path import commonprefix

from consultplan.intake.names import header_key
from consultplan.intake.schema import TableSchema

IGNORE = "ignore"
MOST_TITLE_ROWS = 50
"""How far down a header is looked for, past an export's titles and blank rows."""


@dataclass(frozen=True)
class Headers:
    """Matches a file's headers to one table's columns, whatever their case and spacing."""

    schema: TableSchema
    renames: Mapping[str, str] = field(default_factory=dict)
    """The instance's `columns` mapping: a file's header to our column, or to `ignore`."""

    def columns(self, row: Sequence[str]) -> list[str | None]:
        """The column under each header: a known name, `IGNORE`, or None."""
        renamed = {header_key(header): column for header, column in self.renames.items()}
        keys = [header_key(header[:200]) for header in row]
        taken = {renamed[key] for key in keys if key in renamed}
        own = {header_key(name): name for name in self.schema.column_names if name not in taken}
        return [renamed.get(key) or own.get(key) for key in keys]

    def find(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """The likeliest header among the first rows, and how many columns it names."""
        scores = [len(set(self.columns(row)) - {None}) for row in rows[:MOST_TITLE_ROWS]]
        best = max(scores, default=0)
        if best:
            # Of a title and a header that both name one column, the header is the wider.
            tied = [index for index, score in enumerate(scores) if score == best]
            return max(tied, key=lambda index: sum(map(bool, rows[index]))), best
        return next((index for index, row in enumerate(rows) if any(row)), 0), 0


def near_miss(header: str, columns: Iterable[str]) -> str | None:
    """The column that a header was probably meant to be."""
    typed = header_key(header[:200])
    for column in columns:
        known = header_key(column)
        if min(len(typed), len(known)) >= 3 and _one_slip_apart(typed, known):
            return column
        if len(known) >= 7 and len(typed) >= 6 and _mostly_alike(typed, known):
            return column
    return None


def _mostly_alike(typed: str, known: str) -> bool:
    cut_short = len(typed) >= 7 and known.startswith(typed)
    return cut_short or SequenceMatcher(None, typed, known).ratio() >= 0.84


def _one_slip_apart(typed: str, known: str) -> bool:
    """One letter added, dropped or changed, or two neighbours swapped."""
    shared = len(commonprefix([typed, known]))  # noqa: RUF071 (letters, not paths)
    left, right = typed[shared:], known[shared:]
    swapped = left[:2] == right[:2][::-1] and left[2:] == right[2:]
    changed = len(known) >= 5 and left[1:] == right[1:]
    return swapped or changed or left[1:] == right or left == right[1:]


def wide_heading(header: str) -> tuple[str, str] | None:
    """For a wide demand sheet: (`step`, number) or (`date`, text), if the header is one."""
    if step := re.fullmatch(
        r"(?:step|week|wk|month|day|period|[swmdp])?[ _]?(\d{1,5})", header, re.I
    ):
        return "step", step[1]
    dated = re.sub(r"^(?:w/?c|week of|week)\s+", "", header, flags=re.I)
    month = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
    looks_dated = re.search(rf"\d[./-] ?w?\d|\b{month}\W+\d|\d\W+{month}\b|^\d{{8}}$", dated, re.I)
    return ("date", dated) if looks_dated else None
