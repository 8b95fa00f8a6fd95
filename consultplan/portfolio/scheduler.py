"""The best schedule, by the cheapest means that proves it."""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count

from consultplan.portfolio.choices import Choices
from consultplan.portfolio.effort import Meter
from consultplan.portfolio.knots import Barred, Knots, TooTangled
from consultplan.portfolio.limits import Breach
from consultplan.portfolio.milp import Optimiser, solve_schedule
from consultplan.portfolio.problem import Problem, Starts
from consultplan.portfolio.serial import serial_schedule
from consultplan.portfolio.staff import over

MAX_BRANCHES = 300
"""Past this many, the solver is the quicker way to share out a limit."""


class Scheduler:
    """Without `optimise` it is rough: where the shortcuts fail, it places projects one by one."""

    def __init__(self, problem: Problem, meter: Meter, optimise: Optimiser | None) -> None:
        self.problem, self.meter, self.optimise = problem, meter, optimise
        self.knots = Knots(problem, meter)
        self._hard_won: dict[object, tuple[Starts, bool]] = {}

    def best(self, choices: Choices) -> tuple[Starts, bool]:
        """A schedule that keeps every rule, and whether it is proven the best."""
        self.meter.spent += 10 + len(choices.begun) + 2 * len(choices.first)
        with suppress(TooTangled):
            starts = self.knots.best(choices, {})
            if self.problem.limits.fit(starts):
                return starts, True
        if (key := choices.key) not in self._hard_won:
            self._hard_won[key] = self._the_hard_way(choices)
        return self._hard_won[key]

    def _the_hard_way(self, choices: Choices) -> tuple[Starts, bool]:
        if self.optimise is None:
            return self.quick(choices), False
        if (starts := self.without_solver(choices)) is not None:
            return starts, True
        answer = solve_schedule(choices, self.optimise, self.quick(choices), break_ties=True)
        return answer.starts, answer.proven

    def quick(self, choices: Choices) -> Starts:
        """A schedule that keeps every rule: the best under the links alone, made to fit."""
        self.meter.spent += 15 * len(choices.first)
        try:
            return serial_schedule(choices, self.knots.best(choices, {}))
        except TooTangled:
            return serial_schedule(choices, {**choices.first, **choices.previous})

    def without_solver(self, choices: Choices) -> Starts | None:
        """Best first: where a limit is broken, one of the projects that break it must give way."""
        ticket = count()
        queue: list[tuple[object, int, Starts, Barred]] = []
        seen: set[object] = set()
        branches: Iterator[Barred] = iter([{}])
        while len(seen) < MAX_BRANCHES:
            for barred in branches:
                if (key := frozenset(barred.items())) not in seen:
                    seen.add(key)
                    try:
                        starts: Starts = self.knots.best(choices, barred)
                    except TooTangled:
                        return None
                    self.meter.spent += 20 + 4 * len(choices.first)
                    heappush(queue, (choices.rank(starts), next(ticket), starts, barred))
            if not queue:
                return None
            _, _, starts, barred = heappop(queue)
            if (breach := self.problem.limits.breach(starts)) is None:
                return starts
            branches = _ways_out(choices, starts, barred, breach)
        return None


def _ways_out(choices: Choices, starts: Starts, barred: Barred, breach: Breach) -> Iterator[Barred]:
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
