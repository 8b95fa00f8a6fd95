"""What a mapping says: which rows count, and where each column's cells come from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from consultplan.intake.names import header_key, name_key

ANYTHING = "*"
CARRIED = "@"
"""Begins the name of a column that the reader hands over as text, though no table has it."""
HELPER_COLUMNS = {
    "leave": {
        "half_first": "Yes if only half of the first day is off.",
        "half_last": "Yes if only half of the last day is off.",
        "back": "In place of `to`: the first day back at work.",
    },
    "demand": {
        "headcount": "How many people each have the row's `hours`.",
        "weeks": "In place of `to`: how many weeks it lasts.",
    },
    "bookings": {"weeks": "In place of `to`: how many weeks it lasts."},
    "projects": {"currency": "The currency of `revenue`, for `exchange`."},
}
"""Columns that only a mapping can fill. They are worked into the table's own, and then dropped."""


class Wording:
    """Looks a cell up among listed texts, in any case. A `*` in one stands for any characters."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self.exact = {name_key(text): meaning for text, meaning in pairs}
        self._patterns = [
            (text.split(ANYTHING), meaning)
            for text, meaning in self.exact.items()
            if ANYTHING in text and text != ANYTHING
        ]

    def listed(self, cell: str) -> str | None:
        """What the cell means, if a text other than a lone `*` fits it."""
        key = name_key(cell)
        if key in self.exact:
            return self.exact[key]
        return next((meaning for parts, meaning in self._patterns if fits(key, parts)), None)

    def meaning(self, cell: str) -> str | None:
        """What the cell means. A lone `*` fits whatever else is not blank."""
        found = self.listed(cell)
        return self.exact.get(ANYTHING) if found is None and cell else found


def fits(text: str, parts: list[str]) -> bool:
    """Whether `text` is the parts of a pattern in order, with anything between them."""
    if len(parts) == 1:
        return text == parts[0]
    at = len(parts[0])
    for part in parts[1:-1]:
        if (at := text.find(part, at)) < 0:
            return False
        at += len(part)
    return text.startswith(parts[0]) and text[at:].endswith(parts[-1])


@dataclass(frozen=True)
class ColumnRule:
    """Where one of our columns comes from."""

    how: str = ""
    """`from`, `join`, `match` or `constant`; empty for the column of our own name."""
    headers: tuple[str, ...] = ()
    constant: str = ""
    glue: str = " "
    split: str = ""
    within: str = ""
    """For `match`: the header of the client, which tells apart projects of one name."""
    unit: str = ""
    values: tuple[tuple[str, str], ...] = ()
    line: int | None = None
    optional: bool = False
    """A layout's rule, which is passed over if the file lacks its headers."""

    @cached_property
    def wording(self) -> Wording:
        """`values`, ready to look cells up in."""
        return Wording(self.values)

    def over(self, base: "ColumnRule | None") -> "ColumnRule":
        """This rule; or, if it names no header, the layout's with this one's unit and values."""
        if base is None or self.how:
            return self
        values = base.values + self.values
        return replace(base, unit=self.unit or base.unit, values=values, split=self.split)


@dataclass(frozen=True)
class RowFilter:
    """One entry of `where`: keep the rows whose cell is among `texts`, or is not."""

    header: str
    texts: tuple[str, ...]
    keep: bool = True
    line: int | None = None
    optional: bool = False


@dataclass(frozen=True)
class Recipe:
    """All that a mapping says about one file, but its name."""

    rules: Mapping[str, ColumnRule] = field(default_factory=dict)
    renames: Mapping[str, str] = field(default_factory=dict)
    """Plain pairs: a file's header to our column, or to `ignore`."""
    where: tuple[RowFilter, ...] = ()
    layout: str = ""
    encoding: str = ""
    decimal: str = ""
    date_order: str = ""
    exchange: Mapping[str, float] = field(default_factory=dict)
    reverse: bool = False
    week_numbers: bool = False

    @property
    def mapped(self) -> set[str]:
        """Our columns that it fills."""
        return {*self.rules, *self.renames.values()}

    @property
    def headers(self) -> list[str]:
        """The file's headers that its rules and filters read."""
        named = [h for rule in self.rules.values() for h in (*rule.headers, rule.within) if h]
        return named + [test.header for test in self.where]

    def over(self, layout: "Recipe") -> "Recipe":
        """A layout's recipe with this one laid on it, column by column."""
        taken = {exact_key(header) for header in self.renames}
        ignored = {exact_key(h) for h, column in self.renames.items() if column == "ignore"}
        rules = {
            column: rule
            for column, rule in layout.rules.items()
            if column not in self.renames.values()
            and not (rule.headers and set(map(exact_key, rule.headers)) <= ignored)
        }
        rules |= {column: rule.over(rules.get(column)) for column, rule in self.rules.items()}
        filtered = taken | {exact_key(test.header) for test in self.where}
        where = (*(t for t in layout.where if exact_key(t.header) not in filtered), *self.where)
        date_order = self.date_order or layout.date_order
        return replace(self, rules=rules, where=where, date_order=date_order)


@lru_cache(maxsize=4096)
def exact_key(header: str) -> str:
    """Like `header_key`, but words in brackets count: `Time (h)` is not `Time (decimal)`."""
    return re.sub(r"[^\w%]+|_", "", name_key(header[:200]))


def find_header(wanted: str, header: Sequence[str], spellings: Mapping[str, Sequence[str]]) -> str:
    """The file's header for `wanted`, or blank. One that adds words in brackets comes second."""
    names = [exact_key(name) for name in (wanted, *spellings.get(wanted, ()))]
    for key in (exact_key, _bare_key):
        keys = [key(text) for text in header]
        if found := [header[keys.index(name)] for name in names if name and name in keys]:
            return found[0]
    return ""


@lru_cache(maxsize=4096)
def _bare_key(header: str) -> str:
    return header_key(header[:200])
