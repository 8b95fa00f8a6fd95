"""CSV and TSV, with whichever separator makes sense of the header."""

import csv
import io
import re
from itertools import islice

from consultplan.errors import Fault, InputError
from consultplan.intake import limits
from consultplan.intake.cells.numbers import PLAIN_STYLE, Style
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import MOST_TITLE_ROWS, Headers

SEPARATORS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.I)
_SAMPLE_CHARACTERS = 1_000_000
"""Enough to hold the header, so that trying each separator stays quick in a big file."""
# Semicolons go with decimal commas, but not always; tabs go with anything.
_STYLES = {",": PLAIN_STYLE, ";": Style(None, None)}


def delimited_grid(text: str, source: str, headers: Headers) -> Grid:
    """The cells of CSV text. An Excel `sep=` line, if there is one, names the separator."""
    if max(text.count("\n"), text.count("\r")) > limits.ROWS + MOST_TITLE_ROWS:
        raise InputError(Fault(f"has more than the limit of {limits.ROWS:,} rows", source))
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(SEPARATORS, key=lambda mark: _fit(text, mark, headers))
    if text.count(separator) > limits.CELLS:
        raise InputError(Fault(f"has more than the limit of {limits.CELLS:,} cells", source))
    rows, lines = _rows(text, separator, source)
    return Grid(source, rows, lines, _STYLES.get(separator, Style(False, None)))


def _fit(text: str, separator: str, headers: Headers) -> tuple[int, int]:
    """How many known columns, and then how many cells, the header has with this separator."""
    reader = csv.reader(io.StringIO(text[:_SAMPLE_CHARACTERS], newline=""), delimiter=separator)
    try:
        rows = [row[: limits.COLUMNS] for row in islice(reader, MOST_TITLE_ROWS)]
    except csv.Error:
        return 0, 0
    at, known = headers.find(rows)
    return known, len(rows[at]) if rows else 0


def _rows(text: str, separator: str, source: str) -> tuple[list[list[str]], list[int]]:
    # Padding after a closing quote is harmless, but strict mode would refuse it.
    if '" ' in text:
        mark = re.escape(separator)
        text = re.sub(rf'(?<=[^"{mark}\s])" +(?={mark}|\r|\n|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=separator != " ",
        strict=True,
    )
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        rule = f"has a quote that is stray or never closed, or an endless cell ({error})"
        raise InputError(Fault(rule, source, lines[-1])) from None
    return rows, lines[:-1]
