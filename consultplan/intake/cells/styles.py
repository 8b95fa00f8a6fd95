"""How each column writes numbers and dates, judged from the cells that leave no doubt."""

from collections.abc import Mapping
from dataclasses import replace

from consultplan.intake.cells.amounts import Amount
from consultplan.intake.cells.dates import date_orders
from consultplan.intake.cells.kinds import Number, When
from consultplan.intake.cells.numbers import Style, decimal_marks
from consultplan.intake.cells.units import Measure, read_measure
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema


def with_styles(table: RawTable, schema: TableSchema, decimal: str, date_order: str) -> RawTable:
    """A column's own cells come first, then the instance's setting, then the rest of the table."""
    marks, orders = {}, {}
    for name, cells in table.cells.items():
        kind = schema.column(name).kind
        if isinstance(kind, Number | Amount):
            marks[name] = decimal_marks("\n".join(cells))
        elif isinstance(kind, When):
            orders[name] = date_orders("\n".join(set(cells)))
    styles = {
        name: replace(
            _style(table.style, _settled(marks, name, decimal), _settled(orders, name, date_order)),
            measure=read_measure(table.units.get(name, "")) or Measure(),
        )
        for name in table.cells
    }
    return replace(table, styles=styles)


def _settled(evidence: Mapping[str, set[str]], column: str, setting: str) -> set[str]:
    own = evidence.get(column, set())
    if len(own) == 1:
        return own
    return {setting} if setting else own or set().union(*evidence.values())


def _style(usual: Style, marks: set[str], orders: set[str]) -> Style:
    day_first = "dmy" in orders if len(orders) == 1 else None
    if len(marks) == 1:
        return Style("comma" in marks, "point" in marks, day_first)
    return Style(None, None, day_first) if marks else replace(usual, day_first=day_first)
