"""Other headers for time and effort, which would change the answer if they went unread."""

import re
from collections.abc import Sequence

from consultplan.errors import quoted
from consultplan.intake.cells.date_words import unaccented
from consultplan.intake.cells.kinds import When
from consultplan.intake.cells.numbers import CellError, Style
from consultplan.intake.cells.units import TimeUnit, read_measure
from consultplan.intake.names import header_key
from consultplan.intake.sheets.headings import read_heading
from consultplan.intake.sheets.sheet import Sheet

_FIRST = (
    r"(?:date)?(?:from|start|starts|starting|begin|begins)(?:date|day|on)?|firstday|von|ab|beginn"
    r"|startdatum|(?:datede)?debut|du|desde|inicio|van|dal"
)
_LAST = (
    r"(?:date)?(?:to|end|ends|ending|finish|until|till|through|thru)(?:date|day|on)?|lastday|bis"
    r"|ende|enddatum|einddatum|(?:datede)?fin|au|hasta|tot|al"
)
_DAY = r"date|day|workdate|datum|tag|jour|fecha|data"
_WEEK = r"(?:week|wk)(?:no|nr|number|of|start|starting|commencing|beginning|ending|end)?|w[ce]"
_WEEK += r"|woche|semaine|semana|settimana"
_MONTH = r"month|monat|mois|mes|mese|maand"
_WHEN = rf"{_DAY}|{_WEEK}|{_MONTH}|when|periode|quarter"
_RANGE = {"from": _FIRST, "to": _LAST}
_SYNONYMS = {
    "people": {
        "start": rf"{_FIRST}|join(?:ed|s|ing)?(?:date|on)?|hired?date|eintritt(?:sdatum)?",
        "end": rf"{_LAST}|(?:leaving|leave|exit|termination)date|leaves|left|contractend"
        r"|lastworkingday|austritt(?:sdatum)?",
    },
    "leave": {"from": rf"{_FIRST}|{_DAY}", "to": _LAST},
    "projects": {"due": r"duedate|deadline|dueby", "start": _FIRST, "end": _LAST},
    "demand": {**_RANGE, "period": _WHEN},
    "bookings": {**_RANGE, "period": _WHEN},
    "timesheets": {"date": _DAY},
    "estimates": {"start": _FIRST, "end": _LAST},
}
TIMING = ("step", "period", "from", "to")
_EFFORT = re.compile(r"effort|allocation|aufwand|charge")
_ABOUT_TIME = re.compile(
    r"\b(?:dates?|weeks?|wk|kw|months?|periods?|quarter|year|sprint|until|start|end|return|back"
    r"|duration|days|hours|hrs|half|fte)\b"
)
_LATER_COLUMNS = ("fte", "remaining")
"""Format 1 leaves these unread on purpose, and says so elsewhere."""
_BOOKKEEPING = re.compile(r"creat|updat|modif|request|approv|submit|export|birth|balance|total")


def adopt_synonyms(sheet: Sheet, names: list[str | None]) -> dict[str, str]:
    """Name, in `names`, each unread column that stands for an absent one. Returns their units."""
    schema = sheet.headers.schema
    timed = schema.name in ("demand", "bookings") and any(name in TIMING for name in names)
    half_range = ("from" in names) != ("to" in names)
    for column, pattern in _SYNONYMS.get(schema.name, {}).items():
        if column not in schema.column_names or (timed and (column == "period" or not half_range)):
            continue
        fits = [at for at in _unread(sheet, names) if re.fullmatch(pattern, _key(sheet.header[at]))]
        if (column == "period" and "from" in names) or column in names or len(fits) != 1:
            continue
        if _holds_times(sheet, sheet.columns[fits[0]]):
            _adopt(sheet, names, fits[0], column)
    if schema.name in ("demand", "bookings", "timesheets", "people"):
        return _adopt_effort(sheet, names)
    return {}


def length_named(header: str) -> str:
    """For a column of single dates: `week`, `week ending`, `month` or `day`, by its header."""
    key = _key(header)
    if re.fullmatch(_WEEK, key):
        return "week ending" if key.endswith(("ending", "end", "we")) else "week"
    return "month" if re.fullmatch(_MONTH, key) else "day" if re.fullmatch(_DAY, key) else ""


def _adopt(sheet: Sheet, names: list[str | None], at: int, column: str) -> None:
    names[at] = column
    sheet.corrected(f"read the column {quoted(sheet.header[at])} as `{column}`")


def _adopt_effort(sheet: Sheet, names: list[str | None]) -> dict[str, str]:
    """`Days`, `FTE`, `Allocation` or `Weekly hours`, where no column gives hours."""
    people = sheet.headers.schema.name == "people"
    if {"hours", "hours_per_week"} & set(names) or (people and "fte" in names):
        return {}
    fits = [at for at in _unread(sheet, names) if _is_effort(sheet, sheet.header[at], people)]
    if len(fits) != 1:
        return {}
    column, unit = "hours_per_week" if people else "hours", sheet.header[fits[0]].replace("_", " ")
    _adopt(sheet, names, fits[0], column)
    return {column: unit} if read_measure(unit) else {}


def _is_effort(sheet: Sheet, header: str, of_people: bool) -> bool:
    measure = read_measure(header.replace("_", " ")[:60])
    if of_people:
        return bool(measure and measure.per and measure.unit)
    if measure is None:
        return bool(_EFFORT.fullmatch(_key(header)))
    in_days = header.lower() == "days" and sheet.headers.habits.format >= 2
    return measure.is_rate or measure.unit is TimeUnit.HOUR or in_days


def doubt_unread(sheet: Sheet, names: Sequence[str | None]) -> None:
    """Object to unread columns that seem to say when, or how long, where nothing else does."""
    table = sheet.headers.schema.name
    known = set(names)
    if table in ("demand", "bookings"):
        open_to_doubt = not known & set(TIMING)
    elif table == "leave":
        open_to_doubt = not known & {"to", "days", "total_hours"}
    else:
        open_to_doubt = False
    absent = [
        p for c, p in _SYNONYMS.get(table, {}).items() if c not in known and table == "people"
    ]
    for at in _unread(sheet, names):
        header = sheet.header[at]
        words = unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header[:200]))
        if header_key(header) in _LATER_COLUMNS or _BOOKKEEPING.search(words):
            continue
        timelike = _ABOUT_TIME.search(words) or re.fullmatch(_WHEN, _key(header))
        periods = table in ("demand", "bookings", "people", "leave") and read_heading(header)
        halves = table == "leave" and "half" in words
        near = any(re.fullmatch(pattern, _key(header)) for pattern in absent)
        cells = sheet.columns[at]
        suspect = periods or near or (open_to_doubt and timelike)
        if halves or (suspect and any(re.search(r"\d", cell) for cell in set(cells))):
            doubt_column(sheet, header)


def doubt_column(sheet: Sheet, header: str) -> None:
    """Object to one unread column."""
    rule = (
        "looks like time or effort, and is not read; "
        "rename it, or map it under `columns` to one of ours or to `ignore`"
    )
    sheet.doubt(rule, sheet.header_line, header)


def _unread(sheet: Sheet, names: Sequence[str | None]) -> list[int]:
    return [at for at, name in enumerate(names) if name is None and any(sheet.columns[at])]


def _key(header: str) -> str:
    return unaccented(header_key(header[:200]))


def _holds_times(sheet: Sheet, cells: Sequence[str]) -> bool:
    """Whether the cells can be read. Under format 1, one that cannot must not stop the run."""
    habits = sheet.headers.habits
    if habits.format >= 2:
        return any(any(map(str.isdigit, cell)) or read_heading(cell) for cell in set(cells))
    return all(_is_time(cell, bool(habits.start)) for cell in set(cells) if cell)


def _is_time(cell: str, has_start: bool) -> bool:
    if heading := read_heading(cell):
        return has_start or heading.kind == "step"
    try:
        When().parse(cell, Style(day_first=True))
    except CellError:
        return not any(map(str.isdigit, cell)) and len(cell) <= 3
    return has_start
