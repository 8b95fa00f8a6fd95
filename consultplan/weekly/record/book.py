"""record.csv: read, settled, and given this week's forecasts."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from consultplan.errors import InputError
from consultplan.intake import limits
from consultplan.intake.cells.kinds import TEXT, YES_NO, Choice, Number, When
from consultplan.intake.files.encoding import decode, read_bytes
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Column, TableSchema
from consultplan.intake.table import Table
from consultplan.notes import WarningNote
from consultplan.weekly.answers import Answers
from consultplan.weekly.record.digest import Digest
from consultplan.weekly.record.forecasts import forecast_rows
from consultplan.weekly.record.outcomes import Happenings

_FIGURES = ("low", "middle", "high", "actual")
_RECORD = TableSchema(
    "record",
    "",
    (
        Column("made_on", When(), "", required=True),
        Column("measure", Choice("hours", "revenue", "finish"), "", required=True),
        Column("project", TEXT, ""),
        Column("until", When(), ""),
        *(Column(name, Number(), "") for name in _FIGURES),
        *(Column(f"{name}_date", When(), "") for name in _FIGURES),
        Column("held", YES_NO, ""),
    ),
)
_Row = dict[str, Any]


def updated_record(
    folder: Path | None, answers: Answers, digest: Digest | None, trial: bool, notes: list[str]
) -> pd.DataFrame:
    """The folder's record with this plan's forecasts in place of any from the same period.

    A trial changes nothing. If the file cannot be read, a warning is added to `notes`.
    """
    try:
        rows = _read(folder)
    except InputError as error:
        notes.append(WarningNote(f"the record starts anew, as {error.faults[0]}"))
        rows = []
    firm, forecast = answers.firm, answers.forecast
    if firm and digest and firm.calendar.start and not trial:
        if firm.progress.periods:
            rows = list(map(Happenings(firm, digest).settled, rows))
        if forecast:
            rows = [row for row in rows if row["made_on"] != firm.calendar.label(0)]
            rows = sorted([*rows, *forecast_rows(forecast)], key=lambda row: row["made_on"])
    return pd.DataFrame(rows, columns=list(_RECORD.column_names), dtype=object)


def _read(folder: Path | None) -> list[_Row]:
    """Read like any input, so that it survives being saved from a spreadsheet."""
    if folder is None or not (path := folder / f"{_RECORD.name}.csv").is_file():
        return []
    text = decode(read_bytes(path, limits.FILE_BYTES), str(path))
    table = SavedPlan(str(folder), {}, {_RECORD.name: text}).table(_RECORD)
    columns = {column.name: _cells(table, column) for column in _RECORD.columns}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return [row for row in rows if _is_whole(row)]


def _cells(table: Table, column: Column) -> list[Any]:
    if isinstance(column.kind, When):
        days = table.dates(column.name)
        return [None if np.isnat(day) else str(day) for day in days]
    values = table[column.name] == 1 if column.kind is YES_NO else table[column.name]
    filled = table.filled(column.name)
    return [value if there else None for value, there in zip(values.tolist(), filled, strict=True)]


def _is_whole(row: _Row) -> bool:
    finish = row["measure"] == "finish"
    needed = ("project", "low_date", "high_date") if finish else ("until", "low", "high")
    return all(row[name] is not None for name in ("made_on", *needed))
