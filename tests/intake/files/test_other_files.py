import gzip

import pytest

from tests.helpers import refusal
from tests.intake.sheets.reading import rows, said


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ('<?xml version="1.0"?>\n<a><b>x</b></a>', "XML"),
        ("<!DOCTYPE html>\n<table><tr><td>person</td></tr></table>", "a web page"),
        ('[{"person": "A"}]', "JSON"),
        ("%PDF-1.7\n1 0 obj", "a PDF"),
        (gzip.compress(b"person\nA\n", mtime=0), "compressed"),
    ],
)
def test_a_file_that_is_no_table_is_refused_in_one_line(tmp_path, content, kind):
    (line,) = refusal(rows, tmp_path, "people", content).splitlines()
    assert f"is {kind}, not a table" in line


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Büro Süd", "mac_roman"),
        ("Renée", "mac_roman"),
        ("Paweł", "windows-1250"),
        ("Иван", "windows-1251"),
        ("Jörg", "cp850"),
        ("Müller", "cp850"),
        ("東京支社", "shift_jis"),
    ],
)
def test_an_encoding_that_would_be_garbled_must_be_named(tmp_path, name, encoding):
    content = f"person\n{name}\n".encode(encoding)
    assert "`encoding`" in refusal(rows, tmp_path, "people", content, format=2)
    assert rows(tmp_path, "people", content, "person", encoding=encoding) == [(name,)]


def test_western_names_need_no_encoding(tmp_path):
    names = ["Zoë O’Neill", "ÉQUIPE CÔTE", "Åsa Gößl", "João–Conceição", "d’Écosse", "“Sí” £5 ½"]
    content = "\n".join(["person", *names]).encode("cp1252")
    assert rows(tmp_path, "people", content, "person", format=2) == [(name,) for name in names]


def test_a_files_text_cannot_drive_the_terminal_or_fill_it(tmp_path):
    notes, _ = said(tmp_path, "people", f"person,\x1b[31m{'x' * 900}\nA,1\n")
    assert "\\x1b[31m" in notes and len(notes) < 300
    assert "\x1b" not in refusal(rows, tmp_path, "people", "person,hours (\x1b[2J)\nA,x\n")


def test_one_cause_is_shown_a_few_times(tmp_path):
    days = "".join(f"A,{day}/{month}/2027\n" for day in range(1, 11) for month in (11, 12))
    lines = refusal(rows, tmp_path, "leave", f"person,from\n{days}").splitlines()
    assert (len(lines), lines[-1]) == (6, "and 15 more like these")
