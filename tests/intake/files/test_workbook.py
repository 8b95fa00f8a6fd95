import io
from datetime import date, time

import openpyxl
import pytest

from tests.helpers import read_file, refusal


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
