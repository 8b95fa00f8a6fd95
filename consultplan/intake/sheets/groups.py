"""Names that are written once, on the first line of their group of rows."""

from itertools import pairwise

from consultplan.intake.cells.kinds import Name
from consultplan.intake.sheets.sheet import Sheet, on_lines

_ALSO_GROUPED = {"timesheets": ("date", "person"), "demand": ("skill",)}
"""Columns that group rows, beside each table's required names."""


def fill_groups(sheet: Sheet) -> None:
    """Give a group's name to the rows below it that leave it blank.

    A column that elsewhere repeats a name on the next row is not grouped: its blank is a slip.
    """
    schema, names = sheet.headers.schema, sheet.column_names
    grouping = {c.name for c in schema.columns if c.required and isinstance(c.kind, Name)}
    grouping |= set(_ALSO_GROUPED.get(schema.name, ()))
    if len(schema.key) == 1:
        grouping -= set(schema.key)
    places = [at for at, name in enumerate(names) if name in grouping]
    if all(all(sheet.columns[at]) for at in places):
        return
    filled: set[int] = set()
    captions: set[int] = set()
    for depth, at in enumerate(places):
        # An optional name is carried down only inside a group of the column before it.
        inside = filled if depth and not schema.column(str(names[at])).required else None
        if rows := _fill(sheet, at, places[:depth], inside, captions):
            lines = on_lines(sheet.lines[row] for row in rows)
            sheet.note(f"took the blank `{names[at]}` on {lines} from the row above")
            filled = filled | set(rows)
    sheet.drop(captions)


def _fill(
    sheet: Sheet, at: int, outer: list[int], inside: set[int] | None, captions: set[int]
) -> list[int]:
    cells = sheet.columns[at]
    for row, (name, below) in enumerate(pairwise(cells)):
        same_group = all(sheet.columns[o][row] == sheet.columns[o][row + 1] for o in outer)
        if name and name == below and same_group:
            return []
    rows = []
    for row in range(1, len(cells)):
        if cells[row] or not cells[row - 1] or sheet.lines[row] in sheet.block_starts:
            continue
        if (inside is not None and row not in inside) or not _says_more(sheet, row, [at, *outer]):
            continue
        if not _filled_beside(sheet, row - 1, [at, *outer]):
            captions.add(row - 1)
        cells[row] = cells[row - 1]
        rows.append(row)
    return rows


def _filled_beside(sheet: Sheet, row: int, names: list[int]) -> list[int]:
    return [at for at, cells in enumerate(sheet.columns) if cells[row] and at not in names]


def _says_more(sheet: Sheet, row: int, names: list[int]) -> bool:
    """Figures alone, with nothing to tell them from the row above, may be anybody's or a total."""
    columns = sheet.column_names
    return any(
        columns[at] not in (None, "hours") or sheet.columns[at][row][0].isalpha()
        for at in _filled_beside(sheet, row, names)
    )
