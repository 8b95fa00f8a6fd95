import random

import pytest

from tests.firm.helpers import (
    GRADES,
    JANUARY,
    kept_firm,
    load,
    notes,
    read,
    warnings,
    weeks,
)
from tests.helpers import firm_of


def entry(day, hours, **cells):
    return {
        "date": f"2027-01-{day:02}",
        "person": "Ana",
        "project": "Audit",
        "hours": hours,
        **cells,
    }


def later(timesheets, demand, today="2027-01-18", **parts):
    rows = [{"project": "Audit", **row} for row in demand]
    return read(kept_firm(timesheets=timesheets, demand=rows, **parts), today=today)


@pytest.mark.parametrize(
    ("timesheets", "row", "expected"),
    [
        (None, {"hours": 160}, 40),
        ([entry(5, 8), entry(12, 12)], {"hours": 160}, 70),
        ([entry(12, 20)], {"hours": 160}, 50),  # The first week went to plan.
        ([entry(5, 90), entry(12, 90)], {"hours": 160}, 0),
        ([entry(5, 8), entry(12, 12)], {"hours": "1 FTE"}, 40),
        ([entry(5, 8)], {"hours": 160, "remaining": "5 days"}, 20),
        (None, {"hours": "uniform(100, 220)", "remaining": 30}, 15),
        ([entry(5, 40), entry(12, 40), entry(18, 8)], {"hours": 160}, 40),  # This week is whole.
    ],
)
def test_what_is_left_is_spread_over_the_dates_that_are_left(timesheets, row, expected):
    assert load(later(timesheets, [row])) == [expected, expected, 0, 0]


def test_other_time_is_one_note():
    timesheets = [entry(5, 8), entry(6, 3, project="Internal"), entry(12, 4, project="")]
    firm = later(timesheets, [{"hours": 160}])
    assert firm.progress.worked.tolist() == [8] and firm.progress.other_hours == 7
    assert "7 hours in `timesheets` are other time: Internal and no project" in notes(firm)


def test_work_that_outlives_its_dates_goes_on_at_its_pace():
    firm = later([entry(4, 50), entry(29, 50)], [{"hours": 160}], "2027-02-08")
    assert load(firm) == [30, 30, 0, 0] and "60 hours are still to do" in warnings(firm)


def test_the_cells_of_a_wide_sheet_are_one_total():
    firm = later([entry(5, 50), entry(12, 10)], [{1: 40, 2: 40, 3: 30, 4: 10}])
    assert load(firm) == [45, 15, 0, 0]


def test_an_entry_goes_to_the_rows_that_fit_it_best():
    people = [{"person": "Ana", "fte": 1, "grade": "Manager", "skills": "Data; Tax"}]
    rows = [
        {"skill": "Data", "grade": "Manager", "hours": 300},
        {"skill": "Tax", "grade": "Manager", "hours": 100},
        {"skill": "Tax", "grade": "Consultant", "hours": 100, "task": "Returns"},
        {"skill": "Tax", "grade": "Manager", "hours": 50, "from": 4, "to": 4},
    ]
    timesheets = [entry(5, 8), entry(6, 1, skill="tax"), entry(7, 4, task="returns")]
    firm = later(timesheets, rows, people=people, grades=GRADES)
    assert firm.progress.logged.tolist() == pytest.approx([6, 3, 4, 0])


def test_hours_spent_on_a_deal_leave_it_whole():
    projects = [{"project": "Audit", "win_probability": 0.5, **JANUARY}]
    firm = later([entry(5, 8)], [{"hours": 160}], projects=projects)
    assert load(firm) == [40] * 4 and not firm.projects.begun[0]


def test_no_hour_is_lost_or_counted_twice():
    rng = random.Random(3)
    for _ in range(12):
        spans = [sorted(rng.choices(range(1, 7), k=2)) for _ in range(4)]
        rows = [{"from": a, "to": b, "hours": rng.randint(200, 400)} for a, b in spans]
        timesheets = [entry(rng.randint(4, 24), rng.randint(1, 4)) for _ in range(6)]
        firm = later(timesheets, rows, "2027-01-25", projects=None, calendar=weeks(12))
        progress, worked = firm.progress, sum(row["hours"] for row in timesheets)
        assert progress.logged.sum() == pytest.approx(worked)
        if (progress.left > 0).all():
            done = worked + progress.assumed.sum()
            assert done + sum(load(firm)) == pytest.approx(sum(row["hours"] for row in rows))
        assert sum(load(firm)) == pytest.approx(progress.left.sum())


@pytest.mark.parametrize(
    ("last_entry", "row", "warned"),
    [("2026-12-29", {}, True), ("2026-12-22", {}, False), ("2026-12-29", {"remaining": 0}, False)],
)
def test_work_that_runs_on_past_its_dates_and_estimate_is_a_warning(last_entry, row, warned):
    firm = {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 2},
        "people": [{"person": "A", "fte": 1}],
        "demand": [{"project": "P", "hours": 10, "from": "2026-12-14", "to": "2026-12-18", **row}],
        "timesheets": [
            {"date": day, "person": "A", "project": "P", "hours": 8}
            for day in ("2026-12-15", last_entry)
        ],
    }
    assert any("still being logged" in note for note in firm_of(firm).source.notes) == warned
