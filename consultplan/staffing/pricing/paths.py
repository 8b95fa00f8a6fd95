"""The ways in which projects can run through their windows, searched by dynamic programme.

A *block* is what moves as one: a step, or the whole of a project that may not pause. A *choice*
gives a block a delay, in periods after its project's earliest start. Delays never fall along a
project, which is the rule that steps stay in order. Costs of choices are (blocks, delays) arrays.
"""

from functools import cached_property

import numpy as np

from consultplan.staffing.arrays import expand_ranges, total_by
from consultplan.staffing.input.links import LinkRows
from consultplan.staffing.input.problem import Problem


class Paths:
    """Every allowed path of every project, and shortest paths among them, links aside.

    A project's *rank* is its place in `projects`, longest first. Blocks are numbered level by
    level: every project's first block, then every second, so each level is one slice.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        steps, projects = problem.steps, np.flatnonzero(problem.steps.count)
        length = np.where(steps.may_pause, steps.count, 1)[projects]
        order = np.argsort(-length, kind="stable")
        self.projects, self._length = projects[order], length[order]
        sizes = np.cumsum(np.bincount(length, minlength=2)[::-1])[::-1][1:]
        self._level = np.r_[0, np.cumsum(sizes)]
        self._levels = [
            (slice(before, before + size), slice(start, start + size))
            for before, start, size in zip(self._level, self._level[1:], sizes[1:], strict=False)
        ]
        self.tails = self._level[self._length - 1] + np.arange(projects.size)
        self._place_steps()
        self._list_slots()

    def _place_steps(self) -> None:
        steps = self.problem.steps
        rank, self.steps = expand_ranges(steps.head[self.projects], steps.count[self.projects])
        head = steps.head[self.projects][rank]
        position = self.steps - head
        self.step_block = self._level[position * steps.may_pause[self.projects][rank]] + rank
        self.undelayed = steps.earliest[head] + position
        self.block_rank = np.zeros(self._level[-1], dtype=int)
        self.block_rank[self.step_block] = rank

    def _list_slots(self) -> None:
        """A *slot* is a step in one of its periods; an *entry* is a package in one of them."""
        steps, packages = self.problem.steps, self.problem.packages
        earliest = steps.earliest[self.steps]
        place, self.slot_period = expand_ranges(earliest, steps.latest[self.steps] - earliest + 1)
        delay = self.slot_period - self.undelayed[place]
        self.shape = (self.block_rank.size, int(delay.max(initial=0)) + 1)
        self.slot_step = self.steps[place]
        self.slot_choice = self.step_block[place] * self.shape[1] + delay
        self.allowed = np.zeros(self.shape, dtype=bool)
        self.allowed.flat[self.slot_choice] = True
        self.entry_slot, self.entry_package = packages.of_steps(self.slot_step)
        self.entry_choice = self.slot_choice[self.entry_slot]
        skill, period = packages.skill[self.entry_package], self.slot_period[self.entry_slot]
        self.entry_cell = skill * self.problem.periods + period

    @cached_property
    def timing(self) -> np.ndarray:
        """What each choice costs by its dates alone; infinite if it is not allowed."""
        by_slot = self.problem.timing.at(self.slot_step, self.slot_period)
        return self.sums(self.slot_choice, by_slot)

    @cached_property
    def link_rows(self) -> tuple[LinkRows, np.ndarray]:
        """The links as linear rows, and the choice that each of their terms stands for."""
        steps = self.problem.steps
        rows = self.problem.links.rows(steps.earliest, steps.latest)
        place = np.argsort(self.steps)[rows.step]
        return rows, self.step_block[place] * self.shape[1] + rows.period - self.undelayed[place]

    @cached_property
    def _barred(self) -> np.ndarray:
        return np.where(self.allowed, 0.0, np.inf)

    @cached_property
    def has_work(self) -> np.ndarray:
        """Whether each block holds a package; moving the others changes nothing."""
        return np.bincount(self.entry_choice // self.shape[1], minlength=self.shape[0]) > 0

    @cached_property
    def movable(self) -> np.ndarray:
        """The ranks of the projects that have work and a choice of when to do it."""
        return np.unique(self.block_rank[self.has_work & (self.allowed.sum(axis=1) > 1)])

    def sums(self, choices: np.ndarray, values: np.ndarray) -> np.ndarray:
        """By choice: the sum of its slots' or entries' values; infinite if it is not allowed."""
        return total_by(choices, values, self.allowed.size).reshape(self.shape) + self._barred

    def costs(self, values: np.ndarray, tolls: np.ndarray | None = None) -> np.ndarray:
        """By choice: its entries' values, its timing, and any `tolls` on the rows of links."""
        cost = total_by(self.entry_choice, values, self.allowed.size)
        if tolls is not None and tolls.size:
            rows, choice = self.link_rows
            cost += total_by(choice, rows.weight * tolls[rows.row], cost.size)
        return cost.reshape(self.shape) + self.timing

    def delays_of(self, period: np.ndarray) -> np.ndarray:
        """The delay of each block under a schedule."""
        delays = np.zeros(self.shape[0], dtype=int)
        delays[self.step_block] = period[self.steps] - self.undelayed
        return delays

    def periods_of(self, delays: np.ndarray) -> np.ndarray:
        """The schedule in which the blocks have these delays."""
        period = self.problem.steps.earliest.copy()
        period[self.steps] = self.undelayed + delays[self.step_block]
        return period

    def blocks_of(self, rank: int) -> np.ndarray:
        """The blocks of the project with this rank, in order."""
        return self._level[: self._length[rank]] + rank

    def neighbours(self) -> tuple[np.ndarray, np.ndarray]:
        """Each block that has a successor, and that successor."""
        later = np.arange(self._level[1], self.shape[0])
        level = np.searchsorted(self._level, later, side="right") - 1
        return self._level[level - 1] + self.block_rank[later], later

    def cheapest(self, cost: np.ndarray) -> np.ndarray:
        """The delays along each project's cheapest path; the earliest of equals."""
        reach = self._forward(cost, np.minimum)
        delays = reach.argmin(axis=1)
        for before, after in reversed(self._levels):
            fits = np.arange(self.shape[1]) <= delays[after, None]
            delays[before] = np.where(fits, reach[before], np.inf).argmin(axis=1)
        return delays

    def through(self, cost: np.ndarray) -> np.ndarray:
        """For each choice, the cost of its project's cheapest path that takes it."""
        return self._forward(cost, np.minimum) + self._backward(cost, np.minimum)

    def least(self, cost: np.ndarray) -> np.ndarray:
        """The cost of each project's cheapest path."""
        return self._forward(cost, np.minimum)[self.tails].min(axis=1)

    def softmin(self, cost: np.ndarray, softness: float) -> tuple[float, np.ndarray]:
        """A smooth stand-in for the total of `least`, and its slope: each choice's share."""
        weight = cost / -softness
        reach = self._forward(weight, np.logaddexp)
        whole = np.logaddexp.reduce(reach[self.tails], axis=1)
        share = reach + self._backward(weight, np.logaddexp) - whole[self.block_rank, None]
        return -softness * float(whole.sum()), np.exp(np.clip(share, -60.0, 0.0))

    def _forward(self, cost: np.ndarray, best: np.ufunc) -> np.ndarray:
        reach = cost.copy()
        for before, after in self._levels:
            reach[after] += best.accumulate(reach[before], axis=1)
        return reach

    def _backward(self, cost: np.ndarray, best: np.ufunc) -> np.ndarray:
        rest, mirrored = np.zeros(self.shape), cost[:, ::-1]
        for before, after in reversed(self._levels):
            rest[before] = best.accumulate(rest[after] + mirrored[after], axis=1)
        return rest[:, ::-1]


def cheapest_path(cost: np.ndarray) -> np.ndarray:
    """`Paths.cheapest` for one project's (blocks, delays) costs, at a fraction of the overhead."""
    reach = cost.copy()
    for block in range(1, len(reach)):
        reach[block] += np.minimum.accumulate(reach[block - 1])
    delays, delay = [], reach.shape[1]
    for row in reach[::-1]:
        delay = int(row[: delay + 1].argmin())
        delays.append(delay)
    return np.array(delays[::-1])
