"""Lines that are no data: titles, captions, comments and footers."""

import re
from collections.abc import Sequence

import numpy as np

from consultplan.intake.cells.date_words import unaccented
from consultplan.intake.sheets.headings import read_heading
from consultplan.intake.sheets.sheet import Sheet

_MADE = (
    r"(?:report |data |last )?(?:exported|generated|printed|created|downloaded|prepared|updated"
    r"|refreshed|run|exportiert|erstellt|gedruckt|exporte|genere|imprime|generado|exportado)"
)
_FOOTER = re.compile(
    rf"{_MADE}(?::|$| (?:on|at|by|from|with|am|von|le|par|el|por)\b"
    r"|\W.*\d\W+\w*\W*\d|\W+\w{3,9} \d)"
    r"|(?:page|seite|pagina) \d+(?: ?(?:of|von|de|sur|di|van|/) ?\d+)?$"
    r"|(?:sources?|notes?|nb|filters?|filtered by|quelle|stand|hinweis|legend|key) ?:"
    r"|(?:as of|as at) .*\d|\(?\d[\d,.]* (?:rows?|records?|items?|results?|entries)\b"
    r"|confidential information|copyright\W.*\d{4}|©|#+ [a-z]"
    r"|\W*end of (?:report|file|list|data|export)|all (?:figures|hours|amounts|values) "
    r"|[-=_*]{3,}$|```"
)
_MAYBE_FOOTER = re.compile(r"(?:strictly |company )?confidential\b|\*|\(", re.I)
"""A project may be called this too, so it is a footer only after an empty row."""
_FIGURE = re.compile(r"(?!(?:19|20)\d\d$)[£$€]?[\d.,]+ ?[%hd]?")
_FOOTER_ROWS = 10
_TITLE_WORDS = re.compile(
    r".*:$|.*\b(?:report|date|year|period|version|week|month|total|count|rows|from|to|as)\b"
)
_WORDS_IN_A_SENTENCE = 7


def is_footer(text: str) -> bool:
    """Whether a row's first cell reads as an export's remark about itself."""
    return bool(_FOOTER.match(unaccented(text.strip()[:200])))


def doubt_titles(
    sheet: Sheet, titles: list[list[str]], lines: Sequence[int], header: list[str]
) -> None:
    """A row above the header that would be a good row below it is not passed over in silence."""
    names = sheet.headers.columns(header)
    kinds = {column.name: column.kind for column in sheet.headers.schema.columns}
    texts = [at for at, name in enumerate(names) if name in kinds and kinds[name].dtype is object]
    figures = [
        at
        for at, name in enumerate(names)
        if (kinds[name].dtype is float if name in kinds else read_heading(header[at]))
    ]
    for line, row in zip(lines, titles, strict=False):
        name, *_ = [row[at] if at < len(row) else "" for at in texts] or [""]
        cells = [row[at] for at in figures if at < len(row) and row[at]]
        numeric = cells and all(cell.lstrip("£$€ ")[:1].isdigit() for cell in cells)
        if name and numeric and not (is_footer(name) or _TITLE_WORDS.match(name.lower())):
            rule = "looks like data, but stands above the header and is not read; move it below"
            sheet.doubt(rule, line, name)


def drop_asides(sheet: Sheet) -> None:
    """Leave out footers, and captions between the rows. A name alone can be data, and is kept."""
    needs_more = sum(column.required for column in sheet.headers.schema.columns) > 1
    wide = any(map(read_heading, sheet.header))
    gaps = sheet.breaks - sheet.block_starts
    asides, in_tail = set(), True
    for row in sorted(_lone_rows(sheet) | set(range(len(sheet))[-_FOOTER_ROWS:]), reverse=True):
        text, *rest = [cell for cell in sheet.row(row) if cell] or [""]
        in_tail = row + 1 == len(sheet) or (in_tail and row + 1 in asides)
        has_figure = any(map(_FIGURE.fullmatch, rest)) and not text.endswith(":")
        if is_footer(text) and (not rest or (in_tail and not has_figure and len(rest) < 3)):
            asides.add(row)
        elif rest or sheet.lines[row] not in gaps or _starts_group(sheet, row):
            continue
        elif in_tail and (len(text.split()) >= _WORDS_IN_A_SENTENCE or _MAYBE_FOOTER.match(text)):
            asides.add(row)
        elif needs_more and not wide:
            sheet.warn(f"left out line {sheet.lines[row]}, which has a caption or a name alone")
            asides.add(row)
    sheet.drop(asides, "remarks")


def _lone_rows(sheet: Sheet) -> set[int]:
    """The rows with one cell filled."""
    filled = np.zeros(len(sheet), dtype=int)
    for column in sheet.columns:
        filled += all(column) or np.fromiter(map(bool, column), dtype=bool, count=len(sheet))
    return set(np.flatnonzero(filled == 1).tolist())


def _starts_group(sheet: Sheet, row: int) -> bool:
    column = next((cells for cells in sheet.columns if cells[row]), sheet.columns[0])
    return row + 1 < len(sheet) and not column[row + 1]
