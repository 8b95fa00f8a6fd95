"""Folders as firms keep them, planned with no edit, against figures worked out on paper."""
# ruff: noqa: E501

import numpy as np
import pytest

import consultplan
from consultplan.intake.schema import Need
from tests.helpers import firm_of
from tests.tools.survey.folders import write

WEEKS = "2027-01-04,2027-01-11,2027-01-18"
JANUARY = "2027-01-04,2027-01-29"
USUAL = {
    "people.csv": "Name,Grade,FTE\nAmy Cole,Manager,1\nBen Shah,Analyst,1\n",
    "needs.csv": "Project,Hours,From,To\nOak,10,2027-01-04,2027-01-08\n",
}


@pytest.fixture
def started(tmp_path):
    """The instance for the usual files and these; a file given as None is not there."""

    def run(files):
        folder = write(tmp_path / "files", {n: text for n, text in (USUAL | files).items() if text})
        summary = consultplan.init_from(folder, tmp_path / "firm", "2027-01-04").summary
        assert summary["needed"] == []
        return summary["instance"]

    return run


def column(instance, table, name):
    return list(consultplan.load(instance).read(Need(table))[table][name])


@pytest.mark.parametrize(
    ("projects", "fee"),
    [
        ("Project,Contract Value (AED M)\nOak,1.2", 1_200_000),
        ("Project,Value (NOK 000),Weighted value\nOak,900,450", 900_000),
        ("Uppdrag,Ordervärde (tkr)\nOak,350", 350_000),
        ("Project,Weighted value,Fee £k\nOak,20,40", 40_000),
        ("All figures in £000,,\nProject,Client,Fee\nOak,Acme,60", 60_000),
        ("Project,Fee (£k)\nOak,£1.2m", 1_200_000),
        ("Project,Budget (days),Sold for\nOak,12,£9000", 9_000),
        ("Projekt;Honorar;Beginn;Status\nOak;1,2 Mio. €;offen;Angebot", 1_200_000),
    ],
)
def test_fees(started, projects, fee):
    assert column(started({"projects.csv": projects}), "projects", "revenue") == [fee]


@pytest.mark.parametrize(
    ("people", "hours"),
    [
        ("Name,Capacity\nAmy,1\nBen,0.6", [40, 24]),
        ("Name,Capacity\nAmy,5\nBen,3", [40, 24]),
        ("Name,Util %,Contract\nAmy,40%,1\nBen,85%,0.8", [40, 32]),
        ("Name,Hours\nAmy,169\nBen,130", [39, 30]),
        ('Name,Hours per day,Days\nAmy,7.5,Mon-Fri\nBen,6,"Mon, Tue, Thu"', [37.5, 18]),
        ("Name,Grade,FTE\nTax team,,\nAmy,Manager,1\nVacancy 1,Analyst,1", [40]),
        ("Name,FTE,Active\nAmy,1,Yes\nBen,1,No", [40]),
    ],
)
def test_working_time(started, people, hours):
    capacity = firm_of(started({"people.csv": people})).people.capacity
    assert capacity[:, 0] == pytest.approx(hours)


@pytest.mark.parametrize(
    ("name", "text", "hours"),
    [
        ("leave.csv", "Name,Date,Duration\nAmy Cole,2027-01-05,Half day\nBen Shah,2027-01-12,Full day", [36, 40, 40, 32]),
        ("leave.csv", "Name,From,Back on\nAmy Cole,04/01/2027,13/01/2027", [0, 24, 40, 40]),
        ("holiday planner.csv", "Name,2027-01-07,2027-01-08,2027-01-11\nAmy,H,WFH,0.5\nBen,A/L,½,", [32, 36, 28, 40]),
        ("plan.csv", f"Name,{WEEKS}\nAmy Cole,Oak,Holiday,Oak\nBen Shah,Oak / Holiday,Oak,Bench", [40, 0, 20, 40]),
        ("plan.csv", "Name,Project,wk 1,wk 2\nAmy Cole,Oak,10,\nBen Shah,Verlof,,16", [40, 40, 40, 24]),
        ("plan.csv", "Name,Project,From,To,Allocation\nAmy Cole,Oak,2027-01-04,2027-01-08,10%\nBen Shah,Leave,2027-01-04,2027-01-08,50%", [40, 40, 20, 40]),
    ],
    ids=["half day", "day back", "wall chart", "among projects", "in a grid", "in a list"],
)  # fmt: skip
def test_time_off(started, name, text, hours):
    capacity = firm_of(started({name: text})).people.capacity
    assert capacity[:, :2].ravel() == pytest.approx(hours)


@pytest.mark.parametrize(
    ("plan", "week", "hours"),
    [
        ("Name,Project,wk 9,wk 10\nAmy Cole,Oak,12,6\nBen Shah,Oak,,20", 9, [6, 20]),
        ("Konsult,Uppdrag,v.53,v.1\nAmy Cole,Oak,10%,50%", 0, [20, 0]),
        ("Name,Project,Week,Hours,Status\nAC,Oak,3,10,Firm\nBen S,Oak,3,8,Cancelled", 2, [10, 0]),
        (f"Name,Project,From,To,Hours/day\nA. Cole,Oak,{JANUARY},4\nTBD Analyst,Oak,{JANUARY},8", 1, [20, 0]),
        ("Name,Project,Feb-27,Mar-27\nAmy Cole,Oak,10,20", 4, [20, 0]),
        (f"Name,{WEEKS}\nAmy Cole,Oak 60% + Elm 20%,Oak,Oak\nBen Shah,Oak / Bench,Elm,", 0, [32, 20]),
        (f"Name,Client,{WEEKS}\nAmy Cole,Acme,x,x,\nBen Shah,Bolt,,x,", 0, [40, 0]),
        (f"Project,Amy Cole,Ben Shah,Start,End\nOak,50%,100%,{JANUARY}\nElm,20%,,{JANUARY}", 0, [28, 40]),
    ],
    ids=["weeks", "new year", "cancelled", "a day", "months", "names", "marks", "people across"],
)  # fmt: skip
def test_bookings(started, plan, week, hours):
    firm = firm_of(started({"plan.csv": plan, "needs.csv": None}))
    assert firm.bookings.hours_by_person(firm.people)[:, week] == pytest.approx(hours)


def test_week_numbers_do_not_count_from_the_calendar(tmp_path):
    files = USUAL | {"plan.csv": "Name,Project,wk 10,wk 11\nAmy Cole,Oak,12,6"}
    files["needs.csv"] = "Project,Hours,From,To\nOak,90,2027-03-01,2027-03-26"
    summary = consultplan.init_from(write(tmp_path / "in", files), tmp_path, "2027-03-01").summary
    firm = firm_of(summary["instance"])
    assert firm.bookings.hours_by_person(firm.people)[0, :4].tolist() == [0, 12, 6, 0]


def test_days_by_grade_are_demand_and_revenue_by_month_is_not(started):
    files = {
        "needs.csv": None,
        "projects.csv": f"Client,Project,Start,End\nAcme,Phase 1,{JANUARY}\nBolt,Phase 1,{JANUARY}",
        "days sold.csv": "Client,Project,Manager,Analyst,Total\nAcme,Phase 1,5,10,15\nBolt,Phase 1,,2,2",
        "outlook.csv": "Project,Jan-27,Feb-27\nPhase 1,20000,10000",
    }
    demand = firm_of(started(files)).demand
    assert np.bincount(demand.project, demand.size.mean) == pytest.approx([120, 16])


def test_rates_from_a_second_file_join_people_however_they_are_spelt(started):
    files = {
        "people.csv": "Name,FTE\nJörg Müller,1\nÉric Un,0.5",
        "rates.csv": 'Employee,Rate,Cost per day\n"Un, Eric",£800,240\nJoerg Mueller,£1200,480',
        "associates.csv": "Associate,Day rate,Days per week\nZed Quinn,600,3",
    }
    instance = started(files)
    names, costs = (column(instance, "people", name) for name in ("person", "cost_rate"))
    assert dict(zip(names, costs, strict=True)) == {
        "Jörg Müller": 60,
        "Éric Un": 30,
        "Zed Quinn": 75,
    }
    assert np.nansum(column(instance, "people", "bill_rate")) == 250


def test_won_deals_count_once_or_are_pointed_out(started):
    files = {
        "projects.csv": "Project,Client,Fee,Stage\nOak,Acme Inc,90000,Awarded\nElm,Bolt,50000,Proposal",
        "crm.csv": "Deal Name,Associated Company,Deal Stage,Amount in company currency\nAcme - Oak,Acme Inc,Closed won,90000\nBig one,Bolt,Closed won,50000",
    }
    instance = started(files)
    assert column(instance, "projects", "project") == ["Oak", "Elm", "Big one"]
    assert column(instance, "projects", "status") == ["signed", "open", "signed"]
    warnings = " ".join(consultplan.load(instance).raw("projects").warnings)
    assert "'Big one' has the client and fee of 'Elm'" in warnings
