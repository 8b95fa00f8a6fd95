"""The checked input. Times count from 0: a project that starts in period 1 begins at time 0."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple

import numpy as np

from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.limits import SharedLimits
from consultplan.portfolio.input.project import PortfolioProject

NEVER = 10**6
"""The start of a project that is left out. Being later than any time, it needs no special case."""

MONEY_STEPS = 10**11
"""All the projects together are worth at most this many steps of money."""

Starts = Mapping[int, int]
"""A schedule: when each selected project begins, by its position in `Problem.projects`."""

EventKind = Literal["fail", "delay", "delay_fail", "lost"]


class Event(NamedTuple):
    """One project's bad luck."""

    project: int
    kind: EventKind


LuckStory = tuple[Event, ...]
"""Bad luck on several projects, at most one event each, sorted by project."""


@dataclass(frozen=True)
class Problem:
    """The candidates, the links between them and the limits they share."""

    projects: tuple[PortfolioProject, ...]
    needs: tuple[tuple[Clause, ...], ...]
    clashes: tuple[tuple[int, ...], ...]
    calendar: Calendar
    discount: float
    limits: SharedLimits
    what_if: LuckStory = ()
    """A story that the user wants replayed."""
    hedge: np.ndarray | None = field(default=None, compare=False)
    """[project, start]: what schedulers take off `values`, to steer them away from risk."""

    @cached_property
    def horizon(self) -> int:
        """The number of periods: the calendar's, or more if some project may run on past it."""
        ends = [self.end(j, p.last, True) for j, p in enumerate(self.projects) if p.runs_on]
        return max([self.calendar.periods, *ends])

    @cached_property
    def deadlines(self) -> tuple[int, ...]:
        """The time by which each project must be planned to end. Later revenue is lost."""
        return tuple(self.horizon if p.runs_on else self.calendar.periods for p in self.projects)

    def value(self, j: int, start: int, delayed: bool = False, failed: bool = False) -> float:
        """What a project adds to the NPV. Money that moved before the calendar is not counted."""
        project = self.projects[j]
        end = self.end(j, start, delayed)
        paid = (project.cost if start >= 0 else 0.0) + (project.overrun_cost if delayed else 0.0)
        earns = not failed and 0 < end <= self.deadlines[j]
        earned = project.revenue * self.discount**end if earns else 0.0
        return earned - self.late_cost(j, start, delayed) - paid * self.discount ** max(start, 0)

    def late_cost(self, j: int, start: int, delayed: bool = False) -> float:
        """What a project's lateness takes off the NPV."""
        project, end = self.projects[j], self.end(j, start, delayed)
        if end <= project.due or end <= 0:
            return 0.0
        return project.late_cost * (end - project.due) * self.discount**end

    def end(self, j: int, start: int, delayed: bool = False) -> int:
        """The time at which project `j` ends, if it begins at `start`."""
        project = self.projects[j]
        return start + project.duration + (project.overrun_duration if delayed else 0)

    def npv(self, starts: Starts) -> float:
        """A schedule's net present value if nothing goes wrong."""
        return sum((self.value(j, start) for j, start in starts.items()), 0.0)

    def weighted_npv(self, starts: Starts) -> float:
        """A schedule's NPV with each open deal counted at its chance of being won."""
        return sum((self.projects[j].win * self.value(j, s) for j, s in starts.items()), 0.0)

    @cached_property
    def values(self) -> np.ndarray:
        """[project, start]: what the schedulers maximise, for starts from time 0 on."""
        fading = np.array([self.discount**start for start in range(self.horizon)])
        margins = [p.revenue * self.discount**p.duration - p.cost for p in self.projects]
        values = np.outer(margins, fading)
        for j, project in enumerate(self.projects):
            if project.late_cost:
                values[j] -= [self.late_cost(j, start) for start in range(self.horizon)]
        return values if self.hedge is None else values - self.hedge

    @cached_property
    def best_from(self) -> np.ndarray:
        """[project, time]: its greatest value at any start from then on; -inf past its window."""
        last = np.array([project.last for project in self.projects])[:, None]
        values = np.where(np.arange(self.horizon) <= last, self.values, -np.inf)
        return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def margins(self) -> tuple[float, ...]:
        """Each project's value at its earliest start; 0 for one that is under way or out."""
        return tuple(
            self.values.item(j, p.first) if 0 <= p.first <= p.last else 0.0
            for j, p in enumerate(self.projects)
        )

    @cached_property
    def swings(self) -> tuple[float, ...]:
        """The most that moving, adding or dropping each project can change the NPV."""
        windows = (self.values[j, max(p.first, 0) : max(p.last + 1, 0)] for j, p in self.numbered)
        return tuple(float(own.max(initial=0.0) - own.min(initial=0.0)) for own in windows)

    @cached_property
    def money_steps(self) -> np.ndarray:
        """`values` in whole steps of a power of ten, so that equal sums tie exactly."""
        step = 10.0 ** math.ceil(math.log10((sum(self.swings) or 1.0) / MONEY_STEPS))
        return np.round(self.values / step)

    @property
    def numbered(self) -> Iterable[tuple[int, PortfolioProject]]:
        """Each project with its position."""
        return enumerate(self.projects)

    @cached_property
    def deals(self) -> frozenset[int]:
        """The projects that may yet be lost."""
        return frozenset(j for j, p in self.numbered if p.win < 1 and 0 <= p.first <= p.last)

    @cached_property
    def linked(self) -> bool:
        """Whether any project waits for, or excludes, another."""
        return any(self.needs) or any(self.clashes)

    @cached_property
    def without_limits(self) -> "Problem":
        """The same problem with unlimited money and staff."""
        return replace(self, limits=SharedLimits(self.limits.costs))

    @cached_property
    def durations(self) -> tuple[int, ...]:
        """Each project's planned length, in periods."""
        return tuple(project.duration for project in self.projects)

    @cached_property
    def mandatory(self) -> frozenset[int]:
        """The projects that every portfolio must hold."""
        return frozenset(j for j, project in enumerate(self.projects) if project.mandatory)

    @cached_property
    def under_way(self) -> dict[int, int]:
        """The projects that began before the calendar."""
        return {j: project.first for j, project in enumerate(self.projects) if project.first < 0}

    @cached_property
    def dependants(self) -> tuple[tuple[int, ...], ...]:
        """For each project, those that name it as a prerequisite or as an alternative."""
        found: list[dict[int, None]] = [{} for _ in self.projects]
        for j, clauses in enumerate(self.needs):
            for clause in clauses:
                for provider in clause:
                    found[provider][j] = None
        return tuple(tuple(projects) for projects in found)

    @cached_property
    def ranks(self) -> dict[int, int]:
        """An order with prerequisites first; empty when alternatives form a loop."""
        graph = {j: set().union(*clauses) for j, clauses in enumerate(self.needs)}
        try:
            return {j: rank for rank, j in enumerate(TopologicalSorter(graph).static_order())}
        except CycleError:
            return {}

    def in_order(self, projects: Iterable[int]) -> tuple[int, ...]:
        """These projects with prerequisites first, or as listed if alternatives form a loop."""
        return tuple(sorted(projects, key=lambda j: self.ranks.get(j, j)))


def reach(projects: Iterable[int], linked: Callable[[int], Iterable[int]]) -> set[int]:
    """The projects, and all that can be reached from them by following `linked`."""
    reached = set(projects)
    queue = list(reached)
    for j in queue:
        for k in linked(j):
            if k not in reached:
                reached.add(k)
                queue.append(k)
    return reached
