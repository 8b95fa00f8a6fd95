"""Dates in their common spellings."""

import re
from calendar import monthrange
from datetime import date

from consultplan.intake.cells.numbers import CellError

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
FIRST_YEAR, LAST_YEAR = 1900, 2500

_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-][\d:]+)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?")
_SHAPE = re.compile(r"[a-z0-9]+(?:[ ,./-]+[a-z0-9]+){0,2}\.?")
_WEEK = re.compile(r"(\d{4})[- ]?w(\d{1,2})", re.ASCII)
_PARTS = re.compile(r"[a-z]+|\d+", re.ASCII)
_YEAR_LAST = re.compile(r"^\D{0,11}(\d\d?)[./-] ?(\d\d?)[./-] ?\d\d(?:\d\d)?(?!\d)", re.M)
_NOT_A_DATE = "is not a date; write it like 2027-01-04"


def parse_date(text: str, day_first: bool | None = None, closing: bool = False) -> date:
    """A month or an ISO week stands for its first day, or its last when `closing`."""
    bare = " ".join(text.lower().split()) if len(text) < 80 else ""
    bare = _ORDINAL.sub("", _WEEKDAY.sub("", _TIME.sub("", bare)))
    if not _SHAPE.fullmatch(bare):
        raise CellError(_NOT_A_DATE)
    try:
        day = _read(bare, day_first, closing)
    except CellError:
        raise
    except (ValueError, OverflowError):
        raise CellError("is not a day that exists") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise CellError(f"is not between the years {FIRST_YEAR} and {LAST_YEAR}")
    return day


def _read(text: str, day_first: bool | None, closing: bool) -> date:
    if week := _WEEK.fullmatch(text):
        return date.fromisocalendar(int(week[1]), int(week[2]), 7 if closing else 1)
    parts = _PARTS.findall(text)
    if len(parts) == 1 and len(text) == 8 and text.isdigit():
        return date(int(text[:4]), int(text[4:6]), int(text[6:]))
    if len(parts) == 2:
        return _whole_month(parts, closing)
    if len(parts) != 3:
        raise CellError(_NOT_A_DATE)
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return date(int(first), _month(second), _day(third))
    if first.isalpha() or (second.isdigit() and not _is_day_first(first, second, day_first)):
        return date(_year(third), _month(first), _day(second))
    return date(_year(third), _month(second), _day(first))


def _whole_month(parts: list[str], closing: bool) -> date:
    years = [part for part in parts if len(part) == 4 and part.isdigit()]
    if len(years) != 1:
        raise CellError(_NOT_A_DATE)
    year, month = int(years[0]), _month(parts[1] if parts[0] == years[0] else parts[0])
    return date(year, month, monthrange(year, month)[1] if closing else 1)


def _is_day_first(first: str, second: str, day_first: bool | None) -> bool:
    if day_first is not None:
        return day_first
    if int(first) > 12 or int(second) > 12 or int(first) == int(second):
        return int(first) > 12
    raise CellError(
        "is ambiguous: day or month could come first; "
        "set `date_order: dmy` or `date_order: mdy` in the instance"
    )


def _month(part: str) -> int:
    if part.isdigit():
        return int(part)
    for number, name in enumerate(_MONTHS, start=1):
        if len(part) >= 3 and name.startswith(part):
            return number
    raise CellError(_NOT_A_DATE)


def _day(part: str) -> int:
    if not part.isdigit():
        raise CellError(_NOT_A_DATE)
    return int(part)


def _year(part: str) -> int:
    if not part.isdigit() or len(part) not in (2, 4):
        raise CellError(_NOT_A_DATE)
    year = int(part)
    # Two-digit years turn at 69, as POSIX has it.
    return year if len(part) == 4 else year + (1900 if year >= 69 else 2000)


def date_orders(lines: str) -> set[str]:
    """The orders (`dmy`, `mdy`) that a column's cells, one a line, prove."""
    pairs = {(int(first), int(second)) for first, second in _YEAR_LAST.findall(lines)}
    return {"dmy" for first, second in pairs if first > 12 >= second} | {
        "mdy" for first, second in pairs if second > 12 >= first
    }
