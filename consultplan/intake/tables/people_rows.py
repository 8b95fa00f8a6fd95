"""Several rows for one person, each with its own dates, as one person whose terms change.

Every command sees one row a person: the one in force when the calendar starts, running from their
first `start` to their last `end`. The rows as written go along as that table's `versions`.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from consultplan.errors import Fault
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.names import name_key
from consultplan.intake.outline import CalendarOutline
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema
from consultplan.intake.table import Table
from consultplan.wording import some

HOURS_COLUMNS = ("hours", "hours_per_week", "fte")
_DATES = ("start", "end")
_MAY_CHANGE = (
    *HOURS_COLUMNS,
    *_DATES,
    *("person", "aliases", "work_days", "office", "max_utilisation", "cost_rate"),
)


@dataclass
class PeopleRows:
    """`people` with one row a person and, if anybody has several, with all of them."""

    current: RawTable
    versions: RawTable | None = None
    warnings: list[str] = field(default_factory=list)


def fold_people(raw: RawTable, schema: TableSchema, calendar: CalendarOutline) -> PeopleRows:
    """A blank in a person's later row keeps the value before it. Overlapping rows are faults."""
    rows_of = defaultdict(list)
    for row, name in enumerate(raw.column("person")):
        rows_of[name_key(name) or row].append(row)
    if len(rows_of) == len(raw) or not raw.cells.keys() & set(_DATES):
        return PeopleRows(_with_stated_weeks(raw, schema))
    dates = {name: parse_column(raw, schema.column(name), {}, True)[0] for name in _DATES}
    table, faults, chosen = Table(schema, raw, True, dates), list(raw.faults), []
    cells = {name: list(raw.column(name)) for name in (*raw.cells, *_DATES)}
    groups = list(rows_of.values())
    for rows in groups:
        chosen.append(rows[0] if len(rows) == 1 else _put_in_order(rows, table, calendar, faults))
        _fill_down(cells, rows, table)
    versions = _with_stated_weeks(replace(raw, cells=cells, faults=()), schema)
    current = versions.keeping(chosen)
    edges = {
        "start": [cells["start"][rows[0]] for rows in groups],
        "end": [cells["end"][rows[-1]] for rows in groups],
    }
    warnings = [
        f"`people.{name}` cannot change on a date, so {some(people)} keep"
        f"{'s' * (len(people) == 1)} the one in force when the calendar starts"
        for name, column in cells.items()
        if name not in _MAY_CHANGE
        and (people := [cells["person"][g[0]] for g in groups if len({column[r] for r in g}) > 1])
    ]
    current = replace(current, cells={**current.cells, **edges}, faults=faults)
    return PeopleRows(current, versions, warnings)


def _put_in_order(
    rows: list[int], table: Table, calendar: CalendarOutline, faults: list[Fault]
) -> int:
    """Sort one person's rows by date, and return the one in force at the calendar's start."""
    start, end = (table.values[name][rows][:, :2] for name in _DATES)
    numbered, dated = ~np.isnan(np.vstack([start, end])).all(axis=0)
    if numbered and dated:
        rule = "has rows with dates and with period numbers; use one or the other for a person"
        faults.append(table.fault(rows[1], "person", rule))
        return rows[0]
    begins = dict(zip(rows, np.nan_to_num(start[:, int(dated)], nan=-np.inf), strict=True))
    ends = dict(zip(rows, np.nan_to_num(end[:, int(dated)], nan=np.inf), strict=True))
    rows.sort(key=lambda row: begins[row])
    for earlier, later in pairwise(rows):
        if begins[later] <= ends[earlier]:
            rule = (
                f"is a duplicate: the same person as {table.place(earlier)}. To change their "
                "terms on a date, give that row an `end` and this one a later `start`"
            )
            faults.append(table.fault(later, "person", rule))
    today = (
        np.datetime64(calendar.start or "1970", "D").astype(int) if dated else 1 + calendar.rolled
    )
    return next((row for row in rows if ends[row] >= today), rows[-1])


def _fill_down(cells: dict[str, list[str]], rows: list[int], table: Table) -> None:
    """Hours come in three columns, of which a row that fills any keeps none from before."""
    for earlier, later in pairwise(rows):
        own_hours = any(table.filled(name)[later] for name in HOURS_COLUMNS)
        for name, column in cells.items():
            kept = name not in _DATES and not (own_hours and name in HOURS_COLUMNS)
            if kept and not column[later]:
                column[later] = column[earlier]


def _with_stated_weeks(raw: RawTable, schema: TableSchema) -> RawTable:
    """`Mon-Thu 8, Fri 4` says all that `hours_per_week` would."""
    if not any(char.isdigit() for text in set(raw.column("work_days")) for char in text):
        return raw
    for row, week in enumerate(parse_column(raw, schema.column("work_days"), {}, True)[0]):
        total = sum(week.hours or ()) if week else 0
        if total > 0 and not any(raw.column(name)[row] for name in HOURS_COLUMNS):
            hours, minutes = divmod(round(total * 60), 60)
            raw = raw.with_cells([row], "hours_per_week", f"{hours}:{minutes:02}")
    return raw
