"""An iCalendar file for each person, with an all-day event for each stint.

A calendar program replaces an event when the same UID comes with a higher SEQUENCE. The UID is
made from the person, the project and the stint's number, so no date or figure is in it. Where the
calendars sent before are at hand, a stint keeps the UID of the event that it overlaps most, and an
event that has lost its stint is sent again as cancelled, since an import never deletes.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from itertools import count

import icalendar

from consultplan.intake.names import name_key
from consultplan.output.schedule.content import StaffSchedule, Stint
from consultplan.output.schedule.file_names import calendar_path
from consultplan.output.schedule.timeline import level_runs
from consultplan.wording import amount

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_REVISIONS_A_DAY = 100
"""SEQUENCE starts from the plan's first day times this, so that a later week's plan outranks an
earlier one's even when it was written without sight of it."""
_CANCELLED, _DOMAIN = "CANCELLED", "@consultplan"
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


@dataclass(frozen=True)
class _Event:
    uid: str
    start: date
    end: date
    """The day after its last."""
    summary: str
    description: str
    status: str
    sequence: int = field(compare=False)

    @property
    def family(self) -> str:
        """The part of the UID that stands for the person and the project."""
        return self.uid.partition("-")[0]

    def overlap(self, other: "_Event") -> int:
        """In days; below 0 for the gap between them."""
        return (min(self.end, other.end) - max(self.start, other.start)).days


def calendar_files(
    schedule: StaffSchedule, earlier: Mapping[str, Sequence[bytes]]
) -> dict[str, bytes]:
    """A file for each person still employed who has a stint, or one to cancel.

    `earlier` holds the versions of each path that were sent before.
    """
    timeline, files = schedule.timeline, {}
    sequence = max((timeline.starts[0] - _EPOCH.date()).days, 0) * _REVISIONS_A_DAY
    for person in schedule.backdrop.people:
        path = calendar_path(person)
        sent = [event for event in _read(earlier.get(path, ())) if event.end > timeline.starts[0]]
        events = [_event(schedule, stint, sequence) for stint in schedule.stints.get(person, ())]
        if events or (sent and person not in schedule.backdrop.gone):
            files[path] = _written(person, _reconciled(events, sent, sequence))
    return files


def _event(schedule: StaffSchedule, stint: Stint, sequence: int) -> _Event:
    timeline, label = schedule.timeline, schedule.label(stint.project)
    first, last = timeline.days(stint.first, stint.last, schedule.present(stint.person))
    names = f"{name_key(stint.person)}\n{name_key(stint.project)}"
    facts = {"Role": stint.roles, "Client": label.client, "Lead": label.lead}
    lines = [f"{name}: {text}" for name, text in facts.items() if text]
    for run in level_runs(stint.hours):
        span = timeline.span(stint.first + run.first, stint.first + run.last)
        lines.append(
            f"{span}: {amount(run.value)} h" + f" a {timeline.noun}" * (run.last > run.first)
        )
    marks = ["what-if"] * schedule.what_if + ["not signed"] * label.unsigned
    summary = f"{stint.project} ({', '.join([schedule.usual_pace(stint), *marks])})"
    return _Event(
        hashlib.sha256(names.encode()).hexdigest()[:24],
        first,
        last + timedelta(days=1),
        _plain(summary),
        _plain("\n".join(lines)),
        "TENTATIVE" if marks else "CONFIRMED",
        sequence,
    )


def _plain(text: str) -> str:
    """The format has one kind of line break, and no other control codes."""
    return _CONTROLS.sub(" ", re.sub(r"\r\n?", "\n", text))


def _reconciled(events: list[_Event], sent: list[_Event], sequence: int) -> list[_Event]:
    """The events with their UIDs and sequence numbers, then those to cancel."""
    pairs = [(at, old) for at, new in enumerate(events) for old in sent if old.family == new.family]
    pairs.sort(key=lambda pair: (pair[1].status == _CANCELLED, -events[pair[0]].overlap(pair[1])))
    forerunner: dict[int, _Event] = {}
    for at, old in pairs:
        if at not in forerunner and old not in forerunner.values():
            forerunner[at] = old
    taken, done = {old.uid for old in sent}, []
    for at, event in enumerate(events):
        if at in forerunner:
            done.append(_following(event, forerunner[at]))
        else:
            uids = (f"{event.family}-{number}{_DOMAIN}" for number in count(1))
            done.append(replace(event, uid=next(uid for uid in uids if uid not in taken)))
            taken.add(done[-1].uid)
    gone = (old for old in sent if old not in forerunner.values())
    return done + [_following(_cancelled(old, sequence), old) for old in gone]


def _cancelled(event: _Event, sequence: int) -> _Event:
    # Some programs show a cancelled event like any other.
    summary = "Cancelled: " * (event.status != _CANCELLED) + event.summary
    return replace(event, summary=summary, description="", status=_CANCELLED, sequence=sequence)


def _following(event: _Event, old: _Event) -> _Event:
    event = replace(event, uid=old.uid, sequence=max(event.sequence, old.sequence + 1))
    return old if event == old else event


def _written(person: str, events: list[_Event]) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//consultplan//schedule//EN")
    calendar.add("x-wr-calname", icalendar.vText(_plain(f"Schedule: {person}")))
    for event in events:
        days, revisions = divmod(event.sequence, _REVISIONS_A_DAY)
        properties = {
            "uid": event.uid,
            # It rises with the sequence and not with the clock, so equal plans give equal files.
            "dtstamp": _EPOCH + timedelta(days=days, seconds=revisions),
            "sequence": event.sequence,
            "dtstart": event.start,
            "dtend": event.end,
            "summary": event.summary,
            "description": event.description,
            "status": event.status,
            "transp": "TRANSPARENT",
            "x-microsoft-cdo-busystatus": "FREE",
        }
        component = icalendar.Event()
        for name, value in properties.items():
            component.add(name, value)
        calendar.add_component(component)
    return calendar.to_ical()


def _read(versions: Iterable[bytes]) -> list[_Event]:
    """The latest state of each event."""
    events = sorted((e for data in versions for e in _events_in(data)), key=lambda e: e.sequence)
    return sorted({event.uid: event for event in events}.values(), key=lambda event: event.uid)


def _events_in(data: bytes) -> Iterator[_Event]:
    """A file that is damaged, or is not ours, tells nothing of what was sent."""
    try:
        for part in icalendar.Calendar.from_ical(data).walk("VEVENT"):
            start, end = part.decoded("dtstart"), part.decoded("dtend")
            if str(part["uid"]).endswith(_DOMAIN) and type(start) is type(end) is date:
                summary, text, status = (str(part[k]) for k in ("summary", "description", "status"))
                yield _Event(
                    str(part["uid"]), start, end, summary, text, status, int(str(part["sequence"]))
                )
    except (ValueError, KeyError, TypeError):
        return
