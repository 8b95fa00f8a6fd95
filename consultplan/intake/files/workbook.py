"""Sheets of Excel and OpenDocument workbooks."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any
from xml.parsers.expat import ExpatError

from consultplan.errors import Fault, InputError, did_you_mean, printable, quoted
from consultplan.intake import limits
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import Headers
from consultplan.intake.files.marks import MONTH, PERCENT, Marks, Place, ods_marks, xlsx_marks
from consultplan.intake.files.xls_marks import xls_marks
from consultplan.intake.names import name_key
from consultplan.wording import some

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ExpatError,
    OSError,
    LookupError,
    ValueError,
)


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a zip archive (.xlsx, .ods) or an old .xls file does."""
    return data.startswith(_SIGNATURES)


def sheet_names(data: bytes, source: str) -> list[str]:
    """The sheets that are not hidden."""
    with _opened(data, source) as book:
        return _visible(book)


def sheet_grid(data: bytes, source: str, sheet: str, headers: Headers) -> Grid:
    """The named sheet; with no name, the visible sheet called after the table, or the only one."""
    with _opened(data, source) as book:
        sheet = sheet or _only_table(book, data, source, headers)
        name, warning = _choose(book, sheet, headers, source)
        grid = _grid(book, data, source, name)
    grid.warnings += [f"{grid.source}: {warning}"] * bool(warning)
    return grid


def _grid(book: Any, data: bytes, source: str, name: str) -> Grid:
    source, marks = f"{source}#{printable(name)}", _marks(data, book.sheet_names.index(name))
    if marks.rows * marks.columns > limits.CELLS:
        raise InputError(Fault(f"spans more than the limit of {limits.CELLS:,} cells", source))
    page = book.get_sheet_by_name(name)
    rows = _rows(page.to_python(skip_empty_area=False), marks)
    grid = Grid(source, rows, range(1, len(rows) + 1))
    _merge(grid, marks.merges or page.merged_cell_ranges or [])
    return grid


def _only_table(book: Any, data: bytes, source: str, headers: Headers) -> str:
    """Of several sheets, none called after the table: the only one with any header of ours."""
    visible = _visible(book)
    if len(visible) < 2 or name_key(headers.schema.name) in map(name_key, book.sheet_names):
        return ""
    fitting = (name for name in visible if headers.find(_grid(book, data, source, name).rows)[1])
    found = list(islice(fitting, 2))
    return found[0] if len(found) == 1 else ""


@contextmanager
def _opened(data: bytes, source: str) -> Iterator[Any]:
    import python_calamine

    try:
        _refuse_oversized(data, source)
        yield python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (python_calamine.CalamineError, *_DAMAGE) as error:
        raise InputError(Fault(f"is not a workbook that can be read ({error})", source)) from None


def _refuse_oversized(data: bytes, source: str) -> None:
    if data.startswith(b"PK"):
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > limits.WORKBOOK_UNPACKED_BYTES:
            rule = f"unpacks to more than the limit of {limits.WORKBOOK_UNPACKED_BYTES:,} bytes"
            raise InputError(Fault(rule, source))


def _visible(book: Any) -> list[str]:
    from python_calamine import SheetVisibleEnum

    return [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]


def _choose(book: Any, asked: str, headers: Headers, source: str) -> tuple[str, str]:
    """The sheet, and a warning if a hidden one comes into it."""
    visible, wanted = _visible(book), asked or headers.schema.name
    namesakes = [name for name in book.sheet_names if name_key(name) == name_key(wanted)]
    if namesakes and (asked or namesakes[0] in visible):
        return namesakes[0], ""
    if not namesakes:
        if len(visible) == 1 and not asked:
            return visible[0], ""
        hint = did_you_mean(wanted, visible) or "; name one as book.xlsx#Sheet"
        raise InputError(Fault(f"has no sheet {wanted!r} among {some(visible, 20)}{hint}", source))
    rivals = [name for name in visible if name_key(wanted) in name_key(name)]
    hidden = f"the hidden sheet {quoted(namesakes[0])}"
    if len(choices := rivals or visible) == 1:
        return choices[0], f"{hidden} is not read"
    rule = f"has {hidden} beside {some(visible, 20)}; name one as book.xlsx#Sheet"
    if rivals or headers.habits.format >= 2:
        raise InputError(Fault(rule, source))
    return namesakes[0], f"this is read, but the workbook {rule}"


def _marks(data: bytes, position: int) -> Marks:
    if not data.startswith(b"PK"):
        return xls_marks(data, position)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return ods_marks(archive, position)
    return xlsx_marks(archive, position) if "xl/workbook.xml" in archive.namelist() else Marks()


def _rows(cells: list[list[Any]], marks: Marks) -> list[list[str]]:
    rows = [[_text(cell) for cell in row] for row in cells]
    for (row, column), meaning in marks.shown_as.items():
        if row < len(cells) and column < len(cells[row]):
            rows[row][column] = _as_shown(cells[row][column], meaning)
    for (row, column), mark in marks.errors.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = mark
    return rows


def _merge(grid: Grid, merges: list[tuple[Place, Place]]) -> None:
    """Repeat each merged cell downwards, into the rows that hold something else as well."""
    in_use = [any(row) for row in grid.rows] if merges else []
    for (top, left), (bottom, right) in merges:
        if top >= len(grid.rows) or left >= len(grid.rows[top]):
            continue
        for at in range(top, min(bottom + 1, len(grid.rows))):
            if in_use[at] and left < len(grid.rows[at]):
                grid.rows[at][left] = grid.rows[top][left]
                if right > left:
                    grid.merged_across.setdefault(at, []).append((left, right))


def _as_shown(cell: Any, meaning: str) -> str:
    if meaning == MONTH:
        return f"{cell:%Y-%m}" if isinstance(cell, date) and cell.day == 1 else _text(cell)
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return _text(cell)
    if meaning in (PERCENT, "per cent"):
        return f"{_text(cell * (100.0 if meaning == PERCENT else 1.0))}%"
    return f"{_text(cell)} {meaning}"


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A true number must not be mistaken for thousands beside cells typed with commas.
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    if isinstance(cell, time):
        return f"{cell.hour}:{cell:%M:%S}"
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        return f"({clock})" if cell < timedelta() else clock
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M:%S}" if cell.time() != time() else str(cell.date())
    return str(cell)
