"""A file's header against its mapping: which layout it has, and whether any header is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import IGNORE, MOST_TITLE_ROWS, Headers
from consultplan.intake.habits import Habits
from consultplan.intake.layouts import NO_LAYOUT, Layout, layouts_for, recognise
from consultplan.intake.mapping.applying import Binding, no_such_header
from consultplan.intake.mapping.recipe import CARRIED, Recipe, exact_key
from consultplan.intake.names import header_key
from consultplan.intake.schema import TableSchema
from consultplan.intake.sheets.blocks import split_grid
from consultplan.intake.tables.format_1 import file_schema
from consultplan.wording import some


def probe(schema: TableSchema, recipe: Recipe, habits: Habits) -> Headers:
    """Headers that know every name in the recipe, by which to find a file's header row."""
    carried = {header: CARRIED + header for header in recipe.headers}
    narrowed = file_schema(schema, habits.format, recipe.mapped)
    return Headers(narrowed, {**carried, **recipe.renames}, habits=habits)


def bind(
    grid: Grid, schema: TableSchema, recipe: Recipe, habits: Habits
) -> tuple[Binding, Layout | None]:
    """The recipe tied to this file, on top of the layout that it names or that the file has."""
    top = [grid.spread(at) for at in range(min(len(grid.rows), MOST_TITLE_ROWS))]
    layout = _layout(grid, top, schema.name, recipe, habits.format)
    headers, line = probe(schema, recipe, habits), None
    if layout:
        at = next(at for at, row in enumerate(top) if not layout.lacking(row))
        row, line, recipe = top[at], grid.lines[at], recipe.over(layout.recipe)
        recipe = replace(recipe, renames={**_own_columns(row, recipe, schema), **recipe.renames})
        headers = Headers(schema, only=True, habits=habits)
    elif recipe.mapped or recipe.where:
        sheet = split_grid(replace(grid, rows=grid.rows[: 2 * MOST_TITLE_ROWS]), headers)
        row, line = sheet.header, sheet.header_line
    else:
        row = []
    binding = Binding.of(recipe, headers, row, layout.spellings if layout else {})
    unmet = _unmet_renames(binding, grid.source, line, row) if habits.format >= 2 else ()
    raise_any([*binding.missing(grid.source, line, row), *unmet])
    return binding, layout


def _layout(
    grid: Grid, top: list[list[str]], table: str, recipe: Recipe, format: int
) -> Layout | None:
    """Under format 1, a file with a mapping of its own means just what that mapping says."""
    if recipe.layout == NO_LAYOUT or (format < 2 and recipe.renames and not recipe.layout):
        return None
    known = layouts_for(table)
    if not recipe.layout:
        return recognise(known.values(), top)
    layout = known[recipe.layout]
    if lacking := min(map(layout.lacking, top or [[]]), key=len):
        rule = f"lacks {some(map(quoted, lacking))}, which the layout needs ({layout.title})"
        raise InputError(Fault(rule, grid.source))
    return layout


def _own_columns(row: Sequence[str], recipe: Recipe, schema: TableSchema) -> dict[str, str]:
    """Headers that a user added to an export, under our names for columns that it leaves empty."""
    used = set(map(exact_key, (*recipe.headers, *recipe.renames)))
    free = {header_key(name): name for name in schema.column_names if name not in recipe.mapped}
    free |= {header_key(name): name for name, rule in recipe.rules.items() if not rule.how}
    return {
        text: free[header_key(text)]
        for text in row
        if header_key(text) in free and exact_key(text) not in used
    }


def _unmet_renames(
    binding: Binding, source: str, line: int | None, row: Sequence[str]
) -> Iterator[Fault]:
    """A renamed column that has gone from an export must not pass for a blank one."""
    present = {*binding.headers.columns(row), IGNORE}
    for header, column in binding.recipe.renames.items():
        if not {column, CARRIED + column} & present:
            yield no_such_header(header, source, line, row)
