"""Rows of text, from any kind of file, as a raw table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from consultplan.errors import Fault, InputError
from consultplan.intake import limits
from consultplan.intake.files.headers import IGNORE, MOST_TITLE_ROWS, Headers, wide_heading
from consultplan.intake.raw import RawTable

NumberedRow = tuple[int, list[str]]
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum(me)?:?|gesamt", re.I)


def table_from_rows(source: str, rows: Iterable[NumberedRow], headers: Headers) -> RawTable:
    """Skips title rows and empty rows; never drops a cell that holds something."""
    remaining = iter(rows)
    top = [
        (line, [cell.strip() for cell in row]) for line, row in islice(remaining, MOST_TITLE_ROWS)
    ]
    if not any(any(row) for _, row in top):
        raise InputError(Fault("is empty: it needs a header row at least", source))
    at, _ = headers.find([row for _, row in top])
    header_line, header = top[at]
    if len(header) > limits.COLUMNS:
        raise InputError(Fault(f"has more than the limit of {limits.COLUMNS:,} columns", source))
    faults: list[Fault] = []
    lines, body = _body(source, chain(top[at + 1 :], remaining), header, faults)
    table = RawTable(source, lines=lines, header_line=header_line, faults=faults)
    return name_columns(table, header, body, headers)


def _body(
    source: str, rows: Iterator[NumberedRow], header: list[str], faults: list[Fault]
) -> tuple[list[int], list[list[str]]]:
    width, lines, cells = len(header), [], []
    named = max(index for index, text in enumerate(header) if text) + 1
    most_rows = min(limits.ROWS, limits.CELLS // width)
    for line, row in rows:
        if not "".join(row).strip():
            continue
        if len(row) > named and (spill := _spill(row, named, width)):
            rule = "stands beyond the last header; put quotes round a cell that holds the separator"
            faults.append(Fault(rule, source, line, value=spill))
        lines.append(line)
        cells += row if len(row) == width else (row + [""] * width)[:width]
        if len(lines) > most_rows:
            raise InputError(Fault(f"has more than the limit of {most_rows:,} rows", source))
    return lines, [[cell.strip() for cell in cells[index::width]] for index in range(width)]


def _spill(row: list[str], named: int, width: int) -> str:
    """A cell past the headers, unless it is a remark in a column that has none."""
    if row[named].strip().isdigit():
        return row[named].strip()
    return next((cell.strip() for cell in row[width:] if cell.strip()), "")


def name_columns(
    table: RawTable, header: Sequence[str], body: Sequence[list[str]], headers: Headers
) -> RawTable:
    """Fill `table` with the columns of `body` that the headers name, and list the others.

    A repeated column or a row of totals is a fault. A wide demand sheet comes back long.
    """
    cells: dict[str, Sequence[str]] = {}
    spelled: dict[str, str] = {}
    others, faults = [], list(table.faults)
    for text, column, values in zip(header, headers.columns(header), body, strict=True):
        if column in cells:
            rule = f"is a second column for `{column}`; keep one"
            faults.append(Fault(rule, table.source, table.header_line, value=text))
        elif column is None and (text or any(values)):
            others.append((text, values))
        elif column not in (None, IGNORE):
            cells[str(column)], spelled[str(column)] = values, text
    unknown = [text or "(no header)" for text, _ in others]
    table = replace(table, cells=cells, headers=spelled, unknown_headers=unknown, faults=faults)
    table = _refuse_totals(table, headers.schema.columns[0].name)
    if headers.schema.name == "demand" and "hours" not in cells:
        return _wide_to_long(table, others)
    return table


def _refuse_totals(table: RawTable, first_column: str) -> RawTable:
    """A row of totals would otherwise pass for one very large person or project."""
    names = table.column(first_column)
    if len(names) < 2 or not _TOTAL.fullmatch(names[-1]) or names[-1] in names[:-1]:
        return table
    rule = "looks like a row of totals; remove it (or move it up, if it is a real name)"
    fault = Fault(rule, table.source, table.lines[-1], first_column, names[-1])
    return replace(table.keeping(range(len(table) - 1)), faults=[*table.faults, fault])


def _wide_to_long(table: RawTable, others: list[tuple[str, list[str]]]) -> RawTable:
    """A wide demand sheet, with one column per step or date, as one row per filled cell."""
    wide = [(heading, values) for text, values in others if (heading := wide_heading(text))]
    if not wide:
        return table
    if clash := sorted(table.cells.keys() - {"project", "skill"}):
        rule = f"has one column per step or date, so it cannot also have `{clash[0]}`"
        raise InputError(Fault(rule, table.source, table.header_line))
    filled = [
        (row, kind, when, values[row])
        for row in range(len(table))
        for (kind, when), values in wide
        if values[row] not in ("", "-")
    ]
    long = table.keeping(row for row, *_ in filled)
    dates = [when if kind == "date" else "" for _, kind, when, _ in filled]
    cells = {
        **long.cells,
        "hours": [hours for *_, hours in filled],
        "step": [when if kind == "step" else "" for _, kind, when, _ in filled],
        "from": dates,
        "to": dates,
    }
    unknown = [text for text in table.unknown_headers if not wide_heading(text)]
    headers = {**table.headers, "step": "header", "from": "header", "to": "header"}
    return replace(long, cells=cells, unknown_headers=unknown, headers=headers)
