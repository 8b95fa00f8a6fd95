# ruff: noqa: E501
import json
import re
from datetime import date
from pathlib import Path

import pytest
from consultplan_cli.presenting import OutputFormat
from consultplan_cli.tools import init

import consultplan
from consultplan.errors import OutputError
from consultplan.intake.schema import Need
from tests.helpers import firm_of, refusal
from tests.tools.survey.folders import BRITISH, FRENCH, GERMAN, GRID, WORKBOOK, write


@pytest.fixture
def start(tmp_path):
    def run(files):
        folder = write(tmp_path / "files", files)
        return consultplan.init_from(folder, tmp_path / "firm", "2027-01-07").summary

    return run


@pytest.mark.parametrize(
    ("files", "tables", "not_placed", "hours", "capacity"),
    [
        (GERMAN, "people leave leave projects demand", "Archiv/ Logo.png Geburtstage.csv", 77, [30.8, 38.5, 30.8, 23.1]),
        (WORKBOOK, "people leave projects demand bookings", "broken.xlsx Master.xlsx#Read me", 144, [40, 40, 32, 25.6]),
        (GRID, "people abilities demand bookings", "expenses.csv staff list OLD.tsv", 110, [40, 40, 32, 32]),
        (FRENCH, "people grades projects demand bookings", "", 240, [40, 40, 32, 32]),
    ],
    ids=["German", "workbook", "grid", "French"],
)  # fmt: skip
def test_a_folder_plans_with_no_edit(start, files, tables, not_placed, hours, capacity):
    summary = start(files)
    assert summary["needed"] == []
    assert " ".join(row["table"] for row in summary["placed"]) == tables
    assert " ".join(summary["not_placed"]) == not_placed
    assert firm_of(summary["instance"]).people.capacity[:, :2].ravel() == pytest.approx(capacity)
    result = consultplan.solve("assign-staff", summary["instance"], effort=0.01)
    assert result.tables["periods"]["demand_hours"].sum() == pytest.approx(hours, abs=0.1)


def test_day_rates_become_hourly_and_a_rising_rate_card_is_turned_round(start):
    grades = consultplan.load(start(FRENCH)["instance"]).read(Need("grades"))["grades"]
    assert [*grades["grade"], *grades["bill_rate"]] == ["Manager", "Consultant", 175, 100]


def test_each_suggestion_works_once_its_hash_is_deleted(start, tmp_path):
    summary, path = start(BRITISH), tmp_path / "firm" / "firm.yaml"
    assert summary["ok"] and "Merger: no roles" in " ".join(summary["suggestions"])
    path.write_text(re.sub(r"(?m)^( *)#(?! )", r"\1", path.read_text("utf-8")), "utf-8")
    instance = consultplan.load(path)
    rules = instance.raw("rules")
    said = set(zip(*map(rules.column, ("person", "project", "rule")), strict=True))
    assert said == {("Lead 1", "Audit", "never"), ("Cy Dale", "Audit", "must")}
    assert firm_of(path).projects.same_team.tolist() == [False, True, False]
    assert instance.raw("projects").column("template")[2] == "Tax"
    assert consultplan.check(path).summary["faults"] == []


def test_later_exports_drop_in_and_both_folders_can_move(start, tmp_path):
    start(BRITISH)
    assert {path.name for path in (tmp_path / "files").iterdir()} == set(BRITISH)
    head = "Stage,Opportunity Name,Amount,Close Date\n"
    sheet = next(text for name, text in BRITISH.items() if "harvest" in name)
    later = {
        "crm 2027-02-01.csv": head + "Closed Won,Audit,9000,01/02/2027\nOpen,Sale,1,03/02/2027\n",
        "harvest_2027-01-01to2027-01-31.csv": sheet.replace("2026-12", "2027-01"),
    }
    write(tmp_path / "files", later)
    (tmp_path / "moved").mkdir()
    for name in ("files", "firm"):
        (tmp_path / name).rename(tmp_path / "moved" / name)
    instance = consultplan.load(tmp_path / "moved" / "firm" / "firm.yaml")
    assert consultplan.check(instance, "2027-02-01").summary["ok"]
    projects = instance.read(Need("projects"))["projects"]
    assert list(projects["project"]) == ["Audit", "Review", "Sale"]
    assert str(projects.dates("close_date")[2]) == "2027-02-03"
    assert len(instance.raw("timesheets")) == 2


def test_it_says_what_is_needed_and_overwrites_nothing(start):
    summary = start({"team.csv": "Name,FTE\nAna,1\nBo,1\nCy,lots\n"})
    assert not summary["ok"]
    assert "what each project needs" in summary["needed"][0]
    assert summary["needed"][1].startswith("team.csv, line 4, FTE: 'lots'")
    with pytest.raises(OutputError, match="would be overwritten"):
        start(GRID)


def test_a_folder_with_no_table_is_refused(start, tmp_path):
    assert "holds no table" in refusal(start, {"a.txt": "hello"})
    assert "is not a folder" in refusal(consultplan.init_from, tmp_path / "none", tmp_path)
    assert not (tmp_path / "firm").exists()


def test_the_command_takes_a_tilde_and_prints_json(tmp_path, monkeypatch, capfd):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    write(tmp_path / "files", {"team.csv": "Name,FTE\nAna,1\n"})
    init(Path("~/firm"), Path("~/files"), "2027-01-10", OutputFormat.JSON)
    assert json.loads(capfd.readouterr().out)["instance"] == str(tmp_path / "firm" / "firm.yaml")
    assert consultplan.load("~/firm/firm.yaml").calendar.start == date(2027, 1, 4)


@pytest.mark.parametrize("total", ["Total,,2.8\n", "Tax Total,,2.8\n", ",Tax,2.8\n", ""])
def test_a_total_does_not_turn_shares_into_percentages(start, total):
    people = f"Name,Skills,FTE\nA,Tax,1\nB,Tax,0.8\nC,Tax,1\n{total}"
    summary = start({"people.csv": people, "roles.csv": "Project,Skill,Hours\nP,Tax,10\n"})
    assert "unit: '%'" not in Path(summary["instance"]).read_text("utf-8")


@pytest.mark.parametrize(("days", "first"), [("Sun-Thu", 3), ("Mon-Fri", 4), ("Mon-Thu", 4)])
def test_the_calendar_starts_on_the_first_day_of_the_firms_week(start, days, first):
    people = f"Name,FTE,Working days\nA,1,{days}\n"
    summary = start({"people.csv": people, "roles.csv": "Project,Hours\nP,10\n"})
    assert firm_of(summary["instance"]).calendar.start == date(2027, 1, first)
