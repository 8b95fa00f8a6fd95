"""Two header rows as one: a year over months, a name over its unit, `Hours` over weeks."""

import re
from itertools import pairwise

from consultplan.intake.cells.date_words import weekday_number
from consultplan.intake.cells.units import read_measure
from consultplan.intake.files.headers import Headers
from consultplan.intake.sheets.headings import days_named, read_heading


def is_counting(cells: list[str]) -> bool:
    """Whether the bare numbers among the cells go up one by one, as steps do and hours do not."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 4]
    return all(later in (number + 1, 1) for number, later in pairwise(numbers))


def with_row_below(header: list[str], below: list[str], headers: Headers) -> list[str] | None:
    """The header joined with the row below it, or None if that row is data."""
    own = [(at, cell) for at, cell in enumerate(below) if cell and cell != _at(header, at)]
    first = next(at for at, column in enumerate(headers.columns(header)) if column)
    if not own or (own[0][0] <= first and own[0][1][0] not in "(["):
        return None
    uppers = _carried(header, len(below))
    if not all(_continues(uppers[at], cell, bool(_at(header, at)), headers) for at, cell in own):
        return None
    periods = [(at, cell) for at, cell in own if read_heading(cell)]
    if periods and not _are_periods(periods, header, uppers, headers):
        return None
    cells = [_at(below, at) for at in range(len(uppers))]
    return [
        _joined(upper, lower, headers, cells) if lower else _at(header, at)
        for at, (upper, lower) in enumerate(zip(uppers, cells, strict=True))
    ]


def _continues(upper: str, lower: str, directly: bool, headers: Headers) -> bool:
    """Whether a cell can be the second line of the header over it."""
    if headers.names(f"{upper} {lower}"):
        return True
    column = headers.names(upper) if directly else None
    if column in headers.schema.column_names and headers.schema.column(column).kind.dtype is object:
        return False
    weekday = read_heading(upper) and weekday_number(lower) is not None
    return bool(weekday or headers.names(lower) or _is_unit(lower) or read_heading(lower))


def _are_periods(
    periods: list[tuple[int, str]], header: list[str], uppers: list[str], headers: Headers
) -> bool:
    """Numbers and dates under a header are data, unless one header stands over several."""
    cells = [cell for _, cell in periods]
    if not is_counting(cells) and not _are_days(cells):
        return False
    if all(read_heading(uppers[at]) for at, _ in periods) and not any(map(_is_figure, cells)):
        return True
    shared = any(at and _at(header, at) in ("", _at(header, at - 1)) for at, _ in periods)
    others = {headers.names(uppers[at]) for at, _ in periods} - {None, "hours"}
    return shared and not others and len(periods) > 1


def with_row_above(header: list[str], above: list[str], headers: Headers) -> list[str]:
    """The header, with what the row above adds to it. A title adds nothing."""
    first = next(at for at, column in enumerate(headers.columns(header)) if column)
    if _at(above, first) not in ("", header[first]) and not _is_unit(above[first].rstrip(":")):
        return header
    uppers = _carried([""] * (first + 1) + above[first + 1 :], len(header))
    joined = []
    for at, upper in enumerate(uppers):
        lower = _at(header, at)
        both = _joined(upper, lower, headers, header) if lower else _at(above, at)
        if uppers.count(upper) > 1 and both == upper:
            both = lower
        joined.append(both if headers.names(both) or read_heading(both) else lower)
    return joined


def _joined(upper: str, lower: str, headers: Headers, row: list[str]) -> str:
    if not upper or upper == lower:
        return lower
    over, under = read_heading(upper), read_heading(lower)
    if headers.names(f"{upper} {lower}") and not (over or headers.names(lower)):
        return f"{upper} {lower}"
    if _is_unit(lower) and (over or not headers.names(lower)):
        return f"{upper} ({lower.strip('()[] ')})"
    if over and under:
        return _one_period(upper, lower, row, headers.habits.unit == "month")
    if under:
        counted = _is_unit(upper) and not re.fullmatch(r"weeks?|months?|day|years?", upper, re.I)
        return f"{lower} ({upper})" if counted else lower
    if headers.names(lower):
        return lower
    return upper if over and weekday_number(lower) is not None else f"{upper} {lower}"


def _one_period(upper: str, lower: str, row: list[str], monthly: bool) -> str:
    over, under = read_heading(upper), read_heading(lower)
    assert over and under
    if under.kind == "date" or over.kind == "step":
        return lower
    days = days_named(over.text, True) or days_named(over.text, False)
    if days and days[0] == days[1]:
        return upper
    if under.kind == "step" and not under.length:
        both = f"{lower} {upper}" if (monthly if upper.isdigit() else _are_days(row)) else lower
    else:
        both = (
            f"{lower} {days[0].year}" if days and (upper.isdigit() or not under.length) else lower
        )
    return both if read_heading(both) else lower


def _are_days(row: list[str]) -> bool:
    """Numbers under a month are its days if they go by sevens, or start again after the 28th."""
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 3]
    gaps = [later - number for number, later in pairwise(numbers)]
    weekly = gaps and all(gap == 7 or -24 <= gap <= -21 for gap in gaps)
    return bool(weekly) or (any(gap <= -27 for gap in gaps) and max(numbers) <= 31)


def _carried(row: list[str], width: int) -> list[str]:
    """Each cell carried to the right over blanks, as a merged one is meant."""
    cells: list[str] = []
    for at in range(max(width, len(row))):
        cells.append(_at(row, at) or (cells[-1] if cells else ""))
    return cells


def _at(row: list[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def _is_unit(cell: str) -> bool:
    return bool(read_measure(cell.strip("()[] ")[:40])) or cell.strip("()[] ") in ("£", "€", "$")


def _is_figure(cell: str) -> bool:
    return not cell.strip("0123456789") or bool(re.fullmatch(r"\d+[.,]\d+", cell))
