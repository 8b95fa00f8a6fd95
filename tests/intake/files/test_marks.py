"""Merged cells, hidden sheets, number formats and errors, in each kind of workbook."""

import io
import re
import struct
import zipfile
from datetime import date, datetime

import xlsxwriter

from consultplan.intake.files.xls_marks import xls_marks
from tests.helpers import refusal
from tests.intake.sheets.reading import demand, firm_with, rows, said


def xlsx(*sheets):
    """Each sheet is a name, rows and merged ranges. A cell may be a value and a format."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        for name, cells, *merges in sheets:
            sheet = book.add_worksheet(name.lstrip("."))
            for merge in merges:
                sheet.merge_range(merge, None)
            for row, line in enumerate(cells):
                for column, cell in enumerate(line):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": shown}))
            sheet.hide() if name.startswith(".") else sheet.activate()
    return data.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def ods(*lines):
    """Each cell is text, or the attributes of a cell; None is covered by a merged one."""

    def cell(content):
        if content is None:
            return "<table:covered-table-cell/>"
        if "=" in content:
            return f"<table:table-cell {content}/>"
        text = f"<text:p>{content}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, n))}</table:table-row>" for n in lines)
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def test_a_value_merged_downwards_belongs_to_every_row(tmp_path):
    header = ["project", "win_probability"]
    merged = 'office:value-type="percentage" office:value="0.3" table:number-rows-spanned="2"'
    for book in (
        xlsx(("S", [header, ["Oak", 0.3], ["Elm"]], "B2:B3")),
        ods(header, ["Oak", merged], ["Elm", None]),
    ):
        assert rows(tmp_path, "projects", book, "win_probability") == [(0.3,), (0.3,)]


def test_a_total_merged_across_is_shared_and_a_rate_is_not(tmp_path):
    cells = [["project", "Hours"], [None, 1, 2, 3], ["Oak", 90], ["Elm", (0.5, "0%")]]
    book = xlsx(("S", cells, "A1:A2", "B1:D1", "B3:D3", "B4:C4"))
    assert demand(tmp_path, book) == [50, 50, 30, 0]


def test_a_number_is_read_as_its_format_shows_it(tmp_path):
    cells = [["project", 1, 2, 3], ["Oak", (0.25, "0.0%"), (2, '0" days"'), (0.5, "[h]:mm")]]
    assert demand(tmp_path, xlsx(("S", cells))) == [10, 16, 12, 0]
    share = 'office:value-type="percentage" office:value="0.5"'
    assert demand(tmp_path, ods(["project", "1"], ["Oak", share])) == [20, 0, 0, 0]
    month = xlsx(("S", [["project", (date(2027, 2, 1), "mmm-yy")], ["Oak", 8]]))
    february = {"unit": "week", "start": "2027-02-01", "periods": 4}
    assert demand(tmp_path, month, calendar=february) == [2, 2, 2, 2]


def test_a_date_cell_keeps_its_time(tmp_path):
    times = [(datetime(2027, 1, 6, hour), "yyyy-mm-dd hh:mm") for hour in (14, 16)]
    book = xlsx(("S", [["person", "from", "to"], ["A", *times]]))
    assert firm_with(tmp_path, "leave", book).people.capacity[0, 0] == 38


def test_a_hidden_sheet_gives_way_to_a_visible_one(tmp_path):
    new, old = [["project", 1], ["Oak", 7]], [["project", 1], ["Old", 5]]
    book = xlsx(("This year", new), (".Demand", old))
    assert demand(tmp_path, book) == [7, 0, 0, 0]
    assert "hidden sheet 'Demand' is not read" in said(tmp_path, "demand", book)[1]
    several = xlsx(("North", new), ("South", new), (".Demand", old))
    assert "hidden" in refusal(demand, tmp_path, several, format=2)


def test_a_cover_sheet_is_passed_over_but_a_second_table_is_not(tmp_path):
    table = [["project", 1], ["Oak", 7]]
    assert demand(tmp_path, xlsx(("Read me", [["Ask finance"]]), ("2027", table)))[0] == 7
    assert "name one" in refusal(demand, tmp_path, xlsx(("2026", table), ("2027", table)))


def test_an_error_cell_is_refused_however_the_file_is_written(tmp_path):
    header = ["project", "win_probability"]
    failed = 'table:formula="of:=NA()" office:value-type="string" calcext:value-type="error"'
    plain = zipfile.ZipFile(io.BytesIO(xlsx(("S", [header, ["Oak", 0.125]]))))
    files = {name: plain.read(name) for name in plain.namelist()}
    sheet = files["xl/worksheets/sheet1.xml"].replace(b"><v>0.125", b' t="e"><v>#N/A')
    prefixed = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", sheet).replace(b"xmlns=", b"xmlns:x=")
    unaddressed = re.sub(rb' r="\w+"', b"", sheet)
    books = [zipped(files | {"xl/worksheets/sheet1.xml": xml}) for xml in (prefixed, unaddressed)]
    for book in (*books, ods(header, ["Oak", failed])):
        assert "line 2, win_probability" in refusal(rows, tmp_path, "projects", book)


def test_an_old_workbooks_errors_and_percentages_are_found():
    def part(*records):
        whole = [(0x809, bytes(16)), *records, (0x0A, b"")]
        return b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in whole)

    formats = [(0xE0, struct.pack("<HH", 0, number)) for number in (0, 9)]
    start = len(part(*formats, (0x85, bytes(4))))
    stream = part(*formats, (0x85, struct.pack("<i", start))) + part(
        (0x205, struct.pack("<HHHBB", 1, 1, 0, 0x2A, 1)),
        (0x205, struct.pack("<HHHBB", 1, 2, 0, 1, 0)),
        (0x06, struct.pack("<HHH", 2, 0, 0) + b"\x02\x00\x07\x00\x00\x00\xff\xff"),
        (0xBD, struct.pack("<HHHiHiH", 3, 4, 0, 0, 1, 0, 5)),
    )
    header = bytes(30) + b"\x09" + bytes(13) + struct.pack("<9i", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    table = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    entry = "Workbook".encode("utf-16-le").ljust(116, b"\0") + struct.pack("<ii", 2, 4096)
    sectors = [header.ljust(512, b"\xff"), table, bytes(128) + entry, stream.ljust(4096, b"\0")]
    marks = xls_marks(b"".join(sector.ljust(512, b"\0") for sector in sectors), 0)
    assert (set(marks.errors), marks.shown_as) == ({(1, 1), (2, 0)}, {(3, 5): "%"})
