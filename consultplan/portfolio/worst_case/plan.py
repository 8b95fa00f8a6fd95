"""A schedule split into the groups that bad luck hits independently."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

from consultplan.portfolio.input.problem import Event, LuckStory, Problem, Starts, reach
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.portfolio.worst_case.group import ReplanGroup


@dataclass(frozen=True, eq=False)
class PortfolioPlan:
    """A schedule, with the means to work out what any story does to it."""

    problem: Problem
    starts: Starts
    groups: tuple[ReplanGroup, ...]
    """Smallest first."""

    @cached_property
    def npv(self) -> float:
        """The net present value if nothing goes wrong."""
        return self.problem.npv(self.starts)

    @cached_property
    def weighted_npv(self) -> float:
        """The same, with each open deal counted at its chance of being won."""
        return self.problem.weighted_npv(self.starts) if self.problem.deals else self.npv

    @cached_property
    def _group_of(self) -> dict[int, ReplanGroup]:
        return {j: group for group in self.groups for j in group.starts}

    @cached_property
    def backups(self) -> frozenset[int]:
        """The loss-makers that the schedule could do without, if nothing went wrong."""
        problem, kept = self.problem, dict(self.starts)
        for j in sorted(
            kept.keys() - problem.mandatory, key=lambda j: (-kept[j], problem.margins[j], j)
        ):
            if problem.value(j, kept[j]) <= 0 and not _relied_on(problem, kept, j):
                del kept[j]
        return frozenset(self.starts.keys() - kept.keys())

    def split(self, story: LuckStory) -> dict[ReplanGroup, LuckStory]:
        """The part of a story that falls on each group."""
        parts: dict[ReplanGroup, list[Event]] = {}
        for event in story:
            if event.project in self._group_of:
                parts.setdefault(self._group_of[event.project], []).append(event)
        return {group: tuple(events) for group, events in parts.items()}

    def value_after(self, story: LuckStory) -> float:
        """The realised NPV, once the story has happened and every response has been made."""
        return self.npv - sum(group.loss(part) for group, part in self.split(story).items())


class PlanMaker:
    """Makes plans. Similar plans share their unchanged groups, and all that is known of them."""

    def __init__(self, scheduler: Scheduler, replan_all: bool = False) -> None:
        self.scheduler = scheduler
        self.problem = scheduler.problem
        self._replan_all = replan_all
        self._group = lru_cache(maxsize=4096)(lambda starts: ReplanGroup(scheduler, dict(starts)))

    def plan(self, starts: Starts) -> PortfolioPlan:
        """Split a schedule into its groups, reusing those seen before."""
        self.scheduler.meter.spent += 3 * len(starts)
        parts = [sorted(starts)] if self._replan_all and starts else _joined(self.problem, starts)
        groups = [self._group(tuple((j, starts[j]) for j in part)) for part in parts]
        groups.sort(key=lambda group: len(group.starts))
        return PortfolioPlan(self.problem, dict(sorted(starts.items())), tuple(groups))


def _relied_on(problem: Problem, starts: Starts, j: int) -> bool:
    return any(
        not any(i != j and i in starts and problem.end(i, starts[i]) <= starts[k] for i in clause)
        for k in problem.dependants[j]
        if starts.get(k, -1) >= 0
        for clause in problem.needs[k]
    )


def _joined(problem: Problem, selected: Starts) -> Iterator[list[int]]:
    """The selected projects, in sets joined by links or by a shared limit."""

    def linked(j: int) -> Iterator[int]:
        around = chain(problem.dependants[j], problem.clashes[j], *problem.needs[j])
        return (k for k in around if k in selected)

    seen: set[int] = set()
    sharing = [j for j in selected if j in problem.limits.users]
    for seed in [sharing, *([j] for j in sorted(selected))]:
        if seed and seed[0] not in seen:
            group = reach(seed, linked)
            seen |= group
            yield sorted(group)
