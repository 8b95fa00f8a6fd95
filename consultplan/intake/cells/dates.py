"""Dates in their common spellings."""

import re
from calendar import monthrange
from datetime import date, timedelta, tzinfo
from typing import NamedTuple

from consultplan.intake.cells.clock import split_clock
from consultplan.intake.cells.date_words import (
    WEEK_WORDS,
    month_number,
    unaccented,
    weekday_number,
)
from consultplan.intake.cells.numbers import CellError

FIRST_YEAR, LAST_YEAR = 1900, 2500
SERIALS = (20_000, 80_000)
"""The spreadsheet date numbers that are read, 1954 to 2119. No period number is this large."""
_SERIAL_ZERO = date(1899, 12, 30)

_LEADING_WORD = re.compile(r"([a-z]+)(?:-feira)?\.?,? (?=.)")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b(?: of)?| del?(?= )")
_SHAPE = re.compile(r"[a-z0-9]+(?:[ ,./'’-]+[a-z0-9]+){0,2}\.?")
_YEAR_AND = r"(?:(?P<year>\d{{4}})[-/ ]*)?(?:{0}) ?(?P<number>\d\d?)(?:[-/, ]+(?P<after>\d{{4}}))?"
_WEEK = re.compile(_YEAR_AND.format(f"{WEEK_WORDS}|kw|cw"), re.ASCII)
_QUARTER = re.compile(_YEAR_AND.format("q"), re.ASCII)
_SHORT_MONTH = re.compile(r"([a-z]+)\.?(?:[-/]| ?['’])(\d\d)", re.ASCII)
_PARTS = re.compile(r"[a-z]+|\d+", re.ASCII)
_YEAR_LAST = re.compile(r"^\D{0,11}(\d\d?)[./-] ?(\d\d?)[./-] ?\d\d(?:\d\d)?(?!\d)", re.M)
_NOT_A_DATE = "is not a date; write it like 2027-01-04"


class Stamp(NamedTuple):
    """A day, and the time on it where one was written."""

    day: date
    hours: float | None = None
    """Since midnight."""
    needs_zone: bool = False
    """It names a zone that could put it on another day of the firm's, and the firm names none."""


def parse_date(text: str, day_first: bool | None = None, closing: bool = False) -> date:
    """A quarter, a month or an ISO week stands for its first day, or its last when `closing`."""
    return parse_stamp(text, day_first, closing).day


def parse_stamp(
    text: str, day_first: bool | None = None, closing: bool = False, zone: tzinfo | None = None
) -> Stamp:
    """A date with its time. One that names a zone is moved to `zone`, if that is given."""
    bare, clock = split_clock(" ".join(unaccented(text).split()) if len(text) < 80 else "")
    bare = _FILLER.sub("", _without_weekday(bare))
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
    if clock is None:
        return Stamp(day)
    if clock.zone is None or zone is None:
        return Stamp(day, clock.hours, clock.leaves_day_open())
    local = clock.on(day).astimezone(zone)
    return Stamp(local.date(), local.hour + local.minute / 60 + local.second / 3600)


def serial_stamp(number: float) -> Stamp:
    """The moment that a spreadsheet holds as this number."""
    return Stamp(_SERIAL_ZERO + timedelta(int(number)), round(number % 1 * 1440) / 60 or None)


def _without_weekday(text: str) -> str:
    word = _LEADING_WORD.match(text)
    if not word or weekday_number(word[1]) is None:
        return text
    # `mar` is Tuesday in `mar 5 janv 2027`, and March in `mar 5 2027`.
    rest = text[word.end() :]
    return (
        text if month_number(word[1]) and len(_PARTS.findall(_FILLER.sub("", rest))) < 3 else rest
    )


def _read(text: str, day_first: bool | None, closing: bool) -> date:
    if (week := _WEEK.fullmatch(text)) and (year := week["year"] or week["after"]):
        return date.fromisocalendar(int(year), int(week["number"]), 7 if closing else 1)
    if (quarter := _QUARTER.fullmatch(text)) and (year := quarter["year"] or quarter["after"]):
        return _whole_month([year, str(3 * int(quarter["number"]) - 2 * (not closing))], closing)
    if short := _SHORT_MONTH.fullmatch(text):
        return _whole_month([short[1], str(_year(short[2]))], closing)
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
    if number := month_number(part):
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
