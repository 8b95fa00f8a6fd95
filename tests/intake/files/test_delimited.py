import pytest

from consultplan.intake import limits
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
        ("person,hours\nA,7\nB,8\nTotal,16\n", "row of totals"),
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


def test_oversized_files_are_refused(tmp_path, monkeypatch):
    with (tmp_path / "people.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "larger than the limit" in refusal(read_file, tmp_path, "people", None)
    monkeypatch.setattr(limits, "ROWS", 2)
    assert "limit of 2 rows" in refusal(read_file, tmp_path, "people", "person\nA\nB\nC\n")
