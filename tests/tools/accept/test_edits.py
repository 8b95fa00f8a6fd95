from datetime import date

import pytest
from consultplan_cli.app import build_app

import consultplan
from tests.helpers import refusal
from tests.tools.accept.office import INSTANCE, PLANNED, Office

BOOKED = "bookings: [{person: Ana, project: Pier, from: 1, to: 4, hours: 60%}]\n"


def test_sorting_and_saving_again_are_no_edits(office):
    def shuffle(sheet):
        sheet.move_range("A2:I2", rows=5)
        sheet.insert_rows(1)
        sheet.delete_cols(7)
        sheet.append(["Total", None, None, None, None, "=SUM(F2:F9)"])

    desk = office()
    assert desk.accept()["differences"] == 0
    before = desk.edit(A2=" ANA", F3="16 h", then=shuffle).files()
    assert desk.accept(write=True)["differences"] == 0
    assert desk.files() == before


@pytest.mark.parametrize(("more", "objective"), [(BOOKED, "steady"), ("", "min-cost")])
def test_the_next_plan_keeps_hours_that_were_cut_cleared_raised_or_moved(office, more, objective):
    desk = office(more).edit(G2=10, H2=None, I2=30, add=["c3", "Pier", None, None, None, None, 14])
    assert desk.accept()["written"] == [] and list(desk.files()) == ["firm.yaml"]
    assert desk.accept(write=True)["differences"] == 4
    plan = desk.plan(objective=objective)
    assert plan["Ana", "Pier"] == [24, 10, 0, 30]
    assert plan["Cy", "Pier"][1] == 14
    assert sum(hours[2] for (_, project), hours in plan.items() if project == "Pier") == 24
    written = desk.files()
    assert desk.accept(write=True)["differences"] == 0 and desk.files() == written


def test_a_name_typed_over_hands_the_role_on_and_holds_a_week_later(office):
    desk = office(BOOKED).edit("Projects", B2="Cy")
    summary = desk.accept(write=True)
    assert summary["rules"] == [{"person": "Ana", "project": "Pier", "rule": "never", "skill": ""}]
    assert "Ana is taken off Pier, but is still its `lead`" in summary["warnings"]
    assert desk.plan() == {("Cy", "Pier"): [24] * 4, ("Zoë", "Quay"): [16] * 4}
    assert desk.plan(today="2027-01-11")["Cy", "Pier"] == [24, 24, 24, 0]
    assert desk.accept(today="2027-01-11")["differences"] == desk.accept()["differences"] == 0


def test_a_deleted_row_is_a_never_rule(office):
    desk = office().edit(then=lambda sheet: sheet.delete_rows(3))
    assert desk.accept(write=True)["bookings"] == []
    assert desk.plan() == {("Ana", "Pier"): [24] * 4}


def test_a_second_edit_of_a_cell_replaces_the_first_and_an_undone_one_is_named(office):
    desk = office()
    for hours in (8, 12):
        desk.edit(G3=hours).accept(write=True)
    assert desk.plan()["Zoë", "Quay"] == [16, 12, 16, 16]
    assert "overrule 1 cell" in desk.edit(G3=16).accept()["warnings"][0]


def test_an_edit_to_one_role_keeps_their_other_on_that_project(tmp_path):
    instance = INSTANCE.replace("Pier, lead: Ana", "Pier").replace("Quay, skill", "Pier, skill")
    more = "rules: [{person: Zoë, project: Pier, skill: Design, rule: must}]\n"
    desk = Office(tmp_path, more, instance=instance).send()
    rows = desk.edit(G2=6).accept(write=True)["bookings"]
    assert sorted((row["skill"], row["hours"]) for row in rows) == [("Build", 6), ("Design", 24)]
    assert desk.plan()["Zoë", "Pier"] == [40, 30, 40, 40]


def test_a_role_still_rests_while_its_new_holder_is_away(office):
    desk = office("leave: [{person: Cy, from: 2027-01-11, to: 2027-01-13}]\n")
    desk.edit(A2="Cy", G2=16).accept(write=True)
    assert desk.plan() == {("Cy", "Pier"): [24, 16, 24, 24], ("Zoë", "Quay"): [16] * 4}


def test_today_leaves_out_the_past_and_a_rolled_workbook_needs_no_flag(office):
    desk = office().edit(F3=1, G3=2)
    summary = desk.accept(today="2027-01-13")
    assert [(row["period"], row["hours"]) for row in summary["bookings"]] == [("2027-01-11", 2)]
    assert summary["warnings"] == ["1 edited cell before --today left out"]
    desk.send(today="2027-01-11").edit(I3=5).accept(write=True)
    assert desk.plan(today="2027-01-11")["Zoë", "Quay"] == [16, 16, 16, 5]


def test_periods_without_dates_keep_their_numbers(tmp_path):
    instance = """\
calendar: {periods: 4}
people: [{person: "=A, b", hours: 40}]
demand: [{project: P, period: 3, hours: 20}, {project: P, period: 4, hours: 20}]
assign-staff: {allow_shortfall: true, solver: highs}
"""
    desk = Office(tmp_path, instance=instance).send(today="2")
    assert desk.edit(G2=7.125).accept(write=True)["bookings"][0]["period"] == "3"
    assert desk.plan() == {("=A, b", "P"): [0, 0, 7.125, 20]}


@pytest.mark.parametrize(
    ("more", "cells", "fault"),
    [
        ("", {"A2": "Anna"}, "A2: 'Anna' is not a person of this firm; did you mean 'Ana'?"),
        ("", {"B2": "Peer"}, "B2: 'Peer' is not a project"),
        ("", {"B2": "Old"}, "B2: 'Old' is done"),
        ("", {"B2": None}, "B2: is blank"),
        ("", {"C2": "Art"}, "C2: 'Art' is not a skill"),
        ("", {"D2": "Manager"}, "D2: 'Manager' cannot be used: no such role"),
        ("", {"A3": "Ana"}, "C3: 'Build' is not among the skills of 'Ana'"),
        ("", {"A2": "Di"}, "D2: 'Senior' is out of reach of 'Di', whose grade is Junior"),
        ("rules: [{person: Cy, project: Pier, rule: never}]", {"A2": "Cy"}, "A2: 'Cy' is barred"),
        ("", {"A2": "Zoë", "H2": 25}, "H2: 'Zoë' would work 41 hours in all in week 3"),
        (
            "leave: [{person: Cy, from: 2027-01-11, to: 2027-01-13}]",
            {"A2": "Cy"},
            "G2: 'Cy' would work 24 hours in all in week 2 (2027-01-11), but has 16, with 24 hours",
        ),
        ("", {"F2": "lots"}, "F2: 'lots'"),
        ("", {"F2": -4}, "F2: '-4'"),
        ("", {"F2": "=4+4"}, "F2: "),
        ("", {"J1": date(2027, 3, 1)}, "J1: '2027-03-01' does not begin a period"),
        ("", {"G1": date(2027, 1, 4)}, "G1: '2027-01-04' heads two columns"),
    ],
)
def test_a_fault_names_its_sheet_and_cell_and_nothing_is_written(office, more, cells, fault):
    desk = office(more).edit(**cells)
    before = desk.files()
    assert f"schedule.xlsx#People, cell {fault}" in refusal(desk.accept, write=True)
    assert desk.files() == before


def test_two_sheets_must_not_disagree_and_other_files_are_refused(office):
    desk = office()
    assert desk.plan() == PLANNED
    assert "#Projects, cell F2: has 9" in refusal(desk.edit(F2=8).edit("Projects", F2=9).accept)
    desk.path.write_text(INSTANCE.replace("01-04", "01-05"), "utf-8")
    assert "does not fit the calendar" in refusal(desk.accept)
    desk.edit("As planned", then=lambda sheet: sheet.parent.remove(sheet))
    for path in (desk.book, desk.path):
        assert "is not a workbook from" in refusal(consultplan.accept, desk.path, path)


def test_the_commands_write_a_schedule_and_print_the_rows(tmp_path, capsys):
    desk, app = Office(tmp_path), build_app()
    send = ["assign-staff", str(desk.path), "--schedule", "--out", str(desk.book.parent), "-q"]
    app([*send, "--time-limit", "3600"], standalone_mode=False)
    capsys.readouterr()
    app(
        ["accept", str(desk.path), str(desk.edit(G3=9).book), "--format", "csv"],
        standalone_mode=False,
    )
    assert capsys.readouterr().out.splitlines()[1:] == [
        "bookings,Zoë,Quay,Build,Senior,2027-01-11,9,yes,"
    ]
