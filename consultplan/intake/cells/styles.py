"""How each column writes numbers and dates, judged from the cells that leave no doubt."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from consultplan.errors import quoted
from consultplan.intake.cells.amounts import Amount
from consultplan.intake.cells.currencies import mixed_currencies
from consultplan.intake.cells.dates import Stamp, date_orders
from consultplan.intake.cells.kinds import FIRST_BARE_YEAR, Number, When
from consultplan.intake.cells.numbers import CellError, Style, decimal_marks
from consultplan.intake.cells.units import Measure, read_measure
from consultplan.intake.habits import Habits
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema
from consultplan.wording import some

_NO_HABITS = Habits()


def with_styles(
    table: RawTable, schema: TableSchema, decimal: str, date_order: str, habits: Habits = _NO_HABITS
) -> RawTable:
    """A column's own cells come first, then the instance's setting, then the rest of the table."""
    marks, moments, currencies = {}, {}, {}
    for name, cells in table.cells.items():
        kind = schema.column(name).kind
        if isinstance(kind, Number | Amount):
            marks[name] = decimal_marks(lines := "\n".join(cells))
            currencies[name] = mixed_currencies(lines) if isinstance(kind, Number) else []
        elif isinstance(kind, When):
            moments[name] = list(dict.fromkeys(cells))
    orders = {name: date_orders("\n".join(texts)) for name, texts in moments.items()}
    usual = _with_habits(table.style, habits)
    styles = {
        name: replace(
            _style(usual, _settled(marks, name, decimal), _settled(orders, name, date_order)),
            measure=read_measure(table.units.get(name, "")) or Measure(),
        )
        for name in table.cells
    }
    warnings = [
        f"{table.source}, {name}: {text}"
        for name, texts in moments.items()
        for text in _date_warnings(texts, styles[name], habits)
    ]
    warnings += [
        f"{table.source}, {name}: sums in {some(mixed)} are added up as if of one currency"
        for name, mixed in currencies.items()
        if mixed
    ]
    return replace(table, styles=styles, warnings=[*table.warnings, *warnings])


def _with_habits(style: Style, habits: Habits) -> Style:
    # Only a calendar with dates has years, and a very long one has periods with such numbers.
    years_from = max(FIRST_BARE_YEAR, (habits.periods or 0) + 1) if habits.start else math.inf
    return replace(
        style,
        working_week=habits.working_week or style.working_week,
        timezone=habits.timezone,
        needs_zone=habits.format >= 2,
        years_from=years_from,
    )


def _date_warnings(texts: list[str], style: Style, habits: Habits) -> Iterator[str]:
    """Under format 1: an example of each reading that the file's keeper may not expect."""
    if habits.format >= 2:
        return
    for text in texts:
        if text.isdigit() and len(text) in (4, 5) and (stamp := _stamp(text, style)):
            meaning = "a year" if len(text) == 4 else f"the date {stamp.day}"
            yield f"{quoted(text)} is read as {meaning}, not as a period number"
            break
    for text in texts:
        if ":" in text and (stamp := _stamp(text, style)) and stamp.needs_zone:
            yield f"{quoted(text)} is read as {stamp.day}; set `timezone` if that is not your day"
            break


def _stamp(text: str, style: Style) -> Stamp | None:
    try:
        moment = When().read(text, style)
    except CellError:
        return None
    return moment if isinstance(moment, Stamp) else None


def _settled(evidence: Mapping[str, set[str]], column: str, setting: str) -> set[str]:
    own = evidence.get(column, set())
    if len(own) == 1:
        return own
    return {setting} if setting else own or set().union(*evidence.values())


def _style(usual: Style, marks: set[str], orders: set[str]) -> Style:
    day_first = "dmy" in orders if len(orders) == 1 else None
    style = replace(usual, day_first=day_first)
    if len(marks) == 1:
        return replace(style, point_groups="comma" in marks, comma_groups="point" in marks)
    return replace(style, point_groups=None, comma_groups=None) if marks else style
