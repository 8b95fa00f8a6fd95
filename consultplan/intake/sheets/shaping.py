"""From a grid to a raw table, step by step."""

from collections.abc import Sequence
from dataclasses import replace

from consultplan.errors import LONGEST_VALUE_SHOWN, Fault, printable
from consultplan.intake.cells.kinds import Name, When
from consultplan.intake.cells.units import TimeUnit, read_measure
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import IGNORE, Headers, header_unit
from consultplan.intake.raw import RawTable
from consultplan.intake.sheets.asides import drop_asides
from consultplan.intake.sheets.blocks import split_grid
from consultplan.intake.sheets.groups import fill_groups
from consultplan.intake.sheets.multipliers import warn_of_multipliers
from consultplan.intake.sheets.sheet import Sheet, on_lines
from consultplan.intake.sheets.stated_units import cell_unit
from consultplan.intake.sheets.synonyms import TIMING, adopt_synonyms, doubt_unread
from consultplan.intake.sheets.timing import Cells, whole_spans
from consultplan.intake.sheets.totals.rows import drop_totals
from consultplan.intake.sheets.wide import doubt_among_periods, lengthen, period_columns

_CASES = (str.lower, str.upper, str.title, str.capitalize)


def _in_any_case(*words: str) -> frozenset[str]:
    return frozenset(case(word) for word in words for case in _CASES)


_UNDECIDED = _in_any_case("tbc", "tbd", "tba", "t.b.c.", "t.b.d.", "?")
_NO_NAME = _UNDECIDED | _in_any_case("-", "--", "–", "—", "n/a", "n.a.")
_NO_VALUE = _NO_NAME | _in_any_case("na", "null", "none")
"""As a name, `NA` may be an office."""
_NO_DATE = _in_any_case(
    *("open", "ongoing", "unknown", "offen", "laufend", "unbefristet", "à définir", "à confirmer"),
    *("n.t.b.", "ntb", "n.n.b.", "nnb", "n.v.t.", "nvt", "tillsvidare", "por definir"),
)


def table_from_grid(grid: Grid, headers: Headers) -> RawTable:
    """The table that a file holds, without its titles, footers and totals."""
    sheet = split_grid(grid, headers)
    drop_asides(sheet)
    drop_totals(sheet)
    fill_groups(sheet)
    return _table(sheet, from_file=True)


def plain_table(grid: Grid, headers: Headers) -> RawTable:
    """A table that we wrote ourselves, in which a name is a name whatever it looks like."""
    return _table(split_grid(grid, headers), from_file=False)


def name_columns(
    table: RawTable, header: Sequence[str], body: Sequence[list[str]], headers: Headers
) -> RawTable:
    """Fill `table` with the columns of `body`, which hold nothing but data."""
    sheet = Sheet(table.source, headers, list(header), list(body), list(table.lines))
    sheet.header_line, sheet.faults = table.header_line, list(table.faults)
    return _table(sheet, from_file=False)


def _table(sheet: Sheet, from_file: bool) -> RawTable:
    names, stated = list(sheet.column_names), {}
    periods = period_columns(sheet, names)
    if from_file and not sheet.headers.only:
        if periods:
            doubt_among_periods(sheet, periods, names)
        else:
            stated = adopt_synonyms(sheet, names)
            doubt_unread(sheet, names)
        warn_of_multipliers(sheet, names)
    _weekly_hours(sheet, names, stated)
    cells, spelled = _known_columns(sheet, names)
    _clear_placeholders(sheet, cells)
    units = {
        name: cell_unit(sheet, name, stated.get(name) or header_unit(spelled[name]), cells[name])
        for name in cells.keys() & set(sheet.headers.schema.column_names)
    }
    lines = sheet.lines
    if periods:
        cells, lines = lengthen(sheet, periods, cells)
        spelled |= dict.fromkeys(TIMING, "header")
    else:
        whole_spans(sheet, cells, spelled)
    unknown = [
        printable(" ".join(text.split()))[:LONGEST_VALUE_SHOWN] or "(no header)"
        for at, text in enumerate(sheet.header)
        if not (names[at] or at in periods or sheet.headers.only)
        and (text or any(sheet.columns[at]))
    ]
    table = RawTable(sheet.source, cells, lines, sheet.header_line, spelled, unknown, sheet.style)
    return replace(
        table,
        units={name: unit for name, unit in units.items() if unit},
        faults=sheet.faults,
        notes=list(dict.fromkeys(sheet.notes)),
        warnings=list(dict.fromkeys(sheet.warnings)),
    )


def _known_columns(sheet: Sheet, names: list[str | None]) -> tuple[Cells, dict[str, str]]:
    cells: Cells = {}
    spelled = {}
    for text, name, values in zip(sheet.header, names, sheet.columns, strict=True):
        if name in cells:
            rule = f"is a second column for `{name}`; keep one"
            sheet.faults.append(Fault(rule, sheet.source, sheet.header_line, value=text))
        elif name and name != IGNORE:
            cells[name], spelled[name] = values, text
    return cells, spelled


def _weekly_hours(sheet: Sheet, names: list[str | None], stated: dict[str, str]) -> None:
    """People's `Hours (per week)` are `hours_per_week`, whatever the calendar's unit."""
    if "hours_per_week" not in sheet.headers.schema.column_names or "hours" not in names:
        return
    at, unit = names.index("hours"), sheet.headers.habits.unit
    measure = read_measure(header_unit(sheet.header[at]))
    if measure is None or not measure.is_rate:
        return
    same = measure.unit <= TimeUnit.HOUR and (not unit or measure.per.name.lower() in unit)
    if same:
        stated["hours"] = "hours"
    else:
        names[at] = "hours_per_week"
        sheet.corrected(f"read `{printable(sheet.header[at])}` as `hours_per_week`")


def _clear_placeholders(sheet: Sheet, cells: Cells) -> None:
    """`-`, `n/a` and `TBC` are blanks in a column that may be blank."""
    for column in sheet.headers.schema.columns:
        values = cells.get(column.name, ())
        blanks = (
            _NO_NAME if isinstance(column.kind, Name) or column.kind.dtype is object else _NO_VALUE
        )
        undecided = _UNDECIDED | _NO_DATE if isinstance(column.kind, When) else _UNDECIDED
        blanks |= undecided
        if column.required or blanks.isdisjoint(values):
            continue
        if lines := [line for line, v in zip(sheet.lines, values, strict=True) if v in undecided]:
            sheet.note(
                f"`{column.name}` is not yet known on {on_lines(lines)}, and counts as blank"
            )
        cells[column.name] = ["" if text in blanks else text for text in values]
