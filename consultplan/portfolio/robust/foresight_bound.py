"""An upper bound on every plan's worst case, by the wait-and-see (perfect information) relaxation.

No plan beats a planner who is told the story first. Take the failed and lost projects out of what
any plan ends up doing: the rest is a schedule without them, with the delays built in, and is worth
no less. So every story gives a bound, and a greedy search looks for the lowest. Waiving `mandatory`
only raises it, and is needed wherever a link could cost the plan a mandatory project.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.luck import SLACK, bits, story_bits
from consultplan.portfolio.input.problem import Event, EventKind, LuckStory, Problem
from consultplan.portfolio.schedule.link_relaxation import ComponentTooLarge
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.solver import WorkBudget

_KINDS: tuple[EventKind, ...] = ("lost", "fail", "delay")


class ForesightBound:
    """Finds stories that leave little NPV even to a planner who knows them in advance.

    With `within_limits`, spending and staff count too, wherever that is quick to prove.
    """

    def __init__(self, scheduler: Scheduler, allowance: WorkBudget, within_limits: bool) -> None:
        self._scheduler, self._problem = scheduler, scheduler.problem
        self._allowance, self._within_limits = allowance, within_limits
        self._values: dict[LuckStory, float] = {}
        problem = self._problem
        at_risk = any(problem.needs[j] or problem.clashes[j] for j in problem.mandatory)
        self._kept = frozenset() if at_risk else problem.mandatory
        self._with_delays = lru_cache(maxsize=8)(self._scheduler_for)

    def bound(self, budget: float, stories: Iterable[LuckStory]) -> tuple[float, LuckStory]:
        """The least NPV with foresight, and its story: one of these, topped up greedily."""
        seeds = sorted(dict.fromkeys([*stories, ()]), key=self._value)
        for kind in _KINDS[not self._problem.deals :]:
            for place, story in enumerate(seeds):
                while not self._allowance.over and (wider := self._wider(story, kind, budget)):
                    story = seeds[place] = min(wider, key=self._value)
            seeds.append(())
        return min(((npv, story) for story, npv in self._values.items()), default=(math.inf, ()))

    def _wider(self, story: LuckStory, kind: EventKind, budget: float) -> list[LuckStory]:
        left, hit = budget + SLACK - story_bits(self._problem, story), dict(story)
        self._allowance.spend(2 * len(self._problem.projects))
        return [
            tuple(sorted((*story, Event(j, kind))))
            for j, project in enumerate(self._problem.projects)
            if j not in hit and bits(project, kind) <= left
        ]

    def _value(self, story: LuckStory) -> float:
        if story not in self._values and not self._allowance.over:
            self._values[story] = math.inf
            with suppress(ComponentTooLarge):
                self._values[story] = self._best_npv(story)
        return self._values.get(story, math.inf)

    def _best_npv(self, story: LuckStory) -> float:
        problem, begun = self._problem, self._problem.under_way
        past = {j for j, start in begun.items() if problem.end(j, start) <= 0}
        failed = {j for j, kind in story if kind != "delay"} - past
        delayed = frozenset(j for j, kind in story if kind == "delay") - past
        scheduler = self._with_delays(delayed)
        known = scheduler.problem
        self._allowance.spend(5 * len(problem.projects))
        ends = {j: known.end(j, start) for j, start in begun.items()}
        waiting = known.in_order(set(range(len(known.projects))) - failed - begun.keys())
        choices = Choices(known, begun, {}, self._kept - dict(story).keys(), known.durations)
        choices.open(waiting, 0, ends, failed, known.needs)
        starts = scheduler.without_solver(choices) if self._within_limits else None
        starts = scheduler.relaxation.best(choices, {}) if starts is None else starts
        return sum(problem.value(j, s, j in delayed, j in failed) for j, s in starts.items())

    def _scheduler_for(self, delayed: frozenset[int]) -> Scheduler:
        if not delayed:
            return self._scheduler
        self._allowance.spend(200 + 15 * len(self._problem.projects))
        return Scheduler(_overrun(self._problem, delayed), self._allowance)


def _overrun(problem: Problem, delayed: frozenset[int]) -> Problem:
    projects = list(problem.projects)
    for j in delayed:
        own = projects[j]
        longer = own.duration + own.overrun_duration
        projects[j] = replace(
            own, cost=own.cost + own.overrun_cost, duration=longer, overrun_duration=0
        )
    return replace(problem, projects=tuple(projects))
