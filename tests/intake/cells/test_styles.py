from datetime import date

from tests.helpers import read_file, refusal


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
