"""What a planner changed: each sheet set against the plan that the workbook was made from."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import SAME_HOURS
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.time.today import read_clock, roll_calendar
from consultplan.intake.instance import Instance
from consultplan.tools.accept.grids import EditedWorkbook, GridRow, PeriodLabel
from consultplan.tools.accept.naming import Misnamed, Post, PostFinder
from consultplan.wording import amount, count

PostPeriod = tuple[Post, int]
_Hours = dict[tuple[Post | Misnamed, PeriodLabel], float]


class CellEdit(NamedTuple):
    """The hours of one post in one period, as planned and as edited."""

    before: float
    after: float
    row: GridRow | None
    """None if it was deleted."""
    label: PeriodLabel


@dataclass
class GridEdits:
    """The plan and its edits, in the periods of the firm's calendar."""

    planned: dict[PostPeriod, float] = field(default_factory=dict)
    changed: dict[PostPeriod, CellEdit] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def on_calendar_of(book: EditedWorkbook, instance: Instance, today: str | None) -> Instance:
    """The instance from `today`, or from the workbook's first period, up to at least its last."""
    labels, outline = book.planned.periods, instance.calendar
    dated = isinstance(labels[0], date)
    if book.unit == (outline.unit or "period") and dated == bool(outline.start):
        instance = roll_calendar(instance, read_clock(instance, today or str(labels[0])))
        calendar = Calendar.of(instance)
        periods = _periods(labels, calendar)
        if not dated or calendar.first_day(periods).tolist() == labels:
            longer = replace(instance.calendar, periods=max(calendar.periods, periods[-1] + 1))
            return replace(instance, outline=replace(instance.outline, calendar=longer))
    theirs = f"by {book.unit}" + (f" from {labels[0]}" if dated else ", without dates")
    rule = f"is planned {theirs}, which does not fit the calendar of {instance.label}"
    raise InputError(Fault(rule, book.sheets[0].source))


def _periods(labels: list[PeriodLabel], calendar: Calendar) -> list[int]:
    if calendar.start:
        return calendar.period_of(np.array(labels, dtype="datetime64[D]")).tolist()
    return (np.array(labels) - 1 - calendar.rolled).tolist()


def find_edits(book: EditedWorkbook, firm: Firm) -> GridEdits:
    """Rows of one post add up. A period whose column was deleted is as it was planned."""
    labels, find = book.planned.periods, cache(PostFinder(firm).find)
    period_of = dict(zip(labels, _periods(labels, firm.calendar), strict=True))

    def summed(rows: list[GridRow]) -> _Hours:
        hours: _Hours = defaultdict(float)
        for row in rows:
            for label, figure in row.hours.items():
                hours[find(row.names), label] += figure
        return dict(hours)

    planned, edits, past = summed(book.planned.rows), GridEdits(), set()
    for (post, label), hours in planned.items():
        if isinstance(post, Post) and period_of[label] >= 0:
            edits.planned[post, period_of[label]] = hours
    for sheet in book.sheets:
        edits.faults += sheet.faults
        edits.warnings += sheet.warnings
        rows = {(find(r.names), at): r for r in sheet.rows for at in r.hours}
        for post, label, before, after in _differences(planned, summed(sheet.rows)):
            if label not in sheet.columns:
                continue
            if period_of[label] < 0:
                past.add((post, label))
            else:
                _add(
                    edits,
                    post,
                    period_of[label],
                    CellEdit(before, after, rows.get((post, label)), label),
                )
    if past:
        edits.warnings.append(f"{count(len(past), 'edited cell')} before --today left out")
    return edits


def _differences(
    planned: _Hours, edited: _Hours
) -> Iterator[tuple[Post | Misnamed, PeriodLabel, float, float]]:
    for key in edited | planned:
        before, after = planned.get(key, 0.0), edited.get(key, 0.0)
        if abs(after - before) > SAME_HOURS:
            yield *key, before, round(after, 4)


def _add(edits: GridEdits, post: Post | Misnamed, period: int, edit: CellEdit) -> None:
    if isinstance(post, Misnamed):
        if edit.row and edit.after:
            edits.faults.append(edit.row.fault(post.column, post.rule))
        return
    first = edits.changed.setdefault((post, period), edit)
    if abs(first.after - edit.after) > SAME_HOURS:
        kept, other = (edit, first) if edit.row else (first, edit)
        assert kept.row
        here, there = amount(kept.after), amount(other.after)
        rule = f"has {here} hours, but the other sheet was edited to {there}; make them agree"
        edits.faults.append(kept.row.fault(kept.label, rule))
