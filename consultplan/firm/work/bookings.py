"""Commitments that every plan keeps."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import quoted, raise_any
from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.work.booked_hours import BookedHours
from consultplan.firm.work.roles import Roles, nearest_grade
from consultplan.intake.instance import Instance
from consultplan.intake.table import Table, Tables


@dataclass(frozen=True)
class Bookings:
    """One entry per booking and period inside the calendar; entries may repeat."""

    person: np.ndarray
    project: np.ndarray
    skill: np.ndarray
    period: np.ndarray
    hours: np.ndarray
    work: np.ndarray
    """Standard hours delivered. It may exceed the demand there, or meet none."""
    row: np.ndarray

    def __len__(self) -> int:
        return self.person.size

    def __getitem__(self, entries: Any) -> "Bookings":
        return Bookings(*(getattr(self, part.name)[entries] for part in fields(self)))

    def hours_by_person(self, people: People) -> np.ndarray:
        """[person, period]."""
        booked = np.zeros(people.capacity.shape)
        np.add.at(booked, (self.person, self.period), self.hours)
        return booked

    @cached_property
    def by_job(self) -> dict[tuple[int, int, int], float]:
        """Standard hours booked on each *job*: a project, skill and period, in that order.

        A booking meets its own job's demand and no other.
        """
        work: dict[tuple[int, int, int], float] = {}
        jobs = zip(self.project.tolist(), self.skill.tolist(), self.period.tolist(), strict=True)
        for job, hours in zip(jobs, self.work.tolist(), strict=True):
            work[job] = work.get(job, 0.0) + hours
        return work

    def work_on(
        self, project: np.ndarray, skill: np.ndarray, period: np.ndarray, size: ArrayLike = 1.0
    ) -> np.ndarray:
        """Standard hours booked on each of these jobs. Repeats of a job share them by `size`."""
        if not len(self):
            return np.zeros(project.size)
        jobs, same = np.unique([project, skill, period], axis=1, return_inverse=True)
        work = np.array([self.by_job.get(tuple(job), 0.0) for job in jobs.T.tolist()])
        same, size = same.ravel(), np.broadcast_to(size, project.shape)
        whole = np.bincount(same, size)[same]
        return work[same] * size / np.where(whole > 0, whole, 1.0)


def read_bookings(
    tables: Tables,
    entries: BookedHours,
    people: People,
    kinds: Kinds,
    roles: Roles,
    instance: Instance,
) -> Bookings:
    """The hours booked, each given the kind of work that its row names or implies."""
    table, (row, period, hours) = tables["bookings"], entries
    first, last = np.full(len(table), np.inf), np.full(len(table), -np.inf)
    np.minimum.at(first, row, period)
    np.maximum.at(last, row, period)
    skill, grade = booked_skills(table, kinds), kinds.grades.ranks_in(table, tables)
    person, project = table.index("person"), table.index("project")
    kind, faults = np.zeros(len(table), dtype=int), []
    chosen: dict[tuple[Any, ...], np.ndarray] = {}
    for at, key in enumerate(
        zip(*(a.tolist() for a in (person, project, skill, grade, first, last)), strict=True)
    ):
        if key not in chosen:
            chosen[key] = fitting_kinds(people, kinds, roles, *key)
        choices = chosen[key]
        if choices.size == 1 or (choices.size and instance.format > 1):
            kind[at] = choices[0]
            if choices.size > 1:
                taken = f"is taken to be for {kinds.labels[kind[at]]}"
                instance.note(f"the booking at {table.place(at)} fits several roles, and {taken}")
        else:
            faults.append(table.fault(at, *_misfit(people.names[key[0]], key[2], key[3], choices)))
    raise_any(faults)
    work = hours * people.efficiency[person[row], kind[row]]
    return Bookings(person[row], project[row], kind[row], period, hours, work, row)


def booked_skills(table: Table, kinds: Kinds) -> np.ndarray:
    """[row]: its position in `kinds.skill_names`, or -1 where that is left open."""
    return table.index("skill") if len(kinds.skill_names) > 1 else np.zeros(len(table), dtype=int)


def fitting_kinds(
    people: People,
    kinds: Kinds,
    roles: Roles,
    person: int,
    project: int,
    skill: int,
    grade: int,
    first: float,
    last: float,
) -> np.ndarray:
    """The best fits, largest first: a role that runs at the time, and of their own grade.

    With no role to fit, the hours are still theirs to give, in any work that they can do.
    """
    allowed = people.efficiency[person] > 0
    allowed &= ((kinds.skill == skill) | (skill < 0)) & ((kinds.grade == grade) | (grade < 0))
    own = roles.on(project)
    if not (own := own[allowed[roles.kind[own]]]).size:
        others = np.flatnonzero(allowed)
        return others[nearest_grade(others, people.grade[person], kinds)][:1]
    running = (roles.first[own] <= last) & (roles.last[own] >= first)
    own = own[running] if running.any() else own
    own = own[nearest_grade(roles.kind[own], people.grade[person], kinds)]
    return roles.kind[own[np.argsort(-roles.hours[own], kind="stable")]]


def _misfit(person: str, skill: int, grade: int, choices: np.ndarray) -> tuple[str, str]:
    """The column at fault, and why."""
    if grade >= 0 and not choices.size:
        return "grade", f"is not a grade at which {quoted(person)} can do this work"
    if skill < 0 or choices.size:
        return "skill", "is blank, and no one skill is the clear fit"
    return "skill", f"is not among the abilities of {quoted(person)}"
