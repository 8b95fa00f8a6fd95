import io
from datetime import date, time

import openpyxl
import pytest

import consultplan
from consultplan.intake import limits
from consultplan.intake.schema import Need
from tests.helpers import read_file, refusal

CLEAN = "person,hours,max_utilisation\nZoë,1200.5,0.8\n010,7.5,1\n"
FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "european": "person;hours;max_utilisation\nZoë;1.200,50;80 %\n010;7,5;100 %\n",
    "sep line": "sep=|\r\n" + CLEAN.replace(",", "|"),
    "titles and gaps": "People, 2027\n\n,,\n" + CLEAN.replace("\n010", "\n,,\n\n010") + ",,\n",
    "headers": CLEAN.replace("person,hours,max_utilisation", " Person ,HOURS,Max Utilisation (%)"),
    "dressed": 'person,hours,max_utilisation\n"Zoë" , "1,200.50",80%\n010,7:30,\n',
    "extra columns": "team,person,hours,max_utilisation,\nx,Zoë,1200.5,0.8,ask\ny,010,7.5,1,\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_table(tmp_path, form):
    people = read_file(tmp_path, "people", FORMS[form])
    assert list(people["person"]) == ["Zoë", "010"]
    assert list(people["hours"]) == [1200.5, 7.5]
    assert list(people["max_utilisation"]) == [0.8, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("person,hours\nA,7,5\n", "line 2: '5' stands beyond the last header"),
        ("person,hours,\nA,7,5\n", "line 2: '5' stands beyond the last header"),
        ("person,huors\nA,7\n", "did you mean 'hours'"),
        ("person,hours,max_utilization\nA,7,1\n", "did you mean 'max_utilisation'"),
        ("person,hours,Hours\nA,7,8\n", "second column"),
        ("name,hours\nA,7\n", "needs a column `person`"),
        ("person,hours\n,7\n", "line 2, person: is blank"),
        ("person,hours\nA,7\n a ,8\n", "line 3, person: 'a' is a duplicate"),
        ("person,hours\nA,7\nB,8\nTotal,15\n", "row of totals"),
        ("person;hours\nA;1.200\n", "could be 1200 or 1.2"),
        ('person,hours\n"A,7\nB,8\n', "line 2: has a quote"),
        ("person,hours\n#N/A,7\n", "spreadsheet's error"),
        ("", "is empty"),
        (b"\x89PNG\x00\x00\x01\x02", "not a text file"),
        ("person\nZoë\n".encode() + "Zoé\n".encode("cp1252"), "line 3: is in a mixed"),
        (b"PK\x03\x04broken", "not a workbook"),
        (None, "no such file"),
    ],
)
def test_what_cannot_be_read_safely_is_named(tmp_path, content, message):
    assert message in refusal(read_file, tmp_path, "people", content)


def test_the_instance_settles_what_a_column_leaves_open(tmp_path):
    assert (
        read_file(tmp_path, "people", "person;hours\nA;1.200\n", "decimal: comma")["hours"] == 1200
    )
    leave = "person,from\nA,01/02/2027\n"
    assert "date_order" in refusal(read_file, tmp_path, "leave", leave)
    assert read_file(tmp_path, "leave", leave, "date_order: mdy").dates("from") == date(2027, 1, 2)


def test_one_clear_date_settles_its_column(tmp_path):
    leave = read_file(tmp_path, "leave", "person,from\nA,01/02/2027\nA,13/02/2027\n")
    assert leave.dates("from").tolist() == [date(2027, 2, 1), date(2027, 2, 13)]


@pytest.mark.parametrize(
    "pairs", ["{project: Deal Name, due: Close Date}", "{Deal Name: project, Close Date: due}"]
)
def test_an_export_is_read_through_a_column_mapping(tmp_path, pairs):
    export = "Deal Name,Close Date,Project\nAlpha,2027-02-01,x\n"
    projects = read_file(tmp_path, "projects", export, f"columns: {{projects: {pairs}}}")
    assert (projects["project"][0], projects.dates("due")[0]) == ("Alpha", date(2027, 2, 1))


def test_extra_columns_get_one_note_and_unread_columns_no_check(tmp_path):
    (tmp_path / "people.csv").write_text("person,cost_rate,phone,desk\nA,ask HR,1,2\n")
    instance = consultplan.load({"people": str(tmp_path / "people.csv")})
    assert len(instance.read(Need("people", ()))["people"]) == 1
    assert [note.split(": ")[1] for note in instance.notes] == [
        "ignored extra columns phone and desk"
    ]


def workbook(rows, title="Staff"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_a_sheet_keeps_numbers_dates_and_times(tmp_path):
    rows = [["Team"], [], ["Person", "Hours", "Start"], [8, 1.205, date(2027, 2, 1)]]
    rows += [["010", time(7, 30), None], ["C", "2,5", None]]
    (tmp_path / "book.xlsx").write_bytes(workbook(rows))
    people = read_file(tmp_path, "people", None, name="book.xlsx#staff")
    assert list(people["person"]) == ["8", "010", "C"]
    assert list(people["hours"]) == [1.205, 7.5, 2.5]
    assert (people.dates("start")[0], people.raw.lines[0]) == (date(2027, 2, 1), 4)
    assert "did you mean 'Staff'" in refusal(
        read_file, tmp_path, "people", None, name="book.xlsx#Staf"
    )


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1/2"])
def test_a_cell_without_a_value_is_not_read_as_blank(tmp_path, cell):
    data = workbook([["person", "max_utilisation"], ["A", cell]], "people")
    assert "line 2, max_utilisation" in refusal(read_file, tmp_path, "people", data, name="b.xlsx")


def test_a_sheet_that_spans_billions_of_cells_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "person", 1
    book.save(tmp_path / "b.xlsx")
    assert "limit" in refusal(read_file, tmp_path, "people", None, name="b.xlsx")


def test_oversized_files_are_refused(tmp_path, monkeypatch):
    with (tmp_path / "people.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "larger than the limit" in refusal(read_file, tmp_path, "people", None)
    monkeypatch.setattr(limits, "ROWS", 2)
    assert "limit of 2 rows" in refusal(read_file, tmp_path, "people", "person\nA\nB\nC\n")
