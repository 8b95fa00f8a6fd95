"""One column's text as values. Each distinct text is parsed once, which keeps big files quick."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from consultplan.errors import MOST_FAULTS_KEPT
from consultplan.intake.cells.amounts import Amount, Draw
from consultplan.intake.cells.kinds import Kind, Number, When
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Column

BadCells = list[tuple[int, str]]
_NOT_PLAIN = re.compile(r"[^0-9.]")


def parse_column(
    raw: RawTable, column: Column, variables: Mapping[str, Draw], has_start: bool
) -> tuple[np.ndarray, BadCells]:
    """The values, blank where a cell is bad, and each bad cell's row and rule."""
    if raw.parts:
        return _parse_by_part(raw, column, variables, has_start)
    kind, style = column.kind, raw.styles.get(column.name, PLAIN_STYLE)
    kind = replace(kind, variables=variables) if isinstance(kind, Amount) else kind
    if (plain := _plain_numbers(kind, raw.column(column.name), style)) is not None:
        return plain, []
    given = column.name in raw.cells
    texts, codes = distinct(raw.column(column.name)) if given else ([""], np.zeros(len(raw), int))
    blank = kind.parse(column.default) if column.default else kind.blank
    parsed, rules = [], {}
    for code, text in enumerate(texts):
        try:
            parsed.append(_parse(kind, text, style, has_start) if text else blank)
        except CellError as error:
            parsed.append(kind.blank)
            rules[code] = str(error)
    if kind.dtype is object:
        return np.fromiter(parsed, dtype=object, count=len(parsed))[codes], rows_with(codes, rules)
    return np.array([kind.blank, *parsed], dtype=float)[1:][codes], rows_with(codes, rules)


def _parse_by_part(
    raw: RawTable, column: Column, variables: Mapping[str, Draw], has_start: bool
) -> tuple[np.ndarray, BadCells]:
    """Each source's rows in that source's own style and units."""
    cells, part_of = np.array(raw.column(column.name), dtype=object), np.array(raw.part_of)
    pieces, places, bad = [], [], []
    for number, part in enumerate(raw.parts):
        rows = np.flatnonzero(part_of == number)
        own = replace(part, cells={column.name: cells[rows].tolist()}, lines=range(len(rows)))
        values, broken = parse_column(own, column, variables, has_start)
        pieces.append(values)
        places.append(rows)
        bad += [(int(rows[row]), rule) for row, rule in broken]
    return np.concatenate(pieces)[np.argsort(np.concatenate(places), kind="stable")], bad


def _parse(kind: Kind, text: str, style: Style, has_start: bool) -> Any:
    if text[0] == "#" and text.endswith(("!", "?", "N/A")):
        raise CellError("is a spreadsheet's error, not a value")
    value = kind.parse(text, style)
    if isinstance(kind, When) and kind.needs_start and not has_start and math.isnan(value[0]):
        raise CellError("is a date, which needs a `start` in the calendar")
    return value


def _plain_numbers(kind: Kind, cells: Sequence[str], style: Style) -> np.ndarray | None:
    """A full column of bare digits in one go; None if any cell needs a closer look."""
    if not (isinstance(kind, Number | Amount) and cells and style.point_groups is False):
        return None
    if _NOT_PLAIN.search("".join(cells)) or (isinstance(kind, Amount) and "1" in kind.variables):
        return None
    try:
        values = np.fromiter(map(float, cells), dtype=float, count=len(cells))
        # A kind allows one interval, so its ends and any fraction vouch for the rest.
        for row in (values.argmin(), values.argmax(), (values % 1).argmax()):
            kind.parse(cells[int(row)], style)
    except (ValueError, CellError):
        return None
    if isinstance(kind, Number):
        return values * kind.scale(style)
    cell = np.array(kind.parse("1", style), dtype=float)
    column = np.tile(cell, (values.size, 1))
    column[:, 1:4] *= values[:, None]
    return column


def distinct(cells: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The different texts, and each cell's position among them."""
    code_of = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    return list(code_of), np.fromiter(map(code_of.get, cells), dtype=np.int64, count=len(cells))


def rows_with(codes: np.ndarray, rules: Mapping[int, str]) -> BadCells:
    """The row and broken rule of each cell whose code, from `distinct`, is in `rules`."""
    rows = np.flatnonzero(np.isin(codes, list(rules)))[:MOST_FAULTS_KEPT] if rules else ()
    return [(int(row), rules[codes[row]]) for row in rows]
