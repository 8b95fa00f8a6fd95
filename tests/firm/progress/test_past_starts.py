"""Once a window has opened, no hour is lost or counted twice. Every answer is from paper."""

import numpy as np
import pytest

import consultplan
from consultplan.api import prepare
from consultplan.catalogue import model
from consultplan.firm.reading import read_firm

WEEK_3, WEEK_4, WEEK_5 = "2027-01-18", "2027-01-25", "2027-02-01"


def two_projects(first=None, second=None, rule=None, **parts):
    """One person, and two projects of three weeks at 40 hours. Build has a window."""
    design = {"project": "Design", "earliest_start": 1, "latest_start": 1, **(first or {})}
    build = {"project": "Build", "earliest_start": 1, "latest_start": 8, **(second or {})}
    links = {"links": [{"project": "Build", "rule": rule, "others": "Design"}]} if rule else {}
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 8},
        "people": [{"person": "A", "fte": 1, "cost_rate": 50}],
        "skills": [{"skill": "S", "bill_rate": 100, "external_rate": 80}],
        "projects": [{"revenue": 12000, **project} for project in (design, build)],
        "demand": [
            {"project": project, "skill": "S", "step": step, "hours": 40}
            for project in ("Design", "Build")
            for step in (1, 2, 3)
        ],
        **links,
        **parts,
    }


def logged(project, *hours):
    days = np.datetime64("2027-01-05") + 7 * np.arange(len(hours))
    rows = zip(days.astype(str).tolist(), hours, strict=True)
    return [{"date": day, "person": "A", "project": project, "hours": h} for day, h in rows if h]


def to_do(content, today, project="Build", **settings):
    """Its first and last week from today, and its hours."""
    teams = consultplan.solve(
        "assign-staff", content, today=today, allow_shortfall=True, min_win=0.1, **settings
    )
    roles = teams.tables["roles"].set_index("project")
    return roles.loc[project, ["period", "last_period", "demand_hours"]].tolist()


@pytest.mark.parametrize(
    ("content", "today", "expected"),
    [
        (two_projects({"status": "done"}, rule="requires"), WEEK_4, [1, 3, 120]),
        (two_projects({"status": "done"}, rule="requires"), WEEK_5, [1, 2, 80]),
        (two_projects({"status": "done"}, rule="requires"), WEEK_3, [1, 3, 120]),
        (
            two_projects(rule="requires", timesheets=logged("Design", *[20] * 4)),
            WEEK_5,
            [2, 4, 120],
        ),
        (two_projects(timesheets=logged("Design", 40, 40)), WEEK_3, [1, 3, 120]),
        (
            two_projects(timesheets=logged("Design", 40, 40) + logged("Build", 0, 30)),
            WEEK_3,
            [1, 2, 90],
        ),
        (
            two_projects(None, {"latest_start": 2}, timesheets=logged("Design", 9, 9)),
            WEEK_3,
            [1, 2, 120],
        ),
        (
            two_projects(
                bookings=[{"person": "A", "project": "Build", "period": 4, "step": 1, "hours": 8}]
            ),
            WEEK_5,
            [1, 2, 80],
        ),
    ],
    ids=[
        "what it requires is marked done",
        "and it has run a week since",
        "or was done early",
        "what it requires runs late",
        "the timesheets have no hours for it",
        "they begin in its second week",
        "its window has closed",
        "its booking is over",
    ],
)
def test_the_weeks_in_which_a_project_waited_are_not_taken_as_worked(content, today, expected):
    assert to_do(content, today) == expected


def test_the_portfolio_does_not_take_a_project_that_waits_as_under_way():
    result = consultplan.solve("robust-portfolio", two_projects(rule="not_with"), today=WEEK_3)
    assert result.tables["portfolio"].set_index("project").loc["Build", "start"] == 2


def test_format_1_takes_both_as_under_way_and_says_that_they_do_not_fit():
    past = {"earliest_start": "2026-12-28", "cost": 1}
    content = two_projects({**past, "latest_start": "2026-12-28"}, past, "not_with", format=1)
    result = consultplan.solve("robust-portfolio", content)
    assert result.status == "infeasible" and "would be 80 in week 1" in result.headline


@pytest.mark.parametrize("command", ["staff-projects", "robust-portfolio"])
def test_work_that_an_earlier_plan_put_off_is_forecast_once(command):
    firm = consultplan.load(two_projects())
    plan = consultplan.solve(command, firm)
    result = consultplan.solve("forecast", firm, today=WEEK_3, from_=plan, scenarios=10)
    assert result.tables["projects"]["hours_p50"].tolist() == [120, 120]
    assert result.summary["revenue"] == pytest.approx(4000 + 12000)
    # The firm that was built on the plan is not handed to a run without it.
    assert to_do(firm, WEEK_3) == [1, 1, 40]


def test_staffing_does_not_plan_again_the_steps_that_were_worked():
    content = two_projects({"status": "lost"}, timesheets=logged("Build", 40, 40))
    result = consultplan.solve("staff-projects", content, today=WEEK_3)
    assert result.tables["staffing"]["work"].sum() == pytest.approx(40)


def test_a_pause_in_the_plan_is_no_work():
    away = [{"person": "A", "from": 2, "to": 3}]
    content = two_projects(
        {"status": "lost"}, {"latest_start": 3, "due": 5, "late_cost": 1}, leave=away
    )
    plan = consultplan.solve("staff-projects", content)
    assert plan.tables["schedule"]["period"].tolist() == [1, 4, 5]
    content["timesheets"] = logged("Build", 40) + logged("Leave", 0, 40)
    assert to_do(content, WEEK_3, from_=plan) == [2, 3, 80]


@pytest.mark.parametrize("command", ["staff-projects", "robust-portfolio"])
def test_a_deal_slides_under_a_plan_whose_start_for_it_has_passed(command):
    content = two_projects({"status": "lost"}, {"win_probability": 0.6, "latest_start": 1})
    assert to_do(content, WEEK_3, from_=consultplan.solve(command, content)) == [1, 3, 120]


def test_work_that_ran_on_after_the_schedule_was_made_is_planned():
    content = two_projects(second={"status": "lost"})
    plan = consultplan.solve("staff-projects", content)
    content["timesheets"] = logged("Design", 30, 30, 30)
    assert to_do(content, WEEK_4, "Design", from_=plan) == [1, 1, 30]


def test_steps_that_a_plan_ran_before_a_booked_one_have_earned_their_fee():
    content = two_projects(
        {"status": "lost"},
        bookings=[{"person": "A", "project": "Build", "period": 6, "step": 3, "hours": 8}],
        leave=[{"person": "A", "from": 3, "to": 5}],
    )
    plan = consultplan.solve("staff-projects", content)
    result = consultplan.solve("forecast", content, today=WEEK_3, from_=plan, scenarios=10)
    assert result.summary["revenue"] == pytest.approx(4000)


def test_a_wide_total_in_its_last_week_is_covered_before_new_work():
    content = two_projects(timesheets=logged("Design", 40, 40))
    teams = consultplan.solve("assign-staff", content, today=WEEK_3, allow_shortfall=True)
    assert teams.tables["uncovered"]["project"].tolist() == ["Build"]


@pytest.mark.parametrize(("task", "left"), [("", 0), ("Write", 20)])
def test_a_phase_that_ran_late_is_finished_by_hours_that_name_no_task(task, left):
    phases = [("Study", 1, 2), ("Write", 3, 4)]
    demand = [{"project": "P", "task": t, "from": a, "to": b, "hours": 60} for t, a, b in phases]
    sheets = logged("P", 20, 20) + [{**row, "task": task} for row in logged("P", 0, 0, 40, 40)]
    content = two_projects(demand=demand, timesheets=sheets, projects=[{"project": "P"}])
    rolled, settings = prepare(model("assign-staff"), content, {"today": WEEK_5}, {})
    assert read_firm(rolled, settings).progress.left.sum() == pytest.approx(left)


def test_a_schedule_still_serves_when_what_a_project_waited_for_is_done_early():
    content = two_projects(second={"latest_start": None}, rule="requires")
    plan = consultplan.solve("staff-projects", content)
    content["projects"][0]["status"] = "done"
    assert to_do(content, WEEK_3, from_=plan) == [2, 4, 120]
