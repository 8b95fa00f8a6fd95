from datetime import date

import pytest

from consultplan.intake.files.ical import closed_days
from tests.helpers import firm_of, refusal


def calendar(*events):
    bodies = "".join(f"BEGIN:VEVENT|{event}|END:VEVENT|" for event in events)
    return f"BEGIN:VCALENDAR|VERSION:2.0|{bodies}END:VCALENDAR|".replace("|", "\r\n")


DAY = "UID:a|DTSTART;VALUE=DATE:20270105"
BERLIN = "TZID=Europe/Berlin"


@pytest.mark.parametrize(
    ("events", "days"),
    [
        ([f"{DAY}|DTEND;VALUE=DATE:20270107"], [5, 6]),
        ([DAY], [5]),
        ([f"{DAY}|DURATION:P3D"], [5, 6, 7]),
        ([f"{DAY}|STATUS:CANCELLED"], []),
        ([f"{DAY}|RRULE:FREQ=WEEKLY;UNTIL=20270119T000000Z|EXDATE;VALUE=DATE:20270112"], [5, 19]),
        ([f"{DAY}|RDATE;VALUE=DATE:20270108,20270111"], [5, 8, 11]),
        (["DTSTART;VALUE=DATE:20000117|RRULE:FREQ=YEARLY;BYMONTH=1;BYDAY=3MO"], [18]),
        (
            [
                f"{DAY}|RRULE:FREQ=WEEKLY;COUNT=3",
                "UID:a|RECURRENCE-ID;VALUE=DATE:20270112|DTSTART;VALUE=DATE:20270114",
                "UID:a|RECURRENCE-ID;VALUE=DATE:20270119|DTSTART;VALUE=DATE:20270119|STATUS:CANCELLED",
            ],
            [5, 14],
        ),
        ([f"DTSTART;{BERLIN}:20270105T000000|DTEND;{BERLIN}:20270106T000000"], [5]),
    ],
)
def test_the_days_that_events_cover(tmp_path, events, days):
    (tmp_path / "c.ics").write_text(calendar(*events), "utf-8")
    found = closed_days(tmp_path / "c.ics", date(2027, 1, 1), date(2027, 1, 31), None)
    assert [day.day for day in found] == days


def capacity(load, *events, **keys):
    instance = load({"c.ics": calendar(*events)}, demand=[], **({"leave": "c.ics"} | keys))
    return firm_of(instance).people.capacity[:, 0].tolist()


def test_an_event_is_for_whom_it_names_or_for_everyone(load):
    assert capacity(load, f"{DAY}|SUMMARY:Founders' day") == [32, 32]
    assert capacity(load, DAY, leave=[], holidays="c.ics") == [32, 32]
    closed = "DTSTART;VALUE=DATE:20270107|SUMMARY:Company Holiday - Retreat"
    assert capacity(load, f"{DAY}|SUMMARY:Ana Sol (Vacation)", closed) == [24, 32]
    assert capacity(load, f"{DAY}|SUMMARY:Away|ATTENDEE:mailto:bo@example.com") == [40, 32]
    own = {
        "file": "c.ics",
        "where": {"Summary": "Away*"},
        "columns": {"person": {"constant": "Bo Berg"}},
    }
    assert capacity(load, f"{DAY}|SUMMARY:Away day", closed, leave=own) == [40, 32]


def test_part_of_a_day_is_read_in_the_firms_zone(load):
    event = "SUMMARY:Ana Sol - dentist|DTSTART:20270110T220000Z|DTEND:20270111T000000Z"
    assert capacity(load, event, timezone="Pacific/Auckland") == [40, 40]
    assert capacity(
        load, event.replace("110T", "103T").replace("111T", "104T"), timezone="Pacific/Auckland"
    ) == [38, 40]
    assert "timezone" in refusal(capacity, load, event)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([f"{DAY}|SUMMARY:Ana Sol - off", f"{DAY}|SUMMARY:Cy - off"], "line 8, person: 'Cy - off'"),
        (["SUMMARY:x"], "no DTSTART"),
        (["DTSTART:yesterday"], "c.ics"),
        ([f"{DAY}|DTEND;VALUE=DATE:20270101"], "ends before it starts"),
        ([f"{DAY}|RRULE:COUNT=3"], "cannot be read"),
        ([f"{DAY}|RRULE:FREQ=DAILY;INTERVAL=0"], "cannot be read"),
    ],
)
def test_a_doubtful_event_is_refused(load, events, message):
    assert message in refusal(capacity, load, *events)
