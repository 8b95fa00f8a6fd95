"""Headers that name a period, as a wide sheet's do, and the days that each one covers."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from consultplan.intake.cells.date_words import WEEK_WORDS, month_number, unaccented
from consultplan.intake.cells.dates import SERIALS, date_orders, parse_date, serial_stamp
from consultplan.intake.cells.kinds import FIRST_BARE_YEAR, LAST_BARE_YEAR
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.cells.units import read_measure
from consultplan.intake.habits import Habits

_STEP = re.compile(
    rf"(?:(?P<week>{WEEK_WORDS})|(?P<month>month|monat|mois|mes|maand)|step|day|period|[smdp])?"
    r"\.?[ _#-]{0,2}(?P<number>\d{1,5})(?:\.0)?"
)
_WEEK_OF = re.compile(
    r"^(?:(?P<ending>w[/.]?e\.?|(?:week|wk) end(?:ing|ed)?)|w[/.]?[cb]\.?"
    r"|(?:week|wk)(?: of| commencing| beginning| starting)?(?= \d+[^\d ]| \d+ [a-z]| [a-z]))[: ]+"
)
_DATED = re.compile(r"\d[./-] ?w?\d|^\d{8}$")
_DAY_AND_MONTH = re.compile(r"(?:[a-z]{2,9}\.? )?\d\d?[./]\d\d?\.?")
_WORDS = re.compile(r"[a-z]+")
_ANY_LEAP_YEAR = 2028
_MONTHS_BEFORE_START = 6
"""A first heading with no year is taken to lie within half a year of the calendar's start."""


class Heading(NamedTuple):
    """What a period's header says."""

    kind: str
    """`step`; `date`, which may be a whole week, month, quarter or year; or `yearless`."""
    text: str
    unit: str = ""
    """Of the cells below it."""
    length: str = ""
    """`week`, `week ending` or `month`, where the header says so."""


@lru_cache(maxsize=4096)
def read_heading(header: str) -> Heading | None:
    """The period that a header names, if it names one."""
    text, unit = _split_unit(" ".join(unaccented(header[:80]).split()))
    if step := _STEP.fullmatch(text):
        number, bare = int(step["number"]), text[0].isdigit()
        if bare and SERIALS[0] <= number <= SERIALS[1]:
            return Heading("date", str(serial_stamp(number).day), unit)
        if bare and FIRST_BARE_YEAR <= number <= LAST_BARE_YEAR:
            return Heading("date", str(number), unit)
        length = "week" if step["week"] else "month" if step["month"] else ""
        return Heading("step", str(number), unit, length)
    length = ""
    if (prefix := _WEEK_OF.match(text)) and not _is_date(text):
        text, length = text[prefix.end() :], "week ending" if prefix["ending"] else "week"
    if _is_date(text):
        return Heading("date", text, unit, length)
    if _is_date(_in_year(text, _ANY_LEAP_YEAR)) and not text.isdigit():
        return Heading("yearless", text, unit, length)
    # A date that does not exist is still a period's column, so that it is refused as a date.
    words = [word for word in _WORDS.findall(text) if word != "w"]
    named = any(map(str.isdigit, text)) and len(words) == 1 and month_number(words[0])
    return (
        Heading("date", text, unit, length)
        if named or (_DATED.search(text) and not words)
        else None
    )


def _split_unit(text: str) -> tuple[str, str]:
    """`Jan 2027 (days)` or `hours week 1`, as the period and the unit."""
    if bracket := re.fullmatch(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]", text):
        if read_measure(bracket[2]):
            return bracket[1], bracket[2]
        return (bracket[2] if _is_date(bracket[2]) else bracket[1]), ""
    if named := re.fullmatch(r"(hours|hrs|days|fte)[ _:]+(\w.*)", text):
        return named[2], named[1]
    if named := re.fullmatch(r"([a-z].*\d|\d.*\D.*\d)[ _]+(hours|hrs|days|fte)", text):
        return named[1], named[2]
    return text, ""


def _in_year(text: str, year: int) -> str:
    if _DAY_AND_MONTH.fullmatch(text):
        return f"{text.rstrip('.')}{'/' if '/' in text else '.'}{year}"
    return f"{text} {year}"


def _is_date(text: str) -> bool:
    return any(days_named(text, day_first) for day_first in (True, False))


def days_named(text: str, day_first: bool | None) -> tuple[date, date] | None:
    """The first and last day of a date, week, month, quarter or year; None for other text."""
    if len(text) == 4 and text.isdigit() and FIRST_BARE_YEAR <= int(text) <= LAST_BARE_YEAR:
        return date(int(text), 1, 1), date(int(text), 12, 31)
    try:
        return parse_date(text, day_first), parse_date(text, day_first, closing=True)
    except CellError:
        return None


def day_first_in(texts: Sequence[str], habits: Habits) -> bool | None:
    """Whether these dates put the day first, by their own evidence or else the instance's."""
    orders = date_orders("\n".join(texts))
    order = orders.pop() if len(orders) == 1 else habits.date_order
    return order == "dmy" if order else None


def with_years(headings: Sequence[Heading], habits: Habits) -> list[Heading]:
    """Each heading that lacks a year takes the one that puts it nearest to the heading before."""
    headings = _months_or_days(headings)
    if habits.week_numbers:
        headings = [
            Heading("yearless", f"kw {h.text}", h.unit) if h.kind == "step" else h for h in headings
        ]
    texts = [_in_year(h.text, 2000) if h.kind == "yearless" else h.text for h in headings]
    day_first = day_first_in(texts, habits)
    dated: list[Heading] = []
    written = (days_named(h.text, day_first) for h in headings if h.kind == "date")
    near = next(filter(None, written), (habits.start,))[0]
    # Twelve months in a row are the calendar's own year, wherever in it the calendar starts.
    whole_year = (
        sum(bool(month_number(h.text.rstrip("."))) for h in headings) > _MONTHS_BEFORE_START
    )
    for heading in headings:
        if heading.kind == "yearless" and near:
            choices = [_in_year(heading.text, near.year + shift) for shift in (0, -1, 1)]
            gaps = {t: (d[0] - near).days for t in choices if (d := days_named(t, day_first))}
            if whole_year and not dated:
                gaps = {text: gap for text, gap in gaps.items() if gap <= 31}
            text = min(gaps, key=lambda text: abs(gaps[text]), default=choices[0])
            heading = heading._replace(kind="date", text=text)
        if heading.kind == "date" and (days := days_named(heading.text, day_first)):
            near = days[0]
        dated.append(heading)
    return dated


def _months_or_days(headings: Sequence[Heading]) -> list[Heading]:
    """`Jan 27, Feb 27` are months of 2027; `Jan 20, Jan 27` are days."""
    pairs = (re.fullmatch(r"([a-z]+)\.?[ -](\d\d?)", heading.text) for heading in headings)
    named = {
        at: (month, pair[2])
        for at, pair in enumerate(pairs)
        if pair and (month := month_number(pair[1]))
    }
    # Read as years, the numbers go up by one just where the months start again.
    are_years = all(len(number) == 2 for _, number in named.values()) and all(
        int(later) - int(number) == (next_month <= month)
        for (month, number), (next_month, later) in pairwise(named.values())
    )
    settled = list(headings)
    for at in named:
        name, number = re.split(r"\.?[ -]", headings[at].text)
        if are_years and not headings[at].length:
            settled[at] = headings[at]._replace(kind="date", text=f"{name}-{number}")
        else:
            settled[at] = headings[at]._replace(kind="yearless", text=f"{name} {number}")
    return settled


def days_covered(headings: Sequence[Heading], habits: Habits) -> list[tuple[date, date] | None]:
    """Each dated heading's days. Single dates a week or a month apart each stand for that long."""
    day_first = day_first_in([heading.text for heading in headings], habits)
    spans = [days_named(h.text, day_first) if h.kind == "date" else None for h in headings]
    days = sorted({span[0] for span in spans if span and span[0] == span[1]})
    gaps = {(later - day).days for day, later in pairwise(days)}
    month_ends = all((day + timedelta(1)).day == 1 for day in days)
    monthly = gaps and min(gaps) <= 31 and (month_ends or all(day.day == 1 for day in days))
    weeks = min(gaps) // 7 if gaps and not any(gap % 7 for gap in gaps) else 0
    covered = []
    for heading, span in zip(headings, spans, strict=True):
        if span and span[0] == span[1]:
            if heading.length == "month" or (monthly and not heading.length):
                span = days_named(f"{span[0]:%Y-%m}", None)
            elif heading.length or weeks:
                span = _week(span[0], heading.length, habits)
        covered.append(span)
    return covered


def _week(day: date, length: str, habits: Habits) -> tuple[date, date]:
    """A date stands for the week that it starts, but a Friday or Saturday for the one it ends."""
    if length == "week ending" or (not length and day.weekday() in (4, 5)):
        return day - timedelta(6), day
    return day, day + timedelta(6)
