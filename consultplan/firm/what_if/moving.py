"""`--set` of a project's `start`, which takes its `end` and its rows of demand along."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.intake.changes import apply_change
from consultplan.intake.instance import Instance
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables
from consultplan.intake.usage import Usage

_DATED = ("from", "to", "period")


def in_order_of_applying(keys: Iterable[str]) -> list[str]:
    """Keys of `--set`, with those that move a start first."""
    return sorted(keys, key=lambda key: not moves_start(key))


def with_change(instance: Instance, key: str, value: object) -> Instance:
    """The instance with one `--set` of its calendar, keys or tables applied."""
    change = with_start if moves_start(key) else apply_change
    return change(instance, key, str(value).strip())


def moves_start(key: str) -> bool:
    """Whether a `--set` key is a project's `start`. It is applied before one for its `end`."""
    return key.startswith("projects.") and key.endswith(".start")


def with_start(instance: Instance, key: str, text: str) -> Instance:
    """The instance with the change made, and the project's other dates moved as far.

    A stated `due` and the bookings stay where they are, as both are promises.
    """
    changed, outline = apply_change(instance, key, text), instance.calendar
    calendar = Calendar(outline.periods or 1, outline.unit, outline.start)
    before = _read(instance, Need("projects", ("start", "end")), Need("demand", _DATED))
    after = _read(changed, Need("projects", ("start",)))
    old = _in_slots(before["projects"], "start", calendar)
    # A project with no start of its own began with its first dated row.
    demand, first = before["demand"], np.full(old.size, np.nan)
    begins = np.fmin(_in_slots(demand, "from", calendar), _in_slots(demand, "period", calendar))
    np.fmin.at(first, demand.index("project"), begins)
    old, new = np.where(np.isnan(old), first, old), _in_slots(after["projects"], "start", calendar)
    shift = np.nan_to_num([new - old, _period(new, calendar) - _period(old, calendar)]).astype(int)
    edits = {"projects": (("end",), shift), "demand": (_DATED, shift[:, demand.index("project")])}
    for name, (columns, by_row) in edits.items():
        if (raw := changed.raw(name)) and by_row.any():
            changed = changed.with_table(name, _moved(raw, before[name], columns, *by_row))
    if (bookings := changed.raw("bookings")) is not None:
        for project in before["projects"]["project"][shift[0] != 0]:
            if bookings.rows_naming("project", project):
                changed.warn(f"{project} moves, but its bookings stay on their dates")
    return changed


def _read(instance: Instance, *needs: Need) -> Tables:
    return replace(instance, usage=Usage()).read(*needs)


def _in_slots(table: Table, column: str, calendar: Calendar) -> np.ndarray:
    if not calendar.start:
        return table[column] - 1
    return (calendar.days_in(table, column) - calendar.first_day(0)) / ONE_DAY


def _period(slots: np.ndarray, calendar: Calendar) -> np.ndarray:
    if not calendar.start:
        return slots
    days = calendar.first_day(0) + np.nan_to_num(slots).astype(int) * ONE_DAY
    return np.where(np.isnan(slots), np.nan, calendar.period_of(days))


def _moved(
    raw: RawTable, typed: Table, columns: Sequence[str], days: np.ndarray, periods: np.ndarray
) -> RawTable:
    """Dates move by days, and period numbers by periods."""
    cells = dict(raw.cells)
    for column in cells.keys() & set(columns):
        texts, dates, numbers = list(cells[column]), typed.dates(column), typed[column]
        for row in np.flatnonzero((days != 0) & typed.filled(column)).tolist():
            if np.isnat(dates[row]):
                texts[row] = str(int(numbers[row] + periods[row]))
            else:
                texts[row] = str(dates[row] + days[row] * ONE_DAY)
        cells[column] = texts
    return replace(raw, cells=cells)
