"""Hours, bookings and other plans decide how fast a task advances; a deal's standing, whether."""

import pytest

import consultplan
from tests.eta.helpers import eta, rows, solve

WEEKS = {"unit": "week", "start": "2027-01-04", "periods": 8}
FULL = {"person": "Full", "hours_per_week": 40}


def finish(person, settings=None, periods=4, **tables):
    result = solve(
        settings,
        calendar=WEEKS,
        people=[{"person": "R", **person}, FULL],
        tasks=rows("project periods owner", ("P", periods, "R")),
        **tables,
    )
    return eta(result, "planned_finish")["P"]


@pytest.mark.parametrize(
    ("person", "weeks"),
    [
        ({"hours_per_week": 20}, 8),
        ({"hours_per_week": 32, "work_days": "Mon-Thu"}, 5),  # a short week counts once
        ({"hours_per_week": 40, "work_days": "Mon-Thu"}, 4),
        ({"hours_per_week": 20, "effort_factor": 0.5}, 8),  # and so does a short day
        ({"hours_per_week": 20, "effort_factor": 1}, 4),
        ({}, 4),
    ],
)
def test_hours_count_in_proportion_to_a_full_week(person, weeks):
    assert finish(person) == pytest.approx(weeks)
    assert 5 * weeks - 1 <= finish(person, {"unit": "day"}, 20) <= 5 * weeks


@pytest.mark.parametrize(
    ("person", "project", "hours", "weeks"),
    [
        ({}, "Other", 160, 8),
        ({}, "Other", "50%", 6),
        ({}, "P", 160, 4),
        ({"effort_factor": 0.5}, "Other", 80, 8),  # the factor had set that half aside
        ({"effort_factor": 0.5}, "Other", 160, 12),
    ],
)
def test_only_time_free_of_other_projects_counts(person, project, hours, weeks):
    bookings = rows("person project from to hours", ("R", project, 1, 4, hours))
    assert finish({"hours_per_week": 40, **person}, bookings=bookings) == pytest.approx(weeks)


@pytest.mark.parametrize(
    ("when", "days"),
    [({"from": "2027-01-04", "to": "2027-01-05", "hours": 16}, 4), ({"period": 1, "hours": 40}, 7)],
)
def test_by_the_day_a_booking_takes_its_own_days(when, days):
    bookings = [{"person": "R", "project": "Other", **when}]
    assert finish({"hours_per_week": 40}, {"unit": "day"}, 2, bookings=bookings) == days


def test_somebody_booked_solid_puts_a_due_date_at_risk():
    result = solve(
        calendar=WEEKS,
        people=[FULL],
        projects=rows("project due", ("P", 2), ("Retainer", "")),
        bookings=rows("person project from to hours", ("Full", "Retainer", 1, 4, 160)),
        tasks=rows("project periods", ("P", 1)),
    )
    assert (eta(result, "planned_finish"), eta(result, "p_late")) == ({"P": 5}, {"P": 1})


@pytest.mark.parametrize("command", ["assign-staff", "staff-projects"])
@pytest.mark.parametrize(("unit", "periods"), [("week", 1), ("day", 5)])
def test_another_plans_hours_count_as_booked_once(command, unit, periods):
    firm = {
        "format": 1,
        "calendar": WEEKS,
        "people": [FULL | {"cost_rate": 50}],
        "skills": rows("skill bill_rate external_rate", ("S", 200, 100)),
        "demand": rows("project skill from to hours", ("Other", "S", 1, 2, 60)),
        "bookings": rows("person project period hours", ("Full", "Other", 1, 20)),
        "tasks": rows("project periods", ("P", periods)),
    }
    plan = consultplan.solve(command, firm)
    result = consultplan.solve("markov-eta", firm, from_=plan, unit=unit)
    assert eta(result, "planned_finish")["P"] == pytest.approx(2.5 * periods)


@pytest.mark.parametrize(("format", "cost"), [(1, 1500), (2, 300)])
def test_format_2_counts_late_costs_by_the_calendars_period(format, cost):
    projects, tasks = (
        rows("project due late_cost", ("P", 1, 500)),
        rows("project periods", ("P", 8)),
    )
    result = solve({"unit": "day"}, format=format, calendar=WEEKS, projects=projects, tasks=tasks)
    assert result.summary["expected_late_cost"] == pytest.approx(cost)


def test_a_deal_slides_whole_and_closed_projects_are_left_out():
    dates = {"start": "2026-12-21", "end": "2027-01-08"}
    statuses = ("signed", "open", "lost", "done")
    result = solve(
        {"open_deals": True},
        format=2,
        calendar=WEEKS,
        projects=[{"project": name, "status": name, **dates} for name in statuses],
        tasks=rows("project periods", *((name, 3) for name in statuses)),
    )
    assert eta(result, "due") == {"signed": 1, "open": 3}


def test_tasks_may_be_estimated_in_hours():
    # 24 hours are left of one, 12 of the next, and the third has used its 8 and gets 6 more.
    header = "project estimate hours_worked remaining"
    result = solve(tasks=rows(header, ("P", 40, 30, 24), ("P", "2d", 4, ""), ("P", 8, 9, "")))
    assert eta(result, "working_periods") == {"P": 42 / 8}
    assert "taken as exact hours" in result.warnings[0]
