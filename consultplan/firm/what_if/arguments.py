"""The names and dates that a what-if flag gives, looked up in the instance."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, InputError, did_you_mean, raise_any
from consultplan.intake.cells.kinds import Name, When
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable


def mentions(instance: Instance, target: str) -> Iterator[tuple[str, str, bool]]:
    """(table, column, required) for each given column that holds the target table's names."""
    for schema in instance.outline.schemas.values():
        for column in schema.columns:
            declares = schema.name == target and column is schema.columns[0]
            if instance.has(schema.name) and (declares or column.kind == Name(target)):
                yield schema.name, column.name, column.required


def names_in(instance: Instance, target: str) -> dict[str, str]:
    """The names that a table declares, or that others mention in its absence, by `name_key`."""
    names: dict[str, str] = {}
    for table, column, _ in mentions(instance, target):
        if (table == target or not instance.has(target)) and (
            raw := instance.raw(table)
        ) is not None:
            raise_any(raw.faults)
            names.update(
                (name_key(name), name) for name in dict.fromkeys(raw.column(column)) if name
            )
    if target == "skills" and not instance.has(target):
        cells = dict.fromkeys(instance.people_rows.current.column("skills"))
        names.update((name_key(name), name) for cell in cells for name in listed(cell))
    return names


def listed(cell: str) -> list[str]:
    """The names in a cell that lists several."""
    return [name for name in map(str.strip, cell.split(";")) if name]


def known_name(instance: Instance, target: str, name: str, flag: str) -> str:
    """A flag's name as the table spells it. An unknown one is an error."""
    names = names_in(instance, target)
    if target in ("people", "projects"):
        name = instance.directory(target).spelling(name)
    if name_key(name) not in names:
        rule = f"is not in `{target}`{did_you_mean(name, names.values())}"
        raise InputError(Fault(rule, flag, value=name))
    return names[name_key(name)]


def flag_moment(instance: Instance, text: str, flag: str, closing: bool = False) -> str:
    """A flag's date or period, spelled so that no column's habits can misread it."""
    order = instance.outline.date_order
    try:
        style = replace(RawTable("").style, day_first=order == "dmy" if order else None)
        period, day = When(closing=closing).parse(text.strip(), style)
        if math.isnan(period) and not instance.calendar.start:
            raise CellError("is a date, which needs a `start` in the calendar")
    except CellError as error:
        raise InputError(Fault(str(error), flag, value=text or " ")) from None
    return str(np.datetime64(int(day), "D")) if math.isnan(period) else str(int(period))
