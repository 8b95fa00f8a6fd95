"""A wide sheet, with a column for each step or date, as one row for each filled cell."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain

import numpy as np

from consultplan.errors import Fault, InputError, quoted
from consultplan.intake import limits
from consultplan.intake.cells.numbers import CellError, parse_number
from consultplan.intake.cells.units import read_measure, split_measure
from consultplan.intake.sheets.headings import Heading, days_covered, read_heading, with_years
from consultplan.intake.sheets.sheet import Sheet
from consultplan.intake.sheets.stated_units import cell_unit
from consultplan.intake.sheets.synonyms import TIMING, doubt_column
from consultplan.intake.sheets.timing import Cells, timings
from consultplan.intake.sheets.totals.labels import has_total_word
from consultplan.intake.sheets.totals.sums import agrees, figures_in

WIDE_TABLES = ("demand", "bookings")
_PER_ROW = (*TIMING, "low", "high", "remaining")
"""Columns that say something of a single row's hours, and so cannot be shared among several."""
_BETWEEN_NAMES = re.compile(r"[+;\n]|(?<!\b\w)/|/(?!\w\b)")
"""The stroke in `A/L` is part of one name."""
_SHARE = re.compile(r"(.{1,200}?)[ :(]+(\d{1,3}) ?%\)?")
_NOTHING = frozenset(("", "-", "–", "—", "--", "n/a", "N/A", "n.a."))


def period_columns(sheet: Sheet, names: list[str | None]) -> dict[int, Heading]:
    """The columns that hold a period's hours; none if the sheet is not wide.

    A column that only adds them up is taken out of `names`.
    """
    table = sheet.headers.schema.name
    if table not in WIDE_TABLES and (table != "leave" or "from" in names):
        return {}
    found = {at: read_heading(sheet.header[at]) for at, name in enumerate(names) if name is None}
    periods = {at: heading for at, heading in found.items() if heading}
    if not periods:
        return {}
    periods = _without_longer_periods(sheet, periods, names)
    if "hours" in names:
        at = names.index("hours")
        if set(names) & set(TIMING) or not _adds_up(sheet, at, list(periods)):
            return {}
        names[at] = "ignore"
        sheet.corrected(f"left out the column {quoted(sheet.header[at])}, the total of the periods")
    return periods


def _adds_up(sheet: Sheet, at: int, parts: list[int], or_averages: bool = True) -> bool:
    figures = np.column_stack([figures_in(sheet.columns[part], sheet.style) for part in parts])
    stated = np.nan_to_num(figures_in(sheet.columns[at], sheet.style))
    sums, counts = np.nansum(figures, axis=1), np.maximum((~np.isnan(figures)).sum(axis=1), 1)
    ways = (sums, sums / counts, sums / len(parts)) if or_averages else (sums,)
    return any(agrees(stated, way, counts).all() for way in ways)


def _without_longer_periods(
    sheet: Sheet, periods: dict[int, Heading], names: list[str | None]
) -> dict[int, Heading]:
    """A quarter among its months, or a month among its weeks, is their total."""
    habits = sheet.headers.habits
    covered = days_covered(with_years(list(periods.values()), habits), habits)
    spans = {at: days for at, days in zip(periods, covered, strict=True) if days}
    steps = [at for at, heading in periods.items() if heading.kind == "step"]
    kept = dict(periods)
    for at, (first, last) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
        if (last - first).days < 27:
            continue
        inside = [
            other
            for other, (begins, ends) in spans.items()
            if other in kept and first <= begins <= last and ends - begins < (last - first) / 2
        ]
        if (inside or steps) and _adds_up(sheet, at, inside or steps):
            sheet.corrected(f"left out the column {quoted(sheet.header[at])}, a total of others")
            del kept[at]
            names[at] = "ignore"
        elif inside:
            rule = "covers other columns' days, but is not their total; it is added to them"
            sheet.doubt(rule, sheet.header_line, sheet.header[at])
    return kept


def doubt_among_periods(sheet: Sheet, periods: dict[int, Heading], names: list[str | None]) -> None:
    """Object to a period given twice, and to unread figures that stand with the periods."""
    counts = Counter(heading[:2] for heading in periods.values())
    if twice := [at for at, heading in periods.items() if counts[heading[:2]] > 1]:
        rule = "heads two columns, whose hours are added; give each its own period"
        sheet.doubt(rule, sheet.header_line, sheet.header[twice[-1]])
    for at, header in enumerate(sheet.header):
        if names[at] or at in periods or has_total_word(header):
            continue
        among = min(periods) < at < max(periods)
        beside = at > min(periods) - 2 and re.search(r"\d|^$", header) and at < max(periods) + 2
        has_figures = np.nan_to_num(figures_in(sheet.columns[at], sheet.style)).any()
        alike = re.search(r"\d", header) and at > max(periods)
        if not ((among or beside or alike) and has_figures):
            continue
        # A misspelt month of a level plan equals the average of the others.
        if among or len(periods) < 2 or not _adds_up(sheet, at, list(periods), not alike):
            doubt_column(sheet, header or "(no header)")


def lengthen(sheet: Sheet, periods: dict[int, Heading], cells: Cells) -> tuple[Cells, list[int]]:
    """The cells of the long table, and each row's line."""
    if clash := [name for name in _PER_ROW if any(cells.get(name, ()))]:
        rule = f"has one column per step or date, so it cannot also have `{clash[0]}`"
        raise InputError(Fault(rule, sheet.source, sheet.header_line))
    hours = {at: _with_unit(sheet, at, heading) for at, heading in periods.items()}
    named = "project" not in {*cells, *sheet.headers.computed} and names_projects(
        chain(*hours.values())
    )
    is_leave = sheet.headers.schema.name == "leave"
    _share_merged_cells(sheet, hours, words_hold=named or is_leave)
    texts = {text for column in hours.values() for text in set(column) if not text[-1:].isdigit()}
    has_rates = any(measure.is_rate for text in texts if (measure := split_measure(text)[1]))
    if is_leave:
        return _as_leave(sheet, periods, hours, cells)
    when = dict(
        zip(
            periods,
            timings(sheet, list(periods.values()), has_rates or named or sheet.headers.rated),
            strict=True,
        )
    )
    filled = [(r, at) for r in range(len(sheet)) for at in periods if hours[at][r] not in _NOTHING]
    if len(filled) > limits.ROWS:
        raise InputError(Fault(f"has more than the limit of {limits.ROWS:,} rows", sheet.source))
    own = {"hours": [hours[at][row] for row, at in filled]}
    if named:
        filled, own = _by_project(filled, own["hours"])
        sheet.note("each cell names projects, which take up that person's whole period")
    long = {name: [column[row] for row, _ in filled] for name, column in cells.items()} | own
    for part, name in enumerate(TIMING):
        if any(timing[part] for timing in when.values()):
            long[name] = [when[at][part] for _, at in filled]
    return long, [sheet.lines[row] for row, _ in filled]


def _as_leave(
    sheet: Sheet, periods: dict[int, Heading], marks: dict[int, list[str]], cells: Cells
) -> tuple[Cells, list[int]]:
    """A wall chart. A word takes the whole period off, and stands in `status` for `where`."""
    habits = sheet.headers.habits
    headings = with_years(list(periods.values()), habits)
    rows, entries = [], []
    for at, heading, days in zip(periods, headings, days_covered(headings, habits), strict=True):
        span = [str(day) for day in days or (heading.text, heading.text)]
        for row, text in enumerate(marks[at]):
            for entry in _time_off(text, sheet.headers.rated):
                rows.append(row)
                entries.append({"from": span[0], "to": span[1], **entry})
    long = {name: [column[row] for row in rows] for name, column in cells.items()}
    for name in ("from", "to", "status", "hours", "days", "total_hours"):
        given = long.get(name, [""] * len(rows))
        long[name] = [entry.get(name) or text for entry, text in zip(entries, given, strict=True)]
    return long, [sheet.lines[row] for row in rows]


def _time_off(text: str, rated: bool) -> list[dict[str, str]]:
    """The rows of `leave` that a cell stands for, without their person and dates."""
    if text in _NOTHING or text == "0":
        return []
    if text.casefold() in ("½", "1/2", "am", "pm"):
        return [{"status": text, "days": "0.5"}]
    if not text[0].isdigit():
        parts = projects_in(text)
        return [{"status": name, "hours": "" if part == "100%" else part} for name, part in parts]
    measure = split_measure(text)[1]
    return [{"hours" if (measure.is_rate if measure else rated) else "total_hours": text}]


def names_projects(cells: Iterable[str]) -> bool:
    """Whether a grid's cells are mostly names, where amounts of work would be expected."""
    texts = set(cells) - _NOTHING
    return 2 * sum(text[0].isalpha() and len(text) > 1 for text in texts) > len(texts)


def projects_in(cell: str) -> list[tuple[str, str]]:
    """The projects that a cell names, each with its stated or equal share: `Oak 60% / Elm 40%`."""
    names = [name.strip() for name in _BETWEEN_NAMES.split(cell) if name.strip()]
    stated = [_SHARE.fullmatch(name) for name in names]
    left = max(100 - sum(int(match[2]) for match in stated if match), 0)
    return [
        (match[1], f"{match[2]}%") if match else (name, f"{left / stated.count(None):.10g}%")
        for name, match in zip(names, stated, strict=True)
    ]


def _by_project(
    places: list[tuple[int, int]], texts: list[str]
) -> tuple[list[tuple[int, int]], Cells]:
    shares = {text: projects_in(text) for text in set(texts)}
    rows = [(at, *part) for at, text in zip(places, texts, strict=True) for part in shares[text]]
    cells = {"project": [name for _, name, _ in rows], "hours": [share for *_, share in rows]}
    return [at for at, *_ in rows], cells


def _with_unit(sheet: Sheet, at: int, heading: Heading) -> list[str]:
    """The column's cells, with its header's unit after each bare figure."""
    cells = sheet.columns[at]
    unit = cell_unit(sheet, "hours", heading.unit, cells) if read_measure(heading.unit) else ""
    if not unit or unit in ("hours", "hrs", "h"):
        return cells
    return [f"{text} {unit}" if text[-1:].isdigit() and ":" not in text else text for text in cells]


def _share_merged_cells(sheet: Sheet, hours: dict[int, list[str]], words_hold: bool) -> None:
    """A total merged across periods is shared evenly among them; a rate or name holds in each."""
    rows = {line: row for row, line in enumerate(sheet.lines)} if sheet.merged_across else {}
    for (line, first), covered in sheet.merged_across.items():
        places = [at for at in covered if at in hours]
        if line in rows and first in hours and (text := hours[first][rows[line]]):
            for at in places:
                hours[at][rows[line]] = _share(text, len(places), words_hold)
            sheet.corrected("hours that are merged across periods are spread over them")


def _share(text: str, count: int, words_hold: bool) -> str:
    figure, measure = split_measure(text)
    if text in _NOTHING or (measure and measure.is_rate) or (words_hold and not text[0].isdigit()):
        return text
    try:
        return f"{parse_number(figure) / count:.12f}{text.removeprefix(figure)}"
    except CellError:
        return f"{1 / count:.12f} * {text}"
