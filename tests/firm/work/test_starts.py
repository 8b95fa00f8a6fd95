"""Linked starts as the calendar rolls on."""

from datetime import date, timedelta

import pytest

import consultplan

MONDAY = date(2027, 1, 4)


def firm(rule="requires", **parts):
    """Second is signed and has no dates, so it waits for First: weeks 4 and 5."""
    lengths = {"First": 3, "Second": 2}
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": MONDAY, "periods": 8},
        "people": [{"person": "A", "hours_per_week": 40, "bill_rate": 100, "cost_rate": 50}],
        "projects": [
            {"project": "First", "start": MONDAY, "status": "signed", "revenue": 900},
            {"project": "Second", "status": "signed", "revenue": 600},
        ],
        "demand": [
            {"project": name, "step": step + 1, "hours": 10}
            for name, length in lengths.items()
            for step in range(length)
        ],
        "links": [{"project": "Second", "rule": rule, "others": "First"}],
        **parts,
    }


def weeks_worked(result, project):
    table = result.tables["schedule" if result.command == "staff-projects" else "assignments"]
    rows = table[table["project"] == project]
    return sorted(
        {(date.fromisoformat(str(day)[:10]) - MONDAY).days // 7 + 1 for day in rows["period_start"]}
    )


@pytest.mark.parametrize("week", range(1, 7))
@pytest.mark.parametrize(
    ("command", "rule"),
    [("assign-staff", "requires"), ("assign-staff", "not_with"), ("staff-projects", "requires")],
)
def test_a_project_that_waits_for_another_keeps_its_weeks(command, rule, week):
    result = consultplan.solve(command, firm(rule), today=MONDAY + timedelta(weeks=week - 1))
    assert weeks_worked(result, "Second") == [w for w in (4, 5) if w >= week]
    assert not [text for text in result.warnings if "Second" in text]


@pytest.mark.parametrize("week", [2, 5])
def test_the_portfolio_keeps_that_start_too(week):
    result = consultplan.solve("robust-portfolio", firm(), today=MONDAY + timedelta(weeks=week - 1))
    assert result.main_table.set_index("project")["start"]["Second"] == 4 - (week - 1)


@pytest.mark.parametrize(("began", "left"), [(4, [5]), (2, [])])
def test_timesheets_that_begin_sooner_overrule_the_link(began, left):
    entries = [
        {"date": MONDAY + timedelta(weeks=week - 1), "person": "A", "project": name, "hours": 10}
        for name, weeks in (("First", [1, 2, 3]), ("Second", [began, began + 1]))
        for week in weeks
        if week < 5
    ]
    result = consultplan.solve("assign-staff", firm(timesheets=entries), today="2027-02-01")
    assert weeks_worked(result, "Second") == left


def test_deals_whose_windows_have_passed_slide_on_without_overlapping():
    window = {"win_probability": 0.5, "earliest_start": MONDAY, "latest_start": "2027-01-25"}
    deals = firm("not_with", projects=[{"project": name, **window} for name in ("First", "Second")])
    result = consultplan.solve("assign-staff", deals, min_win=0.5, today="2027-02-08")
    assert (weeks_worked(result, "First"), weeks_worked(result, "Second")) == ([6, 7, 8], [9, 10])


@pytest.mark.parametrize(
    ("unit", "today", "warned"),
    [("day", "2027-01-07", True), ("day", "2027-01-11", False), ("workday", "2027-01-07", False)],
)
def test_a_deal_that_slides_onto_weekends_is_a_warning(unit, today, warned):
    deal = {
        "format": 2,
        "calendar": {"unit": unit, "start": MONDAY, "periods": 14},
        "people": [{"person": "A", "fte": 1}],
        "projects": [
            {"project": "P", "win_probability": 0.5, "start": MONDAY, "end": "2027-01-08"}
        ],
        "demand": [{"project": "P", "hours": "1 FTE"}],
    }
    assert ("days off" in " ".join(consultplan.check(deal, today).summary["warnings"])) == warned
