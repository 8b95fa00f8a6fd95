"""The paper's two MILPs: the expected value problem (§3.2) and its average over scenarios (§3.5).

The paper has a variable for each project, period, skill and person. Here people supply a pool for
each skill and period, and projects draw on it: the same plans, in a much smaller model.
"""

from typing import NamedTuple

import numpy as np

from consultplan.firm.coverage.supply import add_supply
from consultplan.solver import Model
from consultplan.staffing.arrays import expand_ranges, total_by
from consultplan.staffing.baselines.lots import beyond_thresholds, lots_at_mean
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import HourPool, StaffingPlan


class CoverNeeds(NamedTuple):
    """Work to cover. Needs of one lane that fall in one period share their staff."""

    package: np.ndarray
    lane: np.ndarray
    hours: np.ndarray
    """By need and case, where a case is a price tier in a scenario."""
    rate: np.ndarray
    """By need and case: the cost of an hour left uncovered. Equal along a lane."""


def mean_needs(problem: Problem) -> CoverNeeds:
    """The needs of the expected value problem, with a lane for each skill and rate.

    With nothing random, it does not matter which of two equally dear lots goes short.
    """
    lots = lots_at_mean(problem.bill)
    lane = _groups(problem.packages.skill[lots.package], lots.rate)
    return CoverNeeds(lots.package, lane, lots.hours[:, None], lots.rate[:, None])


def sampled_needs(problem: Problem, sizes: np.ndarray) -> CoverNeeds:
    """The needs of the sample average problem, given sizes by package and scenario.

    A project runs one step at a time, so no two packages of a lane ever meet.
    """
    packages, extra_rate, scenarios = problem.packages, problem.bill.extra_rate, sizes.shape[1]
    twin = _place_in_group(_groups(packages.step, packages.skill))
    lane = _groups(problem.steps.project[packages.step], packages.skill, twin, extra_rate)
    rate = np.repeat(extra_rate / scenarios, scenarios, axis=1)
    hours = beyond_thresholds(problem.bill, sizes).reshape(rate.shape)
    return CoverNeeds(np.arange(lane.size), lane, hours, rate)


class EquivalentMilp:
    """The deterministic equivalent: schedule, staffing and outside help in one `model`."""

    def __init__(self, problem: Problem, needs: CoverNeeds, name: str) -> None:
        self.problem, self.needs, self.model = problem, needs, Model(name)
        steps = problem.steps
        self._width = steps.latest - steps.earliest + 1
        self._first_slot = np.cumsum(self._width) - self._width
        self._add_schedule()
        self._add_order()
        self._add_links()
        self._add_shortfall()
        self._add_staffing()

    def _add_schedule(self) -> None:
        """A slot is a step in one of its periods. Each step takes exactly one."""
        self._slot_step, self._slot_period = expand_ranges(self.problem.steps.earliest, self._width)
        late = self.problem.timing.at(self._slot_step, self._slot_period)
        self._taken = self.model.binaries("taken", self._slot_step.size, late)
        once = self.model.rows("once", self._width.size, "==", 1.0)
        self.model.add(once[self._slot_step], self._taken)

    def _add_order(self) -> None:
        """A step is done by period t only if the one before it was done by t − 1."""
        steps, step, period = self.problem.steps, self._slot_step, self._slot_period
        follows = np.diff(steps.project, prepend=-1) == 0
        binding = np.flatnonzero(follows[step] & (period < steps.latest[step]))
        step, period = step[binding], period[binding]
        rows = self.model.rows("in_order", binding.size, "<=", 0.0)
        self.model.row_low[rows[~steps.may_pause[steps.project[step]]]] = 0.0
        for lag, sign in ((0, 1.0), (1, -1.0)):
            before = step - lag
            slots = np.clip(period - lag - steps.earliest[before] + 1, 0, self._width[before])
            row, slot = expand_ranges(self._first_slot[before], slots)
            self.model.add(rows[row], self._taken[slot], sign)

    def _add_links(self) -> None:
        steps = self.problem.steps
        links = self.problem.links.rows(steps.earliest, steps.latest)
        rows = self.model.rows("link", links.limit.size, "<=", links.limit)
        slot = self._first_slot[links.step] + links.period - steps.earliest[links.step]
        self.model.add(rows[links.row], self._taken[slot], links.weight)

    def _add_shortfall(self) -> None:
        """A post is a lane in a period. In every case, staff and outside help cover its need."""
        model, needs = self.model, self.needs
        step = self.problem.packages.step[needs.package]
        self._need, self._slot = expand_ranges(self._first_slot[step], self._width[step])
        self._post = _groups(needs.lane[self._need], self._slot_period[self._slot])
        self._post_entry = np.unique(self._post, return_index=True)[1]
        self._work = model.variables("work", self._post_entry.size)
        rate, hours = needs.rate[self._need[self._post_entry]], needs.hours[self._need]
        at_stake = (rate > 0) & (total_by(self._post, hours, len(rate)) > 0)
        post, rows = np.nonzero(at_stake)[0], np.full(rate.shape, -1)
        rows[at_stake] = model.rows("covered", post.size, ">=", 0.0)
        model.add(rows[at_stake], model.variables("outside", post.size, cost=rate[at_stake]))
        model.add(rows[at_stake], self._work[post])
        entry, case = np.nonzero(at_stake[self._post] & (hours > 0))
        taken = self._taken[self._slot[entry]]
        model.add(rows[self._post[entry], case], taken, -hours[entry, case])

    def _add_staffing(self) -> None:
        model, staff, entry = self.model, self.problem.staff, self._post_entry
        self._supply = add_supply(model, staff.efficiency, staff.capacity)
        pools = model.rows("pool", (staff.efficiency.shape[1], self.problem.periods), ">=", 0.0)
        self._supply.deliver(model, pools)
        skill = self.problem.packages.skill[self.needs.package[self._need[entry]]]
        model.add(pools[skill, self._slot_period[self._slot[entry]]], self._work, -1.0)

    def schedule(self, values: np.ndarray) -> np.ndarray:
        """The period of each step in a solution."""
        return self._slot_period[values[self._taken] > 0.5]

    def plan(self, values: np.ndarray) -> StaffingPlan:
        """For sampled needs, where a post serves one package at most."""
        chosen = values[self._taken[self._slot]] > 0.5
        # Hours beyond a package's greatest size cost the model nothing, but they help nobody.
        work = np.minimum(values[self._work[self._post[chosen]]], self.problem.bill.ceiling)
        pool = HourPool.of_abilities(self.problem, values[self._supply.hours])
        return StaffingPlan.share_out(self.problem, self.schedule(values), work, pool)


def _groups(*keys: np.ndarray) -> np.ndarray:
    """Rows that agree in every key get the same number."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def _place_in_group(group: np.ndarray) -> np.ndarray:
    order = np.argsort(group, kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(order.size) - np.searchsorted(group[order], group[order])
    return place
