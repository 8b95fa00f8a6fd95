"""Commitments that every plan keeps."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import quoted, raise_any
from consultplan.firm.staff.people import People
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.work.demand import Demand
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
    tables: Tables, attendance: Attendance, people: People, demand: Demand, skills: tuple[str, ...]
) -> Bookings:
    """The `bookings` table, with blank skills inferred and date ranges split by period."""
    table = tables["bookings"]
    skill = _skills(table, people, demand, skills)
    entries = np.array(list(_entries(table, attendance))).reshape(-1, 3)
    row, period, hours = entries[:, 0].astype(int), entries[:, 1].astype(int), entries[:, 2]
    person = table.index("person")[row]
    work = hours * people.efficiency[person, skill[row]]
    return Bookings(person, table.index("project")[row], skill[row], period, hours, work, row)


def _skills(table: Table, people: People, demand: Demand, skills: tuple[str, ...]) -> np.ndarray:
    skill = table.index("skill").copy() if len(skills) > 1 else np.zeros(len(table), dtype=int)
    faults = []
    for row, (person, project) in enumerate(
        zip(table.index("person"), table.index("project"), strict=True)
    ):
        own = np.flatnonzero(people.efficiency[person])
        if skill[row] < 0:
            wanted = np.intersect1d(own, demand.skill[demand.project == project])
            choices = wanted if wanted.size else own[:1]
            if choices.size != 1:
                faults.append(
                    table.fault(row, "skill", "is blank, and no one skill is the clear fit")
                )
                continue
            skill[row] = choices[0]
        if skill[row] not in own:
            who = quoted(people.names[person])
            faults.append(table.fault(row, "skill", f"is not among the abilities of {who}"))
    raise_any(faults)
    return skill


def _entries(table: Table, attendance: Attendance) -> Iterator[tuple[int, int, float]]:
    """(row, period, hours). A range's hours are spread over the person's work days in it."""
    calendar, ranged = attendance.calendar, table.filled("from")
    if calendar.periods > 1:
        undated = ~ranged & ~table.filled("period")
        raise_any(table.faults(undated, "period", "is blank: give `period`, or `from` and `to`"))
    periods = np.nan_to_num(calendar.periods_in(table, "period")).astype(int)
    spans = attendance.spans(table, "from", "to")
    for row in np.flatnonzero(table["hours"] > 0).tolist():
        if ranged[row]:
            shares = _shares(attendance, table.index("person")[row], spans[row])
            yield from (
                (row, p, table["hours"][row] * shares[p]) for p in np.flatnonzero(shares).tolist()
            )
        elif 0 <= periods[row] < calendar.periods:
            yield row, periods[row], table["hours"][row]


def _shares(attendance: Attendance, person: int, span: np.ndarray) -> np.ndarray:
    """By period. The part of a range that lies outside the calendar takes its share along."""
    slots = attendance.slots(span)
    days = attendance.work_days(person, np.arange(*span.astype(int)))
    days = days if days.any() else np.ones(days.size)
    first = slots.start - int(span[0])
    inside = days[max(first, 0) :][: slots.stop - slots.start]
    return np.bincount(attendance.slot_period[slots], inside) / days.sum()
