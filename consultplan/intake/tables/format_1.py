"""Which columns a format 1 instance leaves unread, so that its files keep their meaning.

An export may have a `status` or a `start` of its own that means something else. Such a column
counts only where it is surely meant: inline, through a mapping, or under format 2.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from consultplan.intake.names import header_key
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import TableSchema
from consultplan.wording import some

_GUARDED = ("people", "projects", "demand")


def file_schema(schema: TableSchema, format: int, mapped: Collection[str]) -> TableSchema:
    """The columns that a file's headers may name. Those that are `mapped` always count."""
    if schema.name not in _GUARDED:
        return schema
    kept = (c for c in schema.columns if c.since <= format or c.name in mapped)
    return replace(schema, columns=tuple(kept))


def unread_column_notes(schema: TableSchema, raw: RawTable, format: int) -> Iterator[str]:
    """What to say of a file's extra columns, with those that format 2 would read set apart."""
    later = {header_key(column.name) for column in schema.columns if column.since > format}
    waiting = [header for header in raw.unknown_headers if header_key(header) in later]
    if others := [header for header in raw.unknown_headers if header not in waiting]:
        yield f"{raw.source}: ignored extra columns {some(others)}"
    if waiting:
        yield f"{raw.source}: ignored extra columns {some(waiting)}, which `format: 2` would read"
