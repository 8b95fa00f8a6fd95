"""Past work is read rightly in each of the forms in which firms keep it."""

import pytest

import consultplan
from consultplan.errors import InputError
from consultplan.eta import Settings, build_problem
from tests.eta.helpers import MARCH, rows

LOG = "project date state person"
OVER_CHRISTMAS = rows(LOG, ("P", "2026-12-17", "working", "R"), ("P", "2027-01-07", "done", "R"))
SHUTDOWN = {"from": "2026-12-21", "to": "2027-01-01"}
R = {"person": "R", "hours_per_week": 40}


def past(history, unit=None, **tables):
    instance = consultplan.load({"format": 1, "calendar": MARCH, "history": history, **tables})
    tasks = build_problem(instance, Settings(unit=unit)).history
    return [(round(task.worked, 6), task.finished) for task in tasks]


@pytest.mark.parametrize("times", [("", ""), (" 09:00", " 16:00")])
@pytest.mark.parametrize("way", [1, -1])
def test_a_log_may_be_sorted_either_way(times, way):
    days = [("A", 1, "working"), ("A", 1, "done"), ("B", 2, "working"), ("B", 4, "hold")]
    days += [("B", 4, "working"), ("B", 5, "done")]
    lines = [
        (p, f"2027-02-0{d}{times[n % 2 == (n < 2)]}", s, "") for n, (p, d, s) in enumerate(days)
    ]
    assert sorted(past(rows(LOG, *lines)[::way])) == [(1, True), (3, True)]


@pytest.mark.parametrize(
    ("tables", "days"),
    [
        ({}, 15),
        ({"leave": [{"person": "everyone", **SHUTDOWN}]}, 5),
        ({"people": [R], "leave": [{"person": "everyone", **SHUTDOWN}]}, 5),
        ({"people": [R], "leave": [{"person": "R", **SHUTDOWN}]}, 5),
        ({"people": [R | {"hours_per_week": 32, "work_days": "Mon-Thu"}]}, 12),
        ({"people": [R], "holidays": "GB-ENG"}, 12),
        ({"people": [R | {"start": "2027-02-01"}]}, 15),
    ],
)
def test_holidays_leave_and_days_off_are_not_work(tables, days):
    assert past(OVER_CHRISTMAS, **tables) == [(days, True)]
    one_row = rows("start end person", ("2026-12-17", "2027-01-06", "R"))
    assert past(one_row, **tables) == [(days, True)]


def test_a_reopened_task_is_one_task():
    days = (1, "working"), (3, "done"), (15, "working"), (18, "done")
    assert past(rows(LOG, *(("P", f"2027-02-{d:02}", s, "") for d, s in days))) == [(5, True)]


def test_a_log_of_days_is_not_rounded_to_weeks():
    log = rows(LOG, ("P", "2027-02-01", "working", ""), ("P", "2027-02-03", "done", ""))
    assert past(log, unit="week") == [(0.4, True)]


@pytest.mark.parametrize(("column", "size"), [("hours", 4), ("periods", 0.5)])
def test_timesheet_lines_add_up_and_a_recent_one_leaves_its_task_open(column, size):
    lines = [("A", 1), ("B", 2), ("A", 3), ("A", 4), ("B", 26)]
    sheet = rows(f"task date {column}", *((t, f"2027-02-{d:02}", size) for t, d in lines))
    assert past(sheet) == [(1.5, True), (1, False)]


def test_a_row_without_an_end_is_open_until_today():
    history = rows("start end", ("2027-02-01", "2027-02-01"), ("2027-02-22", ""))
    assert past(history) == [(1, True), (5, False)]


def test_an_end_before_its_start_is_refused():
    with pytest.raises(InputError, match="is before `start`"):
        past(rows("start end", ("2027-02-02", "2027-02-01")))
