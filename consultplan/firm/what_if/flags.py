"""What-if flags, as edits to the tables before any model reads them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import PORTFOLIO, SCHEDULE
from consultplan.firm.what_if.arguments import flag_moment, known_name, listed, mentions, names_in
from consultplan.firm.what_if.hires import hire_name, with_hire
from consultplan.firm.work.terms import WIN_NEEDS, ProjectTerms
from consultplan.intake.instance import Instance
from consultplan.intake.names import header_key, name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.usage import Usage
from consultplan.settings import BaseSettings
from consultplan.wording import count as counted
from consultplan.wording import some


def apply_what_ifs(instance: Instance, settings: BaseSettings) -> Instance:
    """The instance as `--hire`, `--without`, `--win`, `--lose` and `--from` leave it."""
    if both := {name_key(p) for p in settings.win} & {name_key(p) for p in settings.lose}:
        raise InputError(f"--win and --lose both name {quoted(min(both))}")
    for spec in settings.hire:
        instance = with_hire(instance, spec)
    instance = replace(instance, before_departures=instance)
    for spec in settings.without:
        instance = _without(instance, spec)
    won = [known_name(instance, "projects", name, "--win") for name in settings.win]
    lost = [known_name(instance, "projects", name, "--lose") for name in settings.lose]
    if instance.basis and not (settings.takes_teams and instance.basis.command == "assign-staff"):
        instance = _keep_selection(instance, instance.basis, won)
    instance = _as_won(instance, won)
    # A model that chooses the projects itself reads `--lose` as a rule for that choice.
    return _without_projects(instance, lost) if settings.reads_win_probability else instance


def _deals(instance: Instance, names: Iterable[str], *statuses: str) -> list[str]:
    """Those of the projects that have one of these statuses."""
    tables = replace(instance, usage=Usage()).read(*WIN_NEEDS)
    status = dict(zip(tables.names("projects"), ProjectTerms(tables).status, strict=True))
    return [name for name in names if status.get(name) in statuses]


def _as_won(instance: Instance, won: list[str]) -> Instance:
    if not (won and (projects := instance.raw("projects"))):
        return instance
    deals = _deals(instance, won, "open", "lost")
    rows = [row for name in won for row in projects.rows_naming("project", name)]
    marked = [r for name in deals for r in projects.rows_naming("project", name)]
    projects = projects.with_cells(rows, "win_probability", "100%")
    if "status" in projects.cells:
        projects = projects.with_cells(marked, "status", "signed")
    instance = replace(instance, deals_won=(*instance.deals_won, *deals))
    return instance.with_table("projects", projects)


def with_one_more_hire(firm: Firm, settings: BaseSettings, skill: int, period: int = 0) -> Instance:
    """The firm's instance as a further `--hire SKILL@PERIOD` would leave it, with its own notes."""
    spec, before = (
        f"{hire_name(firm, skill)}@{period + 1 + firm.calendar.rolled}",
        firm.source.before_departures,
    )
    hired = with_hire(replace(before or firm.source, notes=[], previous=None), spec)
    if before:
        hired = apply_what_ifs(hired, replace(settings, hire=()))
    if hired.has("skills") or len(firm.skills) == 1:
        return hired
    # Skills would be numbered by first mention, which the hire's own ability could change.
    names = firm.skill_names
    return hired.with_table("skills", RawTable("skills", {"skill": names}, [0] * len(names)))


def _remove(instance: Instance, target: str, names: Iterable[str]) -> Instance:
    keys = {name_key(name) for name in names}
    for table, column, required in list(mentions(instance, target)) if keys else ():
        raw = instance.raw(table) or RawTable(table)
        gone = {text for text in set(raw.column(column)) if name_key(text) in keys}
        hit = np.array([text in gone for text in raw.column(column)], dtype=bool)
        if not hit.any():
            continue
        if table == "bookings":
            instance.note(f"{counted(int(hit.sum()), 'booking')} released by the what-if")
        edited = (
            raw.keeping(np.flatnonzero(~hit))
            if required or table == "rules"
            else raw.with_cells(np.flatnonzero(hit), column, "")
        )
        instance = instance.with_table(table, edited)
    return instance


def _without_projects(instance: Instance, names: list[str]) -> Instance:
    instance = _unlinked(_remove(instance, "projects", names), names)
    return replace(instance, left_out=(*instance.left_out, *names))


def _unlinked(instance: Instance, names: list[str]) -> Instance:
    """Take the projects out of `links.others`. One that was required leaves a warning."""
    if not (names and (links := instance.raw("links"))):
        return instance
    gone, others = set(map(name_key, names)), []
    for row in map(links.row, range(len(links))):
        named, rule = listed(row.get("others", "")), header_key(row.get("rule", ""))
        others.append([name for name in named if name_key(name) not in gone])
        missed = [name for name in named if name_key(name) in gone]
        if missed and (rule == "requires" or (rule == "requiresany" and not others[-1])):
            instance.warn(
                f"{row['project']} requires {some(missed)}, which is left out; "
                "it is planned all the same"
            )
    kept = [row for row, cell in enumerate(links.column("others")) if others[row] or not cell]
    links = replace(links, cells={**links.cells, "others": list(map("; ".join, others))})
    return instance.with_table("links", links.keeping(kept))


def _without(instance: Instance, spec: str) -> Instance:
    name, at, span = spec.rpartition("@")
    leave = instance.raw("leave")
    if at and ".." in span:
        first, _, last = span.partition("..")
        person = known_name(instance, "people", name, "--without")
        row = {
            "person": person,
            "from": flag_moment(instance, first, "--without"),
            "to": flag_moment(instance, last, "--without", True),
        }
        return instance.with_table(
            "leave", (RawTable("--without") if leave is None else leave).with_row(row)
        )
    person = known_name(instance, "people", spec, "--without")
    people = instance.raw("people") or RawTable("people")
    if leads := (instance.raw("projects") or RawTable("")).rows_naming("lead", person):
        instance.note(f"without {person}, there is no lead for {counted(len(leads), 'project')}")
    offices = {people.column("office")[row] for row in people.rows_naming("person", person)}
    # An office that is left empty takes its holidays along.
    gone = [person, *(o for o in offices if o and len(people.rows_naming("office", o)) == 1)]
    if leave:
        rows = {row for name in gone for row in leave.rows_naming("person", name)}
        instance = instance.with_table(
            "leave", leave.keeping(r for r in range(len(leave)) if r not in rows)
        )
    return _remove(instance, "people", [person])


def _keep_selection(instance: Instance, plan: SavedPlan, won: list[str]) -> Instance:
    """Take out the projects that the `--from` plan did not choose."""
    if not (plan.has(SCHEDULE.name) or plan.has(PORTFOLIO.name)):
        rule = "holds neither a portfolio nor a staff-projects schedule, so --from cannot use it"
        raise InputError(Fault(rule, plan.folder))
    table = plan.table(SCHEDULE if plan.has(SCHEDULE.name) else PORTFOLIO)
    names = names_in(instance, "projects")
    unknown = np.array([name_key(name) not in names for name in table["project"]], dtype=bool)
    raise_any(table.faults(unknown, "project", "is not a project of this instance"))
    if plan.has(SCHEDULE.name):
        dropped = {name_key(name) for name in plan.summary.get("projects_removed") or ()}
    else:
        dropped = names.keys() - {name_key(name) for name in table["project"]}
    bookings = instance.raw("bookings") or RawTable("bookings")
    lost_there = {name_key(name) for name in (plan.summary.get("settings") or {}).get("lose", ())}
    booked = set(bookings.column("project"))
    free = set(map(name_key, [*won, *_deals(instance, booked, "lost", "done")]))
    raise_any(
        Fault(f"is booked, but {plan.folder} leaves it out", bookings.source, line, "project", name)
        for line, name in zip(bookings.lines, bookings.column("project"), strict=True)
        if name_key(name) in dropped - lost_there - free
    )
    left_out = [name for key, name in names.items() if key in dropped and name not in won]
    if live := _deals(instance, [n for n in left_out if name_key(n) not in lost_there], "open"):
        instance.warn(
            f"{plan.folder} leaves out deals that may still be won, so no figure here counts "
            f"their hours: {some(live)}. --win brings one back"
        )
    return _without_projects(instance, left_out)
