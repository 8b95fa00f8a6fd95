"""Finds a grid's headers, and reads the block of rows under each as one sheet."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import chain, pairwise

from consultplan.errors import Fault, InputError
from consultplan.intake import limits
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import IGNORE, MOST_TITLE_ROWS, Headers, header_unit
from consultplan.intake.names import name_key
from consultplan.intake.sheets.asides import doubt_titles, is_footer
from consultplan.intake.sheets.header_rows import is_counting, with_row_above, with_row_below
from consultplan.intake.sheets.headings import read_heading
from consultplan.intake.sheets.sheet import Sheet, on_lines

_ROWS_TO_HEADER = 3
"""After an empty row, a header may follow this many rows later, past its block's captions."""


@dataclass
class _Block:
    header: list[str]
    top: int
    """The first of its header's rows."""
    body: int
    """The first row under them."""


def split_grid(grid: Grid, headers: Headers) -> Sheet:
    """Every block's rows, under one header that has all their columns. Titles are skipped."""
    top = [grid.spread(at) for at in range(min(len(grid.rows), MOST_TITLE_ROWS))]
    if not any(map(any, top)):
        raise InputError(Fault("is empty: it needs a header row at least", grid.source))
    best, known = headers.find(top)
    if len(top[best]) > limits.COLUMNS:
        rule = f"has more than the limit of {limits.COLUMNS:,} columns"
        raise InputError(Fault(rule, grid.source))
    empty = [at for at, row in enumerate(grid.rows) if not "".join(row).strip()]
    blocks = _blocks(grid, headers, best, empty) if known else [_Block(top[best], best, best + 1)]
    sheet = Sheet(grid.source, headers, style=grid.style, warnings=list(grid.warnings))
    sheet.header_line = grid.lines[blocks[0].top]
    sheet.title = "\n".join(filter(None, chain.from_iterable(top[: blocks[0].top])))
    doubt_titles(sheet, top[: blocks[0].top], grid.lines, blocks[0].header)
    places: dict[tuple[str, str, int], int] = {}
    for block, end in zip(blocks, [b.top for b in blocks[1:]] + [len(grid.rows)], strict=True):
        rows = _data_rows(sheet, grid, block, end, empty)
        for first, last in _side_by_side(block.header, headers):
            _add(sheet, places, grid, block.header[:last], rows, first)
    if len(blocks) > 1:
        sheet.note(
            f"read the blocks under the headers on {on_lines(grid.lines[b.top] for b in blocks)}"
        )
    return sheet


def _blocks(grid: Grid, headers: Headers, best: int, empty: list[int]) -> list[_Block]:
    main = grid.spread(best)
    known = [(at, name) for at, name in enumerate(headers.columns(main)) if name]
    place, lead = min(known, key=lambda column: column[1] == IGNORE)
    cells = [row[place] if len(row) > place else "" for row in grid.rows]
    named = {text for text in set(cells) if headers.names(text.strip())}
    after_gap = {at + step + 1 for at in empty for step in range(_ROWS_TO_HEADER)}
    likely = (at for at, text in enumerate(cells) if text in named)
    blocks: list[_Block] = []
    for at in sorted({*range(best + 1), *likely, *after_gap}):
        floor = blocks[-1].body if blocks else 0
        if not floor <= at < len(cells):
            continue
        row = grid.spread(at)
        if at == best or _is_header(row, main, lead, headers, at < best, at in after_gap):
            blocks.append(_block(grid, headers, at, floor, not blocks or at in after_gap))
    return blocks


def _is_header(
    row: list[str], main: list[str], lead: str, headers: Headers, above: bool, after_gap: bool
) -> bool:
    """A header names the main one's first column, and a second column or some periods."""
    if lead not in map(headers.names, row):
        return False
    others = [cell for cell in row if cell and headers.names(cell) != lead]
    if not others:
        return not above and sum(map(bool, main)) == 1
    if row == main or any(map(headers.names, others)):
        return True
    periods = [cell for cell in others if read_heading(cell)]
    if not any(map(read_heading, main)) or not is_counting(periods):
        return False
    return len(periods) > 1 or (bool(periods) and (after_gap or periods[0] in main[:3]))


def _block(grid: Grid, headers: Headers, at: int, floor: int, stands_clear: bool) -> _Block:
    header = grid.spread(at)
    below = grid.spread(at + 1) if at + 1 < len(grid.rows) else []
    if joined := with_row_below(header, below, headers):
        return _Block(joined, at, at + 2)
    above = grid.spread(at - 1) if at > floor and stands_clear else []
    if (joined := with_row_above(header, above, headers))[: len(header)] != header:
        return _Block(joined, at - 1, at + 1)
    # A header merged across columns names only the first of them.
    header = [cell.strip() for cell in grid.rows[at]]
    return _Block(header, at, at + 1 + (bool(below) and below == grid.spread(at)))


def _data_rows(sheet: Sheet, grid: Grid, block: _Block, end: int, empty: list[int]) -> list[int]:
    """The block's rows, less the empty ones and the next block's captions."""
    gaps = empty[bisect_left(empty, block.body) : bisect_left(empty, end)]
    runs = [range(a + 1, b) for a, b in pairwise([block.body - 1, *gaps, end]) if b > a + 1]
    if end < len(grid.rows):
        while runs and runs[-1].start > block.body and all(map(grid.is_lone, runs[-1])):
            if len(runs[-1]) >= _ROWS_TO_HEADER:
                break
            sheet.note(f"left out the caption on {on_lines(grid.lines[at] for at in runs.pop())}")
    sheet.breaks.update(grid.lines[run.start] for run in runs)
    sheet.block_starts.update(grid.lines[run.start] for run in runs[:1])
    rows = list(chain.from_iterable(runs))
    width = len(block.header)
    named = max(at for at, text in enumerate(block.header) if text) + 1
    for at in (at for at in rows if len(grid.rows[at]) > named):
        if (spill := _spill(grid.rows[at], named, width)) and not is_footer(grid.rows[at][0]):
            rule = "stands beyond the last header; put quotes round a cell that holds the separator"
            sheet.faults.append(Fault(rule, grid.source, grid.lines[at], value=spill))
    return rows


def _spill(row: list[str], named: int, width: int) -> str:
    """A cell past the headers, unless it is a remark in a column that has none."""
    if row[named].strip().isdigit():
        return row[named].strip()
    return next((cell.strip() for cell in row[width:] if cell.strip()), "")


def _side_by_side(header: list[str], headers: Headers) -> list[tuple[int, int]]:
    """The columns of each table, where several stand side by side with a gap between."""
    names = headers.columns(header)
    lead = next((name for name in names if name not in (None, IGNORE)), "")
    starts = [at for at, name in enumerate(names) if name == lead][1:]
    return list(pairwise([0, *(at for at in starts if not header[at - 1]), len(header)]))


def _add(
    sheet: Sheet,
    places: dict[tuple[str, str, int], int],
    grid: Grid,
    header: list[str],
    rows: list[int],
    first: int,
) -> None:
    """Put these rows under the sheet's, each column of theirs below the one of its name."""
    width, seen, place_of = len(header), Counter[tuple[str, str]](), {}
    if len(sheet) or first or any(len(grid.rows[at]) > width for at in rows[:1]):
        rows = [at for at in rows if "".join(grid.rows[at][first:width]).strip()]
    cells: list[str] = []
    for row in map(grid.rows.__getitem__, rows):
        cells += row if len(row) == width else (row + [""] * width)[:width]
    for at, name in enumerate(sheet.headers.columns(header[first:]), start=first):
        key = (name, header_unit(header[at])) if name else (name_key(header[at]), "")
        seen[key] += 1
        place_of[at] = places.setdefault((*key, seen[key]), len(places))
        if place_of[at] == len(sheet.columns):
            sheet.header.append(header[at])
            sheet.columns.append([""] * len(sheet))
        sheet.columns[place_of[at]] += map(str.strip, cells[at::width])
    sheet.lines += map(grid.lines.__getitem__, rows)
    most_rows = min(limits.ROWS, limits.CELLS // len(places))
    if len(sheet) > most_rows:
        raise InputError(Fault(f"has more than the limit of {most_rows:,} rows", grid.source))
    for column in sheet.columns:
        column += [""] * (len(sheet) - len(column))
    for row_at in filter(grid.merged_across.__contains__, rows):
        for left, right in grid.merged_across[row_at]:
            if covered := [place_of[at] for at in range(left, right + 1) if at in place_of]:
                sheet.merged_across[grid.lines[row_at], covered[0]] = covered
