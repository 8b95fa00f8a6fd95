"""`--set KEY=VALUE` for what is not a setting: the calendar, a variable, or a table's cells."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from consultplan.errors import Fault, InputError, did_you_mean, raise_any
from consultplan.intake import conventions
from consultplan.intake.cells.amounts import Amount
from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.instance import Instance
from consultplan.intake.mapping.directory import NAMING
from consultplan.intake.names import name_key
from consultplan.intake.outline import PERIODS, UNIT

EVERY_ROW = "*"
_CALENDAR = {"unit": UNIT.parse, "start": parse_date, "periods": PERIODS.parse}


def is_change(key: str) -> bool:
    """Whether a `--set` key names a part of the instance rather than a command's setting."""
    return "." in key or key in conventions.KEYS


def apply_change(instance: Instance, key: str, text: str) -> Instance:
    """Keys are `calendar.KEY`, `variables.NAME`, a firm-wide key and `TABLE.ROW.COLUMN`."""
    section, _, rest = key.partition(".")
    try:
        if section == "calendar":
            return _change_calendar(instance, rest, text)
        if key in conventions.DECLARED or section == "holidays":
            return _change_convention(instance, section, rest, text)
        if section == "variables":
            return _change_variable(instance, rest, text)
    except CellError as error:
        raise InputError(Fault(str(error), "--set", column=key, value=text)) from None
    sections = ["calendar", "variables", *instance.outline.sources]
    _require(section, sections, "a part of this instance")
    return _change_cells(instance, section, rest, text)


def _require(word: str, known: Any, what: str) -> None:
    if word not in known:
        rule = f"is not {what}{did_you_mean(word, known)}"
        raise InputError(Fault(rule, "--set", value=word or " "))


def _change_calendar(instance: Instance, key: str, text: str) -> Instance:
    _require(key, _CALENDAR, "a key of `calendar`")
    change: dict[str, Any] = {key: _CALENDAR[key](text)}  # type: ignore[operator]
    calendar = replace(instance.calendar, **change)
    if calendar.start and not calendar.unit:
        raise CellError("needs a `unit` in the calendar")
    return replace(instance, outline=replace(instance.outline, calendar=calendar))


def _change_convention(instance: Instance, key: str, office: str, text: str) -> Instance:
    """`holidays=CODE` replaces them all, and `holidays.OFFICE=CODE` one office's."""
    value: Any
    if key == "holidays":
        others = instance.conventions.holidays.items() if office else ()
        value = {name: kept for name, kept in others if name_key(name) != name_key(office)}
        if entries := conventions.holiday_entries(text, Path()):
            value[office] = entries
    else:
        value = conventions.DECLARED[key][0].parse(text)
    changed = replace(instance.conventions, **{key: value})
    return replace(instance, outline=replace(instance.outline, conventions=changed))


def _change_variable(instance: Instance, name: str, text: str) -> Instance:
    variables, key = instance.outline.variables, name_key(name)
    _require(key, variables, "a variable")
    draw = Amount().parse(text)._replace(variable=variables[key].variable)
    return replace(instance, outline=replace(instance.outline, variables={**variables, key: draw}))


def _change_cells(instance: Instance, table: str, address: str, text: str) -> Instance:
    schema, raw = instance.outline.schemas[table], instance.raw(table)
    assert raw is not None
    raise_any(raw.faults)
    name, _, column = address.rpartition(".")
    _require(column, schema.column_names, f"a column of `{table}` (write {table}.NAME.COLUMN)")
    first = schema.columns[0].name
    if first in NAMING:
        name = instance.directory(NAMING[first]).spelling(name)
    rows = range(len(raw)) if name in (EVERY_ROW, "") else raw.rows_naming(first, name)
    if not rows:
        _require(name, set(raw.column(first)), f"a {first} in `{table}`")
    cell = _in_style(instance, table, column, text)
    return instance.with_table(table, raw.with_cells(rows, column, cell))


def _in_style(instance: Instance, table: str, column: str, text: str) -> str:
    """1.250 on the command line is one and a quarter, whatever the file's decimal mark."""
    digits = text.replace(".", "", 1).isdigit() and len(text.partition(".")[2]) == 3
    numeric = instance.outline.schemas[table].column(column).kind.dtype is float
    return text + "0" if digits and numeric else text
