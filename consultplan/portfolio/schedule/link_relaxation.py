"""The best schedule under the links alone, by lazy constraint generation.

Every project first takes its own best start. Only the rules that this breaks are enforced, each on
the connected component of projects that enforced rules join, until none is broken. That answer is
optimal, as it is the feasible optimum of a relaxation. Components are small and recur, so with a
cache this is fast enough to ask for a hundred thousand times.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from consultplan.portfolio.input.choices import Choices, LinkRule, Precedence
from consultplan.portfolio.input.problem import MONEY_STEPS, NEVER, Problem, Starts
from consultplan.portfolio.schedule.bucket_elimination import (
    ScoreTable,
    StartWindow,
    best_starts,
    elimination_order,
    slots,
)
from consultplan.solver import WorkMeter

MAX_CELLS = 6_000_000
"""Caps the time and memory of one elimination. A component that needs more goes to the solver."""
MAX_SOLVER_COMPONENT = 80
"""With a larger component, it is quicker to give the solver the whole schedule at once."""
MAX_CACHED_COMPONENTS = 100_000
"""Caps the memory of the cache, which is emptied when it is full."""

Barred = Mapping[int, frozenset[int]]
"""Starts that some projects may not take."""


class ComponentTooLarge(Exception):
    """A component's tables are too large to fill, and the solver has not settled it either."""


@dataclass
class LinkRelaxation:
    """Answers scheduling questions without regard to limits, and caches each solved component."""

    problem: Problem
    meter: WorkMeter
    by_solver: Callable[[Choices], Starts | None]
    """Proves the best starts of a component that is too tangled for tables, if it can."""
    _solved: dict[object, dict[int, int]] = field(default_factory=dict)

    def best(self, choices: Choices, barred: Barred) -> dict[int, int]:
        """The best starts for the open projects, together with those already begun."""
        self.meter.spent += 10 + 2 * len(choices.first)
        trends, wanted = self._trends, choices.wanted
        starts = {}
        for j, first in choices.first.items():
            if j in barred or trends[j] == 0 or (trends[j] < 0 and j in wanted):
                starts.update(self._solve_cached(choices, barred, [j], ()))
            else:
                starts[j] = first if trends[j] > 0 else NEVER
        enforced: dict[LinkRule, LinkRule] = {}
        component_of: dict[int, frozenset[int]] = {}
        while broken := dict(_broken_rules(choices, starts)):
            self.meter.spent += len(starts)
            enforced.update(broken)
            for rule in broken.values():
                component = frozenset().union(*[component_of.get(j, (j,)) for j in rule.scope])
                component_of.update(dict.fromkeys(component, component))
            for component in dict.fromkeys(component_of[rule.project] for rule in broken):
                rules = tuple(rule for rule in enforced.values() if rule.project in component)
                starts.update(self._solve_cached(choices, barred, sorted(component), rules))
        return {**choices.begun, **{j: start for j, start in starts.items() if start < NEVER}}

    def _solve_cached(
        self, choices: Choices, barred: Barred, component: list[int], rules: tuple[LinkRule, ...]
    ) -> dict[int, int]:
        """Solve one component. The previous plan joins the cache key only where it breaks a tie."""
        self.meter.spent += 3 * len(component)
        if len(self._solved) > MAX_CACHED_COMPONENTS:
            self._solved.clear()
        first, durations, wanted = choices.first, choices.durations, choices.wanted
        key = rules, *[(j, first[j], durations[j], j in wanted, barred.get(j)) for j in component]
        if key not in self._solved:
            self._solved[key] = self._eliminate(choices, barred, component, rules, break_ties=False)
        if self._solved[key]:
            return self._solved[key]
        tie_key = key, *[choices.previous.get(j) for j in component]
        if tie_key not in self._solved:
            self._solved[tie_key] = self._eliminate(
                choices, barred, component, rules, break_ties=True
            )
        return self._solved[tie_key]

    def _eliminate(
        self,
        choices: Choices,
        barred: Barred,
        component: list[int],
        rules: tuple[LinkRule, ...],
        break_ties: bool,
    ) -> dict[int, int]:
        """The component's best starts, or nothing if there is a tie still to break."""
        windows = {
            j: StartWindow(choices.first[j], choices.last(j), choices.durations[j])
            for j in component
        }
        order, cells = elimination_order(windows, rules)
        self.meter.spent += 70 * len(component)
        if cells > MAX_CELLS:
            if barred or len(component) > min(MAX_SOLVER_COMPONENT, len(choices.first) / 2):
                raise ComponentTooLarge
            return self._ask_solver(choices.only(component, rules), break_ties)
        self.meter.spent += cells / (30 if break_ties else 120)
        scores = {j: self._money(j, windows[j], j in choices.wanted) for j in component}
        for j in barred.keys() & scores.keys():
            scores[j][[start - windows[j].first for start in barred[j]]] = -np.inf
        if break_ties:
            # NumPy orders complex numbers by real part, then imaginary: two objectives in one.
            for place, j in enumerate(component):
                scores[j] = scores[j] - 1j * _disruption(
                    choices, j, windows[j], place, len(component)
                )
        starts, tied = best_starts(windows, scores, rules, order)
        return {} if tied and not break_ties else starts

    def _ask_solver(self, component: Choices, break_ties: bool) -> dict[int, int]:
        if component.may_tie and not break_ties:
            return {}
        if (starts := self.by_solver(component)) is None:
            raise ComponentTooLarge
        return {j: starts.get(j, NEVER) for j in component.first}

    def _money(self, j: int, window: StartWindow, wanted: bool) -> ScoreTable:
        scores = np.append(self.problem.money_steps[j][window.first : window.last + 1], 0.0)
        scores[:-1] += 2 * MONEY_STEPS * wanted
        return scores

    @cached_property
    def _trends(self) -> list[int]:
        """1 where a project is best begun at once, -1 where best left out, 0 where starts tie."""
        steps = self.problem.money_steps
        falling = (np.diff(steps, append=0.0) < 0).all(axis=1)
        return list(map(int, falling.astype(int) - (steps < 0).all(axis=1)))


def _disruption(
    choices: Choices, j: int, window: StartWindow, place: int, count: int
) -> ScoreTable:
    """The tie-break of each start: fewest changes, then earliest, then the listed order."""
    horizon = choices.problem.horizon
    lateness = count * count * horizon
    change = 2 * count * horizon * lateness
    starts = slots(window)
    moved = starts != choices.previous.get(j, NEVER)
    return moved * float(change) + np.minimum(starts, horizon) * float(lateness + count - place)


def _broken_rules(choices: Choices, starts: dict[int, int]) -> Iterator[tuple[LinkRule, LinkRule]]:
    """Each broken rule, with the weakest form of it that forbids these starts."""
    durations = choices.durations
    for need in choices.needs:
        start = starts[need.project]
        if start < need.ready:
            for provider in need.providers:
                if starts[provider] + durations[provider] <= start:
                    break
            else:
                yield need, _weakened(choices, need, start)
    for clash in choices.clashes:
        a, b = clash
        if starts[b] - durations[a] < starts[a] < min(starts[b] + durations[b], NEVER):
            yield clash, clash


def _weakened(choices: Choices, need: Precedence, start: int) -> Precedence:
    """Providers that cannot end by `start` are taken to end as early as they can, for free."""
    if len(need.providers) == 1:
        return need
    soonest = {i: choices.first[i] + choices.durations[i] for i in need.providers}
    ready = min([need.ready, *(end for end in soonest.values() if end > start)])
    return Precedence(need.project, tuple(i for i, end in soonest.items() if end <= start), ready)
