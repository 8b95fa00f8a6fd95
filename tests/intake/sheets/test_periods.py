import numpy as np
import pytest

from consultplan.intake.schema import Need
from tests.helpers import refusal
from tests.intake.sheets.reading import MONTHS, demand, firm_with, instance_with, rows, said

FEBRUARY = {"unit": "week", "start": "2027-02-01", "periods": 4}


@pytest.mark.parametrize(
    "header",
    [
        "Week 1,Wk2",
        "46391,46398",
        "w/c 4 Jan,w/c 11 Jan",
        "W/E 10/01/2027,W/E 17/01/2027",
        "Jan 4,Jan 11",
        "08.01.2027,15.01.2027",
        "Mo 4. Januar 2027,Mo 11. Januar 2027",
        "KW 1,KW 2",
        "2027-W01,2027-W02",
        "Week 1 (4 Jan),Week 2 (11 Jan)",
    ],
)
def test_weeks_in_any_spelling_head_totals_and_rates(tmp_path, header):
    assert demand(tmp_path, f"project,{header}\nOak,10,20\n") == [10, 20, 0, 0]
    assert demand(tmp_path, f"project,{header}\nOak,25%,0.5 FTE\n") == [10, 20, 0, 0]


@pytest.mark.parametrize(
    "header",
    [
        "Jan-27,Feb-27,Mar-27",
        "Jan 27,Feb 27,Mar 27",
        "Jän 2027,Feb 2027,Mär 2027",
        "janv. 2027,févr. 2027,mars 2027",
        "enero,febrero,marzo",
        "2027-01-31,2027-02-28,2027-03-31",
    ],
)
def test_months_in_any_spelling(tmp_path, header):
    assert demand(tmp_path, f"project,{header}\nOak,1,2,3\n", calendar=MONTHS) == [1, 2, 3, 0]


def test_a_quarter_among_its_months_is_their_total(tmp_path):
    content = "project,Jan 2027,Feb 2027,Mar 2027,Q1 2027,Apr 2027,2027\nOak,1,2,3,6,4,10\n"
    assert demand(tmp_path, content, calendar=MONTHS, format=2) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "content",
    [
        "project,2027-02-01,2027-03-01\nOak,120,\n",
        "project,period,hours\nOak,Feb 2027,120\n",
        "project,from,hours\nOak,2027-02,120\n",
        "project,month,hours\nOak,2027-02-01,120\n",
        "project,Start date,Until,hours\nOak,2027-02-01,2027-02-26,120\n",
    ],
)
def test_a_month_is_the_whole_of_it(tmp_path, content):
    assert demand(tmp_path, content, calendar=FEBRUARY) == [30, 30, 30, 30]


def test_format_1_warns_of_a_reading_that_it_did_not_have(tmp_path):
    content = "project,2027-02-01,2027-03-01\nOak,120,\n"
    assert "its whole month" in said(tmp_path, "demand", content)[1]
    assert said(tmp_path, "demand", content, format=2)[1] == ""


def test_a_date_number_is_a_due_date(tmp_path):
    projects = instance_with(tmp_path, "projects", "project,due\nOak,46395\n").read(
        Need("projects")
    )
    assert str(projects["projects"].dates("due")[0]) == "2027-01-08"


def test_weekly_rates_in_a_monthly_calendar_hold_for_their_week(tmp_path):
    content = "project,2027-01-04,2027-01-11\nOak,50%,100%\n"
    assert demand(tmp_path, content, calendar=MONTHS) == [60, 0, 0, 0]


@pytest.mark.parametrize(
    "content",
    [
        "project,week,hours\nOak,1,10\nOak,2,20\n",
        "project,Week,hours\nOak,Week 1,10\nOak,Week 2,20\n",
        "project,date,hours\nOak,2027-01-05,10\nOak,2027-01-11,20\n",
        "project,Week ending,hours\nOak,2027-01-10,10\nOak,2027-01-17,20\n",
        "project,step,FTE\nOak,1,0.25\nOak,2,0.5\n",
        "project,step,hours (%)\nOak,1,25\nOak,2,50\n",
        "project,step,Days\nOak,1,1.25\nOak,2,2.5\n",
        "project,step,hours (minutes)\nOak,1,600\nOak,2,20h\n",
        "project,1 (days),2 (days)\nOak,1.25,2.5\n",
    ],
)
def test_time_and_effort_under_other_headers_are_read(tmp_path, content):
    assert demand(tmp_path, content, format=2) == [10, 20, 0, 0]


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ("project,Week 1,Wek 2\nOak,1,2\n", "Wek 2"),
        ("project,Jan 2027,Fbe,Mar 2027\nOak,1,2,3\n", "Fbe"),
        ("project,Sprint,hours\nOak,3,2\n", "Sprint"),
        ("project,hours,1,2\nOak,50,1,2\n", "1"),
        ("project,W1,W2,W1\nOak,5,1,2\n", "W1"),
    ],
)
def test_unread_time_is_refused_and_format_1_warns(tmp_path, content, header):
    assert f"line 1: '{header}'" in refusal(demand, tmp_path, content, format=2)
    assert f"'{header}'" in said(tmp_path, "demand", content)[1]


@pytest.mark.parametrize("header", ["1,2", "2027-01-04,2027-01-11", "W/E 8 Jan,W/E 15 Jan"])
def test_bookings_may_be_wide(tmp_path, header):
    content = f"person,project,{header},Total\nA,Oak,30,50%,\nB,Oak,,8,8\n"
    work = [{"project": "Oak", "step": step, "hours": 40} for step in (1, 2)]
    booked = firm_with(tmp_path, "bookings", content, demand=work).bookings
    assert np.bincount(booked.period, booked.hours).tolist() == [30, 28]


@pytest.mark.parametrize(
    ("content", "hours"),
    [
        ("person,from\nA,2027-W02\n", [40, 0, 40, 40]),
        ("person,from,until\nA,2027-01-18,2027-01-22\n", [40, 40, 0, 40]),
        ("person,from,to\nA,2027-01-18,n/a\n", [40, 40, 32, 40]),
        ("person,from,to,Status\nA,2027-01-04,2027-01-05,Denied\n", [40, 40, 40, 40]),
        ("person,from,to\nA,2027-01-06 14:00,2027-01-06 4pm\n", [38, 40, 40, 40]),
    ],
)
def test_leave_as_it_is_kept(tmp_path, content, hours):
    assert firm_with(tmp_path, "leave", content).people.capacity[0].tolist() == hours


def test_people_with_weekly_hours_and_a_year_of_joining(tmp_path):
    content = "person,Hours (per week),start,Leaving date\nA,40,2019,2027-02-28\n"
    firm = firm_with(tmp_path, "people", content, calendar=MONTHS)
    assert firm.people.capacity[0].tolist() == [21 * 8, 160, 0, 0]


def test_units_of_time_and_money_are_converted_from_format_2(tmp_path):
    content = "person,hours (days),cost_rate (per day)\nA,4,800\n"
    assert rows(tmp_path, "people", content, "hours", "cost_rate") == [(4, 800)]
    assert "`format: 2` converts it" in said(tmp_path, "people", content)[1]
    keys = {"format": 2, "working_week": 25}
    assert rows(tmp_path, "people", content, "hours", "cost_rate", **keys) == [(20, 160)]
    fees = "project,Revenue (£k)\nOak,1.5\n"
    assert rows(tmp_path, "projects", fees, "revenue", format=2) == [(1500,)]


@pytest.mark.parametrize(
    ("cells", "chances"), [("100 1", [1, 0.01]), ("1 0.3", [1, 0.3]), ("50 2%", [0.5, 0.02])]
)
def test_a_per_cent_header_counts_unless_the_cells_are_fractions(tmp_path, cells, chances):
    content = "project,Win probability (%)\nOak,{}\nElm,{}\n".format(*cells.split())
    assert rows(tmp_path, "projects", content, "win_probability") == [(c,) for c in chances]


def test_placeholders_are_blank_only_where_a_blank_is_allowed(tmp_path):
    content = "person,max_utilisation,office\nA,TBC,NA\nB,-,n/a\n"
    assert rows(tmp_path, "people", content, "max_utilisation", "office") == [(1, "NA"), (1, "")]
    assert "'TBC'" in refusal(demand, tmp_path, "project,hours\nOak,TBC\n")


def test_a_time_stamp_in_utc_needs_the_firms_zone(tmp_path):
    content = "person,from\nA,2027-01-10T23:00:00.000Z\n"
    assert "set `timezone`" in refusal(firm_with, tmp_path, "leave", content, format=2)
    assert "set `timezone`" in said(tmp_path, "leave", content)[1]
    firm = firm_with(tmp_path, "leave", content, format=2, timezone="Europe/Berlin")
    assert firm.people.capacity[0].tolist() == [40, 32, 40, 40]
