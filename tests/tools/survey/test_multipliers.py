"""Figures that stand for each person, day or month, against sums worked out on paper."""
# ruff: noqa: E501

import pytest

import consultplan
from consultplan.intake.schema import Need
from tests.helpers import firm_of
from tests.tools.survey.folders import write

USUAL = {
    "people.csv": "Name,Grade,FTE\nAmy Cole,Senior,1\nBen Shah,Junior,1\n",
    "projects.csv": "Project,Start,End\nOak,2027-01-04,2027-01-29\n",
    "needs.csv": "Project,Hours\nOak,10\n",
}


def started(tmp_path, files):
    folder = write(tmp_path / "files", USUAL | files)
    summary = consultplan.init_from(folder, tmp_path / "firm", "2027-01-04").summary
    assert summary["needed"] == []
    return summary["instance"]


@pytest.mark.parametrize(
    ("header", "row", "hours"),
    [
        ("Number of people,Days per week", "2,3", 192),
        ("Headcount,Allocation %", "3,50", 240),
        ("Qty,Effort", "2,half a day a week", 32),
        ("Qty,Hours each", "2,7:30", 15),
        ("Qty,Days per person", '2,"uniform(1, 3)"', 32),
        ("No. of staff,FTE", "2,1.5", 240),
        ("People,Total hours", "2,30", 30),
        ("Effort,Unit", "2,days/week", 64),
        ("Days per week,Start,Weeks", "2,2027-01-11,3", 48),
        ("Grade,People needed,Start,Weeks", "Junior,2,2027-01-04,2", 160),
        ("Senior days,Junior days", "1,2", 24),
    ],
)
def test_work(tmp_path, header, row, hours):
    instance = started(tmp_path, {"needs.csv": f"Project,{header}\nOak,{row}\n"})
    assert firm_of(instance).demand.size.mean.sum() == pytest.approx(hours)


@pytest.mark.parametrize(
    ("files", "hours"),
    [
        ({"people.csv": "Who,Working days\nAmy,Mon-Fri\nBen,Mon-Wed\n"}, [40, 24]),
        ({"people.csv": "Name,Hours/day,Days/week\nAmy,8,5\nBen,6,4\n"}, [40, 24]),
        ({"pto.csv": "Name,From,To,Approved?\nAmy Cole,2027-01-04,2027-01-05,Yes\nBen Shah,2027-01-04,2027-01-05,No\n"}, [24, 40]),
    ],
)  # fmt: skip
def test_first_week(tmp_path, files, hours):
    assert firm_of(started(tmp_path, files)).people.capacity[:, 0].tolist() == hours


@pytest.mark.parametrize(
    ("headers", "oak", "elm"),
    [
        ("Signed?", "Y", "N"),
        ("Chance", "Won", "Medium"),
        ("Stage,Confidence", "In progress,100%", "Sent,50%"),
    ],
)
def test_what_is_signed(tmp_path, headers, oak, elm):
    files = {"projects.csv": f"Project,{headers}\nOak,{oak}\nElm,{elm}\n"}
    projects = consultplan.load(started(tmp_path, files)).raw("projects")
    assert list(projects.column("status")) == ["signed", "open"]


def test_a_strange_column_that_people_and_work_share_is_the_skill(tmp_path):
    files = {
        "people.csv": "Who,Craft,FTE\nAmy,Design,1\nBen,Copy,1\n",
        "needs.csv": "Project,Craft,Days\nOak,Copy,2\n",
    }
    assert list(consultplan.load(started(tmp_path, files)).raw("demand").column("skill")) == [
        "Copy"
    ]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("table", "text", "said"),
    [
        ("demand", "project,skill,step,hours,Qty\nOak,All,1,5,2", "headcount: {from: 'Qty'}"),
        ("demand", "project,skill,step,hours,Qty\nOak,All,1,5,1", ""),
        ("demand", "project,skill,step,hours,Unit\nOak,All,1,5,days", "join: ['hours', 'Unit']"),
        ("demand", "All figures in days\nproject,skill,1,2\nOak,All,1,1", "hours: {unit: 'days'}"),
        ("demand", "Plan (in hours)\nproject,skill,1,2\nOak,All,1,1", ""),
        ("projects", "project,revenue (per month)\nOak,500", "whole fee"),
        ("projects", "project,revenue,Fee basis\nOak,500,Monthly", "whole fee"),
        ("projects", "project,revenue,Invoiced\nOak,500,Monthly", ""),
    ],
)
def test_the_reader_warns(tmp_path, version, table, text, said):
    instance = (
        f"format: {version}\ncalendar: {{periods: 4}}\npeople: [{{person: Sum, hours: 40}}]\n"
        "abilities: [{person: Sum, skill: All}]\nprojects: projects.csv\ndemand: demand.csv\n"
    )
    files = {"projects.csv": "project\nOak", "demand.csv": "project,skill,step,hours\nOak,All,1,5"}
    write(tmp_path, files | {f"{table}.csv": text, "firm.yaml": instance})
    warnings = consultplan.load(tmp_path / "firm.yaml").raw(table).warnings
    assert [said in warning for warning in warnings] == [True] * bool(said)


def test_a_misspelt_month_of_a_level_plan_is_no_average(tmp_path):
    instance = "format: 2\ncalendar: {unit: month, start: 2027-01-01, periods: 4}\ndemand: d.csv\n"
    demand = "project,skill,Jan 27,Feb 27,Mrach 27\nOak,All,10,10,10"
    write(tmp_path, {"firm.yaml": instance, "d.csv": demand})
    faults = consultplan.load(tmp_path / "firm.yaml").raw("demand").faults
    assert [fault.value for fault in faults] == ["Mrach 27"]


def test_words_that_resemble_others(tmp_path):
    files = {
        "people.csv": "Name,Primary Skill,Secondary Skill,FTE,Billing day rate,Cost p/h\nAmy,Java,AWS,1,400,30\n",
        "projects.csv": "Client,Starts,Ends,Fee agreed,Margin %\nOak,2027-01-04,2027-01-29,9000,40%\n",
        "needs.csv": "Client,Skill,Days/wk\nOak,AWS,2\n",
        "leave.csv": "Name,Leave starts,Leave ends\nAmy,2027-01-04,2027-01-05\n",
    }
    instance = started(tmp_path, files)
    firm, people = firm_of(instance), consultplan.load(instance).read(Need("people"))["people"]
    assert (firm.people.capacity[0, 0], firm.demand.size.mean.sum()) == (24, pytest.approx(64))
    assert (people["bill_rate"][0], people["cost_rate"][0]) == (50, 30)
    assert consultplan.load(instance).raw("people").column("skills")[0] == "Java;AWS"
