"""Turns a week, a month or a dated heading into the `step`, `period`, `from` and `to` it means."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from consultplan.errors import quoted
from consultplan.intake.habits import Habits
from consultplan.intake.sheets.headings import (
    Heading,
    day_first_in,
    days_covered,
    days_named,
    read_heading,
    with_years,
)
from consultplan.intake.sheets.sheet import Sheet
from consultplan.intake.sheets.synonyms import TIMING, length_named

Cells = dict[str, list[str]]
_DAYS_IN = {"day": 1, "workday": 1, "week": 7, "month": 31}


class Placing(NamedTuple):
    """A row's cells for the columns in `TIMING`."""

    step: str = ""
    period: str = ""
    first: str = ""
    last: str = ""


def timings(sheet: Sheet, headings: Sequence[Heading], has_rates: bool) -> list[Placing]:
    """When the hours under each heading fall."""
    habits, demand = sheet.headers.habits, sheet.headers.schema.name == "demand"
    headings, found = with_years(headings, habits), []
    for heading, days in zip(headings, days_covered(headings, habits), strict=True):
        if heading.kind == "step":
            found.append(Placing(step=heading.text) if demand else Placing(period=heading.text))
        elif days is None:
            found.append(Placing(first=heading.text, last=heading.text))
        elif _is_one_period(days, habits):
            found.append(Placing(period=str(days[0] + (days[1] - days[0]) / 2)))
        elif demand and not has_rates and (day := _single_day(heading, days, habits)):
            found.append(Placing(first=str(day), last=str(day)))
        else:
            found.append(Placing(first=str(days[0]), last=str(days[1])))
            if days[0] < days[1] and _day_named(heading, days) and not heading.length:
                whole = "week" if (days[1] - days[0]).days < 7 else "month"
                sheet.corrected(f"read each date in the header as its whole {whole}")
    counted = {h.length for h in headings if h.kind == "step"} - {"", habits.unit}
    if counted and habits.unit:
        rule = f"counts {counted.pop()}s, but the calendar counts {habits.unit}s; use dates"
        sheet.doubt(f"a header {rule}", sheet.header_line, "")
    return found


def _is_one_period(days: tuple[date, date], habits: Habits) -> bool:
    """Whether the days are a period of the calendar, give or take a weekend."""
    first, last = days
    if habits.start is None:
        return False
    if habits.unit == "week":
        return (last - first).days == 6 and (first - habits.start).days % 7 in (0, 5, 6)
    whole_month = first.day == 1 and (last + timedelta(1)).day == 1 and first.month == last.month
    return habits.unit == "month" and habits.start.day == 1 and whole_month


def _single_day(heading: Heading, days: tuple[date, date], habits: Habits) -> date | None:
    """A total under a date falls in the period that holds it, if a period is long enough."""
    if (days[1] - days[0]).days >= _DAYS_IN.get(habits.unit or "", 31):
        return None
    return _day_named(heading, days)


def _day_named(heading: Heading, days: tuple[date, date]) -> date | None:
    """The one day that a heading writes, if it does, of the days that it stands for."""
    named = (days_named(heading.text, day_first) for day_first in (True, False))
    return next((n[0] for n in named if n and n[0] == n[1] and days[0] <= n[0] <= days[1]), None)


def whole_spans(sheet: Sheet, cells: Cells, spelled: dict[str, str]) -> None:
    """A week or a month that is named alone is the whole of it."""
    if not {"from", "to"} <= set(sheet.headers.schema.column_names):
        return
    if "period" in cells:
        _spread_periods(sheet, cells, spelled)
    if "step" in cells:
        steps = {text: read_heading(text) for text in set(cells["step"]) if text[:1].isalpha()}
        if named := {text: h.text for text, h in steps.items() if h and h.kind == "step"}:
            cells["step"] = [named.get(text, text) for text in cells["step"]]
    if "from" in cells and not all(lasts := cells.get("to", [""] * len(sheet))):
        spans = {text: days_named(text, True) for text in set(cells["from"])}
        if whole := {text for text, d in spans.items() if d and d[0] < d[1] and not text.isdigit()}:
            pairs = list(zip(cells["from"], lasts, strict=True))
            cells["to"] = [first if first in whole and not last else last for first, last in pairs]
            if alone := next((first for first, last in pairs if first in whole and not last), ""):
                sheet.corrected(f"read {quoted(alone)} with no `to` as the whole of it")


def _spread_periods(sheet: Sheet, cells: Cells, spelled: dict[str, str]) -> None:
    habits, length = sheet.headers.habits, length_named(spelled["period"])
    texts = [text for text in dict.fromkeys(cells["period"]) if text]
    day_first, headings = day_first_in(texts, habits), {}
    for text in texts:
        heading = read_heading(text)
        counted = text.isdigit() and not (length or habits.week_numbers)
        if heading is None or (heading.kind == "step" and counted):
            continue
        days = days_named(heading.text, day_first) if heading.kind == "date" else None
        if length or heading.kind != "date" or heading.length or (days and days[0] < days[1]):
            headings[text] = heading._replace(length=heading.length or length.replace("day", ""))
    meant = dict(zip(headings, timings(sheet, list(headings.values()), True), strict=True))
    if length == "day":
        dates = (text for text, heading in headings.items() if heading.kind == "date")
        total = sheet.headers.schema.name == "demand"
        meant |= {t: Placing(period=t) if total else Placing(first=t, last=t) for t in dates}
    if not meant:
        return
    old = zip(*(cells.get(name, [""] * len(sheet)) for name in TIMING), strict=True)
    rows = [
        (step or meant[period].step, *meant[period][1:])
        if period in meant and not (first or last or (step and meant[period].step))
        else (step, period, first, last)
        for step, period, first, last in old
    ]
    for name, column in zip(TIMING, zip(*rows, strict=True), strict=True):
        if any(column) or name in cells:
            cells[name] = list(column)
            spelled.setdefault(name, spelled["period"])
    if not length and (wide := next((text for text, when in meant.items() if when.first), "")):
        sheet.corrected(f"read the period {quoted(wide)} as the whole of it")
