"""The time of day and the zone that may follow a date."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from consultplan.intake.cells.numbers import CellError

_TIME = re.compile(
    r"(?:t|,? (?:at )?)(?:(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(\d\d?)(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?|uhr)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$",
    re.ASCII,
)
_SAME_DAY_IN_UTC = range(9, 13)
"""The hours in UTC at which it is the same day from Alaska to Sydney."""


class Clock(NamedTuple):
    """A time of day, with the zone that was written beside it."""

    hours: float
    zone: tzinfo | None

    def on(self, day: date) -> datetime:
        """The moment on that day."""
        return datetime.combine(day, time(), self.zone) + timedelta(hours=self.hours)

    def leaves_day_open(self) -> bool:
        """Whether the day depends on the firm's own zone.

        An offset is taken to be the writer's, unless the day in UTC is another one.
        """
        if self.zone is None:
            return False
        offset = (self.zone.utcoffset(None) or timedelta()) / timedelta(hours=1)
        if offset:
            return not 0 <= self.hours - offset < 24
        return int(self.hours) not in _SAME_DAY_IN_UTC


def split_clock(text: str) -> tuple[str, Clock | None]:
    """A lower-case date without the time that follows it, and that time."""
    if not (found := _TIME.search(text)):
        return text, None
    hour, minute, second, bare_hour, half, utc, sign, zone_hours, zone_minutes = found.groups()
    whole = int(hour or bare_hour)
    if half and whole <= 12:
        whole = whole % 12 + (12 if half == "p" else 0)
    hours = whole + int(minute or 0) / 60 + int(second or 0) / 3600
    if hours > 24 or int(minute or 0) > 59 or int(zone_hours or 0) > 14:
        raise CellError("has a time of day that does not exist")
    zone = UTC if utc else None
    if sign:
        offset = timedelta(hours=int(zone_hours), minutes=int(zone_minutes or 0))
        zone = timezone(offset if sign == "+" else -offset)
    return text[: found.start()], Clock(hours, zone)
