"""Staffing problems side by side, and the two ways to start them (§4.2).

Once the schedule is fixed, each period is a problem of its own. Call a period with the steps that
run in it a *sitting*. A batch stacks many sittings, from one schedule or from many, so that one
array operation advances them all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from consultplan.firm.coverage.supply import add_supply
from consultplan.solver import Model, Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.baselines.lots import Lots, lots_at_mean
from consultplan.staffing.input.problem import Problem


class PeriodSteps(NamedTuple):
    """A sitting: a period, and the steps that run in it."""

    period: int
    steps: tuple[int, ...]


class BatchStaffing(NamedTuple):
    """A staffing of every sitting in a batch."""

    work: np.ndarray
    """Standard hours, by entry."""
    hours: np.ndarray
    """Hours worked, by ability and sitting."""


class PeriodBatch:
    """An *entry* is a package in one sitting; a *cell* is a skill in one sitting."""

    def __init__(self, problem: Problem, sittings: Sequence[PeriodSteps]) -> None:
        self.staff, self.size = problem.staff, len(sittings)
        steps = np.array([step for sitting in sittings for step in sitting.steps], dtype=int)
        place, self.package = problem.packages.of_steps(steps)
        self.sitting = np.repeat(np.arange(self.size), [len(s.steps) for s in sittings])[place]
        self.skill = problem.packages.skill[self.package]
        self.cell = self.skill * self.size + self.sitting
        self.shape = (self.staff.efficiency.shape[1], self.size)
        self.bill = problem.bill.take(self.package)
        self.capacity = self.staff.capacity[:, [sitting.period for sitting in sittings]]

    def costs(self, work: np.ndarray) -> np.ndarray:
        """The expected outside cost of each sitting, given the work on each entry."""
        return total_by(self.sitting, self.bill.cost(work), self.size)

    def by_cell(self, values: np.ndarray) -> np.ndarray:
        """Total the entries' values by skill and sitting."""
        return total_by(self.cell, values, self.shape[0] * self.size).reshape(self.shape)

    def by_entry(self, lots: Lots, values: np.ndarray) -> np.ndarray:
        """Total the lots' values by entry."""
        return total_by(lots.package, values, self.package.size)


def greedy_start(batch: PeriodBatch) -> BatchStaffing:
    """Cover mean demand with the abilities that save most an hour first; share pro rata."""
    lots = lots_at_mean(batch.bill)
    wanted = batch.by_entry(lots, lots.hours)
    demand = batch.by_cell(wanted)
    rate = _ratio(batch.by_cell(batch.by_entry(lots, lots.hours * lots.rate)), demand)
    person, skill, efficiency = batch.staff.abilities
    unmet, free = demand.copy(), batch.capacity.copy()
    hours, sitting = np.zeros((person.size, batch.size)), np.arange(batch.size)
    for ability in np.argsort(-efficiency[:, None] * rate[skill], axis=0, kind="stable"):
        who, what = (person[ability], sitting), (skill[ability], sitting)
        given = np.clip(unmet[what] / efficiency[ability], 0.0, free[who])
        hours[ability, sitting] = given
        free[who] -= given
        unmet[what] -= given * efficiency[ability]
    return BatchStaffing(wanted * _ratio(demand - unmet, demand).take(batch.cell), hours)


def lp_start(batch: PeriodBatch, run: Run) -> BatchStaffing:
    """The best cover of mean demand; the greedy one if time runs out."""
    lots, model = lots_at_mean(batch.bill), Model("staffing_at_mean", maximise=True)
    supply = add_supply(model, batch.staff.efficiency, batch.capacity)
    covered = model.variables("covered", lots.hours.size, high=lots.hours, cost=lots.rate)
    pools = model.rows("pool", batch.shape, "==", 0.0)
    supply.deliver(model, pools)
    model.add(pools.take(batch.cell[lots.package]), covered, -1.0)
    solution = run.optimise(model)
    if not solution.found:
        return greedy_start(batch)
    return BatchStaffing(
        batch.by_entry(lots, solution.values[covered]), solution.values[supply.hours]
    )


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)
