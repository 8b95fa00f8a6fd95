from datetime import date, timedelta

import numpy as np
import pytest

import consultplan
from tests.helpers import WEEKS, firm_of, refusal, small_firm


def firm(*people, **parts):
    rows = [{"person": "A", **person} for person in people]
    return firm_of(small_firm(**{"format": 2, "people": rows, "abilities": None, **parts}))


def available(*people, **parts):
    return firm(*people, **parts).people.available.tolist()


@pytest.mark.parametrize(
    ("parts", "week"),
    [({}, 40), ({"working_week": 37.5}, 37.5), ({"format": 1}, 35)],
)
def test_fte_is_a_share_of_the_working_week(parts, week):
    found = available({"fte": 0.8}, {"person": "B", "hours_per_week": 35}, **parts)
    assert found[0] == pytest.approx([0.8 * week] * 4)


def test_hours_beside_fte_win_and_the_run_says_so():
    found = firm({"fte": 0.5, "hours_per_week": 30})
    assert found.people.available[0, 0] == 30
    assert any("`fte` is not used for A" in note for note in found.source.notes)


@pytest.mark.parametrize("hours", [{"hours_per_week": 36}, {"hours": 36}, {"fte": 0.9}, {}])
def test_a_short_friday_off_costs_its_own_hours(hours):
    leave = [{"person": "A", "from": "2027-01-08"}, {"person": "A", "from": "2027-01-11"}]
    assert available({**hours, "work_days": "Mon-Thu 8, Fri 4"}, leave=leave) == [[32, 28, 36, 36]]


def test_hours_change_in_the_middle_of_a_week_and_a_gap_holds_none():
    rows = [
        {"hours_per_week": 20, "start": "2027-01-13", "end": "2027-01-15"},
        {"fte": 1, "end": "2027-01-12"},
        {"start": "2027-01-25"},
    ]
    assert available(*rows) == [[40, 2 * 8 + 3 * 4, 0, 20]]


def test_a_rate_changes_on_its_date():
    rows = [
        {"fte": 1, "cost_rate": 50, "end": "2027-01-12"},
        {"cost_rate": 60, "start": "2027-01-13"},
    ]
    content = small_firm(
        people=[{"person": "A", **row} for row in rows],
        abilities=None,
        demand=[{"project": "P", "skill": "Build", 1: 40, 2: 40, 3: 40}],
    )
    summary = consultplan.solve("assign-staff", content).summary
    assert summary["cost"] == pytest.approx(7 * 8 * 50 + 8 * 8 * 60)


def test_rows_that_overlap_are_refused():
    rows = {"fte": 1, "end": "2027-01-18"}, {"fte": 0.5, "start": "2027-01-18"}
    assert "give that row an `end` and this one a later `start`" in refusal(firm, *rows)


def test_a_grade_cannot_change_on_a_date_and_the_run_warns():
    rows = {"fte": 1, "grade": "Analyst", "end": 2}, {"grade": "Manager", "start": 3}
    assert any("`people.grade` cannot change" in note for note in firm(*rows).source.notes)


EASTER = {**WEEKS, "start": "2027-03-22", "periods": 2}


def test_public_holidays_follow_the_office():
    # Good Friday is 26 March, and Easter Monday is no holiday in Scotland.
    people = [
        {"fte": 1, "office": "London"},
        {"person": "B", "fte": 1, "office": "Glasgow"},
        {"person": "C", "fte": 1, "office": "London", "end": "2027-03-26"},
        {"person": "C", "office": "Glasgow", "start": "2027-03-27"},
    ]
    found = firm(*people, calendar=EASTER, holidays={"London": "GB-ENG", "glasgow": "gb-sct"})
    assert found.people.available.tolist() == [[32, 32], [32, 40], [32, 40]]
    assert found.attendance.firm_days([0, 7], [7, 14]).tolist() == [4, 5]


@pytest.mark.parametrize(("code", "said"), [("England", "country's code"), ("GB-XY", "ENG")])
def test_an_unknown_holiday_code_is_refused(code, said):
    assert said in refusal(firm, {"fte": 1}, holidays=code)


def test_holidays_that_reach_nobody_are_a_warning():
    notes = firm({"fte": 1, "office": "London"}, holidays={"Londn": "GB"}).source.notes
    assert any("Londn; did you mean 'London'" in note for note in notes)


@pytest.mark.parametrize(
    ("request_", "left"),
    [
        ({"from": "2027-01-07", "to": "2027-01-12", "days": 3}, [28, 28]),
        ({"from": "2027-01-07", "to": "2027-01-12", "total_hours": 8}, [36, 36]),
        ({"from": "2026-12-31", "to": "2027-01-05", "days": 2}, [32, 40]),
        ({"from": "2027-01-08", "days": 5}, [32, 40]),
        ({"from": "2027-01-08", "status": "Denied"}, [40, 40]),
        ({"from": "2027-01-08", "status": "Requested", "person": "All"}, [32, 40]),
        ({"from": "2027-01-06 14:00", "to": "2027-01-06 16:00"}, [38, 40]),
        ({"from": "2027-01-08 13:00", "to": "2027-01-12 11:00"}, [36, 30]),
        ({"from": "2027-01-08 00:00", "to": "2027-01-11 00:00"}, [32, 32]),
        ({"from": "2027-01-07T23:00:00Z", "to": "2027-01-10T23:00:00Z"}, [32, 40]),
    ],
)
def test_leave_as_hr_systems_write_it(request_, left):
    leave = [{"person": "A", **request_}]
    assert available({"fte": 1}, leave=leave, timezone="Europe/Berlin")[0][:2] == left


@pytest.mark.parametrize(
    ("person", "last", "days", "left"),
    [({}, 8, 3, 0), ({}, 8, 2, 8), ({}, 4, 0.5, 21.6), ({"work_days": "Mon-Fri"}, 8, 3, 9.6)],
)
def test_a_part_timers_days_of_leave_are_days_that_they_work(person, last, days, left):
    leave = [{"person": "A", "from": "2027-01-04", "to": f"2027-01-0{last}", "days": days}]
    assert available({"fte": 0.6, **person}, leave=leave)[0][0] == pytest.approx(left)


def test_a_total_of_leave_goes_round_public_holidays():
    leave = [{"person": "A", "from": "2027-03-25", "to": "2027-03-30", "days": 2}]
    assert available({"fte": 1}, calendar=EASTER, holidays="GB-ENG", leave=leave) == [[24, 24]]


def test_an_absence_is_measured_in_working_days_across_weekends_and_the_calendars_edge():
    leave = [
        {"person": "A", "from": "2026-12-28", "to": "2027-01-05"},
        {"person": "A", "from": "2027-01-15", "to": "2027-01-19"},
        {"person": "everyone", "from": "2027-01-18"},
    ]
    attendance = firm({"fte": 1, "end": "2027-01-27"}, leave=leave).attendance
    assert attendance.absence_days(0)[[0, 2, 11, 15, 24]].tolist() == [7, 0, 2, 2, np.inf]


@pytest.mark.parametrize(
    ("days", "start", "parts", "hours"),
    [
        ("Sun-Thu", "2027-01-03", {}, [50, 20]),
        (
            "Mon-Fri",
            "2027-01-04",
            {"leave": [{"person": "everyone", "from": "2027-01-11"}]},
            [175 / 3, 35 / 3],
        ),
    ],
)
def test_dated_work_is_spread_over_the_firms_own_days(days, start, parts, hours):
    last = str(np.datetime64(start) + np.timedelta64(8, "D"))
    demand = [{"project": "P", "skill": "Build", "from": start, "to": last, "hours": 70}]
    calendar = {**WEEKS, "start": start}
    found = firm({"fte": 1, "work_days": days}, calendar=calendar, demand=demand, **parts)
    assert found.demand.size.mean == pytest.approx(hours)


def test_a_workday_calendar_follows_a_sunday_to_thursday_firm():
    calendar = {"unit": "workday", "start": "2027-01-07", "periods": 3}
    found = firm({"fte": 1, "work_days": "Sun-Thu"}, calendar=calendar)
    assert found.calendar.labels == ["2027-01-07", "2027-01-10", "2027-01-11"]
    assert found.people.available.tolist() == [[8, 8, 8]]


@pytest.mark.parametrize("seed", range(12))
def test_hours_match_a_count_day_by_day(seed):
    rng = np.random.default_rng(seed)
    days = [date(2027, 3, 22) + timedelta(n) for n in range(14)]
    weeks = {"Mon-Fri": {0, 1, 2, 3, 4}, "Sun-Thu": {6, 0, 1, 2, 3}, "Tue, Fri": {1, 4}}
    (first, second), hours = rng.choice(list(weeks), 2), rng.integers(8, 41, 2)
    ends, starts = (days[n] for n in sorted(rng.choice(14, 2, replace=False)))
    away = [(days[a], days[b], rng.choice([2, 24])) for a, b in np.sort(rng.choice(14, (3, 2)))]

    def by_hand(day):
        week, total = (weeks[first], hours[0]) if day <= ends else (weeks[second], hours[1])
        closed = day in (date(2027, 3, 26), date(2027, 3, 29)) or ends < day < starts
        usual = 0 if closed or day.weekday() not in week else total / len(week)
        return max(usual - sum(off for a, b, off in away if a <= day <= b), 0)

    found = available(
        {"hours_per_week": hours[0], "work_days": first, "end": ends},
        {"hours_per_week": hours[1], "work_days": second, "start": starts},
        leave=[{"person": "A", "from": a, "to": b, "hours": off} for a, b, off in away],
        calendar=EASTER,
        holidays="GB-ENG",
    )
    assert found[0] == pytest.approx([sum(map(by_hand, part)) for part in (days[:7], days[7:])])
