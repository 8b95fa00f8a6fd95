import json

import openpyxl
import pytest
import yaml

import consultplan
from consultplan.errors import OutputError
from consultplan.tools.accept.listing import with_source
from tests.helpers import firm_of


def booked(desk):
    """Zoë's 16 hours in week 2 become 7.5, and week 3 stays as her own file books it."""
    desk.edit(G3=7.5).accept(write=True)
    firm = firm_of(desk.path)
    assert firm.bookings.hours_by_person(firm.people)[1].tolist() == [0, 7.5, 20, 0]
    assert firm.exact == {(1, 1, 1)}
    return desk.files()


@pytest.mark.parametrize(
    ("entry", "encoding", "old", "new"),
    [
        (
            "{file: b.csv, columns: {person: Wer, hours: Std}}",
            "cp1252",
            "Wer;Project;From;To;Std;Why\r\nZoë;Quay;18.01.2027;22.01.2027;20,0;x",
            "Wer;Project;From;To;Std;Why;Skill;Grade;Exact\r\nZoë;Quay;18.01.2027;22.01.2027;20,0;x"
            "\r\nZoë;Quay;11.01.2027;17.01.2027;7,5;;Build;Senior;yes\r\n",
        ),
        (
            "b.csv",
            "utf-16",
            "person\tproject\tperiod\thours\nZoë\tQuay\t3\t20\n",
            "person\tproject\tperiod\thours\tskill\tgrade\texact\nZoë\tQuay\t3\t20\n"
            "Zoë\tQuay\t2\t7.5\tBuild\tSenior\tyes\n",
        ),
        (
            "b.csv",
            "utf-8-sig",
            "Hours,Person,Project,Week\n20,Zoë,Quay,1/18/2027\n",
            "Hours,Person,Project,Week,Skill,Grade,Exact\n20,Zoë,Quay,1/18/2027\n"
            "7.5,Zoë,Quay,1/11/2027,Build,Senior,yes\n",
        ),
    ],
)
def test_rows_are_appended_in_the_files_own_style(office, entry, encoding, old, new):
    desk = office(f"bookings: {entry}\n")
    (desk.folder / "b.csv").write_bytes(old.encode(encoding))
    before = desk.files()
    assert booked(desk) == before | {"b.csv": new.encode(encoding)}


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        ("b.csv", "person,project,2027-01-18,2027-01-25\nZoë,Quay,20,\n"),
        ("b.csv", "person,project,period,hours (days)\nZoë,Quay,3,2.5\n"),
        (
            "\n  file: b.csv\n  where: {State: Firm}",
            "person,project,period,hours,State\nZoë,Quay,3,20,Firm\n",
        ),
        ("b.xlsx", "person,project,period,hours\nZoë,Quay,3,20"),
        ("\n  - {person: Zoë, project: Quay, period: 3, hours: 20}", ""),
        (
            "b.csv\ncolumns: {bookings: {Std: hours}}",
            "person,project,period,Std (days)\nZoë,Quay,3,2.5",
        ),
    ],
)
def test_a_table_that_cannot_take_rows_gains_a_file_beside_it(office, entry, text):
    desk = office(f"bookings: {entry}\n")
    (desk.folder / "b.csv").write_text(text, "utf-8")
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(desk.folder / "b.xlsx")
    before, after = desk.files(), booked(desk)
    assert {name for name in after if after[name] != before.get(name)} == {
        "accepted-bookings.csv",
        "firm.yaml",
    }
    assert desk.edit(F3=1).accept(write=True)["written"] == [
        str(desk.folder / "accepted-bookings.csv")
    ]


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("a: 1  # kept", "n.csv"),
        ("a: 1  # kept\r\n...\r\n", "n.csv"),
        ("a: |\n  # kept\nb:\n  c: [1,\n    2]\n", "n.csv"),
        ('{"a": "# kept"}', "n.csv"),
        ("rules: x, y.csv  # kept\na: 1", ["x, y.csv", "n.csv"]),
        ("rules: b.xlsx#S  # kept\na: 1", ["b.xlsx#S", "n.csv"]),
        ("rules: []  # kept", ["n.csv"]),
        ("rules: [x.csv,  # kept\n ]", ["x.csv", "n.csv"]),
        ("rules:\n- p: 1\n  q: 2\n# kept\na: 1", [{"p": 1, "q": 2}, "n.csv"]),
        (
            "rules:\r\n  file: x\r\n  c:\r\n    d: 1  # kept\r\na: 1",
            [{"file": "x", "c": {"d": 1}}, "n.csv"],
        ),
    ],
)
def test_a_file_is_listed_in_any_form_of_instance(text, rules):
    listed = with_source(text, "rules", "n.csv")
    assert yaml.safe_load(listed) == yaml.safe_load(text) | {"rules": rules}
    assert "# kept" in listed


def test_an_instance_with_no_file_is_told_to_add_the_rows_itself(office):
    desk = office().edit(G3=1)
    content = json.loads(json.dumps(yaml.safe_load(desk.path.read_text("utf-8")), default=str))
    assert consultplan.accept(content, desk.book).table["hours"].tolist() == [1]
    with pytest.raises(OutputError, match="Nothing was written"):
        consultplan.accept(content, desk.book, write=True)


def test_a_write_that_fails_changes_nothing(office, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    desk = office().edit(A2="Cy")
    before = desk.files()
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OutputError, match="No space left"):
        desk.accept(write=True)
    assert desk.files() == before
