import re
import unicodedata
from datetime import date

import pytest
import vobject

import consultplan
from consultplan.output.schedule.file_names import calendar_path
from tests.output.schedule.plans import firm, planned, work


def events(folder, person="Ana"):
    text = (folder / calendar_path(person)).read_bytes().decode()
    return {
        event.uid.value: {name: parts[0].value for name, parts in event.contents.items()}
        for event in vobject.readOne(text, validate=True).vevent_list
    }


def sent(folder, demand, **settings):
    consultplan.save(planned(firm(demand=demand), **settings), folder, schedule=True)
    return events(folder)


def test_a_stint_is_one_free_event_from_its_first_working_day_to_its_last(tmp_path):
    leave = [
        {"person": "Ana", "from": "2027-01-04", "to": "2027-01-05"},
        {"person": "Ana", "from": "2027-01-11", "to": "2027-01-15"},
    ]
    plan = planned(firm(leave=leave, demand=work("Pier", "Design", 1, 3, 5)))
    consultplan.save(plan, tmp_path, schedule=True)
    first, second = events(tmp_path).values()
    assert (first["dtstart"], first["dtend"]) == (date(2027, 1, 6), date(2027, 1, 23))
    assert (second["dtstart"], second["dtend"]) == (date(2027, 2, 1), date(2027, 2, 6))
    assert (first["summary"], first["transp"]) == ("Pier (24 h a week)", "TRANSPARENT")
    assert [path.name for path in (tmp_path / "calendars").iterdir()] == ["Ana.ics"]


def test_an_event_keeps_its_uid_and_rises_in_sequence_only_when_it_changes(tmp_path):
    ((uid, first),) = sent(tmp_path, work("Pier", "Design", 1, 2)).items()
    files = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    sent(tmp_path, work("Pier", "Design", 1, 2))
    assert {path: path.read_bytes() for path in files} == files
    moved = sent(tmp_path, work("Pier", "Design", 4, 5, hours=8))
    assert list(moved) == [uid]
    assert int(moved[uid]["sequence"]) == int(first["sequence"]) + 1
    assert moved[uid]["dtstamp"] > first["dtstamp"]
    unseen = sent(tmp_path / "elsewhere", work("Pier", "Design", 2, 3), today="2027-01-11")
    assert int(unseen[uid]["sequence"]) > int(moved[uid]["sequence"])


def test_a_later_stint_keeps_its_uid_when_the_first_is_over(tmp_path):
    demand = work("Pier", "Design", 1, 4, 5)
    _, later = sent(tmp_path / "a", demand)
    assert list(sent(tmp_path / "b", demand, today="2027-01-11", previous=tmp_path / "a")) == [
        later
    ]


def test_a_lost_stint_is_cancelled_and_can_come_back(tmp_path):
    (uid,) = sent(tmp_path, work("Pier", "Design", 1, 2))
    gone = sent(tmp_path, work("Quay", "Build", 1))
    assert gone[uid]["status"] == "CANCELLED"
    assert sent(tmp_path, work("Quay", "Build", 1)) == gone
    back = sent(tmp_path, work("Pier", "Design", 2))
    assert (list(back), back[uid]["status"]) == ([uid], "CONFIRMED")
    assert int(back[uid]["sequence"]) > int(gone[uid]["sequence"])


@pytest.mark.parametrize("still_listed", [True, False])
def test_a_leaver_has_no_calendar(tmp_path, still_listed):
    content = firm()
    consultplan.save(planned(content), tmp_path, schedule=True)
    ana, *others = content["people"]
    content["people"] = others + [ana | {"end": "2026-12-31"}] * still_listed
    consultplan.save(planned(content, allow_shortfall=True), tmp_path, schedule=True)
    assert [path.name for path in (tmp_path / "calendars").iterdir()] == ["Bo.ics"]


def test_a_damaged_calendar_is_passed_over(tmp_path):
    first = sent(tmp_path, work("Pier", "Design", 1))
    (tmp_path / "calendars/Ana.ics").write_bytes(b"BEGIN:VCALENDAR\r\nBEGIN:VEVENT\xff\r\nEND")
    assert sent(tmp_path, work("Pier", "Design", 1)) == first


def test_file_names_are_safe_and_distinct_on_any_system():
    names = ["A/B", "A:B", "A_B", "..", "../x", "CON", "nul.txt", "Com1", "a\nb", "Işık", "Işik"]
    names += ["x" * 300, "x" * 301, "é" * 200, "*", "?", ".Ana", "Ana", "Ana.", "دانة", "a\u202eb"]
    files = [calendar_path(name).removeprefix("calendars/") for name in names]
    assert len({unicodedata.normalize("NFD", file).upper() for file in files}) == len(names)
    for file in files:
        assert not re.search(r'[<>:"/\\|?*\x00-\x1f\u202e]|^\.', file)
        assert file.split(".")[0].upper() not in ("CON", "NUL", "COM1")
        assert len(file.encode()) < 120
    assert calendar_path("Zoe\u0308 O'Neil") == "calendars/Zoë O'Neil.ics"
