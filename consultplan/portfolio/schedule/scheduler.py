"""The best schedule, by the cheapest method that proves it.

First the link relaxation, which is the answer if it keeps the limits. Then a short best-first
branch and bound on who gives way at a broken limit. Last the MILP, from a list schedule.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.limits import Breach
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.input.staff import over
from consultplan.portfolio.schedule.link_relaxation import Barred, ComponentTooLarge, LinkRelaxation
from consultplan.portfolio.schedule.milp import Optimiser, solve_schedule
from consultplan.portfolio.schedule.serial_generation import SerialGenerator
from consultplan.solver import WorkBudget

MAX_CACHED_ROUGH = 2_000
"""Caps the memory of cached rough schedules, which are cheap to make again."""
MAX_TRIES = 120
"""Changes of order tried on a list schedule, to give the solver a better start."""
MAX_BRANCHES = 150
"""Past this many, the solver is the quicker way to share out a limit."""


@dataclass(eq=False)
class Scheduler:
    """Answers the scheduling questions of one problem, and caches the costly answers."""

    problem: Problem
    allowance: WorkBudget
    optimise: Optimiser | None = None
    """The solver, for what the shortcuts cannot prove."""
    rough: bool = False
    """Where a limit binds, settle for the first schedule that fits."""
    lists_only: bool = False
    """Take the first schedule that fits, but unlike `rough`, do seek one after all bad news."""
    guide: Starts = field(default_factory=dict)
    """A good schedule, whose order is worth trying for similar ones."""
    _costly: dict[object, tuple[Starts, bool]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.meter = self.allowance.meter
        self.relaxation = LinkRelaxation(self.problem, self.meter, self._solve_component)

    def best(self, choices: Choices) -> tuple[Starts, bool]:
        """A schedule that keeps every rule, and whether it is proven the best."""
        self.meter.spent += 10 + len(choices.begun) + 2 * len(choices.first)
        with suppress(ComponentTooLarge):
            starts = self.relaxation.best(choices, {})
            if self.problem.limits.fit(starts):
                return starts, True
        if (key := choices.key) not in self._costly:
            if self.rough and len(self._costly) > MAX_CACHED_ROUGH:
                self._costly.clear()
            self._costly[key] = self._within_limits(choices)
        return self._costly[key]

    def _within_limits(self, choices: Choices) -> tuple[Starts, bool]:
        if self.rough or self.lists_only or self.allowance.over:
            return self.quick(choices), False
        if (starts := self.without_solver(choices)) is not None:
            return starts, True
        starts = self.quick(choices)
        if self.problem.limits.users:
            tries = min(5 * len(choices.first), MAX_TRIES)
            starts = SerialGenerator(choices, self.meter).improved(starts, tries, self.allowance)
        if self.optimise is None:
            return starts, False
        answer = solve_schedule(choices, self.optimise, starts, break_ties=True)
        return answer.starts, answer.proven

    def _solve_component(self, component: Choices) -> Starts | None:
        if self.optimise is None or self.allowance.over:
            return None
        answer = solve_schedule(component, self.optimise, {}, break_ties=True)
        return answer.starts if answer.proven else None

    def quick(self, choices: Choices) -> Starts:
        """A schedule that keeps every rule, in the order of the links alone or of earlier plans."""
        try:
            hint: Starts = self.relaxation.best(choices, {})
        except ComponentTooLarge:
            hint = choices.first
        familiar = {**hint, **(choices.previous if choices.begun else self.guide)}
        orders = [[j for j in hint if j in choices.first] for _ in range(2)]
        for order, starts in zip(orders, (hint, familiar), strict=True):
            order.sort(key=lambda j: (j not in self.problem.mandatory, starts[j], j))
        serial = SerialGenerator(choices, self.meter)
        return min(map(serial.schedule, orders[: 1 + (orders[0] != orders[1])]), key=choices.rank)

    def without_solver(self, choices: Choices) -> Starts | None:
        """The best schedule by best-first branch and bound, or None if that takes too long.

        Where a limit is broken, each branch bars one of the projects that break it from that time.
        """
        ticket = count()
        queue: list[tuple[object, int, Starts, Barred]] = []
        seen: set[object] = set()
        branches: Iterator[Barred] = iter([{}])
        while len(seen) < MAX_BRANCHES and not (seen and self.allowance.over):
            for barred in branches:
                if (key := frozenset(barred.items())) not in seen:
                    seen.add(key)
                    try:
                        starts: Starts = self.relaxation.best(choices, barred)
                    except ComponentTooLarge:
                        return None
                    self.meter.spent += 20 + 4 * len(choices.first)
                    heappush(queue, (choices.rank(starts), next(ticket), starts, barred))
            if not queue:
                return None
            _, _, starts, barred = heappop(queue)
            if (breach := self.problem.limits.breach(starts)) is None:
                return starts
            branches = _give_way_branches(choices, starts, barred, breach)
        return None


def _give_way_branches(
    choices: Choices, starts: Starts, barred: Barred, breach: Breach
) -> Iterator[Barred]:
    """Of the fewest projects that break the limit, one must use less of it at that time."""
    resource, time = breach
    used = {j: resource.used(j, start, time) for j, start in starts.items()}
    total = sum(used[j] for j in choices.begun)
    for j in sorted(used.keys() - choices.begun.keys(), key=lambda j: (-used[j], j)):
        if over(total, resource.capacity[time]):
            return
        total += used[j]
        window = range(
            max(choices.first[j], time - resource.usage.shape[1]), min(choices.last(j), time) + 1
        )
        as_heavy = frozenset(t for t in window if resource.used(j, t, time) >= used[j])
        yield {**barred, j: as_heavy.union(barred.get(j, ()))}
