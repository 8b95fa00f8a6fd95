"""`consultplan accept`: read the edits, check them, and list or write the rows that keep them."""

import os
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from consultplan.api import InstanceSource, PathLike, load
from consultplan.errors import raise_any
from consultplan.exhibits import Exhibit, Listing, Story
from consultplan.firm.reading import read_firm
from consultplan.intake.files.paths import locate
from consultplan.intake.instance import Instance
from consultplan.result import FORMAT
from consultplan.settings import FirmSettings
from consultplan.tools.accept.checks import edit_faults, edit_warnings
from consultplan.tools.accept.differences import PlanDifferences
from consultplan.tools.accept.edits import find_edits, on_calendar_of
from consultplan.tools.accept.grids import read_workbook
from consultplan.tools.accept.rows import booking_rows, rule_rows
from consultplan.tools.accept.saving import RowWriter
from consultplan.tools.finding import Finding
from consultplan.wording import amount, count, some

_COLUMNS = ["table", "person", "project", "skill", "grade", "period", "hours", "exact", "rule"]
_USUAL_WEEK = 40.0  # hours, for a cell such as `2 days` where the instance gives no `working_week`


def accept(
    source: InstanceSource, workbook: PathLike, *, write: bool = False, today: str | None = None
) -> Finding:
    """The rows of `bookings` and `rules` that keep the edits in a schedule.xlsx.

    `write` adds them to the instance's files. Edits before `today` are left out. The summary has
    `differences`, `bookings`, `rules`, `warnings` and `written`. Raises `InputError`, with the
    sheet and cell of each fault, if the firm cannot do what the edits ask.
    """
    instance = load(source)
    if write and isinstance(source, Instance) and os.path.isfile(instance.label):
        instance = load(instance.label)  # its files may have changed since it was loaded
    week = instance.conventions.working_week or _USUAL_WEEK
    book = read_workbook(locate(os.fspath(workbook)), week)

    def compare(instance: Instance) -> PlanDifferences:
        raise_any(instance.outline.faults)
        firm = read_firm(on_calendar_of(book, instance, today), FirmSettings(), keep_links=True)
        return PlanDifferences(firm, find_edits(book, firm))

    differences = compare(instance)
    raise_any([*differences.edits.faults, *edit_faults(differences)])
    return _finding(differences, RowWriter(instance, differences, compare).write() if write else [])


def _finding(differences: PlanDifferences, written: list[Path]) -> Finding:
    hours = differences.bookings.values()
    bookings = [row | {"hours": h} for row, h in zip(booking_rows(differences), hours, strict=True)]
    tables: dict[str, list[Any]] = {"bookings": bookings, "rules": rule_rows(differences)}
    rows = [{"table": name, **row} for name, own in tables.items() for row in own]
    warnings = [*differences.edits.warnings, *edit_warnings(differences)]
    headline = _headline(differences, written)
    summary = {
        "format": FORMAT,
        "command": "accept",
        "headline": headline,
        "differences": len(rows),
    }
    summary |= {**tables, "warnings": warnings, "written": list(map(str, written))}
    exhibits: list[Exhibit] = [Story("The edits", _in_words(differences))] * bool(rows)
    for name, own in tables.items():
        if own:
            frame = pd.DataFrame(own)
            filled = frame.loc[:, (frame != "").any()]
            exhibits.append(Listing(f"Rows for `{name}`", filled, rows_on_screen=len(own)))
    return Finding(headline, summary, pd.DataFrame(rows, columns=_COLUMNS), exhibits)


def _headline(differences: PlanDifferences, written: list[Path]) -> str:
    sizes = {"booking": len(differences.bookings), "rule": len(differences.vetoes)}
    if rows := some(count(size, noun) for noun, size in sizes.items() if size):
        if written:
            return f"Added {rows}, which the next plan keeps. Written: {some(map(str, written))}."
        return f"The edits come to {rows}. Nothing is written without --write."
    if differences.edits.changed:
        return "No differences: `bookings` and `rules` hold every edit already."
    return "No differences: the workbook has the hours that were planned."


def _in_words(differences: PlanDifferences) -> list[str]:
    """A line for each person and role."""
    firm, lines = differences.firm, []
    for post, group in groupby(differences.pending.items(), lambda item: item[0][0]):
        keys, edits = zip(*group, strict=True)
        before, after = (amount(sum(edit[part] for edit in edits)) for part in (0, 1))
        when = firm.calendar.phrase(keys[0][1])
        when = f"{count(len(keys), firm.calendar.noun)} from {when}" if keys[1:] else when
        role = (
            ""
            if firm.kinds.pooled and not firm.kinds.graded
            else f", {firm.kinds.labels[post.kind]}"
        )
        who = f"{firm.people.names[post.person]} on {firm.projects.names[post.project]}{role}"
        lines.append(f"{who}: {after} hours in place of {before}, in {when}")
    return lines
