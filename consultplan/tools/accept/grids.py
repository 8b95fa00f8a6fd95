"""The grids of a schedule workbook, as text and hours with the cells that they stand in."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake import limits
from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.effort import HOURS
from consultplan.intake.cells.numbers import CellError, Style
from consultplan.intake.files.encoding import read_bytes
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import Headers
from consultplan.intake.files.workbook import is_workbook, sheet_grid, sheet_names
from consultplan.intake.names import name_key
from consultplan.intake.tables.work import BOOKINGS
from consultplan.output.schedule.sheets import KEYS, MARK, PEOPLE, PLANNED, PROJECTS, STANDING
from consultplan.wording import some

PeriodLabel = date | int
"""A period's first day or, without dates, its number in the instance."""
_NUMBERED = re.compile(r"(?:period|day|week|month) (-?\d{1,9})", re.I)
_DASHES = ("", "-", "–", "—")
_NOT_OURS = (
    f"is not a workbook from `assign-staff --schedule`, or has lost its hidden sheet '{PLANNED}'"
)


@dataclass(frozen=True)
class GridRow:
    """A row of a grid."""

    sheet: "HoursGrid" = field(repr=False)
    line: int
    names: tuple[str, ...]
    """Its person, project, skill and grade, as typed."""
    hours: dict[PeriodLabel, float]

    def fault(self, column: str | PeriodLabel, rule: str) -> Fault:
        """A fault of its cell under one of `KEYS`, or under a period."""
        text = self.names[KEYS.index(column)] if isinstance(column, str) else None
        return self.sheet.fault(self.line, self.sheet.columns[column], rule, text)


@dataclass
class HoursGrid:
    """One sheet. Its columns are found by their headings, so they may be moved or deleted."""

    source: str
    columns: dict[str | PeriodLabel, int] = field(default_factory=dict)
    rows: list[GridRow] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @property
    def periods(self) -> list[PeriodLabel]:
        """Those that it has a column for."""
        return [label for label in self.columns if not isinstance(label, str)]

    def fault(self, line: int, column: int, rule: str, text: str | None = None) -> Fault:
        """A fault that names the sheet and the cell."""
        return Fault(rule, self.source, None, f"cell {xl_col_to_name(column)}{line}", text)


@dataclass(frozen=True)
class EditedWorkbook:
    """What was planned, and the sheets on which it may have been edited."""

    unit: str
    planned: HoursGrid
    sheets: list[HoursGrid]


def read_workbook(path: Path, working_week: float) -> EditedWorkbook:
    """Raises `InputError` for another kind of file. Faults of cells stay with their sheets."""
    data, source = read_bytes(path, limits.FILE_BYTES), str(path)
    if not is_workbook(data):
        raise InputError(Fault(_NOT_OURS, source))
    visible, headers = list(map(name_key, sheet_names(data, source))), Headers(BOOKINGS)
    try:
        hidden = sheet_grid(data, source, PLANNED, headers)
        unit = next(text for row in hidden.rows[:1] for text in row if text.startswith(MARK))
    except (InputError, StopIteration):
        raise InputError(Fault(_NOT_OURS, source)) from None
    style = Style(working_week=working_week)
    planned = _hours_grid(hidden, style, None)
    raise_any(planned.faults if planned.periods else [Fault(_NOT_OURS, source)])
    names = [PEOPLE, *[PROJECTS] * (name_key(PROJECTS) in visible)]
    grids = (sheet_grid(data, source, name, headers) for name in names)
    sheets = [_hours_grid(grid, style, set(planned.periods)) for grid in grids]
    return EditedWorkbook(unit.removeprefix(MARK).strip(), planned, sheets)


def _hours_grid(grid: Grid, style: Style, known: set[PeriodLabel] | None) -> HoursGrid:
    sheet, wanted = HoursGrid(grid.source), set(map(name_key, KEYS))
    top = next((at for at, row in enumerate(grid.rows) if wanted <= set(map(name_key, row))), None)
    if top is None:
        raise InputError(Fault(f"has lost one of the headings {some(KEYS)}", grid.source))
    width = max(map(len, grid.rows))
    header, *body = (
        [cell.strip() for cell in row] + [""] * (width - len(row)) for row in grid.rows[top:]
    )
    for column, text in enumerate(header):
        if any(row[column] for row in body) or text:
            _add_column(sheet, top + 1, column, text, known)
    for line, cells in enumerate(body, start=top + 2):
        _add_row(sheet, line, cells, style)
    return sheet


def _add_column(
    sheet: HoursGrid, line: int, column: int, text: str, known: set[PeriodLabel] | None
) -> None:
    label = {name_key(key): key for key in KEYS}.get(name_key(text), _period_label(text))
    if label is None:
        if text != STANDING:
            sheet.warnings.append(f"{sheet.source}: column {xl_col_to_name(column)} is not read")
    elif label in sheet.columns:
        sheet.faults.append(sheet.fault(line, column, "heads two columns", text))
    elif isinstance(label, str) or known is None or label in known:
        sheet.columns[label] = column
    else:
        rule = "does not begin a period of this schedule; book other times in `bookings`"
        sheet.faults.append(sheet.fault(line, column, rule, text))


def _period_label(text: str) -> PeriodLabel | None:
    if numbered := _NUMBERED.fullmatch(text):
        return int(numbered[1])
    with suppress(CellError):
        return parse_date(text)
    return None


def _add_row(sheet: HoursGrid, line: int, cells: list[str], style: Style) -> None:
    person, project, *_ = names = tuple(cells[sheet.columns[key]] for key in KEYS)
    if not project and name_key(person) in ("", "total", "totals", "sum"):
        return
    hours = {}
    for label in sheet.periods:
        if (text := cells[sheet.columns[label]]) not in _DASHES:
            try:
                hours[label] = float(HOURS.parse(text, style))
            except CellError as error:
                sheet.faults.append(sheet.fault(line, sheet.columns[label], str(error), text))
    if person:
        sheet.rows.append(GridRow(sheet, line, names, hours))
    elif any(hours.values()):
        sheet.warnings.append(
            f"{sheet.source}: row {line} names nobody, so its hours are left open"
        )
