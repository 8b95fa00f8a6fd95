"""A hire and a trainee: the same people to `--hire` and to every command's advice.

A hire is modelled on the *typical* holder of the skill, at the grade if one is named: of the
employees who work the commonest hours, the one of median cost. They take that person's week, cap,
grade, rates, office and stated profit, have the office's holidays but no leave of their own, and
do the one skill at efficiency 1.

A trainee keeps their hours and grade, and is as slow at the new skill as its slowest holder, or
of efficiency 1 if nobody is slower than that.
"""

import re
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS, Attendance
from consultplan.firm.what_if.arguments import flag_moment, known_name, listed, names_in
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Need

_COPIED = (
    *("hours", "hours_per_week", "fte", "work_days", "office", "max_utilisation"),
    *("grade", "cost_rate", "bill_rate", "target_utilisation"),
)
_USUAL_WEEK = 40.0
_AT_GRADE = re.compile(r"(.+?)\s*(?:\((.+)\)|[/:]\s*([^/:]+))")


class Hires(NamedTuple):
    """The person that `--hire` would add, for each kind of work that it might name."""

    capacity: np.ndarray
    """[kind hired for, period]: hours that may be booked. A later start blanks those before."""
    efficiency: np.ndarray
    """[kind hired for, kind]: where nobody's skills are listed, they too have every skill."""


def possible_hires(firm: Firm) -> Hires:
    """Every kind's hire, without reading the firm again. With nobody to copy, no hours."""
    staff, kinds = firm.source.before_departures or firm.source, firm.kinds
    tables = staff.read(*ATTENDANCE_NEEDS, Need("people", ("max_utilisation",)))
    attendance, people = Attendance(tables, firm.calendar), tables["people"]
    capacity, rank = np.zeros((len(kinds), firm.calendar.periods)), kinds.grade.copy()
    for kind in range(len(kinds) if len(people) else 0):
        like = _typical(staff, _hired_skill(firm, kind), kinds.grade_names[kind])
        available = attendance.newcomer_hours(like) * firm.people.scale
        capacity[kind] = np.round(available * people["max_utilisation"][like], 9)
        if rank[kind] < 0:
            rank[kind] = kinds.grades.rank_of(people.raw.column("grade")[like])
    skilled = (kinds.skill[:, None] == kinds.skill) | (firm.abilities is None)
    return Hires(capacity, 1.0 * (skilled & kinds.grades.in_reach(rank, kinds.grade)))


def hire_name(firm: Firm, skill: int) -> str:
    """A kind of work as `--hire` takes it."""
    return firm.kinds.labels[skill] if firm.kinds.grade[skill] >= 0 else _hired_skill(firm, skill)


def _hired_skill(firm: Firm, kind: int) -> str:
    """A hire for any named skill joins a firm's one pool."""
    if not firm.kinds.pooled:
        return firm.skills[kind]
    return "" if firm.kinds.grade[kind] >= 0 else (firm.skill_names or firm.skills)[0]


def trainable(firm: Firm) -> np.ndarray:
    """[person, kind]: they lack the skill, and their grade would let them do the work."""
    in_reach = firm.kinds.grades.in_reach(firm.people.grade, firm.kinds.grade)
    return in_reach & (firm.people.efficiency == 0)


def trainee_efficiency(firm: Firm) -> np.ndarray:
    """[kind]: the efficiency of somebody who has just learnt its skill."""
    efficiency, kinds = firm.people.efficiency, firm.kinds
    slowest = np.ones(len(kinds.skill_names))
    np.minimum.at(slowest, kinds.skill, efficiency.min(axis=0, initial=1.0, where=efficiency > 0))
    return slowest[kinds.skill]


def with_trainee(firm: Firm, person: int, skill: int) -> Firm:
    """The firm once the person has learnt that kind's skill, for every grade in their reach."""
    efficiency = firm.people.efficiency.copy()
    learnt = trainable(firm)[person] & (firm.kinds.skill == firm.kinds.skill[skill])
    efficiency[person, learnt] = trainee_efficiency(firm)[skill]
    return replace(firm, people=replace(firm.people, efficiency=efficiency))


def with_hire(instance: Instance, spec: str) -> Instance:
    """The instance with the person that `--hire SKILL@DATE` adds, last among its people."""
    name, at, when = spec.rpartition("@") if "@" in spec else (spec, "", "")
    skill, grade = _skill_and_grade(instance, name.strip())
    people, abilities = instance.raw("people"), instance.raw("abilities")
    if not people:
        raise InputError(Fault("needs a `people` table to model the hire on", "--hire"))
    taken, title = names_in(instance, "people"), f"{skill} {grade}".strip() or "hire"
    person = next(n for i in count(1) if name_key(n := f"New {title} {i}") not in taken)
    # A bad cell is refused here, before it can be copied to a row that has no line to name.
    instance.read(Need("people", ("hours", "hours_per_week", "fte", "cost_rate")))
    model = instance.people_rows.current.row(_typical(instance, skill, grade))
    row = {key: text for key, text in model.items() if key in _COPIED}
    row.update(person=person, start=flag_moment(instance, when, "--hire") if at else "")
    row.update({"grade": grade} if grade else {})
    lists_skills = any(people.column("skills"))
    if lists_skills:
        row["skills"] = skill or model["skills"]
    instance = instance.with_table("people", people.with_row(row))
    if abilities is None and not lists_skills:
        instance.note(
            f"there is no `abilities` table, so {person} can do everything, like the rest"
        )
    if abilities is None:
        return instance
    for own in _abilities(abilities, model["person"], skill):
        abilities = abilities.with_row({**own, "person": person})
    return instance.with_table("abilities", abilities)


def _skill_and_grade(instance: Instance, name: str) -> tuple[str, str]:
    """From `Data`, `Data (Manager)`, `Data/Manager` or `Manager`; blank for what is not named."""
    skills, grades, grade = names_in(instance, "skills"), names_in(instance, "grades"), ""
    if grades and name_key(name) not in skills:
        if name_key(name) in grades:
            return "", grades[name_key(name)]
        if parts := _AT_GRADE.fullmatch(name):
            name, grade = parts[1], known_name(instance, "grades", parts[2] or parts[3], "--hire")
    return known_name(instance, "skills", name, "--hire") if skills else name, grade


def _abilities(abilities: RawTable, model: str, skill: str) -> list[dict[str, str]]:
    """The hire's rows: the skill named or, where only a grade is, all of their model's."""
    rows = [abilities.row(row) for row in abilities.rows_naming("person", model)]
    own = [{key: text for key, text in row.items() if key in ("skill", "profit")} for row in rows]
    if not skill:
        return own
    return [row for row in own if name_key(row["skill"]) == name_key(skill)] or [{"skill": skill}]


def _typical(instance: Instance, skill: str, grade: str) -> int:
    """The person that a hire is modelled on. The grade counts before the skill."""
    people, abilities = instance.people_rows.current, instance.raw("abilities") or RawTable("")
    # A cost that cannot be read must not stop advice from a command that uses no costs.
    hours, weekly, fte, cost, contractor = (
        parse_column(people, instance.outline.schemas["people"].column(name), {}, True)[0]
        for name in ("hours", "hours_per_week", "fte", "cost_rate", "contractor")
    )
    holders = {
        name_key(abilities.column("person")[r]) for r in abilities.rows_naming("skill", skill)
    }
    skilled = [
        name_key(name) in holders or name_key(skill) in map(name_key, listed(skills))
        for name, skills in zip(people.column("person"), people.column("skills"), strict=True)
    ]
    at_grade = [not grade or name_key(own) == name_key(grade) for own in people.column("grade")]
    peers = np.arange(len(people))
    for fits in (np.array(at_grade), np.array(skilled), contractor != 1):
        peers = peers[fits[peers]] if fits[peers].any() else peers
    full_week = instance.conventions.working_week or _USUAL_WEEK
    hours = np.nan_to_num(np.fmax(np.fmax(hours, weekly), fte * full_week))[peers]
    values, counts = np.unique(hours, return_counts=True)
    peers = peers[hours == values[counts == counts.max()][-1]]
    return int(peers[np.argsort(cost[peers], kind="stable")[peers.size // 2]])
