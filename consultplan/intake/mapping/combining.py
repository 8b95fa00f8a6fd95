"""Several files as one table, without counting twice what two of them both hold."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from consultplan.errors import quoted
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable, joined
from consultplan.intake.tables.work import PROJECTS
from consultplan.wording import count, some


def without_listed_deals(parts: Sequence[RawTable]) -> list[RawTable]:
    """A deal that is won moves to the list of projects, and stays in the pipeline's export."""
    lists = [part for part in parts if not is_pipeline(part)]
    if len(lists) in (0, len(parts)):
        return list(parts)
    listed = Directory("projects", joined(lists))
    return [
        _doubting_twins(_giving_way(part, listed), lists) if is_pipeline(part) else part
        for part in parts
    ]


def is_pipeline(part: RawTable) -> bool:
    """Whether a source of `projects` lists deals, rather than work that is under way."""
    return bool(part.cells.keys() & {"stage", "close_date"}) or (
        "win_probability" in part.cells and "status" in part.cells and "start" not in part.cells
    )


def _giving_way(deals: RawTable, listed: Directory) -> RawTable:
    names, states = deals.column("project"), deals.column("status")
    twice = {row for row, name in enumerate(names) if _is_listed(name, listed)}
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


def _is_listed(deal: str, listed: Directory) -> bool:
    """A CRM often puts the client first: `Acme - Audit` is the project `Audit` of Acme Ltd."""
    client, *name = re.split(r" [-–|] |: ", deal, maxsplit=1)
    theirs = f"{name_key(listed.client(name[0]))} " if name else ""
    return listed.knows(deal) or theirs.startswith(f"{name_key(client)} ")


def _doubting_twins(deals: RawTable, lists: Sequence[RawTable]) -> RawTable:
    """A won deal with a listed project's client and fee is likely to be that project."""
    projects = {sale: name for part in lists for name, sale in _sales(part)}
    won = deals.keeping(row for row, s in enumerate(deals.column("status")) if s == "signed")
    said = [
        f"{deals.source}: the won deal {quoted(name)} has the client and fee of "
        f"{quoted(projects[sale])}, and both count; if they are one, add the deal's name to the "
        "project's `aliases`"
        for name, sale in _sales(won)
        if sale in projects
    ]
    return replace(deals, warnings=[*deals.warnings, *said])


def _sales(raw: RawTable) -> Iterator[tuple[str, tuple[str, float]]]:
    """Each project that has both, with its client and fee."""
    fees, _ = parse_column(raw, PROJECTS.column("revenue"), {}, True)
    for name, client, fee in zip(raw.column("project"), raw.column("client"), fees, strict=True):
        if client and fee > 0:
            yield name, (name_key(client), round(fee))


def with_further_columns(parts: Sequence[RawTable]) -> list[RawTable]:
    """A file that only says more about people who are listed already adds to their rows."""
    lists = list(parts[:1])
    for part in parts[1:]:
        listed, further = Directory("people", joined(lists)), part.cells.keys() - {"person"}
        known = [name for name in part.column("person") if listed.knows(name)]
        taken = any(
            further & other.cells.keys()
            for other in lists
            if not set(map(listed.spelling, known)).isdisjoint(other.column("person"))
        )
        if (
            taken
            or 2 * len(known) <= len(part)
            or len(set(map(listed.spelling, known))) < len(known)
        ):
            lists.append(part)
            continue
        lists = [_widened(other, part, listed) for other in lists]
        lists.append(_rest(part, listed))
    return lists


def _widened(raw: RawTable, more: RawTable, listed: Directory) -> RawTable:
    row_of = {listed.spelling(name): row for row, name in enumerate(more.column("person"))}
    rows = [row_of.get(listed.spelling(name)) for name in raw.column("person")]
    cells = {
        name: ["" if row is None else column[row] for row in rows]
        for name, column in more.cells.items()
    }
    return replace(
        raw,
        cells={**cells, **raw.cells},
        headers={
            **{n: f"{h} (from {more.source})" for n, h in more.headers.items()},
            **raw.headers,
        },
        styles={**more.styles, **raw.styles},
        units={**{n: unit for n, unit in more.units.items() if n not in raw.cells}, **raw.units},
    )


def _rest(more: RawTable, listed: Directory) -> RawTable:
    """What the reader said of the file, with none of its rows."""
    strangers = [name for name in more.column("person") if not listed.knows(name)]
    said = f"{more.source}: {some(strangers)}: not in the list of people before it, so left out"
    warnings = [*more.warnings, *[said] * bool(strangers)]
    return replace(more.keeping(()), warnings=warnings)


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
