from datetime import date, timedelta

import pytest

import consultplan
from tests.helpers import WEEKS, refusal, small_firm

WORK = [{"project": "P", "skill": "Build", 1: 10, 2: 20, 3: 30, 4: 35}]


def plan(today, **parts):
    return consultplan.solve("assign-staff", small_firm(demand=WORK, **parts), today=today)


def hours(result, by="period_start"):
    return result.tables["assignments"].groupby(by)["hours"].sum().to_dict()


@pytest.mark.parametrize("today", ["2027-01-11", "2027-01-12", "17 Jan 2027", 2])
def test_any_day_of_a_week_plans_that_week_whole(today):
    assert hours(plan(today)) == {"2027-01-11": 20, "2027-01-18": 30, "2027-01-25": 35}


def test_the_calendar_rolls_back_too():
    assert hours(plan("2026-12-25"), "period") == {3: 10, 4: 20}


def test_period_numbers_keep_the_files_calendar():
    table = plan("2027-01-12", leave=[{"person": "A", "from": 3}]).tables["utilisation"]
    assert table.query("person == 'A' and available == 0")["period_start"].tolist() == [
        "2027-01-18"
    ]


@pytest.mark.parametrize("calendar", [WEEKS, {"unit": "week", "periods": 4}])
def test_an_earlier_plan_lines_up(calendar):
    content = small_firm(demand=WORK, calendar=calendar)
    before = consultplan.solve("assign-staff", content, today=2)
    schedule = consultplan.solve("staff-projects", content)
    after = consultplan.solve("assign-staff", content, today=3, previous=before, from_=schedule)
    assert (hours(after, "period"), after.summary["moved_hours"]) == ({1: 30, 2: 35}, 0)


def test_months_from_a_31st_keep_their_days():
    result = plan("2027-03-15", calendar={"unit": "month", "start": "2027-01-31", "periods": 3})
    assert list(hours(result)) == ["2027-02-28", "2027-03-31", "2027-04-30"]


def test_now_reads_the_clock_and_the_summary_records_the_date():
    monday = date.today() - timedelta(days=date.today().weekday() + 7)
    summary = plan("now", calendar={**WEEKS, "start": str(monday)}).summary
    read, start = map(
        date.fromisoformat, (summary["settings"]["today"], summary["calendar"]["start"])
    )
    assert abs(read - date.today()).days <= 1
    assert start == read - timedelta(days=read.weekday())


def test_a_date_needs_a_calendar_with_a_start():
    said = refusal(plan, "2027-01-12", calendar={"unit": "week", "periods": 4})
    assert "--today: '2027-01-12' is a date, which needs a `start`" in said


def test_a_day_that_only_markov_eta_cannot_plan_from_is_no_fault():
    content = small_firm(tasks=[{"project": "P", "periods": 1}])
    summary = consultplan.check(content, "2026-12-21").summary
    assert summary["ok"]
    assert summary["lacks"]["markov-eta"][0].startswith("--today")


def test_check_sees_the_rolled_calendar():
    def outside(today):
        said = consultplan.check(small_firm(demand=WORK), today).summary["warnings"]
        return any("outside the calendar" in text for text in said)

    assert (outside(None), outside("2026-12-21")) == (False, True)
