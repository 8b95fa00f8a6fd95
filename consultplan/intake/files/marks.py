"""What the workbook reader leaves out of a sheet, found in an `.xlsx` or `.ods` file's own XML.

It hands over an error as a blank, 50% as 0.5, and knows nothing of merged cells in `.ods`.
"""

import html
import io
import re
import zipfile
from dataclasses import dataclass, field
from itertools import product
from xml.parsers import expat

from consultplan.intake import limits
from consultplan.intake.cells.units import read_measure

ERROR, NOT_CALCULATED = "#ERROR!", "#FORMULA-NOT-CALCULATED!"
PERCENT, MONTH = "%", "month and year"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", 17: "mmm-yy"}
Place = tuple[int, int]


@dataclass
class Marks:
    """By row and column, from 0."""

    errors: dict[Place, str] = field(default_factory=dict)
    shown_as: dict[Place, str] = field(default_factory=dict)
    """`PERCENT`, `MONTH`, or a unit that the cell's format writes after its number."""
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0
    """With `rows`: the rectangle up to the last filled cell, which the reader allocates whole."""


def format_meaning(code: str) -> str:
    """What a number format adds to the meaning of its cell, if anything."""
    code = code.partition(";")[0]
    literal = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', code)).strip()
    bare = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", code).lower()
    if "%" in bare:
        return PERCENT
    if "m" in bare and "y" in bare and "d" not in bare:
        return MONTH
    if literal == "%":
        return "per cent"
    # A lone `m` after an amount is millions, not minutes.
    return literal if literal.lower() != "m" and read_measure(literal) else ""


_CELL = re.compile(rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.S)
_PLACE = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_ERROR_TYPE = re.compile(rb"""\bt=["']e["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_VALUE = re.compile(rb"<(?:\w+:)?v>[^<]")


def xlsx_marks(archive: zipfile.ZipFile, position: int) -> Marks:
    """For the sheet at this position. A cell or a row may leave out its own address."""
    marks, meanings, row, column = Marks(), _style_meanings(archive), -1, -1
    for found in _CELL.finditer(_sheet_xml(archive, position)):
        of_row, attributes, content = found.groups()
        place = _PLACE.search(attributes if of_row is None else of_row)
        if of_row is not None:
            row, column = int(place[2]) - 1 if place else row + 1, -1
            continue
        row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
        if not content:
            continue
        marks.rows, marks.columns = max(marks.rows, row + 1), max(marks.columns, column + 1)
        if _ERROR_TYPE.search(attributes):
            marks.errors[row, column] = ERROR
        elif _FORMULA.search(content) and b'"str"' not in attributes and not _VALUE.search(content):
            marks.errors[row, column] = NOT_CALCULATED
        elif meanings and (style := _STYLE.search(attributes)) and int(style[1]) in meanings:
            marks.shown_as[row, column] = meanings[int(style[1])]
    return marks


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    """The attributes of each element of this name, without their prefixes."""
    value = r"""(?:"[^"]*"|'[^']*')"""
    tags = re.findall(rf"<(?:\w+:)?{name}((?:\s+[\w:]+\s*=\s*{value})*)\s*/?>", xml.decode())
    pairs = (re.findall(rf"(\w+)\s*=\s*({value})", tag) for tag in tags)
    return [{key: html.unescape(text[1:-1]) for key, text in tag} for tag in pairs]


def _sheet_xml(archive: zipfile.ZipFile, position: int) -> bytes:
    wanted = _tags(archive.read("xl/workbook.xml"), "sheet")[position]["id"]
    links = _tags(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    target = {link["Id"]: link["Target"] for link in links}[wanted]
    return archive.read(f"xl/{target.lstrip('/').removeprefix('xl/')}")


def _style_meanings(archive: zipfile.ZipFile) -> dict[int, str]:
    xml = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    own = {int(tag["numFmtId"]): tag["formatCode"] for tag in _tags(xml, "numFmt")}
    codes = BUILT_IN_FORMATS | own
    styles = re.search(rb"<(?:\w+:)?cellXfs\b.*?</(?:\w+:)?cellXfs>", xml, re.S)
    formats = (int(tag.get("numFmtId", 0)) for tag in _tags(styles[0] if styles else b"", "xf"))
    meanings = (format_meaning(codes.get(number, "")) for number in formats)
    return {style: meaning for style, meaning in enumerate(meanings) if meaning}


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


class _OdsScan:
    """Follows one table's rows and cells, each of which may stand for many."""

    def __init__(self, position: int) -> None:
        self.marks, self.tables_to_go = Marks(), position + 1
        self.row, self.column, self.height = 0, 0, 0
        self.formula_at: Place | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self.tables_to_go -= name == "table"
        if self.tables_to_go:
            return
        said = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if name == "table-row":
            self.row, self.column = self.row + self.height, 0
            self.height = int(said.get("number-rows-repeated", 1))
        elif name in ("table-cell", "covered-table-cell"):
            width = int(said.get("number-columns-repeated", 1))
            self._cell(said, {v for k, v in attributes.items() if k.endswith("value-type")}, width)
            self.column += width

    def _cell(self, said: dict[str, str], types: set[str], width: int) -> None:
        marks, here = self.marks, (self.row, self.column)
        self.formula_at = here if "formula" in said else None
        down, across = (int(said.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            marks.merges.append((here, (self.row + down - 1, self.column + across - 1)))
        if types or self.formula_at:
            marks.rows = max(marks.rows, self.row + self.height)
            marks.columns = max(marks.columns, self.column + width)
        if marks.rows * marks.columns > limits.CELLS:
            return
        for kind, found, mark in (
            ("error", marks.errors, ERROR),
            ("percentage", marks.shown_as, PERCENT),
        ):
            if kind in types:
                rows, columns = (
                    range(here[0], here[0] + self.height),
                    range(here[1], here[1] + width),
                )
                found.update(dict.fromkeys(product(rows, columns), mark))
        if self.formula_at and not types:
            marks.errors[here] = NOT_CALCULATED

    def text(self, text: str) -> None:
        if self.formula_at and not self.tables_to_go and re.fullmatch(r"#\S+[!?A]|Err:\d+", text):
            self.marks.errors[self.formula_at] = ERROR


def ods_marks(archive: zipfile.ZipFile, position: int) -> Marks:
    """For the sheet at this position."""
    scan, parser = _OdsScan(position), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
    parser.ParseFile(io.BytesIO(archive.read("content.xml")))
    return scan.marks
