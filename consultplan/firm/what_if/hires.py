"""A hire and a trainee: the same people to `--hire` and to every command's advice.

A hire is modelled on the *typical* holder of the skill: of those who work the commonest hours,
the one of median cost. They take that person's week, cap, cost, office and stated profit, have
the office's holidays but no leave of their own, and do the one skill at efficiency 1.

A trainee keeps their hours, and is as slow at the new skill as its slowest holder, or of
efficiency 1 if nobody is slower than that.
"""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS, Attendance
from consultplan.firm.what_if.arguments import flag_moment, known_name, names_in
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Need


class Hires(NamedTuple):
    """The person that `--hire` would add, for each skill that it might name."""

    capacity: np.ndarray
    """[skill hired for, period]: hours that may be booked. A later start blanks those before."""
    efficiency: np.ndarray
    """[skill hired for, skill]: without an `abilities` table, they too can do everything."""


def possible_hires(firm: Firm) -> Hires:
    """Every skill's hire, without reading the firm again. With nobody to copy, no hours."""
    staff, skills = firm.source.before_departures or firm.source, len(firm.skills)
    tables = staff.read(*ATTENDANCE_NEEDS, Need("people", ("max_utilisation",)))
    attendance, capacity = (
        Attendance(tables, firm.calendar),
        np.zeros((skills, firm.calendar.periods)),
    )
    for skill in range(skills if len(tables["people"]) else 0):
        like = _typical(staff, hire_name(firm, skill))
        available = attendance.newcomer_hours(like) * firm.people.scale
        capacity[skill] = np.round(available * tables["people"]["max_utilisation"][like], 9)
    return Hires(capacity, np.eye(skills) if staff.has("abilities") else np.ones((skills, skills)))


def hire_name(firm: Firm, skill: int) -> str:
    """The skill as `--hire` takes it. A hire for any named skill joins a firm's one pool."""
    return (firm.skill_names or firm.skills)[skill]


def trainee_efficiency(firm: Firm) -> np.ndarray:
    """[skill]: the efficiency of somebody who has just learnt it."""
    efficiency = firm.people.efficiency
    return efficiency.min(axis=0, initial=1.0, where=efficiency > 0)


def with_trainee(firm: Firm, person: int, skill: int) -> Firm:
    """The firm once the person has learnt the skill."""
    efficiency = firm.people.efficiency.copy()
    efficiency[person, skill] = trainee_efficiency(firm)[skill]
    return replace(firm, people=replace(firm.people, efficiency=efficiency))


def with_hire(instance: Instance, spec: str) -> Instance:
    """The instance with the person that `--hire SKILL@DATE` adds, last among its people."""
    name, at, when = spec.rpartition("@") if "@" in spec else (spec, "", "")
    pooled = not names_in(instance, "skills")
    skill = name if pooled else known_name(instance, "skills", name, "--hire")
    people, abilities = instance.people_rows.current, instance.raw("abilities")
    if not people:
        raise InputError(Fault("needs a `people` table to model the hire on", "--hire"))
    taken = names_in(instance, "people")
    person = next(n for i in count(1) if name_key(n := f"New {skill or 'hire'} {i}") not in taken)
    # A bad cell is refused here, before it can be copied to a row that has no line to name.
    instance.read(Need("people", ("hours", "hours_per_week", "cost_rate")))
    model = people.row(_typical(instance, skill))
    kept = ("hours", "hours_per_week", "max_utilisation", "cost_rate", "office", "work_days")
    row = {key: text for key, text in model.items() if key in kept}
    row.update(person=person, start=flag_moment(instance, when, "--hire") if at else "")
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


def _typical(instance: Instance, skill: str) -> int:
    """The row of `people` that a hire for the skill is modelled on."""
    people, abilities = (
        instance.people_rows.current,
        instance.raw("abilities") or RawTable("abilities"),
    )
    # A cost that cannot be read must not stop advice from a command that uses no costs.
    hours, weekly, cost = (
        parse_column(people, instance.outline.schemas["people"].column(name), {}, True)[0]
        for name in ("hours", "hours_per_week", "cost_rate")
    )
    holders = {
        name_key(abilities.column("person")[r]) for r in abilities.rows_naming("skill", skill)
    }
    peers = np.flatnonzero([name_key(name) in holders for name in people.column("person")])
    peers = peers if peers.size else np.arange(len(people))
    hours = np.nan_to_num(np.fmax(hours, weekly))[peers]
    values, counts = np.unique(hours, return_counts=True)
    peers = peers[hours == values[counts == counts.max()][-1]]
    return int(peers[np.argsort(cost[peers], kind="stable")[peers.size // 2]])
