"""Holidays and leave from iCalendar (.ics) files."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import islice, takewhile
from pathlib import Path
from typing import Any, NamedTuple

from consultplan.errors import Fault, InputError, quoted
from consultplan.intake import limits
from consultplan.intake.files.encoding import decode, read_bytes

LAST_REPEAT = date(2060, 12, 31)
"""Where an event that repeats for ever stops, so that reading never depends on the clock."""
MOST_REPEATS = 20_000
_FREQUENCIES = ("DAILY", "WEEKLY", "MONTHLY", "YEARLY")
_DAY = timedelta(days=1)


class Occurrence(NamedTuple):
    """One time that an event happens. `end` is exclusive, and both are local wall-clock times."""

    start: datetime
    end: datetime
    summary: str
    person: str
    """Its attendee, if it has just one."""
    line: int

    @property
    def whole_days(self) -> bool:
        """Whether it runs from midnight to midnight."""
        return self.start.time() == self.end.time() == time()

    @property
    def last_day(self) -> date:
        """The last day that it touches."""
        return max(self.start, self.end - timedelta(seconds=1)).date()


def is_calendar(data: bytes) -> bool:
    """Whether the bytes begin as an iCalendar file does."""
    head = data[:200].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    return head.upper().startswith(b"BEGIN:VCALENDAR")


def closed_days(path: str | Path, first: date, last: date, zone: tzinfo | None) -> list[date]:
    """The days from `first` to `last` that the file's events cover. Part of a day is refused."""
    label = str(path)
    days: set[date] = set()
    text = decode(read_bytes(Path(path), limits.FILE_BYTES), label)
    for event in occurrences(text, label, zone):
        start, end = max(event.start.date(), first), min(event.last_day, last)
        if start <= end and not event.whole_days:
            rule = "is not an all-day event; give this file under `leave`, which takes hours"
            raise InputError(Fault(rule, label, event.line, value=event.summary or "An event"))
        days.update(start + _DAY * offset for offset in range((end - start).days + 1))
    return sorted(days)


def occurrences(text: str, label: str, zone: tzinfo | None) -> list[Occurrence]:
    """Every event, with repeats written out, and without those cancelled or moved elsewhere."""
    events = _events(text, label)
    begins = [n for n, row in enumerate(text.split("\n"), 1) if row[:12].upper() == "BEGIN:VEVENT"]
    found: list[Occurrence] = []
    replaced: dict[str, list[Any]] = {}
    for event in events:
        if "RECURRENCE-ID" in event:
            replaced.setdefault(str(event.get("UID")), []).append(event["RECURRENCE-ID"])
    for event, line in zip(events, begins + [0] * len(events), strict=False):
        if str(event.get("STATUS", "")).upper() == "CANCELLED":
            continue
        others = [] if "RECURRENCE-ID" in event else replaced.get(str(event.get("UID")), [])
        try:
            found += _happenings(event, others, zone, line)
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
            rule = f"the event {quoted(str(event.get('SUMMARY', '')))} cannot be read: {error}"
            raise InputError(Fault(rule, label, line or None)) from None
        if len(found) > limits.ROWS:
            raise InputError(Fault(f"has more than the limit of {limits.ROWS:,} events", label))
    return found


def _events(text: str, label: str) -> list[Any]:
    import icalendar

    try:
        # As bytes, since the library takes a one-line string for a file's name.
        calendars = icalendar.Calendar.from_ical(text.encode(), multiple=True)
    except (ValueError, TypeError, AttributeError) as error:
        cause = quoted(str(error))
        raise InputError(Fault(f"is not a calendar that can be read ({cause})", label)) from None
    if not calendars:
        raise InputError(Fault("is not a whole calendar: it has no END:VCALENDAR", label))
    return [event for calendar in calendars for event in calendar.walk("VEVENT")]


def _happenings(
    event: Any, replaced: list[Any], zone: tzinfo | None, line: int
) -> Iterator[Occurrence]:
    for name, problem in event.errors:
        if name in ("DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE"):
            raise ValueError(f"its {name} is damaged ({quoted(str(problem))})")
    if "DTSTART" not in event:
        raise ValueError("it has no DTSTART")
    first = _moment(event["DTSTART"].dt)
    length = _length(event, first)
    dropped = [item.dt for item in replaced] + _listed(event, "EXDATE")
    dropped_days = {item for item in dropped if not isinstance(item, datetime)}
    dropped_times = {_moment(item, first) for item in dropped}
    # Outlook writes an all-day event as midnight to midnight in its own zone.
    all_day = first.time() == time() and not length % _DAY and first.tzname() != "UTC"
    summary, person = str(event.get("SUMMARY", "")).strip(), _person(event)
    for start in _starts(event, first):
        if start not in dropped_times and start.date() not in dropped_days:
            ends = (_local(end, zone, all_day) for end in (start, start + length))
            yield Occurrence(next(ends), next(ends), summary, person, line)


def _length(event: Any, first: datetime) -> timedelta:
    whole = not isinstance(event["DTSTART"].dt, datetime)
    length = event["DURATION"].dt if "DURATION" in event else timedelta()
    if "DTEND" in event:
        length = _moment(event["DTEND"].dt, first) - first
    if length < timedelta():
        raise ValueError("it ends before it starts")
    return max(length, _DAY) if whole else length


def _starts(event: Any, first: datetime) -> list[datetime]:
    from dateutil.rrule import rrulestr

    starts = {first, *(_moment(item, first) for item in _listed(event, "RDATE"))}
    for rule in _each(event, "RRULE"):
        if rule.get("FREQ", [""])[0] not in _FREQUENCIES or rule.get("INTERVAL", [1])[0] < 1:
            raise ValueError("it must repeat by the day, week, month or year")
        # UNTIL is applied here, as files mix dates, local times and UTC in it.
        until = rule.get("UNTIL", [LAST_REPEAT])[0]
        if not isinstance(until, datetime):
            until = datetime.combine(until, time.max)
        text = type(rule)({k: v for k, v in rule.items() if k != "UNTIL"}).to_ical().decode()
        repeats = takewhile(_moment(until, first).__ge__, rrulestr(text, dtstart=first))
        starts.update(islice(repeats, MOST_REPEATS))
    return sorted(starts)


def _each(event: Any, name: str) -> list[Any]:
    value = event.get(name, [])
    return value if isinstance(value, list) else [value]


def _listed(event: Any, name: str) -> list[Any]:
    return [item.dt for group in _each(event, name) for item in group.dts]


def _moment(value: date, like: datetime | None = None) -> datetime:
    """A date or time as a time that can be compared with `like`."""
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if like is not None and (moment.tzinfo is None or like.tzinfo is None):
        return moment.replace(tzinfo=like.tzinfo)
    return moment


def _local(moment: datetime, zone: tzinfo | None, all_day: bool) -> datetime:
    """With no `timezone`, a time in a named zone is local there; UTC must not be near midnight."""
    if moment.tzinfo is not None and not all_day:
        if zone is not None:
            moment = moment.astimezone(zone)
        elif moment.tzname() == "UTC" and not 5 <= moment.hour <= 19:
            raise ValueError("its day depends on the zone; add a line `timezone: Europe/London`")
    return moment.replace(tzinfo=None)


def _person(event: Any) -> str:
    people = _each(event, "ATTENDEE")
    if len(people) != 1:
        return ""
    return str(people[0].params.get("CN") or str(people[0]).rpartition(":")[2])
