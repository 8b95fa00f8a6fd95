"""A folder's tables, each as its header and the first cells of its columns."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from consultplan.errors import InputError
from consultplan.intake import limits
from consultplan.intake.files.encoding import read_bytes
from consultplan.intake.files.headers import MOST_TITLE_ROWS, Headers
from consultplan.intake.files.ical import is_calendar
from consultplan.intake.files.paths import is_scratch
from consultplan.intake.files.reading import read_grid
from consultplan.intake.files.workbook import is_workbook, sheet_names
from consultplan.intake.habits import Habits
from consultplan.intake.schema import TableSchema
from consultplan.intake.sheets.headings import read_heading
from consultplan.intake.sheets.totals.labels import Sureness, has_total_word, read_label, words_of
from consultplan.tools.survey.vocabulary import header_meaning, name_hints

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".ics")
MOST_ROWS = 5_000
"""Enough to tell what a column holds."""
MOST_FILES = 500
DEEPEST = 3
_ANY_TABLE = Headers(TableSchema("", "", ()), habits=Habits(format=2))


@dataclass(eq=False)
class Sample:
    """The start of one file or sheet."""

    path: Path
    name: str
    """Its path within the folder, with its sheet."""
    sheet: str = ""
    """Blank in a file that holds one table."""
    title: str = ""
    """The text above its header."""
    header: list[str] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    captions: list[str] = field(default_factory=list)
    """Lines of one cell among its rows."""
    is_calendar: bool = False

    @property
    def hints(self) -> set[str]:
        """What its sheet's name suggests, or else its file's, or else its title."""
        names = (self.sheet, self.path.stem, self.title)
        return next(filter(None, (name_hints(name) - {"past", "money"} for name in names)), set())

    def filled(self, header: str) -> list[str]:
        """A column's cells that are not blank."""
        return [cell for cell in self.columns[header] if cell]


def look_through(folder: Path, left_out: dict[str, str]) -> list[Sample]:
    """Every table in the folder. What is not one goes into `left_out`, with the reason."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; --from takes the one that holds your files")
    samples = []
    for path in _files(folder, left_out):
        name = path.relative_to(folder).as_posix()
        if path.suffix.lower() not in SUFFIXES or not path.is_file():
            left_out[name] = "is not a kind of file that holds a table"
            continue
        try:
            samples += _samples(path, name, left_out)
        except InputError as error:
            left_out[name] = error.faults[0].rule
    return samples


def _files(folder: Path, left_out: dict[str, str]) -> list[Path]:
    found: list[Path] = []
    for top, folders, names in os.walk(folder):
        for child in sorted(Path(top, name) for name in folders):
            if is_scratch(child) or (reason := _reason_to_pass(child, folder)):
                folders.remove(child.name)
                if not is_scratch(child):
                    left_out[f"{child.relative_to(folder).as_posix()}/"] = reason
        paths = (Path(top, name) for name in names)
        found += [p for p in paths if not is_scratch(p) and p.suffix not in (".yaml", ".yml")]
        if len(found) > MOST_FILES:
            raise InputError(f"{folder} holds over {MOST_FILES} files; name a folder inside it")
    return sorted(found)


def _reason_to_pass(child: Path, folder: Path) -> str:
    if os.path.exists(child / "summary.json"):
        return "holds a saved plan"
    if "past" in name_hints(child.name):
        return "is an archive, by its name"
    return "lies too deep" if len(child.relative_to(folder).parts) > DEEPEST else ""


def _samples(path: Path, name: str, left_out: dict[str, str]) -> list[Sample]:
    data = read_bytes(path, limits.FILE_BYTES)
    if is_calendar(data):
        return [Sample(path, name, is_calendar=True)]
    sheets = sheet_names(data, name) if is_workbook(data) else [""]
    samples = []
    for sheet in sheets:
        sample = Sample(path, f"{name}#{sheet}", sheet) if len(sheets) > 1 else Sample(path, name)
        try:
            rows = read_grid(data, name, _ANY_TABLE, sheet).rows[: MOST_ROWS + MOST_TITLE_ROWS]
        except InputError as error:
            left_out[sample.name] = error.faults[0].rule
            continue
        if rows := [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]:
            samples.append(_filled_in(sample, rows, sheet))
        else:
            left_out[sample.name] = "is empty"
    return samples


def _filled_in(sample: Sample, rows: list[list[str]], sheet: str) -> Sample:
    at = _header_row(rows[:MOST_TITLE_ROWS])
    sample.title = " ".join([sheet, *(cell for row in rows[:at] for cell in row if cell)])
    sample.header = rows[at]
    # A line of one cell under a wider header is a caption or a footer.
    least = min(2, sum(map(bool, sample.header)))
    body = [row for row in rows[at + 1 :] if sum(map(bool, row)) >= least and row != rows[at]]
    lone = ("".join(row) for row in rows[at + 1 : -1] if sum(map(bool, row)) < least)
    sample.captions = list(dict.fromkeys(lone))
    body = [row for row in body if not _is_total(row)]
    for place, text in enumerate(sample.header):
        if text and text not in sample.columns:
            sample.columns[text] = [row[place] if place < len(row) else "" for row in body]
    return sample


def _is_total(row: list[str]) -> bool:
    """Its figures would pass for another unit's. Only a guess rests on this, so a label will do."""
    label = next(filter(None, row))
    of_group = [words_of(label).rpartition(" ")[0]]
    return has_total_word(label) and read_label(label, of_group).sureness >= Sureness.BARE


def _header_row(rows: list[list[str]]) -> int:
    """The first row that is about as wide as any, unless the next few name far more columns."""
    widths = [len(set(row) - {""}) for row in rows]
    first = next(at for at, width in enumerate(widths) if 2 * width > max(widths))
    near = range(max(first - 1, 0), min(first + 4, len(rows)))
    known = {at: _known(rows[at]) for at in near if widths[at] > 1 or at == first}
    best = max(known, key=known.__getitem__)
    return best if known[best] > known[first] + (best > first) else first


def _known(row: list[str]) -> int:
    dated = sum(bool((h := read_heading(cell)) and h.kind != "step") for cell in row)
    return len({header_meaning(cell) for cell in row} - {""}) + (dated > 2)
