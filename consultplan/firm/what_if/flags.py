"""What-if flags, as edits to the tables before any model reads them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from consultplan.errors import Fault, InputError, did_you_mean, quoted, raise_any
from consultplan.firm.plans.chaining import PORTFOLIO, SCHEDULE
from consultplan.intake.cells.kinds import Name, When
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Need
from consultplan.settings import BaseSettings
from consultplan.wording import count as counted


def apply_what_ifs(instance: Instance, settings: BaseSettings) -> Instance:
    if both := {name_key(p) for p in settings.win} & {name_key(p) for p in settings.lose}:
        raise InputError(f"--win and --lose both name {quoted(min(both))}")
    for spec in settings.hire:
        instance = with_hire(instance, spec)
    for spec in settings.without:
        instance = _without(instance, spec)
    won = [_known(instance, "projects", name, "--win") for name in settings.win]
    lost = [_known(instance, "projects", name, "--lose") for name in settings.lose]
    if instance.basis:
        instance = _keep_selection(instance, instance.basis, won)
    # A model that chooses the projects itself reads these two flags as rules for that choice.
    if not settings.reads_win_probability:
        return instance
    if won and (projects := instance.raw("projects")):
        rows = [row for name in won for row in projects.rows_naming("project", name)]
        instance = instance.with_table(
            "projects", projects.with_cells(rows, "win_probability", "1")
        )
    return _without_projects(instance, lost)


def _mentions(instance: Instance, target: str) -> Iterator[tuple[str, str, bool]]:
    """(table, column, required) for each given column that holds the target table's names."""
    for schema in instance.outline.schemas.values():
        for column in schema.columns:
            declares = schema.name == target and column is schema.columns[0]
            if instance.has(schema.name) and (declares or column.kind == Name(target)):
                yield schema.name, column.name, column.required


def _names(instance: Instance, target: str) -> dict[str, str]:
    names: dict[str, str] = {}
    for table, column, _ in _mentions(instance, target):
        if (table == target or not instance.has(target)) and (
            raw := instance.raw(table)
        ) is not None:
            raise_any(raw.faults)
            names.update(
                (name_key(name), name) for name in dict.fromkeys(raw.column(column)) if name
            )
    return names


def _known(instance: Instance, target: str, name: str, flag: str) -> str:
    names = _names(instance, target)
    if name_key(name) not in names:
        rule = f"is not in `{target}`{did_you_mean(name, names.values())}"
        raise InputError(Fault(rule, flag, value=name))
    return names[name_key(name)]


def _remove(instance: Instance, target: str, names: Iterable[str]) -> Instance:
    keys = {name_key(name) for name in names}
    for table, column, required in list(_mentions(instance, target)) if keys else ():
        raw = instance.raw(table) or RawTable(table)
        gone = {text for text in set(raw.column(column)) if name_key(text) in keys}
        hit = np.array([text in gone for text in raw.column(column)], dtype=bool)
        if not hit.any():
            continue
        if table == "bookings":
            instance.note(f"{counted(int(hit.sum()), 'booking')} released by the what-if")
        edited = (
            raw.keeping(np.flatnonzero(~hit))
            if required
            else raw.with_cells(np.flatnonzero(hit), column, "")
        )
        instance = instance.with_table(table, edited)
    return instance


def _without_projects(instance: Instance, names: list[str]) -> Instance:
    return replace(_remove(instance, "projects", names), left_out=(*instance.left_out, *names))


def _without(instance: Instance, spec: str) -> Instance:
    name, at, span = spec.rpartition("@")
    leave = instance.raw("leave")
    if at and ".." in span:
        first, _, last = span.partition("..")
        person = _known(instance, "people", name, "--without")
        row = {
            "person": person,
            "from": _when(instance, first, "--without"),
            "to": _when(instance, last, "--without", True),
        }
        return instance.with_table(
            "leave", (RawTable("--without") if leave is None else leave).with_row(row)
        )
    person = _known(instance, "people", spec, "--without")
    people = instance.raw("people") or RawTable("people")
    offices = {people.column("office")[row] for row in people.rows_naming("person", person)}
    # An office that is left empty takes its holidays along.
    gone = [person, *(o for o in offices if o and len(people.rows_naming("office", o)) == 1)]
    if leave:
        rows = {row for name in gone for row in leave.rows_naming("person", name)}
        instance = instance.with_table(
            "leave", leave.keeping(r for r in range(len(leave)) if r not in rows)
        )
    return _remove(instance, "people", [person])


def _when(instance: Instance, text: str, flag: str, closing: bool = False) -> str:
    """A flag's date or period, spelled so that no column's habits can misread it."""
    order = instance.outline.date_order
    try:
        style = replace(RawTable("").style, day_first=order == "dmy" if order else None)
        period, day = When(closing=closing).parse(text.strip(), style)
        if math.isnan(period) and not instance.calendar.start:
            raise CellError("is a date, which needs a `start` in the calendar")
    except CellError as error:
        raise InputError(Fault(str(error), flag, value=text or " ")) from None
    return str(np.datetime64(int(day), "D")) if math.isnan(period) else str(int(period))


def with_hire(instance: Instance, spec: str) -> Instance:
    """The hire works the usual hours of those with the skill, at their median cost."""
    name, at, when = spec.rpartition("@") if "@" in spec else (spec, "", "")
    pooled = not _names(instance, "skills")
    skill = name if pooled else _known(instance, "skills", name, "--hire")
    people, abilities = instance.raw("people"), instance.raw("abilities")
    if not people:
        raise InputError(Fault("needs a `people` table to model the hire on", "--hire"))
    taken = _names(instance, "people")
    person = next(n for i in count(1) if name_key(n := f"New {skill or 'hire'} {i}") not in taken)
    model = people.row(_typical(instance, people, abilities, skill))
    kept = ("hours", "hours_per_week", "max_utilisation", "cost_rate", "office", "work_days")
    row = {key: text for key, text in model.items() if key in kept}
    row.update(person=person, start=_when(instance, when, "--hire") if at else "")
    instance = instance.with_table("people", people.with_row(row))
    if abilities is None:
        instance.note(
            f"there is no `abilities` table, so {person} can do everything, like the rest"
        )
        return instance
    return instance.with_table(
        "abilities",
        abilities.with_row(
            {"person": person, "skill": skill, **_profit(abilities, model["person"], skill)}
        ),
    )


def _profit(abilities: RawTable, person: str, skill: str) -> dict[str, str]:
    rows = set(abilities.rows_naming("person", person)) & set(abilities.rows_naming("skill", skill))
    return {"profit": abilities.column("profit")[min(rows)]} if rows else {}


def _typical(instance: Instance, people: RawTable, abilities: RawTable | None, skill: str) -> int:
    table = instance.read(Need("people", ("hours", "hours_per_week", "cost_rate")))["people"]
    holders = (
        {name_key(abilities.column("person")[r]) for r in abilities.rows_naming("skill", skill)}
        if abilities
        else set()
    )
    peers = np.flatnonzero(
        [name_key(name) in holders or not holders for name in people.column("person")]
    )
    peers = peers if peers.size else np.arange(len(people))
    hours = np.nan_to_num(np.fmax(table["hours"], table["hours_per_week"]))[peers]
    values, counts = np.unique(hours, return_counts=True)
    peers = peers[hours == values[counts == counts.max()][-1]]
    return int(peers[np.argsort(table["cost_rate"][peers], kind="stable")[peers.size // 2]])


def _keep_selection(instance: Instance, plan: SavedPlan, won: list[str]) -> Instance:
    """Take out the projects that the `--from` plan did not choose."""
    if not (plan.has(SCHEDULE.name) or plan.has(PORTFOLIO.name)):
        rule = "holds neither a portfolio nor a staff-projects schedule, so --from cannot use it"
        raise InputError(Fault(rule, plan.folder))
    table = plan.table(SCHEDULE if plan.has(SCHEDULE.name) else PORTFOLIO)
    names = _names(instance, "projects")
    unknown = np.array([name_key(name) not in names for name in table["project"]], dtype=bool)
    raise_any(table.faults(unknown, "project", "is not a project of this instance"))
    if plan.has(SCHEDULE.name):
        dropped = {name_key(name) for name in plan.summary.get("projects_removed") or ()}
    else:
        dropped = names.keys() - {name_key(name) for name in table["project"]}
    bookings = instance.raw("bookings") or RawTable("bookings")
    lost_there = {name_key(name) for name in (plan.summary.get("settings") or {}).get("lose", ())}
    raise_any(
        Fault(f"is booked, but {plan.folder} leaves it out", bookings.source, line, "project", name)
        for line, name in zip(bookings.lines, bookings.column("project"), strict=True)
        if name_key(name) in dropped - lost_there
    )
    raise_any(
        Fault(f"is left out by {plan.folder}", "--win", value=n)
        for n in won
        if name_key(n) in dropped
    )
    return _without_projects(instance, [name for key, name in names.items() if key in dropped])
