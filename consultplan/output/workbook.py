"""A result's tables as one formatted workbook."""

import io
import re
from datetime import date, datetime
from typing import Any

import pandas as pd
import xlsxwriter

from consultplan.output.confidential import without_rates
from consultplan.output.tables import DECIMALS
from consultplan.result import Result

ROWS_ON_A_SHEET = 1_048_575
"""Excel's limit, less the header. A longer table runs on over further sheets."""
_SHARE = re.compile(r"utilisation$|^p_|^chance|^risk|_probability$")
_DATED = re.compile(r"start|date|finish|due|from")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def workbook_bytes(result: Result, show_rates: bool) -> bytes:
    """An .xlsx file: a summary sheet, then the tables; those with rates only if `show_rates`."""
    result = result if show_rates else without_rates(result)
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        # A fixed date keeps the file, and so the summary's checksum, the same from run to run.
        book.set_properties({"title": result.spec.question, "created": datetime(2000, 1, 1)})
        _write_summary(book, result)
        for name, frame in result.tables.items():
            for first in range(0, max(len(frame), 1), ROWS_ON_A_SHEET):
                title = f"{name} {first // ROWS_ON_A_SHEET + 1}" if first else name
                _write_table(book, title, frame.iloc[first : first + ROWS_ON_A_SHEET])
    return data.getvalue()


def _write_summary(book: Any, result: Result) -> None:
    sheet, summary = book.add_worksheet("summary"), result.summary
    sheet.merge_range(0, 0, 0, 2, "", None)
    sheet.write_string(0, 0, result.headline, book.add_format({"bold": True, "text_wrap": True}))
    sheet.set_row(0, 48)
    for column, width in enumerate((28, 18, 80)):
        sheet.set_column(column, column, width)
    keys = [key for key in ("status", *result.figures) if not isinstance(summary[key], list | dict)]
    number = book.add_format({"num_format": "#,##0.00##"})
    for row, key in enumerate(keys, start=2):
        sheet.write_string(row, 0, key)
        style = number if isinstance(summary[key], float) else None
        _write_cell(sheet, row, 1, summary[key], style)
        sheet.write_string(row, 2, result.spec.figures.get(key, "").replace("`", ""))
    for row, warning in enumerate(result.warnings, start=len(keys) + 3):
        sheet.write_string(row, 0, "warning")
        sheet.write_string(row, 1, warning)


def _write_table(book: Any, title: str, frame: pd.DataFrame) -> None:
    sheet = book.add_worksheet(title[:31])
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#0072b2"})
    for column, name in enumerate(frame.columns):
        values, pattern = _typed(name, frame[name])
        style = book.add_format({"num_format": pattern})
        widest = max((len(value) for value in values[:2000] if isinstance(value, str)), default=10)
        sheet.set_column(column, column, min(max(widest, len(name) + 2) + 2, 60))
        sheet.write_string(0, column, name, heading)
        for row, value in enumerate(values, start=1):
            _write_cell(sheet, row, column, value, style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), max(len(frame.columns) - 1, 0))
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)


def _typed(name: str, column: pd.Series) -> tuple[list[Any], str]:
    """The column's values, and how a spreadsheet should show them."""
    values = column.astype(object).where(column.notna(), None).tolist()
    if column.dtype.kind == "f":
        return values, "0.0%" if _SHARE.search(name) else "#,##0.00"
    texts = {value for value in values if value}
    if texts and _DATED.search(name) and all(_ISO_DATE.fullmatch(str(text)) for text in texts):
        return [date.fromisoformat(str(value)) if value else None for value in values], "yyyy-mm-dd"
    return values, "General"


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Never the library's `write`, which would turn a name such as =1+1 into a formula."""
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, round(value, DECIMALS), style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    elif value is not None:
        sheet.write_string(row, column, str(value))
