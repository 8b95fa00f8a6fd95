"""A plan: when each step runs, and who works how long on each package."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pairing import pair_up


class HourPool(NamedTuple):
    """Hours worked, by person, skill and period, before they are shared among packages."""

    person: np.ndarray
    skill: np.ndarray
    period: np.ndarray
    hours: np.ndarray

    @classmethod
    def of_abilities(cls, problem: Problem, hours: np.ndarray) -> "HourPool":
        """From an array of `StaffSupply.abilities` × periods."""
        person, skill, _ = problem.staff.abilities
        ability, period = np.nonzero(hours > 0)
        return cls(person[ability], skill[ability], period, hours[ability, period])

    def cells(self, problem: Problem) -> np.ndarray:
        """Each row's skill and period, as the flat index that `Problem.cells` uses."""
        return self.skill * problem.periods + self.period

    def work(self, problem: Problem) -> np.ndarray:
        """Each row's standard hours: hours worked times efficiency."""
        return self.hours * problem.staff.efficiency[self.person, self.skill]


@dataclass(frozen=True)
class StaffingPlan:
    """The period of each step, and rows of a person, a package and hours."""

    period: np.ndarray
    """By step."""
    person: np.ndarray
    package: np.ndarray
    hours: np.ndarray
    """Hours that `person` works on `package`, on top of the firm's bookings."""

    @classmethod
    def share_out(
        cls, problem: Problem, period: np.ndarray, work: np.ndarray, pool: HourPool
    ) -> "StaffingPlan":
        """Give each package its `work` from the pool of its skill and period, while that lasts."""
        offered, wanted = pool.work(problem), (problem.cells(period), work)
        giver, taker, amount = pair_up((pool.cells(problem), offered), wanted)
        return cls(period, pool.person[giver], taker, amount * pool.hours[giver] / offered[giver])

    def work(self, problem: Problem) -> np.ndarray:
        """Standard hours from staff, by package."""
        efficiency = problem.staff.efficiency[self.person, problem.packages.skill[self.package]]
        return total_by(self.package, self.hours * efficiency, problem.packages.step.size)

    def row_periods(self, problem: Problem) -> np.ndarray:
        """The period in which each row's hours are worked."""
        return self.period[problem.packages.step[self.package]]

    def hours_by_person(self, problem: Problem, weight: np.ndarray | float = 1.0) -> np.ndarray:
        """By person and period, with each row's hours times its weight."""
        shape = problem.staff.capacity.shape
        shift = self.person * problem.periods + self.row_periods(problem)
        return total_by(shift, self.hours * weight, shape[0] * shape[1]).reshape(shape)

    def cost(self, problem: Problem) -> float:
        """The exact expected bill for outside help."""
        return float(problem.bill.cost(self.work(problem)).sum())

    def total_cost(self, problem: Problem) -> float:
        """What the searches minimise: that bill, and what the schedule's dates cost."""
        return self.cost(problem) + problem.timing.total(self.period)
