"""The hours that each booking takes in each period.

A total is spread over the hours that the person is in. A rate gives way to their leave.
A row marked `exact` replaces what else is booked for that person, project and period.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import ONE_DAY
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.rows import check_rates
from consultplan.firm.work.spread import WEEKS_IN, periods_of, refuse_too_many, whole_periods
from consultplan.intake.cells.units import TimeUnit
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.table import Table


class BookedHours(NamedTuple):
    """One entry for each booking and period inside the calendar, in row order."""

    row: np.ndarray
    period: np.ndarray
    hours: np.ndarray


def booked_hours(
    table: Table,
    attendance: Attendance,
    projects: Projects,
    instance: Instance,
    keep_replaced: bool = False,
) -> BookedHours:
    """The part of a total that falls outside the calendar takes its share of the hours along."""
    calendar, efforts = attendance.calendar, table.efforts("hours")
    check_rates(table, efforts, attendance, instance)
    own_time, is_rate = efforts.unit == TimeUnit.SHARE, efforts.is_rate
    size = efforts.amounts.mode * np.where(
        own_time, 1, efforts.hours_factor(attendance.working_week)
    )
    spans = _spans(table, attendance, projects, instance.calendar.periods == 1)
    first, last = periods_of(spans, calendar).T
    wanted = (size > 0) & (last >= 0) & (first < calendar.periods)
    lengths = np.minimum(last, calendar.periods - 1) - np.maximum(first, 0) + 1
    refuse_too_many(lengths[wanted], table.raw.source)
    plain = wanted & (first == last) & ~is_rate
    parts = [(np.flatnonzero(plain), first[plain], size[plain])]
    spans[is_rate] = spans[is_rate].clip(0, attendance.slot_period.size)
    spread = np.flatnonzero(wanted & ~plain)
    for person in np.unique(table.index("person")[spread]).tolist():
        rows = spread[table.index("person")[spread] == person]
        days = _Days(attendance, person, spans[rows])
        for row in rows.tolist():
            pace = days.present if own_time[row] else days.weeks_in
            hours = size[row] * days.by_period(spans[row], pace if is_rate[row] else None)
            periods = np.flatnonzero(hours)
            parts.append((np.full(periods.size, row), periods, hours[periods]))
    entries = BookedHours(*map(np.concatenate, zip(*parts, strict=True)))
    order = np.argsort(entries.row, kind="stable")
    exact = {} if keep_replaced else exact_periods(table, attendance, projects)
    order = order[~_replaced(table, entries, exact)[order]]
    return BookedHours(*(part[order] for part in entries))


def booked_periods(table: Table, attendance: Attendance, projects: Projects) -> np.ndarray:
    """[row, 2]: each booking's first and last period, inside the calendar or not."""
    return periods_of(_spans(table, attendance, projects, True), attendance.calendar)


def warn_of_barred(table: Table, rows: np.ndarray, instance: Instance) -> None:
    """Say that a `never` rule releases each of these bookings."""
    for row in rows.tolist():
        who, project = table["person"][row], table["project"][row]
        instance.warn(f"a `never` rule bars {who} from {project}, so that booking is released")


def exact_periods(
    table: Table, attendance: Attendance, projects: Projects
) -> dict[tuple[int, int, int], list[int]]:
    """The `exact` rows of each person, project and period that has any, those of 0 hours too."""
    calendar, found = attendance.calendar, defaultdict(list)
    if (rows := np.flatnonzero(table["exact"] == 1)).size:
        first, last = booked_periods(table, attendance, projects).T
        for row in rows.tolist():
            who = int(table.index("person")[row]), int(table.index("project")[row])
            for period in range(max(first[row], 0), min(last[row] + 1, calendar.periods)):
                found[*who, period].append(row)
    return dict(found)


def _replaced(
    table: Table, entries: BookedHours, exact: dict[tuple[int, int, int], list[int]]
) -> np.ndarray:
    """[entry]: an exact row stands in for every plain one, and for an earlier one in its role."""
    if not exact:
        return np.zeros(entries.row.size, dtype=bool)
    roles = [[name_key(text) for text in table.raw.column(part)] for part in ("skill", "grade")]

    def same_role(row: int, other: int) -> bool:
        return all(not (part[row] and part[other]) or part[row] == part[other] for part in roles)

    def replaced(row: int, person: int, project: int, period: int) -> bool:
        rivals = exact.get((person, project, period), ())
        if row not in rivals:
            return bool(rivals)
        return any(other > row and same_role(row, other) for other in rivals)

    who = (table.index(column)[entries.row].tolist() for column in ("person", "project"))
    return np.fromiter(map(replaced, entries.row.tolist(), *who, entries.period.tolist()), bool)


def _spans(
    table: Table, attendance: Attendance, projects: Projects, one_period: bool
) -> np.ndarray:
    """Each row's own dates or period, else its project's `start` and `end`."""
    calendar, numbering, ranged = attendance.calendar, attendance.numbering, table.filled("from")
    periods = np.nan_to_num(numbering.periods_in(table, "period")).astype(int)
    spans = whole_periods(periods, periods, attendance)
    if numbering.unit != calendar.unit:
        spans[:] = (
            numbering.first_day(periods[:, None] + [0, 1]) - calendar.first_day(0)
        ) / ONE_DAY
    spans[ranged] = attendance.spans(table, "from", "to")[ranged]
    undated = ~ranged & ~table.filled("period")
    if undated.any() and projects.terms.rows.given:
        theirs = attendance.spans(projects.terms.rows, "start", "end")[table.index("project")]
        takes = undated & np.isfinite(theirs).all(axis=1)
        spans[takes], undated = theirs[takes], undated & ~takes
    if not one_period:
        raise_any(table.faults(undated, "period", "is blank: give `period`, or `from` and `to`"))
    return spans


class _Days:
    """One person's slots, over whole weeks that hold all of their ranges."""

    def __init__(self, attendance: Attendance, person: int, spans: np.ndarray) -> None:
        self._slot_period, calendar = attendance.slot_period, attendance.calendar
        self._first, end = int(spans.min()) // 7 * 7, -(-int(spans.max()) // 7) * 7
        self._gross, self.present = attendance.by_slot(person, self._first, end)
        if calendar.start:
            weekly = self._gross.reshape(-1, 7).sum(axis=1).repeat(7)
        else:
            weekly = self._gross / WEEKS_IN[calendar.unit or "week"]
        self.weeks_in = self.present / np.where(weekly > 0, weekly, 1.0)
        """The share of their working week for which they are in."""

    def by_period(self, span: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
        """A range's weights, summed by period. Without any, its shares of a whole."""
        first, end = span.tolist()
        own = slice(first - self._first, end - self._first)
        if weights is None:
            # A booking on days when they are never in is kept, so that it can be named.
            choices = self.present[own], self._gross[own], np.ones(end - first)
            part = next(choice / choice.sum() for choice in choices if choice.any())
        else:
            part = weights[own]
        periods = self._slot_period[max(first, 0) : end]
        return np.bincount(periods, part[max(-first, 0) :][: periods.size])
