import random
from datetime import date, timedelta

import numpy as np
import pytest

from tests.firm.helpers import (
    kept_firm,
    load,
    notes,
    read,
    warnings,
    weeks,
)
from tests.helpers import refusal


def role(hours, **cells):
    return [{"project": "Audit", "hours": hours, **cells}]


@pytest.mark.parametrize(
    ("hours", "week", "expected"),
    [
        ("0.5 FTE", 40, 20),
        ("50%", 36, 18),
        ("3 days a week", 37.5, 22.5),
        ("16 h/week", 35, 16),
        ("120", 40, 30),
        ("16 days", 35, 28),
        ("uniform(80, 120)", 40, 25),
    ],
)
def test_a_row_takes_the_dates_of_its_project(hours, week, expected):
    assert load(read(kept_firm(demand=role(hours), working_week=week))) == [expected] * 4


def test_part_weeks_and_holidays_shrink_a_rate_and_reshape_a_total():
    parts = {
        "projects": [{"project": "Audit", "start": "2027-01-07", "end": "2027-01-19"}],
        "leave": [{"person": "everyone", "from": "2027-01-15"}],
    }
    assert load(read(kept_firm(**parts))) == [16, 32, 16, 0]
    assert load(read(kept_firm(**parts, demand=role(80)))) == [20, 40, 20, 0]


@pytest.mark.parametrize(
    ("length", "expected"), [({"days": 2}, 32), ({"total_hours": 16}, 32), ({"days": 1}, 40)]
)
def test_a_holiday_given_as_a_number_of_days_closes_the_firm(length, expected):
    leave = [{"person": "All", "from": "2027-01-08", "to": "2027-01-11", **length}]
    assert load(read(kept_firm(leave=leave))) == [expected, expected, 40, 40]


def test_a_sunday_to_thursday_firm_spreads_work_over_its_own_days():
    content = kept_firm(
        calendar={"unit": "week", "start": "2027-01-03", "periods": 2},
        people=[{"person": "Ana", "fte": 1, "work_days": "Sun-Thu"}],
        projects=[{"project": "Audit", "start": "2027-01-03", "end": "2027-01-11"}],
    )
    assert load(read(content)) == [40, 16]


@pytest.mark.parametrize("unit", ["day", "workday", "week", "month"])
def test_a_rate_comes_to_its_working_days_in_any_calendar(unit):
    rng = random.Random(unit)
    for _ in range(3):
        first, length = date(2027, 1, 4) + timedelta(rng.randrange(20)), rng.randrange(3, 40)
        days = sum((first + timedelta(n)).weekday() < 5 for n in range(length))
        dates = {"from": str(first), "to": str(first + timedelta(length - 1))}
        calendar = {**weeks(60), "unit": unit}
        content = kept_firm(calendar=calendar, projects=None, demand=role("25%", **dates))
        assert sum(load(read(content))) == pytest.approx(2 * days)


def test_only_a_total_with_dates_is_flexible_unless_stated():
    rows = [*role(40), *role("1 FTE"), *role(40, flexible="no"), *role(40, step=1)]
    for format, expected in ((2, [0]), (1, [])):
        demand = read(kept_firm(demand=rows, format=format)).demand
        assert np.unique(demand.row[demand.flexible]).tolist() == expected
        assert np.unique(demand.row[demand.rate]).tolist() == [1]


def test_a_rate_with_no_end_runs_on_and_one_with_no_unit_is_refused():
    firm = read(kept_firm(projects=[{"project": "Audit", "start": "2027-01-11"}]))
    assert load(firm) == [0, 40, 40, 40] and "rest of the calendar" in notes(firm)
    people = [{"person": "Ana", "hours": 40}]
    content = kept_firm(calendar={"periods": 2}, people=people, projects=None)
    assert "is a rate, which needs a `unit`" in refusal(read, content)


def test_setting_a_start_moves_the_end_and_the_rows():
    rows = [
        *role("1 FTE"),
        *role(10, **{"from": "2027-01-11", "to": "2027-01-15"}),
        *role(1, period=4),
    ]
    content = kept_firm(calendar=weeks(7), demand=rows)
    moved = {"projects.Audit.start": "2027-01-18"}
    assert load(read(content, changes=moved)) == [0, 0, 40, 50, 40, 41, 0]
    both = {"projects.Audit.end": "2027-01-29", **moved}
    assert load(read(content, changes=both)) == [0, 0, 40, 50, 0, 1, 0]


def deal(**cells):
    return kept_firm(
        calendar=weeks(8),
        grades=[{"grade": "Manager", "bill_rate": 200}, {"grade": "Analyst"}],
        skills=[{"skill": "Tax", "bill_rate": 100}],
        people=[{"person": "Ana", "fte": 1, "grade": "Manager"}],
        templates=[
            {"template": "Review", "skill": "Tax", "grade": "Manager", "share": "25%"},
            {"template": "Review", "skill": "Tax", "grade": "Analyst", "share": "75%"},
        ],
        projects=[{"project": "Bid", "win_probability": 0.5, "revenue": 16000, **cells}],
        demand=None,
    )


def test_a_template_sizes_a_deal_from_its_fee():
    firm = read(deal(template="Review", duration=4, close_date="2027-01-04"))
    assert load(firm, kind="Tax (Manager)") == [0, 0, 5, 5, 5, 5, 0, 0]
    assert load(firm, kind="Tax (Analyst)") == [0, 0, 30, 30, 30, 30, 0, 0]
    late = {**deal(template="Review", duration=2, close_date="2027-01-08"), "lead_time": "1 week"}
    assert load(read(late)) == [0, 0, 70, 70, 0, 0, 0, 0]
    usual = read(deal(template="Review"))
    assert load(usual) == pytest.approx([140 / 12] * 8) and "12 weeks" in notes(usual)


def test_a_deal_that_cannot_be_sized_is_a_warning():
    assert "did you mean 'Review'" in warnings(read(deal(template="Reveiw")))
    assert "needs a `revenue`" in warnings(read(deal(template="Review", revenue="")))
    assert "neither `demand` nor a `template`" in warnings(read({**deal(), "demand": []}))


def test_format_1_leaves_a_files_own_columns_unread(tmp_path):
    path = tmp_path / "projects.csv"
    path.write_text("project,status,start,clients\nAudit,lost,2027-01-18,3\n")
    content = kept_firm(format=1, projects=str(path), demand=role(10))
    firm = read(content)
    assert load(firm) == [10, 0, 0, 0] and "which `format: 2` would read" in notes(firm)
    mapped = {**content, "columns": {"projects": {"start": "start"}}}
    assert load(read(mapped)) == [0, 0, 10, 0]
