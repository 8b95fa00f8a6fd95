# ruff: noqa: E501
import os

import pytest
import xlsxwriter

import consultplan
from consultplan.intake.schema import Need
from tests.helpers import refusal


def table(instance, name):
    return instance.read(Need(name))[name]


def test_rows_are_filtered_joined_translated_and_scaled(load):
    text = "Client,Job,When,Secs,Sort\nOak,Audit,soon,36000,Paid\nOak,Audit,later,5400,PAID\nUs,Party,soon,60,Own\n"
    columns = {
        "project": {"join": ["Client", "Job"], "with": ":"},
        "step": {"from": "When", "values": {"soon": 1, "later": 3}},
        "hours": {"from": "Secs", "unit": "seconds"},
    }
    source = {"file": "d.csv", "where": {"Sort": "paid"}, "columns": columns}
    instance = load({"d.csv": text}, demand=source)
    result = consultplan.solve("assign-staff", instance)
    assert result.tables["periods"]["demand_hours"].tolist() == [10, 0, 1.5, 0]
    assert set(result.tables["assignments"]["project"]) == {"Oak: Audit"}
    assert any("left out 1 row whose 'Sort' is 'Own'" in note for note in result.notes)


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"Status": ["open", "Clos*"]}, "AB"),
        ({"Status": {"not": "Open"}}, "BC"),
        ({"Status": {"not": ""}, "Fee": [2, 3]}, "B"),
        ({"status": "signed"}, ""),
        ({"revenue": 3}, "C"),
    ],
)
def test_where(load, where, kept):
    source = {"file": "p.csv", "where": where, "columns": {"Status": "ignore", "revenue": "Fee"}}
    instance = load(
        {"p.csv": "Project,Status,Fee\nA,Open,1\nB,Closed won,2\nC,,3\n"}, projects=source
    )
    assert "".join(table(instance, "projects")["project"]) == kept
    assert any("leaves none" in note for note in instance.notes) == (not kept)


def test_each_file_of_a_list_keeps_its_own_numbers_and_dates(load):
    files = {
        "de.csv": "Wer;Tag;Zeit\nSol, Ana;03.02.2027 09:00;90,5\n",
        "us.csv": 'person,from,total_hours\nBo Berg,03/02/2027,"1,000"\n',
    }
    hours = {"from": "Zeit", "unit": "minutes"}
    german = {
        "date_order": "dmy",
        "columns": {"person": "Wer", "from": "Tag", "total_hours": hours},
    }
    sources = [
        {"file": "de.csv", **german},
        {"person": "everyone", "from": "2027-01-06"},
        {"file": "us.csv", "date_order": "mdy"},
    ]
    leave = table(load(files, leave=sources), "leave")
    assert list(leave["person"]) == ["Ana Sol", "everyone", "Bo Berg"]
    assert list(map(str, leave.dates("from"))) == ["2027-02-03", "2027-01-06", "2027-03-02"]
    assert leave["total_hours"][[0, 2]] == pytest.approx([90.5 / 60, 1000])
    assert leave.times_of_day("from")[0] == 9


def test_a_fault_names_its_own_file_line_and_header(load):
    files = {"a.csv": "project,revenue\nA,1\n", "b.csv": "Deals\nTitle,Worth\nB,2\nC,lots\nA,3\n"}
    second = {"file": "b.csv", "columns": {"project": "Title", "revenue": "Worth"}}
    message = refusal(table, load(files, projects=["a.csv", second]), "projects")
    assert "b.csv, line 4, Worth: 'lots'" in message
    assert "b.csv, line 5, Title: 'A' is a duplicate" in message and "a.csv, line 2" in message


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"where": {"Stat": "x"}}, "has no header 'Stat', which its mapping names; did you mean"),
        ({"columns": {"revenue": "Fee"}}, "has no header 'Fee'"),
        ({"columns": {"client": {"join": ["State", "Town"]}}}, "has no header 'Town'"),
        ({"columns": {"client": {"from": "State", "constant": 1}}}, "keep one"),
        ({"columns": {"client": {"form": "State"}}}, "did you mean 'from'"),
        ({"columns": {"revenue": {"from": "State", "unit": "furlongs"}}}, "is not a unit"),
        ({"columns": {"status": {"from": "State", "values": "nope"}}}, "one of deal_stage"),
        ({"layout": "pipedriv"}, "did you mean 'pipedrive'"),
        ({"layout": "hubspot"}, "lacks 'Deal Name' and 'Deal Stage'"),
        ({"newest": True}, "needs a `*`"),
        ({"file": "q*.csv"}, "no file has such a name"),
        ({"file": ["p.csv", "p.csv"]}, "listed twice"),
    ],
)
def test_a_mapping_that_cannot_hold_is_refused(load, source, message):
    instance = load({"p.csv": "project,State\nA,x\n"}, projects={"file": "p.csv", **source})
    assert message in refusal(table, instance, "projects")


def test_a_file_has_its_own_sheets_and_encoding(load, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        for name in ("North", "South", "West"):
            book.add_worksheet(name).write_column(0, 0, ["project", name])
    sources = [
        {"file": "b.xlsx", "sheet": ["West", "North"]},
        {"file": "c.csv", "encoding": "cp1250"},
    ]
    instance = load({"c.csv": "project\nŁódź\n".encode("cp1250")}, projects=sources)
    assert list(table(instance, "projects")["project"]) == ["West", "North", "Łódź"]


def test_a_unit_for_a_wide_sheet_holds_for_each_whole_week(load):
    text = "project,2027-01-08,2027-01-15\nA,0.5,1\n"
    source = {"file": "d.csv", "columns": {"hours": {"unit": "FTE"}}}
    result = consultplan.solve("assign-staff", load({"d.csv": text}, demand=source))
    assert result.tables["periods"]["demand_hours"].sum() == pytest.approx(60)


def test_split_gives_a_list_or_a_row_for_each_name(load):
    files = {"s.csv": 'person,Can\nAna Sol,"Data, Tax"\n'}
    abilities = {"file": "s.csv", "columns": {"skill": {"from": "Can", "split": ","}}}
    assert list(table(load(files, abilities=abilities), "abilities")["skill"]) == ["Data", "Tax"]


def test_the_newest_export_is_known_by_the_date_in_its_name(load, tmp_path):
    files = {f"crm 2027-01-{day}.csv": f"project\nP{day}\n" for day in ("11", "04")}
    instance = load(
        files | {"~$crm 2027-01-18.csv": "x"}, projects={"file": "*crm*.csv", "newest": True}
    )
    os.utime(tmp_path / "crm 2027-01-11.csv", (0, 0))
    assert list(table(instance, "projects")["project"]) == ["P11"]


def test_overlapping_timesheets_count_each_day_once(load):
    head = "date,person,project,hours\n"
    files = {
        "t-2027-01-08.csv": head
        + "2027-01-04,Ana Sol,A,3\n2027-01-04,Ana Sol,A,3\n2027-01-08,Bo Berg,A,1\n",
        "t-2027-01-15.csv": head + "2027-01-08,bo@example.com,A,8\n2027-01-11,Bo Berg,A,2\n",
    }
    assert table(load(files, timesheets="t-*.csv"), "timesheets")["hours"].tolist() == [3, 3, 8, 2]


def test_a_won_deal_that_is_in_the_list_of_projects_counts_once(load):
    files = {
        "crm.csv": "Deal Name,Deal Stage,Amount\nAudit,Closed Won,10\nNext,Proposal,20\n",
        "jobs.csv": "project,revenue\nAudit,12\n",
    }
    projects = table(load(files, projects=["crm.csv", "jobs.csv"]), "projects")
    assert dict(zip(projects["project"], projects["revenue"], strict=True)) == {
        "Next": 20,
        "Audit": 12,
    }


def test_format_1_reads_a_mapped_export_only_as_it_is_mapped(load):
    files = {"crm.csv": "Deal Name,Deal Stage\nAudit,Closed Lost\n"}
    instance = load(
        files, format=1, projects="crm.csv", columns={"projects": {"project": "Deal Name"}}
    )
    assert list(instance.raw("projects").cells) == ["project"]
