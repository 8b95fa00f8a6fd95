"""The instance file's keys that hold for the whole firm: its week, holidays and files' habits."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from consultplan.errors import did_you_mean
from consultplan.intake import limits
from consultplan.intake.cells.kinds import Kind, Number
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style, parse_number
from consultplan.intake.files.paths import locate

EVERY_OFFICE = ""
CALENDAR_SUFFIXES = (".ics", ".ical")


class TimeSpan(NamedTuple):
    """A length of time as it was written. The calendar turns it into periods."""

    amount: float
    unit: str
    """`day`, `workday`, `week`, `month`, or `period` for a bare number."""


class Span(Kind):
    """A number of periods, or of the unit that follows it."""

    wording = "number of periods, or a time such as `2 weeks`, `10 days` or `1 month`"
    json_types = ("number", "string")
    _UNITS = (
        ("period", "(?:p|periods?)?"),
        ("workday", "(?:work(?:ing)?|business) ?days?"),
        ("day", "d|days?"),
        ("week", "w|wks?|weeks?"),
        ("month", "mos?|months?"),
    )

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> TimeSpan:
        """The amount, which is never negative, and its unit."""
        for unit, words in self._UNITS:
            found = re.fullmatch(rf"([\d.,]+)\s*(?:{words})", text, re.I)
            if found and (amount := parse_number(found[1], style)) <= limits.PERIODS:
                return TimeSpan(amount, unit)
        raise CellError(f"must be a {self.wording}")


class Zone(Kind):
    """A time zone by its IANA name."""

    wording = "time zone, such as `Europe/London`"
    json_types = ("string",)

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> ZoneInfo:
        """The zone, whatever the case of its name."""
        names = {name.casefold(): name for name in available_timezones()}
        if text.casefold() not in names:
            raise CellError(f"must be a {self.wording}{did_you_mean(text, names.values())}")
        return ZoneInfo(names[text.casefold()])


class Encoding(Kind):
    """A text encoding by any name that Python knows."""

    wording = "text encoding, such as `windows-1250` or `shift_jis`"
    json_types = ("string", "number")

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> str:
        """The codec's own name. Codecs that do not make text, such as `hex`, are refused."""
        try:
            "a".encode(text)
            return codecs.lookup(text).name
        except (LookupError, ValueError):
            raise CellError(f"must be a {self.wording}") from None


USUAL_LEAD_TIME = TimeSpan(2, "week")
ENCODING = Encoding()
DECLARED: dict[str, tuple[Kind, str]] = {
    "working_week": (Number(above=0, most=168), "The hours of 1 FTE; a day is a fifth of it."),
    "grade_reach": (
        Number(least=0, most=100, whole=True),
        "A role is open to its own grade and to this many above.",
    ),
    "lead_time": (Span(), "From a deal's `close_date` to the start of its work."),
    "timezone": (Zone(), "The zone in which a time stamp becomes a day."),
    "encoding": (ENCODING, "The encoding of text files that are not Unicode."),
}
"""Each key but `holidays`, with its kind and meaning."""
KEYS = (*DECLARED, "holidays")


@dataclass(frozen=True)
class Conventions:
    """The firm-wide keys, typed. One that is left out is None or empty, or has its default."""

    working_week: float | None = None
    holidays: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each office, or `EVERY_OFFICE`: codes such as `GB-ENG`, and paths of calendar files."""
    grade_reach: int = 1
    lead_time: TimeSpan = USUAL_LEAD_TIME
    timezone: ZoneInfo | None = None
    encoding: str = ""


def holiday_entries(text: str, folder: Path) -> tuple[str, ...]:
    """The codes and files in a `;` list, with each file seen from `folder`."""
    entries = filter(None, map(str.strip, text.split(";")))
    return tuple(str(locate(e, folder)) if is_calendar_file(e) else e for e in entries)


def is_calendar_file(entry: str) -> bool:
    """Whether an entry of `holidays` names a file rather than a country or region."""
    return entry.lower().endswith(CALENDAR_SUFFIXES)
