from datetime import date, timedelta

import numpy as np
import pytest

from consultplan.firm.time.calendar import Calendar
from tests.helpers import WEEKS, firm_of, refusal, small_firm


def available(person, leave=None, calendar=WEEKS):
    content = small_firm(
        calendar=calendar, people=[{"person": "A", **person}], abilities=None, leave=leave
    )
    return firm_of(content).people.available[0].tolist()


def test_leave_on_a_four_day_week():
    # 8 hours on Mon-Thu. Week 1 loses Thursday only; week 2 half of Monday and Tuesday.
    leave = [
        {"person": "A", "from": "2027-01-07", "to": "2027-01-10"},
        {"person": "A", "from": "2027-01-11", "to": "2027-01-12", "hours": 4},
    ]
    assert available({"hours_per_week": 32, "work_days": "Mon-Thu"}, leave) == [24, 24, 32, 32]


def test_a_holiday_inside_leave_counts_once_and_only_for_its_office():
    leave = [
        {"person": "A", "from": "2027-01-04", "to": "2027-01-05"},
        {"person": "everyone", "from": "2027-01-05"},
        {"person": "north", "from": "2027-01-12"},
    ]
    people = [
        {"person": "A", "hours_per_week": 40, "office": "North", "max_utilisation": 0.5},
        {"person": "B", "hours_per_week": 40},
    ]
    firm = firm_of(small_firm(people=people, leave=leave))
    assert firm.people.available[:, :2].tolist() == [[24, 32], [32, 40]]
    assert firm.people.capacity[0, :2].tolist() == [12, 16]


def test_joiners_and_leavers():
    assert available({"hours": 40, "start": "2027-01-13", "end": "2027-01-18"}) == [0, 24, 8, 0]
    assert available({"hours": 40, "start": 2, "end": 3}, calendar={"periods": 4}) == [0, 40, 40, 0]


def test_months_and_days():
    # January 2027 has 21 working days and February 20.
    months = {"unit": "month", "start": "2027-01-01", "periods": 2}
    assert available({"hours_per_week": 40}, calendar=months) == [168, 160]
    assert available({"hours": 160}, [{"person": "A", "from": "2027-02-01"}], months) == [160, 152]
    days = {"unit": "day", "start": "2027-01-08", "periods": 4}
    assert available({"hours_per_week": 40}, calendar=days) == [8, 0, 0, 8]
    assert available({"hours_per_week": 40}, calendar={**days, "unit": "workday"}) == [8] * 4


def test_weekly_hours_need_a_unit():
    assert "needs a `unit`" in refusal(available, {"hours_per_week": 40}, calendar={"periods": 1})


@pytest.mark.parametrize("seed", range(5))
def test_hours_match_a_walk_through_the_days(seed):
    random, first = np.random.default_rng(seed), date(2027, 1, 4)
    spans = [sorted(random.integers(-5, 35, 2).tolist()) for _ in range(3)]
    off = [8, 3, 2]
    leave = [
        {"person": "A", "from": first + timedelta(a), "to": first + timedelta(b), "hours": hours}
        for (a, b), hours in zip(spans, off, strict=True)
    ]
    expected = [0] * 4
    for day in (day for day in range(28) if day % 7 in (0, 2, 3)):
        lost = sum(hours for (a, b), hours in zip(spans, off, strict=True) if a <= day <= b)
        expected[day // 7] += max(7 - lost, 0)
    assert available({"hours_per_week": 21, "work_days": "Mon,Wed-Thu"}, leave) == expected


@pytest.mark.parametrize("unit", ["day", "workday", "week", "month"])
@pytest.mark.parametrize("start", [date(2027, 1, 31), date(2028, 2, 29), date(2027, 1, 4)])
def test_every_day_lies_in_its_period(unit, start):
    calendar, days = Calendar(12, unit, start), np.datetime64(start) + np.arange(-70, 400)
    periods = calendar.period_of(days)
    assert np.all((calendar.first_day(periods) <= days) & (days <= calendar.last_day(periods)))
