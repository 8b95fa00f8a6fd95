"""Which header stands for which column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from os.path import commonprefix

from consultplan.intake.habits import Habits
from consultplan.intake.names import header_key, name_key
from consultplan.intake.schema import TableSchema

IGNORE = "ignore"
MOST_TITLE_ROWS = 50
"""How far down a header is looked for, past an export's titles and blank rows."""
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$|(%)\s*$|^(%)")


@dataclass(frozen=True)
class Headers:
    """Matches a file's headers to one table's columns, whatever their case and spacing."""

    schema: TableSchema
    renames: Mapping[str, str] = field(default_factory=dict)
    """A file's header to our column, to `ignore`, or to a name with `@` that is kept as text."""
    only: bool = False
    """Read just the renamed headers and a wide sheet's periods, and say nothing of the others."""
    habits: Habits = field(default_factory=Habits)
    rated: bool = False
    """A mapping says that bare `hours` are rates, so a dated column stands for its whole span."""
    has_unit: bool = False
    """Whether the mapping says what bare hours count."""
    computed: frozenset[str] = frozenset()
    """The columns that a mapping fills once the sheet is read."""

    @cached_property
    def _by_key(self) -> dict[str, str]:
        own = {} if self.only else {header_key(name): name for name in self.schema.column_names}
        return own | {header_key(header): column for header, column in self.renames.items()}

    def names(self, text: str) -> str | None:
        """The column that this text would head, if any."""
        return self._by_key.get(header_key(text[:200])) if text else None

    def columns(self, row: Sequence[str]) -> list[str | None]:
        """The column under each header: a known name, `IGNORE`, or None.

        A rename that matches a header with its brackets takes no header with other ones.
        """
        spelled = {name_key(header[:200]) for header in row}
        exact = {
            name_key(h): column for h, column in self.renames.items() if name_key(h) in spelled
        }
        loose = {header_key(h): c for h, c in self.renames.items() if name_key(h) not in exact}
        renamed = [exact.get(name_key(h[:200])) or loose.get(header_key(h[:200])) for h in row]
        free = () if self.only else set(self.schema.column_names) - set(renamed)
        own = {header_key(name): name for name in free}
        return [new or own.get(header_key(h[:200])) for h, new in zip(row, renamed, strict=True)]

    def find(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """The likeliest header among the first rows, and how many columns it names."""
        scores = [len(set(self.columns(row)) - {None}) for row in rows[:MOST_TITLE_ROWS]]
        best = max(scores, default=0)
        if best:
            # Of a title and a header that both name one column, the header is the wider.
            tied = [index for index, score in enumerate(scores) if score == best]
            return max(tied, key=lambda index: len(set(rows[index]) - {""})), best
        return next((index for index, row in enumerate(rows) if any(row)), 0), 0


def header_unit(header: str) -> str:
    """What a header says of its unit, in brackets or with a per cent sign; in lower case."""
    found = _UNIT.search(header[:200])
    return "".join(found.groups("")).strip().lower() if found else ""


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
