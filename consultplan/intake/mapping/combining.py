"""Several files as one table, without counting twice what two of them both hold."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable, joined
from consultplan.wording import count, some


def without_listed_deals(parts: Sequence[RawTable]) -> list[RawTable]:
    """A deal that is won moves to the list of projects, and stays in the pipeline's export."""
    lists = [part for part in parts if not is_pipeline(part)]
    if len(lists) in (0, len(parts)):
        return list(parts)
    listed = Directory("projects", joined(lists))
    return [_giving_way(part, listed) if is_pipeline(part) else part for part in parts]


def is_pipeline(part: RawTable) -> bool:
    """Whether a source of `projects` lists deals, rather than work that is under way."""
    return bool(part.cells.keys() & {"stage", "close_date"}) or (
        "win_probability" in part.cells and "status" in part.cells and "start" not in part.cells
    )


def _giving_way(deals: RawTable, listed: Directory) -> RawTable:
    names, states = deals.column("project"), deals.column("status")
    twice = {row for row, name in enumerate(names) if listed.knows(name)}
    notes, warnings = list(deals.notes), list(deals.warnings)
    if won := [names[row] for row in sorted(twice) if states[row] == "signed"]:
        notes.append(f"{deals.source}: {some(won)}: won, and read from the list of projects")
    if others := [names[row] for row in sorted(twice) if states[row] != "signed"]:
        warnings.append(
            f"{deals.source}: {some(others)}: not marked as won here, but in the list of "
            "projects, whose row is the one that counts"
        )
    kept = deals.keeping(row for row in range(len(deals)) if row not in twice)
    return replace(kept, notes=notes, warnings=warnings)


def without_overlap(exports: Sequence[RawTable]) -> list[RawTable]:
    """Timesheets, oldest first. A person's day on a project is read from the newest that has it."""
    seen: set[tuple[date | str, str, str]] = set()
    kept = []
    for export in reversed(exports):
        entries = entry_keys(export)
        rows = [row for row, entry in enumerate(entries) if entry not in seen]
        seen.update(entries)
        if len(rows) < len(export):
            repeats = count(len(export) - len(rows), "row")
            said = f"{export.source}: left out {repeats} for days that a newer export also covers"
            export = replace(export.keeping(rows), notes=[*export.notes, said])
        kept.append(export)
    return kept[::-1]


def entry_keys(raw: RawTable, when: str = "date") -> list[tuple[date | str, str, str]]:
    """Each row's day, person and project, in a form that is the same from file to file."""
    days: dict[str, date | str] = {text: text for text in set(raw.column(when))}
    for text in days:
        with suppress(CellError):
            days[text] = parse_date(text, raw.styles.get(when, PLAIN_STYLE).day_first)
    keys = {text: name_key(text) for text in {*raw.column("person"), *raw.column("project")}}
    rows = zip(*(raw.column(name) for name in (when, "person", "project")), strict=True)
    return [(days[day], keys[person], keys[project]) for day, person, project in rows]
