"""Who must, should and may never work on what: the `rules` table, and projects' leads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from consultplan.errors import did_you_mean, quoted
from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.roles import Roles, nearest_grade
from consultplan.firm.work.terms import ProjectTerms
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables

RULE_NEEDS = (Need("rules"), Need("projects", ("client",)))


class Duty(NamedTuple):
    """A role that a person is to hold whenever they are in."""

    person: int
    project: int
    kind: int
    role: int
    lead: bool


class _Rule(NamedTuple):
    person: int
    project: int
    skill: int
    """Among the named skills, or -1 for any."""


@dataclass(frozen=True)
class StaffRules:
    """The masks are [person, project, kind], and may be read-only views."""

    never: np.ndarray
    prefer: np.ndarray
    must: tuple[Duty, ...]
    """Leads, then `must` rows, for as many as have a role that fits."""
    any_never: bool


def rule_mask(tables: Tables, rule: str, skill_of: np.ndarray | None) -> np.ndarray:
    """[person, project, column]: where a rule holds.

    `skill_of` has each column's named skill. None gives one column, for work in any skill.
    """
    rules, columns = list(_rules(tables, rule)), 1 if skill_of is None else skill_of.size
    shape = len(tables.names("people")), len(tables.names("projects")), columns
    by_skill = skill_of is not None and any(skill >= 0 for _, _, skill in rules)
    # Most firms have few rules, and a view costs no memory.
    mask = np.zeros((*shape[:2], columns if by_skill else 1) if rules else (1, 1, 1), dtype=bool)
    for person, project, skill in rules:
        mask[person, project, skill_of == skill if by_skill and skill >= 0 else slice(None)] = True
    return np.broadcast_to(mask, shape)


def read_rules(tables: Tables, kinds: Kinds, instance: Instance) -> StaffRules:
    """The masks by kind of work. The duties follow once the roles are known."""
    for text in _unknown_clients(tables):
        instance.warn(text)
    shape = len(tables.names("people")), len(tables.names("projects")), len(kinds)
    never, prefer = (
        np.broadcast_to(rule_mask(tables, rule, None if kinds.pooled else kinds.skill), shape)
        for rule in ("never", "prefer")
    )
    return StaffRules(never, prefer, (), any(_rules(tables, "never")))


def with_duties(
    rules: StaffRules,
    projects: Projects,
    people: People,
    kinds: Kinds,
    roles: Roles,
    instance: Instance,
) -> StaffRules:
    """With a role for each lead and `must`: the largest of those nearest to their own grade."""
    wishes = [(_Rule(p, j, -1), True) for j, p in enumerate(projects.lead.tolist()) if p >= 0]
    wishes += [(rule, False) for rule in _rules(people.tables, "must")]
    duties: dict[tuple[int, int], Duty] = {}
    for (person, project, skill), lead in wishes:
        own = roles.on(project)
        own = own[(roles.last[own] >= 0) & (roles.hours[own] > 0)]
        kind = roles.kind[own]
        able = people.efficiency[person, kind] > 0
        able &= (kinds.skill[kind] == skill) | (skill < 0) | kinds.pooled
        if (fitting := own[able & ~rules.never[person, project, kind]]).size:
            fitting = fitting[nearest_grade(roles.kind[fitting], people.grade[person], kinds)]
            role = int(fitting[roles.hours[fitting].argmax()])
            duties.setdefault(
                (person, role), Duty(person, project, int(roles.kind[role]), role, lead)
            )
        elif own.size:
            duty = "leads" if lead else "must work on"
            why = (
                "a `never` rule bars them"
                if able.any()
                else "no role there fits their skills and grade"
            )
            instance.warn(f"{people.names[person]} {duty} {projects.names[project]}, but {why}")
    return replace(rules, must=tuple(duties.values()))


def _rules(tables: Tables, rule: str) -> Iterator[_Rule]:
    """The rows of one rule, with a client's row repeated for each of its projects."""
    table = tables["rules"]
    if not (rows := np.flatnonzero(table["rule"] == rule).tolist()):
        return
    clients = np.array(
        [name_key(name) for name in ProjectTerms(tables).text("client")], dtype=object
    )
    for row in rows:
        project = table.index("project")[row]
        named = (
            [project] if project >= 0 else np.flatnonzero(clients == name_key(table["client"][row]))
        )
        for project in named:
            yield _Rule(
                int(table.index("person")[row]), int(project), int(table.index("skill")[row])
            )


def _unknown_clients(tables: Tables) -> Iterator[str]:
    table, clients = tables["rules"], sorted(set(ProjectTerms(tables).text("client")) - {""})
    known = set(map(name_key, clients))
    for row, client in enumerate(table["client"]):
        if client and name_key(client) not in known:
            yield (
                f"the rule at {table.place(row)} has no effect: no project has the `client` "
                f"{quoted(client)}{did_you_mean(client, clients)}"
            )
