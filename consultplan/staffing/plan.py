"""A plan: when each step runs, and who works how long on each package."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from consultplan.staffing.arrays import total_by
from consultplan.staffing.problem import Problem

# Pieces below this share of all the work are rounding error.
_DUST = 1e-13


class Pool(NamedTuple):
    """Hours worked, by person, skill and period, before they are shared among packages."""

    person: np.ndarray
    skill: np.ndarray
    period: np.ndarray
    hours: np.ndarray

    @classmethod
    def of(cls, hours: np.ndarray) -> "Pool":
        """From a dense array of people × skills × periods."""
        person, skill, period = np.nonzero(hours > 0)
        return cls(person, skill, period, hours[person, skill, period])

    @classmethod
    def of_abilities(cls, problem: Problem, hours: np.ndarray) -> "Pool":
        """From an array of `Staff.abilities` × periods."""
        person, skill, _ = problem.staff.abilities
        ability, period = np.nonzero(hours > 0)
        return cls(person[ability], skill[ability], period, hours[ability, period])

    def cells(self, problem: Problem) -> np.ndarray:
        return self.skill * problem.periods + self.period

    def work(self, problem: Problem) -> np.ndarray:
        return self.hours * problem.staff.efficiency[self.person, self.skill]


@dataclass(frozen=True)
class Plan:
    period: np.ndarray
    """By step."""
    person: np.ndarray
    package: np.ndarray
    hours: np.ndarray
    """Hours that `person` works on `package`, on top of the firm's bookings."""

    @classmethod
    def share_out(
        cls, problem: Problem, period: np.ndarray, work: np.ndarray, pool: Pool
    ) -> "Plan":
        """Give each package its `work` from the pool of its skill and period, as far as that goes.

        People and packages queue up side by side, so few of either are split.
        """
        offered, cells = pool.work(problem), len(problem.skills) * problem.periods
        sides = ((pool.cells(problem), offered), (problem.cells(period), work))
        room = np.maximum(*(total_by(cell, amount, cells) for cell, amount in sides))
        givers, takers = (_Queue.of(cell, amount, np.cumsum(room) - room) for cell, amount in sides)
        edges = np.unique(np.r_[givers.start, givers.end, takers.start, takers.end])
        middle, length = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        giver, taker = givers.at(middle), takers.at(middle)
        real = (giver >= 0) & (taker >= 0) & (length > _DUST * room.sum())
        giver, taker = giver[real], taker[real]
        hours = length[real] * pool.hours[giver] / offered[giver]
        return cls(period, pool.person[giver], taker, hours)

    def delivered(self, problem: Problem) -> np.ndarray:
        """Standard hours, by row."""
        skill = problem.packages.skill[self.package]
        return self.hours * problem.staff.efficiency[self.person, skill]

    def work(self, problem: Problem) -> np.ndarray:
        """Standard hours, by package."""
        return total_by(self.package, self.delivered(problem), problem.packages.step.size)

    def row_periods(self, problem: Problem) -> np.ndarray:
        return self.period[problem.packages.step[self.package]]

    def hours_by_person(self, problem: Problem, weight: np.ndarray | float = 1.0) -> np.ndarray:
        """By person and period, with each row's hours times its weight."""
        shape = problem.staff.capacity.shape
        shift = self.person * problem.periods + self.row_periods(problem)
        return total_by(shift, self.hours * weight, shape[0] * shape[1]).reshape(shape)

    def cost(self, problem: Problem) -> float:
        """The exact expected bill for outside help."""
        return float(problem.bill.cost(self.work(problem)).sum())


class _Queue(NamedTuple):
    """Amounts laid end to end on one line, each cell's from that cell's own origin."""

    item: np.ndarray
    start: np.ndarray
    end: np.ndarray

    @classmethod
    def of(cls, cell: np.ndarray, amount: np.ndarray, origin: np.ndarray) -> "_Queue":
        item = np.flatnonzero(amount > 0)
        item = item[np.argsort(cell[item], kind="stable")]
        cell, amount = cell[item], amount[item]
        before = np.cumsum(amount) - amount
        start = before - before[np.searchsorted(cell, cell)] + origin[cell]
        return cls(item, start, start + amount)

    def at(self, places: np.ndarray) -> np.ndarray:
        """The item at each place, or -1."""
        index = np.searchsorted(self.start, places, side="right") - 1
        inside = places < np.append(self.end, -np.inf)[index]
        return np.where(inside, np.append(self.item, -1)[index], -1)
