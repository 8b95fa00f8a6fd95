"""The work to be staffed, and hours of people on it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from consultplan.assignment.columns import NOISE, Bools, Columns, Floats, Ints, looked_up, total
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours
from consultplan.firm.work.bookings import Bookings
from consultplan.firm.work.demand import Demand

_PERSON_BITS = 24  # room for 16 million people in a pair's number


@dataclass(frozen=True)
class WorkCells(Columns):
    """One cell for each period, project and skill with demand or a booking, in that order."""

    period: Ints
    project: Ints
    skill: Ints
    demand: Floats
    bought_in: Floats
    booked: Floats  # standard hours that bookings deliver
    before: Ints  # the project's last cell of this skill, or -1
    after: Ints  # its next one, or -1
    role: Ints  # the same for the cells of one project and skill, from 0
    signed: Bools  # its project is no deal
    rate: Bools  # all its demand is given as a rate

    @property
    def need(self) -> Floats:
        """Standard hours left for the plan to cover."""
        need = self.demand - self.bought_in - self.booked
        return np.where(need > NOISE, need, 0.0)


@dataclass(frozen=True)
class FlexibleTotals(Columns):
    """Demand that may move: each total with each of its cells, by role and then by last period."""

    number: Ints  # the total, from 0
    cell: Ints
    share: Floats  # of the cell's demand, at the total's even pace

    def hours(self, work: WorkCells) -> Floats:
        """Each entry's standard hours, less those bought in."""
        return self.share * np.maximum(work.demand - work.bought_in, 0)[self.cell]


@dataclass(frozen=True)
class Shifts(Columns):
    """Hours of people on cells of the work; each pair stands once."""

    cell: Ints
    person: Ints
    hours: Floats

    @classmethod
    def of(cls, cell: Ints, person: Ints, hours: Floats) -> "Shifts":
        """Add up repeats, and drop what has no hours."""
        _, first, same = np.unique(pair(cell, person), return_index=True, return_inverse=True)
        shifts = cls(cell[first], person[first], total(same, hours, first.size))
        return shifts.take(shifts.hours > NOISE)

    @classmethod
    def joined(cls, parts: Iterable["Shifts"]) -> "Shifts":
        """All the parts as one."""
        none = np.empty(0, dtype=np.int64)
        columns = [(none, none, np.empty(0)), *((p.cell, p.person, p.hours) for p in parts)]
        return cls.of(*(np.concatenate(column) for column in zip(*columns, strict=True)))

    def hours_of(self, cell: Ints, person: Ints) -> Floats:
        """Each person's hours on the cell beside them; 0 where they have none."""
        return looked_up(pair(self.cell, self.person), self.hours, pair(cell, person))

    def newcomers(self, neighbour: Ints, person: Ints) -> Bools:
        """Whether each neighbouring cell has a team, and the person is not in it."""
        return np.isin(neighbour, self.cell) & (self.hours_of(neighbour, person) == 0)


def pair(thing: Ints, person: Ints) -> Ints:
    """One number for a person with a cell, a project or a period."""
    return (thing.astype(np.int64) << _PERSON_BITS) + person


def read_work(firm: Firm, staffed: Bools) -> WorkCells:
    """Bookings are kept even where their project is not staffed."""
    demand, bookings = _wanted(firm, staffed), firm.bookings
    period, project, skill = (
        np.concatenate([getattr(demand, column), getattr(bookings, column)]).astype(np.int64)
        for column in ("period", "project", "skill")
    )
    keys = _cell_keys(firm, period, project, skill)
    _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
    demanded = cell[: len(demand)]
    period, project, skill = period[first], project[first], skill[first]
    role = np.unique(project * len(firm.skills) + skill, return_inverse=True)[1]
    return WorkCells(
        period,
        project,
        skill,
        total(demanded, demand.size.mean, first.size),
        total(demanded, demand.bought_in, first.size),
        bookings.work_on(project, skill, period),
        *_neighbours(role),
        role,
        firm.projects.signed[project],
        (total(demanded, demand.rate, first.size) > 0)
        & (total(demanded, ~demand.rate, first.size) == 0),
    )


def read_totals(firm: Firm, work: WorkCells, projects: Bools) -> FlexibleTotals:
    """The flexible rows of these projects that span several periods. Like rows are joined."""
    demand = _wanted(firm, projects)
    demand = demand[demand.flexible]
    keys = _cell_keys(firm, work.period, work.project, work.skill)
    cell = np.searchsorted(keys, _cell_keys(firm, demand.period, demand.project, demand.skill))
    rows = pd.Series(demand.period).groupby(demand.row)
    first, last = (rows.transform(end).to_numpy(dtype=np.int64) for end in ("min", "max"))
    spans = first < last
    _, number = np.unique(
        [work.role[cell][spans], last[spans], first[spans]], axis=1, return_inverse=True
    )
    cell = cell[spans]
    return FlexibleTotals(number.ravel(), cell, demand.size.mean[spans] / work.demand[cell])


def _wanted(firm: Firm, projects: Bools) -> Demand:
    demand = firm.demand
    return demand[demand.within(firm.calendar) & projects[demand.project] & (demand.size.mean > 0)]


def as_shifts(firm: Firm, work: WorkCells, rows: Bookings | PreviousHours) -> Shifts:
    """Rows that name a cell of the work and a known person."""
    known = (rows.person >= 0) & (rows.project >= 0) & (rows.skill >= 0)
    keys = _cell_keys(firm, work.period, work.project, work.skill)
    wanted = _cell_keys(firm, rows.period, rows.project, rows.skill)
    cell = looked_up(keys, np.arange(1, keys.size + 1, dtype=float), wanted).astype(np.int64) - 1
    known &= cell >= 0
    return Shifts.of(cell[known], rows.person[known], rows.hours[known])


def _cell_keys(firm: Firm, period: Ints, project: Ints, skill: Ints) -> Ints:
    return (period * len(firm.projects) + project) * len(firm.skills) + skill


def _neighbours(strand: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(strand, kind="stable")
    runs_on = strand[order[1:]] == strand[order[:-1]]
    before, after = np.full(strand.size, -1), np.full(strand.size, -1)
    before[order[1:][runs_on]] = order[:-1][runs_on]
    after[order[:-1][runs_on]] = order[1:][runs_on]
    return before, after
