"""A scheduling question: the projects still open at some moment, their windows and their links."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.problem import NEVER, Problem, Starts


class Precedence(NamedTuple):
    """`project` waits for one of `providers` to end, or for the time `ready`."""

    project: int
    providers: tuple[int, ...]
    ready: int

    @property
    def scope(self) -> tuple[int, ...]:
        """The projects whose starts decide whether the rule is kept."""
        return (self.project, *self.providers)


class Clash(NamedTuple):
    """Two projects that never run at the same time."""

    project: int
    other: int

    @property
    def scope(self) -> tuple[int, ...]:
        """The projects whose starts decide whether the rule is kept."""
        return (self.project, self.other)


LinkRule = Precedence | Clash


@dataclass
class Choices:
    """A scheduling question about the projects that have not begun.

    The best answer keeps the most of `wanted`, then has the greatest NPV, then the fewest
    changes from `previous`, then the earliest starts.
    """

    problem: Problem
    begun: Starts
    previous: Starts
    wanted: Collection[int]
    durations: Sequence[int]
    first: dict[int, int] = field(default_factory=dict)
    needs: list[Precedence] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)

    def last(self, j: int) -> int:
        """The latest start from which project `j` still ends by the horizon."""
        return min(self.problem.projects[j].last, self.problem.deadlines[j] - self.durations[j])

    @property
    def size(self) -> int:
        """How many starts there are to choose from, over all the open projects."""
        return sum(self.last(j) - first + 1 for j, first in self.first.items())

    @property
    def rules(self) -> list[LinkRule]:
        """Every link that still binds the open projects."""
        return [*self.needs, *self.clashes]

    def only(self, projects: Sequence[int], rules: Sequence[LinkRule]) -> Choices:
        """The question about these projects alone, under these rules and no limits."""
        return replace(
            self,
            problem=self.problem.without_limits,
            begun={},
            first={j: self.first[j] for j in projects},
            needs=[rule for rule in rules if isinstance(rule, Precedence)],
            clashes=[rule for rule in rules if isinstance(rule, Clash)],
        )

    def rank(self, starts: Starts) -> tuple[int, float, int, int]:
        """The better of two answers has the lower rank."""
        problem, chosen = self.problem, [j for j in starts if j in self.first]
        return (
            -sum(j in self.wanted for j in chosen),
            -sum(problem.money_steps.item(j, starts[j]) for j in chosen),
            sum(starts.get(j) != self.previous.get(j) for j in self.first),
            sum(starts[j] - problem.horizon for j in chosen),
        )

    @property
    def key(self) -> object:
        """A cache key, equal for two questions that have the same answer."""
        open_ = [
            (j, first, self.durations[j], self.previous.get(j), j in self.wanted)
            for j, first in self.first.items()
        ]
        return frozenset(self.begun.items()), tuple(self.needs), *open_

    @property
    def may_tie(self) -> bool:
        """Whether two schedules may have equal NPV, so that the later criteria need solving.

        Short of coincidence, discounting leaves ties only where margins are equal or 0.
        """
        margins = {0.0, *(round(self.problem.values.item(j, 0), 9) for j in self.first)}
        return self.problem.discount == 1 or len(margins) <= len(self.first)

    def open(
        self,
        waiting: Sequence[int],
        now: int,
        ends: Mapping[int, int],
        failed: Collection[int],
        clauses: Sequence[Sequence[Clause]],
    ) -> Choices:
        """Find the windows and rules of `waiting`, given when the begun projects end."""
        ready = {j: end for j, end in ends.items() if j not in failed}
        # One pass is enough when prerequisites come first; loops and added links need more.
        one_pass = bool(self.problem.ranks) and clauses is self.problem.needs
        while self._find_earliest(waiting, now, ends, ready, clauses) and not one_pass:
            pass
        for j, first in self.first.items():
            for clause in clauses[j]:
                self._add_need(j, first, clause, ready)
            for other in self.problem.clashes[j]:
                if other > j and other in self.first:
                    self.clashes.append(Clash(j, other))
        return self

    def _find_earliest(
        self,
        waiting: Sequence[int],
        now: int,
        ends: Mapping[int, int],
        ready: dict[int, int],
        clauses: Sequence[Sequence[Clause]],
    ) -> bool:
        """Lower each project's earliest start; say whether any fell. The hottest loop we have."""
        problem = self.problem
        projects, clashes, deadlines = problem.projects, problem.clashes, problem.deadlines
        fell = False
        for j in waiting:
            project = projects[j]
            first = now if now > project.first else project.first
            for other in clashes[j]:
                if other in ends and ends[other] > first:
                    first = ends[other]
            for clause in clauses[j]:
                soonest = NEVER
                for provider in clause:
                    if provider in ready and ready[provider] < soonest:
                        soonest = ready[provider]
                if soonest > first:
                    first = soonest
            end = first + self.durations[j]
            if first <= project.last and end <= deadlines[j] and end < ready.get(j, NEVER):
                self.first[j], ready[j], fell = first, end, True
        return fell

    def _add_need(self, j: int, first: int, clause: Clause, ready: Mapping[int, int]) -> None:
        sure = NEVER
        for provider in clause:
            if provider in self.begun and ready.get(provider, NEVER) < sure:
                sure = ready[provider]
        if sure > first:
            sooner = [i for i in clause if i in self.first and ready[i] < sure]
            self.needs.append(Precedence(j, tuple(sooner), sure))
