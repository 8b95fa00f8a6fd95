"""Every schedule of a few projects at once, as a shortest path through the periods.

A node says how many steps each project has done. An arc says which of them work in one period, and
costs the highest price cut known for that work, plus any lateness. So the shortest path is a
lower bound.
"""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.steps import Steps

NO_STEP = -1
MOST_PROJECTS = 60  # Arcs multiply with projects, so a larger firm is spared counting them.


class _Ways(NamedTuple):
    """What one project can do in one period. States count from its least possible progress."""

    before: np.ndarray
    after: np.ndarray
    step: np.ndarray


def lattice_of(problem: Problem, most_arcs: float) -> "Lattice | None":
    """The lattice of every schedule, or None if links bind or it would pass `most_arcs`."""
    steps, ways, arcs = problem.steps, [], 0
    movable = np.unique(steps.project[steps.latest > steps.earliest])
    if movable.size > MOST_PROJECTS or problem.links.binding:
        return None
    for when in range(problem.periods):
        ways.append([_ways(steps, project, when) for project in movable.tolist()])
        if (arcs := arcs + math.prod(way.step.size for way in ways[-1])) > most_arcs:
            return None
    fixed = np.flatnonzero(~np.isin(steps.project, movable))
    layers = [
        _Layer(problem, when, options, fixed[steps.earliest[fixed] == when])
        for when, options in enumerate(ways)
    ]
    return Lattice(problem, layers)


def _ways(steps: Steps, project: int, when: int) -> _Ways:
    head, count = steps.head[project], steps.count[project]
    windows = (steps.latest[head : head + count], steps.earliest[head : head + count])
    (least, most), (next_least, next_most) = (
        [int(np.searchsorted(end, period)) for end in windows] for period in (when, when + 1)
    )
    found = [
        (done - least, done + works - next_least, head + done if works else NO_STEP)
        for done in range(least, most + 1)
        for works in (0, 1)
        if next_least <= done + works <= next_most
        and (works or steps.may_pause[project] or done in (0, count))
    ]
    return _Ways(*np.array(found).T)


def _sums(parts: list[np.ndarray], start: float) -> np.ndarray:
    """The total for every way of picking one value from each part."""
    return reduce(lambda sums, part: (part[:, None] + sums).ravel(), parts[::-1], np.array([start]))


def _nodes(states: list[np.ndarray]) -> np.ndarray:
    strides = np.cumprod([1, *(state.max() + 1 for state in states)])
    return _sums([state * stride for state, stride in zip(states, strides, strict=False)], 0)


class _Layer:
    """One period's arcs that are still in the running."""

    def __init__(self, problem: Problem, when: int, ways: list[_Ways], fixed: np.ndarray) -> None:
        self.staff, self.when, self.ways = problem.staff, when, ways
        self.source = _nodes([way.before for way in ways])
        self.target = _nodes([way.after for way in ways])
        self.nodes = int(self.source.max()) + 1, int(self.target.max()) + 1
        steps = np.concatenate([*(way.step for way in ways), fixed])
        self._splits, self._steps = np.cumsum([way.step.size for way in ways]), steps.size
        self._timing = problem.timing.at(steps, np.full_like(steps, when)) * (steps != NO_STEP)
        self.arc = np.arange(self.source.size)
        self.cost = self._by_arc(self._timing)
        self._owner, packages = problem.packages.of_steps(steps)
        self._bill, self._skill = problem.bill.take(packages), problem.packages.skill[packages]
        self._seen: set[bytes] = set()

    def cut(self, prices: np.ndarray) -> bool:
        """Raise costs to what these prices prove, and say whether the prices are new."""
        if prices.tobytes() in self._seen or not self._skill.size:
            return False
        self._seen.add(prices.tobytes())
        values = total_by(self._owner, self._bill.value(prices[self._skill]), self._steps)
        cost = self._by_arc(values + self._timing, self.staff.earnings(prices, self.when))
        np.maximum(self.cost, cost, out=self.cost)
        return True

    def _by_arc(self, by_step: np.ndarray, less: float = 0.0) -> np.ndarray:
        *by_way, fixed = np.split(by_step, self._splits)
        return _sums(by_way, fixed.sum() - less).take(self.arc)

    def keep(self, arcs: np.ndarray) -> None:
        self.arc, self.cost = self.arc[arcs], self.cost[arcs]
        self.source, self.target = self.source[arcs], self.target[arcs]

    def steps_of(self, place: int) -> list[int]:
        picks = np.unravel_index(self.arc[place], [way.step.size for way in self.ways])
        steps = (int(way.step[pick]) for way, pick in zip(self.ways, picks, strict=True))
        return [step for step in steps if step != NO_STEP]


class Lattice:
    """The layered graph, one layer a period. Cuts raise its costs, and searches prune it."""

    def __init__(self, problem: Problem, layers: list[_Layer]) -> None:
        self.problem, self.layers = problem, layers

    @property
    def arcs(self) -> int:
        """How many arcs have not been pruned."""
        return sum(layer.arc.size for layer in self.layers)

    def cut(self, prices: np.ndarray) -> bool:
        """Raise arc costs to what these prices (by skill and period) prove; say if any were new."""
        return sum(layer.cut(prices[:, layer.when]) for layer in self.layers) > 0

    def shortest(self, ceiling: float) -> tuple[float, np.ndarray]:
        """The bound and its schedule. Arcs on no path within `ceiling` are dropped for good."""
        reach, so_far = np.zeros(1), []
        for layer in self.layers:
            so_far.append(reach[layer.source] + layer.cost)
            reach = np.full(layer.nodes[1], np.inf)
            np.minimum.at(reach, layer.target, so_far[-1])
        bound, period = float(reach[0]), self.problem.steps.earliest.copy()
        rest, node = np.zeros(1), 0
        for layer, reached in zip(self.layers[::-1], so_far[::-1], strict=True):
            place = int(np.where(layer.target == node, reached, np.inf).argmin())
            period[layer.steps_of(place)], node = layer.when, layer.source[place]
            layer.keep(reached + rest[layer.target] <= max(ceiling, bound) * (1 + 1e-9))
            onward, rest = layer.cost + rest[layer.target], np.full(layer.nodes[0], np.inf)
            np.minimum.at(rest, layer.source, onward)
        return bound, period
