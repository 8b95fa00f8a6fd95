"""Every sample here is invented."""
# ruff: noqa: E501

import csv
import io
import random

import pytest

import consultplan
from consultplan import catalogue
from consultplan.intake.layouts import layouts
from consultplan.intake.mapping.recipe import HELPER_COLUMNS
from consultplan.intake.schema import Need
from tests.helpers import firm_of

TIMESHEETS = {
    "harvest": 'Date,Client,Project,Project Code,Hours,First Name,Last Name\n2027-01-13,Oak,Audit 27,J1,"2,25",Ana,Sol',
    "toggl": "User,Email,Project,Start date,Start time,End date,Duration\nana s,ana@example.com,Audit,2027-01-13,08:00:00,2027-01-13,02:15:00",
    "clockify": "Project,User,Start Date,End Date,Duration (h),Duration (decimal)\nAudit,Ana Sol,01/13/2027,01/13/2027,02:15:00,2.25",
    "clockify in German": "Projekt,Benutzer,Startdatum,Dauer (dezimal)\nAudit,Ana Sol,13.01.2027,2.25",
    "kimai": "Date,From,To,Duration,Name,User,Customer,Project\n2027-01-13,08:00,10:15,2:15,Ana Sol,asol,Oak,Audit\n,,,2:15,,,,",
    "tempo": "Issue Key,Hours,Work date,Full name,Period,Project Key,Project Name,Billed Hours\nJ1-4,2.25,2027-01-13 00:00,Ana Sol,0127,J1,Board,0",
}
DEALS = {
    "hubspot": "Deal Name,Deal Stage,Amount,Close Date,Deal probability\nA,Closed won,10,2026-11-20 10:00,1\nB,Contract sent,20,,0.6\nC,Closed lost,30,,0",
    "pipedrive": "Deal - Title,Deal - Value,Deal - Stage,Deal - Status,Deal - Probability,Deal - Won time\nA,10,Offer,Won,,2026-11-20 10:00:00\nB,20,Offer,Open,60,\nC,30,Offer,Lost,,",
    "salesforce": "Opportunity Name,Stage,Amount,Expected Revenue,Probability (%),Close Date\nA,Closed Won,10,10,100,11/20/2026\nB,Value Proposition,20,12,60,1/20/2027\nC,Closed Lost,30,0,0,1/2/2027",
}


def varied(text, seed):
    """The export with its columns shuffled, one more added, and maybe another separator."""
    rng, rows = random.Random(seed), list(csv.reader(io.StringIO(text)))
    rows = [[*row, "" if at else "Our own remark"] for at, row in enumerate(rows)]
    order, out = rng.sample(range(len(rows[0])), len(rows[0])), io.StringIO()
    rows[0] = [rng.choice([str, str.lower])(header) for header in rows[0]]
    csv.writer(out, delimiter=",;\t"[seed % 3]).writerows([row[at] for at in order] for row in rows)
    return out.getvalue()


def read(instance, name):
    return instance.read(Need(name))[name]


def test_every_layout_fills_only_columns_that_exist():
    for layout in layouts():
        columns = {
            *catalogue.tables()[layout.table].column_names,
            *HELPER_COLUMNS.get(layout.table, ()),
        }
        assert layout.recipe.mapped <= columns, layout.name


@pytest.mark.parametrize("tool", TIMESHEETS)
def test_timesheets(load, tool):
    for seed in range(3):
        files = {"t.csv": varied(TIMESHEETS[tool], seed)}
        instance = load(files, timesheets="t.csv", projects=[{"project": "Audit", "aliases": "J1"}])
        rows = read(instance, "timesheets")
        assert (*rows["person"], *rows["project"], *rows["hours"]) == ("Ana Sol", "Audit", 2.25)
        assert str(rows.dates("date")[0]) == "2027-01-13"


def test_two_clients_projects_of_one_name_stay_apart(load):
    head = "Date,Client,Project,Hours,First Name,Last Name\n"
    text = head + "2027-01-04,Oak,Audit,1,Ana,Sol\n2027-01-04,Elm,Audit,2,Ana,Sol\n"
    instance = load(
        {"t.csv": text}, timesheets="t.csv", projects=[{"project": "Audit", "client": "Elm"}]
    )
    assert list(read(instance, "timesheets")["project"]) == ["Oak: Audit", "Audit"]


@pytest.mark.parametrize("tool", DEALS)
def test_only_the_won_deal_is_staffed(load, tool):
    footer = '\n\n"Our pipeline"\n"Run on 1/4/2027"\n' * (tool == "salesforce")
    demand = [{"project": name, "hours": 5} for name in "ABC"]
    instance = load({"d.csv": varied(DEALS[tool], 0) + footer}, projects="d.csv", demand=demand)
    rows = read(instance, "projects")
    assert list(rows["status"]) == ["signed", "open", "lost"]
    assert (rows["revenue"].tolist(), rows["win_probability"][1]) == ([10, 20, 30], 0.6)
    result = consultplan.solve("assign-staff", instance)
    assert set(result.tables["assignments"]["project"]) == {"A"}


def test_fees_in_another_currency_are_converted_or_left_blank(load):
    head = "Deal - Title,Deal - Status,Deal - Value,Deal - Currency of Value\n"
    files = {"d.csv": head + "A,Open,10,EUR\nB,Open,2000,USD\nC,Won,30,EUR\n"}
    instance = load(files, projects="d.csv")
    assert read(instance, "projects").filled("revenue").tolist() == [True, False, True]
    assert "exchange: {EUR: 1, USD: RATE}" in instance.notes[0]
    instance = load(files, projects={"file": "d.csv", "exchange": {"usd": 0.9}})
    assert read(instance, "projects")["revenue"].tolist() == [10, 1800, 30]


def test_deals_of_one_name_are_told_apart(load):
    head = "Opportunity Name,Account Name,Stage\n"
    text = head + "Audit,Oak,Closed Lost\nAudit,Oak,Proposal\nAudit,Elm,Proposal\n"
    rows = read(load({"d.csv": text}, projects="d.csv"), "projects")
    assert list(rows["project"]) == ["Oak: Audit", "Elm: Audit"]


def test_a_mapping_adds_to_a_layout_and_so_does_a_column_of_ours(load):
    text = "Deal Name,Deal Stage,Duration,Net\nA,In the bag,6,9\nB,Closed lost,2,1\n"
    columns = {"status": {"values": {"In the bag": "signed"}}, "revenue": "Net"}
    rows = read(load({"d.csv": text}, projects={"file": "d.csv", "columns": columns}), "projects")
    assert [list(rows[name]) for name in ("status", "duration", "revenue")] == [
        ["signed", "lost"],
        [6, 2],
        [9, 1],
    ]


LEAVE = {
    "bamboohr": """Name,From,To,Amount,Status
"Sol, Ana",05/01/2027,07/01/2027,20.00 hours,Approved
"Sol, Ana",14/01/2027,14/01/2027,3 hours,Requested
"Berg, Bo",18/01/2027,18/01/2027,0.5 days,Approved
"Berg, Bo",25/01/2027,29/01/2027,5 days,Superceded""",
    "personio": """Email,Absence type,Start date,End date,Start time,End time,Half day first day,Half day last day
ana@example.com,Holiday,05.01.2027,07.01.2027,,,1,
ana@example.com,Doctor,14.01.2027,14.01.2027,09:00,12:00,,
bo@example.com,Holiday,18.01.2027,18.01.2027,,,1,1""",
}


@pytest.mark.parametrize("tool", LEAVE)
def test_leave(load, tool):
    instance = load({"l.csv": varied(LEAVE[tool], 1)}, leave="l.csv", demand=[])
    assert firm_of(instance).people.capacity.tolist() == [[20, 37, 40, 40], [40, 40, 36, 40]]


def test_a_forecast_placeholder_is_demand_and_no_person(load):
    files = {
        "team.csv": 'Person,Roles,Capacity,2027-01-04,2027-01-11\nAna,"Tax, Data",32,8,4\nNew hire,,,0,6\n',
        "jobs.csv": "Client,Project,Person,Roles,2027-01-04,2027-01-11\nOak,Audit,Ana,Tax,8,4\nOak,Audit,New hire,,0,6\n",
    }
    instance = load(files, people="team.csv", bookings="jobs.csv", demand="jobs.csv")
    assert read(instance, "people")["skills"].tolist() == [("Tax", "Data")]
    assert set(instance.raw("bookings").column("person")) == {"Ana"}
    result = consultplan.solve("assign-staff", instance)
    assert result.tables["periods"]["demand_hours"].tolist() == [8, 10, 0, 0]


JIRA = """Issue key,Issue Type,Status,Resolution,Project name,Assignee,Created,Resolved,Sprint,Sprint,Original estimate,Remaining Estimate,Time Spent,Σ Time Spent
J-1,Task,Shipped,Fixed,Audit,Ana Sol,02/Nov/26 9:00 AM,06/Nov/26 5:30 PM,1,2,7200,0,10800,99
J-2,Task,Peer review,,Audit,Bo Berg,03/Nov/26 9:00 AM,,2,,36000,18000,1800,99
J-3,Task,On Hold,,Audit,,03/Nov/26 9:00 AM,,,,0,,,"""


def test_jira_gives_tasks_estimates_and_history(load):
    instance = load({"j.csv": varied(JIRA, 0)}, tasks="j.csv", estimates="j.csv", history="j.csv")
    tasks, past, history = (read(instance, name) for name in ("tasks", "estimates", "history"))
    assert list(tasks["state"]) == ["done", "working", "hold"]
    assert [tasks[name][1] for name in ("estimate", "hours_worked", "remaining")] == pytest.approx(
        [10, 0.5, 5]
    )
    assert [*past["estimate"], *past["actual"], *history["hours"]] == pytest.approx([2, 3, 3])
    assert str(past.dates("end")[0]) == "2026-11-06"
