"""Sheets of Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from consultplan.errors import Fault, InputError, did_you_mean
from consultplan.intake import limits
from consultplan.intake.files.grid import NumberedRow, table_from_rows
from consultplan.intake.files.headers import Headers
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a zip archive (.xlsx, .ods) or an old .xls file does."""
    return data.startswith(_SIGNATURES)


def read_sheet(data: bytes, source: str, sheet: str, headers: Headers) -> RawTable:
    """The named sheet; with no name, the sheet called after the table, or the only one."""
    import python_calamine

    try:
        _refuse_oversized(data, source)
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        name = _choose(book.sheet_names, sheet or headers.schema.name, bool(sheet), source)
        source = f"{source}#{name}"
        unsaved = _cells_without_value(data, book.sheet_names.index(name), source)
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (python_calamine.CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(Fault(f"is not a workbook that can be read ({error})", source)) from None
    return table_from_rows(source, _rows(cells, unsaved), headers)


def _refuse_oversized(data: bytes, source: str) -> None:
    if data.startswith(b"PK"):
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > limits.WORKBOOK_UNPACKED_BYTES:
            rule = f"unpacks to more than the limit of {limits.WORKBOOK_UNPACKED_BYTES:,} bytes"
            raise InputError(Fault(rule, source))


def _choose(names: list[str], wanted: str, named: bool, source: str) -> str:
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    if len(names) == 1 and not named:
        return names[0]
    hint = did_you_mean(wanted, names) or "; name one as book.xlsx#Sheet"
    raise InputError(Fault(f"has no sheet {wanted!r} among {', '.join(names)}{hint}", source))


_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"([^>]*)(?<!/)>(.*?)</c>', re.S)


def _cells_without_value(data: bytes, position: int, source: str) -> dict[tuple[int, int], str]:
    """Errors and formulas never calculated, which the reader would hand over as blanks.

    It also sizes the sheet, as the reader allocates the whole rectangle up to the last cell.
    """
    marks, rows, columns = {}, 0, set()
    for cell in _CELL.finditer(_sheet_xml(data, position)):
        letters, number, attributes, content = cell.groups()
        rows = max(rows, int(number))
        columns.add(letters)
        if b't="e"' in attributes:
            marks[int(number), _column_number(letters)] = "#ERROR!"
        elif (
            b"<f" in content
            and b't="str"' not in attributes
            and not re.search(rb"<v>[^<]", content)
        ):
            marks[int(number), _column_number(letters)] = "#FORMULA-NOT-CALCULATED!"
    if rows * max(map(_column_number, columns), default=0) > limits.CELLS:
        raise InputError(Fault(f"spans more than the limit of {limits.CELLS:,} cells", source))
    return marks


def _sheet_xml(data: bytes, position: int) -> bytes:
    """Empty for the formats other than .xlsx."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        sheets = re.findall(rb'<sheet [^>]*:id="([^"]+)"', archive.read("xl/workbook.xml"))
        links = re.findall(rb"<Relationship [^>]*>", archive.read("xl/_rels/workbook.xml.rels"))
        link = next(link for link in links if b'Id="%s"' % sheets[position] in link)
        target = re.findall(rb'Target="(?:/xl/)?([^"]+)"', link)[0]
        return archive.read(f"xl/{target.decode()}")
    except (zipfile.BadZipFile, KeyError, IndexError, StopIteration):
        return b""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _rows(cells: list[list[Any]], unsaved: dict[tuple[int, int], str]) -> Iterator[NumberedRow]:
    rows = [[_text(cell) for cell in row] for row in cells]
    for (line, column), mark in unsaved.items():
        rows += [[] for _ in range(line - len(rows))]
        rows[line - 1] += [""] * (column - len(rows[line - 1]))
        rows[line - 1][column - 1] = mark
    return enumerate(rows, start=1)


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A true number must not be mistaken for thousands beside cells typed with commas.
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    if isinstance(cell, time):
        return f"{cell.hour}:{cell:%M:%S}"
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds() / 3600:.10f}"
    return str(cell.date() if isinstance(cell, datetime) else cell)
