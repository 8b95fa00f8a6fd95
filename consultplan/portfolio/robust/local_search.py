"""The robust plan: iterated local search, with each new leader put through the exact search.

Most candidates fall to a story that sank an earlier one, at the price of one replay. The rest
face a quick look, and only a plan that would take the lead is worth a proof.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from consultplan.portfolio.effort import Allowance
from consultplan.portfolio.input.problem import Story
from consultplan.portfolio.robust.candidate import Candidate, best_of
from consultplan.portfolio.robust.moves import every_selection, moves
from consultplan.portfolio.robust.retiming import count_schedules, every_schedule, shifts
from consultplan.portfolio.schedule.recipe import Recipe
from consultplan.portfolio.worst_case.plan import Plan, PlanMaker
from consultplan.portfolio.worst_case.search import (
    GLANCE,
    Verdict,
    quick_worst,
    search_groups,
    worst_of,
)

EVERY_SELECTION_UP_TO = 12
EVERY_SCHEDULE_UP_TO = 20_000
FRUITLESS_RESTARTS = 25
STORIES_KEPT = 16

Judge = Callable[[Plan, Allowance, Story, float], Verdict]
"""Finds a plan's worst case, given a bad story to start from and a value not worth going under."""


@dataclass
class RobustSearch:
    maker: PlanMaker
    budget: float
    judge: Judge
    allowance: Allowance
    judge_work: float
    seed: int
    stories: list[Story] = field(default_factory=list)
    unbeatable: bool = False
    """Every schedule has been tried against the answer."""

    def run(self, rivals: list[Candidate]) -> Candidate:
        """A plan at least as good as each of `rivals`, which are already judged."""
        best = best_of(rivals)
        if best.verdict.value >= max(rival.plan.npv for rival in rivals):
            return best  # Bad luck cannot touch even the nominal NPV.
        for rival in rivals:
            self._remember(rival.verdict.story)
        whole, self.allowance = self.allowance, self.allowance.share(0.8)
        best = self._explore(best, rivals)
        self.allowance = whole
        if count_schedules(self.maker.problem) <= EVERY_SCHEDULE_UP_TO:
            return self._try_everything(best)
        return self._challenge(self._climb(best, retime=True), best)

    def _explore(self, best: Candidate, rivals: list[Candidate]) -> Candidate:
        for rival in [best, *(rival for rival in rivals if rival is not best)]:
            best = self._challenge(self._climb(rival), best)
        if len(self.maker.problem.projects) <= EVERY_SELECTION_UP_TO:
            leader = best_of([best, *self._improvements(every_selection(self.maker.problem), best)])
            best = self._challenge(self._climb(leader), best)
        chance, fruitless = random.Random(self.seed), 0
        patience = min(FRUITLESS_RESTARTS, 2 * len(self.maker.problem.projects))
        while fruitless < patience and not self.allowance.over:
            leader = self._challenge(self._climb(self._shake(best, chance)), best)
            best, fruitless = leader, fruitless + 1 if leader is best else 0
        return best

    def _try_everything(self, best: Candidate) -> Candidate:
        plans = []
        for starts in every_schedule(self.maker.problem):
            if self.allowance.over:
                return best
            if self.maker.problem.npv(starts) >= best.floor_to_beat(best):
                plans.append(plan := self.maker.plan(starts))
                best = self._challenge(self._look(Recipe.exactly(starts), plan, best), best)
        sound = all(group.sound for plan in plans for group in plan.groups)
        self.unbeatable = sound and best.verdict.proven and not self.allowance.over
        return best

    def sketch(self, recipe: Recipe) -> Candidate | None:
        """The recipe's plan after a quick look, if it has one."""
        starts = recipe.schedule(self.maker.scheduler)
        return None if starts is None else self._look(recipe, self.maker.plan(starts), None)

    def _challenge(self, candidate: Candidate, best: Candidate) -> Candidate:
        """Judge a would-be leader in full. If a new story sinks it, climb again with that story."""
        while candidate.beats(best):
            # A judgement gets its whole allowance of work, so that all plans are judged alike.
            fair = self.allowance.renewed(self.judge_work)
            floor = candidate.floor_to_beat(best)
            verdict = self.judge(candidate.plan, fair, candidate.verdict.story, floor)
            if fair.out_of_time and not verdict.proven:
                break
            self._remember(verdict.story)
            judged = candidate._replace(verdict=verdict)
            best = judged if judged.beats(best) else best
            if not candidate.beats(judged):
                break
            candidate = self._climb(judged, retime=judged.recipe.fixed is not None)
        return best

    def _climb(self, current: Candidate, retime: bool = False) -> Candidate:
        while True:
            recipe, plan, (_, story, _) = current
            neighbours = shifts(plan, story) if retime else moves(recipe, plan, story)
            better = next(self._improvements(neighbours, current), None)
            if better is None:
                return current
            current = better

    def _improvements(self, recipes: Iterable[Recipe], best: Candidate) -> Iterator[Candidate]:
        seen = {frozenset(best.plan.starts.items())}
        for recipe in recipes:
            if self.allowance.over:
                return
            starts = recipe.schedule(self.maker.scheduler)
            if starts is not None and (key := frozenset(starts.items())) not in seen:
                seen.add(key)
                candidate = self._look(recipe, self.maker.plan(starts), best)
                if candidate.beats(best):
                    best = candidate
                    yield best

    def _look(self, recipe: Recipe, plan: Plan, rival: Candidate | None) -> Candidate:
        """An optimistic verdict, given up as soon as the plan cannot beat `rival`."""
        found = Candidate(recipe, plan, worst_of(plan, []))
        for story in list(self.stories):
            if rival and not found.beats(rival):
                break
            self.allowance.meter.spent += 10
            if (value := plan.value_after(story)) < found.verdict.value:
                found = found._replace(verdict=Verdict(value, story, proven=False))
        if rival is None or found.beats(rival):
            brief = self.allowance.at_most(self.judge_work / 50)
            floor = found.floor_to_beat(rival) if rival else -math.inf
            stories = [found.verdict.story, quick_worst(plan, self.budget, brief).story]
            story = worst_of(plan, stories).story
            verdict = search_groups(plan, self.budget, brief, GLANCE, story, floor)
            found = found._replace(verdict=verdict)
        self._remember(found.verdict.story)
        return found

    def _remember(self, story: Story) -> None:
        """The story that last told against a plan is the first tried on the next."""
        if story:
            self.stories = [story, *(s for s in self.stories if s != story)][:STORIES_KEPT]

    def _shake(self, current: Candidate, chance: random.Random) -> Candidate:
        recipe, plan = current.recipe, current.plan
        for _ in range(chance.randint(2, 4)):
            options = list(moves(recipe, plan, current.verdict.story))
            self.allowance.meter.spent += 20 * len(options)
            option = chance.choice(options or [recipe])
            if (starts := option.schedule(self.maker.scheduler)) is not None:
                recipe, plan = option, self.maker.plan(starts)
        return self._look(recipe, plan, None)
