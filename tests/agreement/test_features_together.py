"""Firms in which two features meet, with answers worked out on paper."""

import pytest

import consultplan

EASTER = {"calendar": {"unit": "week", "start": "2027-03-22", "periods": 4}, "holidays": "GB-ENG"}
JANUARY = {"start": "2027-01-04", "end": "2027-01-29"}


def solve(command, projects, demand, parts=None, **settings):
    content = {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 6},
        "people": [{"person": "A", "fte": 1, "cost_rate": 50}],
        "skills": [{"skill": "S", "bill_rate": 100, "external_rate": 80}],
        "projects": [{"project": name, **row} for name, row in projects.items()],
        "demand": [{"project": name, "skill": "S", "hours": h} for name, h in demand.items()],
        **(parts or {}),
    }
    return consultplan.solve(command, content, **settings)


@pytest.mark.parametrize(
    "timing",
    [{"duration": 2}, {"start": "2027-03-08", "end": "2027-03-19", "win_probability": 0.5}],
    ids=["by steps", "slid"],
)
def test_a_rate_that_lands_on_holidays_is_not_short_of_them(timing):
    firm = {"P": timing}, {"P": "1 FTE"}, EASTER
    teams = solve("assign-staff", *firm, win=["P"]).summary
    assert (teams["demand_hours"], teams["shortfall_hours"]) == (pytest.approx(64), 0)
    money = solve("forecast", *firm, win=["P"], scenarios=10).summary
    assert money["revenue"] == pytest.approx(6400)


@pytest.mark.parametrize("rule", ["requires", "not_with"])
@pytest.mark.parametrize("command", ["assign-staff", "staff-projects", "robust-portfolio"])
@pytest.mark.parametrize(("start", "kept"), [("2027-01-14", True), ("2027-01-13", False)])
def test_a_link_that_is_kept_inside_a_week_is_kept(command, rule, start, kept):
    projects = {"First": {**JANUARY, "end": "2027-01-13"}, "Next": {**JANUARY, "start": start}}
    links = {"links": [{"project": "Next", "rule": rule, "others": "First"}]}
    result = solve(command, projects, {"First": 20, "Next": 20}, links)
    assert len(result.warnings) == (0 if kept else 1)


@pytest.mark.parametrize(
    ("other", "rules"),
    [({"win_probability": 0}, []), ({}, [{"person": "A", "project": "Other", "rule": "never"}])],
    ids=["lost", "barred"],
)
def test_a_booking_that_cannot_be_worked_keeps_nobody_from_signed_work(other, rules):
    parts = {
        "bookings": [{"person": "A", "project": "Other", "hours": "100%"}],
        "tasks": [{"project": "P", "periods": 1}],
        **({"rules": rules} if rules else {}),
    }
    firm = {"P": JANUARY, "Other": {**JANUARY, **other}}, {"P": 160}, parts
    assert solve("assign-staff", *firm).summary["shortfall_hours"] == 0
    assert solve("markov-eta", *firm).tables["eta"]["planned_finish"].tolist() == [1]


def test_overdue_work_waits_out_a_shutdown():
    parts = {
        "demand": [{"project": "P", "skill": "S", "hours": 160, "remaining": 80}],
        "leave": [{"person": "everyone", "from": "2027-02-01", "to": "2027-02-05"}],
    }
    teams = solve("assign-staff", {"P": JANUARY}, {}, parts, today="2027-02-01")
    assert teams.tables["assignments"][["period", "hours"]].values.tolist() == [[2, 40], [3, 40]]


def test_a_lead_who_has_left_is_named():
    people = [{"person": "A", "fte": 1, "end": "2027-01-15"}, {"person": "B", "fte": 1}]
    firm = {"P": {**JANUARY, "lead": "A"}}, {"P": 80}, {"people": people}
    assert not solve("assign-staff", *firm).warnings
    (warning,) = solve("assign-staff", *firm, today="2027-01-18").warnings
    assert warning.startswith("A leads P, but is away or not employed")


def test_the_portfolio_values_work_that_is_behind_once():
    sheets = {"timesheets": [{"date": "2027-01-05", "person": "A", "project": "P", "hours": 5}]}
    result = solve("robust-portfolio", {"P": JANUARY}, {"P": 80}, sheets, today="2027-01-11")
    assert result.summary["npv"] == pytest.approx(8000)


def test_hours_that_a_plan_put_off_for_leave_are_still_to_do_on_the_next_mondays():
    firm = {"P": JANUARY}, {"P": 80}, {"leave": [{"person": "A", "from": 1, "to": 2}]}
    teams = solve("assign-staff", *firm)
    for monday, left in (("2027-01-11", 80), ("2027-01-18", 80), ("2027-01-25", 40)):
        teams = solve("assign-staff", *firm, today=monday, previous=teams)
        assert (teams.summary["demand_hours"], teams.summary["moved_hours"]) == (left, 0)
    money = solve("forecast", *firm, today=monday, from_=teams, scenarios=10).summary
    assert money["revenue"] == pytest.approx(4000)


def test_a_senior_who_holds_a_junior_role_too_works_it_off():
    parts = {
        "grades": [{"grade": "Senior"}, {"grade": "Junior"}],
        "people": [{"person": "A", "fte": 1, "grade": "Senior"}],
        "demand": [
            {"project": "P", "skill": "S", "grade": grade, "hours": hours}
            for grade, hours in (("Senior", "8 h/week"), ("Junior", 120))
        ],
        "timesheets": [{"date": "2027-01-05", "person": "A", "project": "P", "hours": 38}],
    }
    teams = solve("assign-staff", {"P": JANUARY}, {}, parts, today="2027-01-11")
    assert teams.summary["demand_hours"] == pytest.approx(3 * 8 + 90)


def test_leave_before_a_rise_is_paid_at_the_old_rate():
    old = {"person": "A", "fte": 1, "cost_rate": 40, "end": "2027-02-12"}
    parts = {
        "calendar": {"unit": "month", "start": "2027-02-01", "periods": 1},
        "people": [old, {"person": "A", "cost_rate": 80, "start": "2027-02-13"}],
        "leave": [{"person": "A", "from": "2027-02-01", "to": "2027-02-12"}],
    }
    money = solve("forecast", {"P": {}}, {"P": 10}, parts, scenarios=10).summary
    assert money["pay"] == pytest.approx(80 * 40 + 80 * 80)


def test_phases_that_meet_in_a_week_are_played_as_they_were_staffed():
    phases = [("Study", "2027-01-08", "2027-01-14", 48), ("Write", "2027-01-15", "2027-01-22", 40)]
    parts = {
        "demand": [
            {"project": "P", "skill": "S", "task": task, "from": first, "to": last, "hours": hours}
            for task, first, last, hours in phases
        ],
        "bookings": [{"person": "A", "project": "Other", "period": 3, "hours": 32}],
    }
    projects = {"P": {"due": "2027-01-22"}, "Other": {}}
    assert solve("assign-staff", projects, {}, parts).summary["shortfall_hours"] == 0
    played = solve("forecast", projects, {}, parts, scenarios=10).tables["projects"]
    assert played.set_index("project").loc["P", "p_late"] == 0
