"""Any table file as a grid, by its content and not its name."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from consultplan.errors import Fault, InputError, quoted
from consultplan.intake.files.delimited import delimited_grid
from consultplan.intake.files.encoding import decode, garbled_word, refuse_other_formats
from consultplan.intake.files.grid import Grid
from consultplan.intake.files.headers import Headers
from consultplan.intake.files.workbook import is_workbook, sheet_grid


def read_grid(data: bytes, source: str, headers: Headers, sheet: str = "") -> Grid:
    """A file's cells. The headers help to choose a separator, or a sheet if none is named."""
    if is_workbook(data):
        return sheet_grid(data, source, sheet, headers)
    if sheet:
        raise InputError(Fault(f"is not a workbook, so it has no sheet {sheet!r}", source))
    refuse_other_formats(data, source)
    habits = headers.habits
    grid = delimited_grid(decode(data, source, habits.encoding), source, headers)
    if not habits.encoding and (word := garbled_word(data)):
        fault = Fault(
            f"is not UTF-8, and as Windows-1252 it reads {quoted(word)}; save it as UTF-8, "
            "or name its `encoding`, such as `mac_roman` or `windows-1250`, in the instance",
            source,
        )
        if habits.format >= 2:
            raise InputError(fault)
        grid.warnings.append(str(fault))
    return grid


@contextmanager
def without_collection() -> Iterator[None]:
    """A million rows hold no cycles, yet the collector would spend seconds looking for some."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
