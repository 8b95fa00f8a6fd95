"""The checked input. Times count from 0: a project that starts in period 1 begins at time 0."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple

from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.limits import SharedLimits

NEVER = 10**6
"""The start of a project that is left out. Being later than any time, it needs no special case."""

MONEY_STEPS = 10**11
"""All the projects together are worth at most this many steps of money."""

Starts = Mapping[int, int]
"""A schedule: when each selected project begins, by its position in `Problem.projects`."""

EventKind = Literal["fail", "delay", "delay_fail"]


class Event(NamedTuple):
    """One project's bad luck."""

    project: int
    kind: EventKind


LuckStory = tuple[Event, ...]
"""Bad luck on several projects, at most one event each, sorted by project."""


@dataclass(frozen=True, slots=True)
class PortfolioProject:
    """A candidate, which may begin at any time from `first` to `last`."""

    name: str
    cost: float
    revenue: float
    duration: int
    first: int
    last: int
    overrun_cost: float = 0.0
    overrun_duration: int = 0
    p_fail: float = 0.0
    p_delay: float = 0.0
    p_fail_after_delay: float = 0.0
    mandatory: bool = False
    lost: bool = False
    """Taken out by `--lose`, which leaves its window empty."""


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

    @cached_property
    def horizon(self) -> int:
        """The number of periods. Revenue that comes later is lost."""
        return self.calendar.periods

    def value(self, j: int, start: int, delayed: bool = False, failed: bool = False) -> float:
        """What a project adds to the NPV. Money that moved before the calendar is not counted."""
        project = self.projects[j]
        end = self.end(j, start, delayed)
        paid = (project.cost if start >= 0 else 0.0) + (project.overrun_cost if delayed else 0.0)
        earns = not failed and 0 < end <= self.horizon
        earned = project.revenue * self.discount**end if earns else 0.0
        return earned - paid * self.discount ** max(start, 0)

    def end(self, j: int, start: int, delayed: bool = False) -> int:
        """The time at which project `j` ends, if it begins at `start`."""
        project = self.projects[j]
        return start + project.duration + (project.overrun_duration if delayed else 0)

    def npv(self, starts: Starts) -> float:
        """A schedule's net present value if nothing goes wrong."""
        return sum((self.value(j, start) for j, start in starts.items()), 0.0)

    @cached_property
    def margins(self) -> tuple[float, ...]:
        """Each project's value if it began at once; at time t it is worth `discount**t` of it."""
        return tuple(p.revenue * self.discount**p.duration - p.cost for p in self.projects)

    def money_steps(self, j: int, start: int) -> int:
        """A project's value in whole steps, so that equal sums tie exactly."""
        return round(self.margins[j] / self.money_step * self.discount**start)

    @cached_property
    def money_step(self) -> float:
        """A power of ten, so that decimal amounts are counted without error."""
        total = sum(abs(margin) for margin in self.margins) or 1.0
        return float(10.0 ** math.ceil(math.log10(total / MONEY_STEPS)))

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
