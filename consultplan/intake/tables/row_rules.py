"""Rules that span several cells in the firm's tables."""

from collections.abc import Iterator

import numpy as np

from consultplan.errors import Fault, did_you_mean
from consultplan.intake.cells.amounts import Shape
from consultplan.intake.names import name_key
from consultplan.intake.table import Table

EVERYONE = "everyone"
ALL = "all"
"""In `leave`, another word for everyone, unless a person or an office has that name."""
_RANGES = {
    "people": ("start", "end"),
    "leave": ("from", "to"),
    "projects": ("earliest_start", "latest_start"),
    "demand": ("from", "to"),
    "bookings": ("from", "to"),
}


def row_faults(table: Table) -> Iterator[Fault]:
    """Rows whose cells contradict each other, such as a range that ends before it starts."""
    name = table.schema.name
    if name in _RANGES and table.values.keys() >= set(_RANGES[name]):
        first, last = _RANGES[name]
        backwards = (table[last] < table[first]) | (table.dates(last) < table.dates(first))
        yield from table.faults(backwards, last, f"is before `{first}`: a backwards range")
    if name == "people" and {"hours", "hours_per_week"} <= table.values.keys():
        both = table.filled("hours") & table.filled("hours_per_week")
        yield from table.faults(both, "hours_per_week", "stands beside `hours`; give only one")
    if name == "demand" and "low" in table.values:
        yield from _three_point_faults(table)
        yield from _timing_faults(table, ("step", "period", "from"))
        if (named := table.filled("skill")).any():
            yield from table.faults(~named, "skill", "is blank, though other rows name a skill")
    if name == "rules" and "client" in table.values:
        project, client = table.filled("project"), table.filled("client")
        yield from table.faults(~project & ~client, "project", "is blank: give it or `client`")
        yield from table.faults(project & client, "client", "stands beside `project`; give one")
    if name == "bookings" and "period" in table.values:
        yield from _timing_faults(table, ("period", "from"))


def _timing_faults(table: Table, choices: tuple[str, ...]) -> Iterator[Fault]:
    earlier = np.zeros(len(table), dtype=bool)
    for column in choices:
        rule = f"is one too many: give only one of {', '.join(choices)}"
        yield from table.faults(earlier & table.filled(column), column, rule)
        earlier |= table.filled(column)
    yield from _both_or_neither(table, "from", "to")


def _both_or_neither(table: Table, first: str, second: str) -> Iterator[Fault]:
    has_first, has_second = table.filled(first), table.filled(second)
    yield from table.faults(has_first & ~has_second, first, f"needs `{second}` beside it")
    yield from table.faults(has_second & ~has_first, second, f"needs `{first}` beside it")


def _three_point_faults(table: Table) -> Iterator[Fault]:
    yield from _both_or_neither(table, "low", "high")
    hours = table.amounts("hours")
    plain = (hours.shape == Shape.FIXED) & (hours.variable < 0)
    rule = "needs a plain number in `hours`, not a distribution"
    yield from table.faults(~plain & table.filled("low"), "low", rule)
    too_high, too_low = plain & (table["low"] > hours.mode), plain & (table["high"] < hours.mode)
    yield from table.faults(too_high, "low", "is above `hours`: a backwards range")
    yield from table.faults(too_low, "high", "is below `hours`: a backwards range")


def leave_faults(leave: Table, people: Table) -> Iterator[Fault]:
    """A row of leave names a person, an office or everyone, and never two of those at once."""
    persons = {name_key(name): name for name in people["person"]}
    places = (people.versions or people).raw.column("office")
    offices = {name_key(name): name for name in (*places, EVERYONE) if name}
    for row, name in enumerate(leave["person"]):
        if name_key(name) not in persons and name_key(name) not in ("", ALL, *offices):
            hint = did_you_mean(name, [*persons.values(), *offices.values()])
            yield leave.fault(row, "person", f"is not a person, an office or `{EVERYONE}`{hint}")
        elif name_key(name) in persons and name_key(name) in offices:
            yield leave.fault(row, "person", "is both a person and an office; rename one")
