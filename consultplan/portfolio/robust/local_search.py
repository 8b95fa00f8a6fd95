"""The plan with the best worst case, by iterated local search with scenario generation.

First-improvement climbs over recipes alternate with random kicks, and a last climb shifts single
starts. Small problems are enumerated as well. A neighbour is judged in three steps of rising cost:
against the stories that sank earlier plans, then by an over-pruned search, and only if it would
take the lead, by the exact search, whose story joins the others.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from consultplan.portfolio.input.problem import LuckStory
from consultplan.portfolio.robust.candidate import JudgedPlan, best_of
from consultplan.portfolio.robust.moves import every_selection, moves
from consultplan.portfolio.robust.retiming import count_schedules, every_schedule, shifts
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PlanMaker, PortfolioPlan
from consultplan.portfolio.worst_case.search import (
    QUICK_TRUST,
    WorstCase,
    quick_worst,
    search_groups,
    worst_of,
)
from consultplan.solver import WorkBudget

EVERY_SELECTION_UP_TO = 12
"""With so few optional projects all sets (at most 4,096) are tried, which moves can miss."""
EVERY_SCHEDULE_UP_TO = 20_000
"""With so few possible schedules all are tried, which can prove the plan optimal."""
FRUITLESS_RESTARTS = 25
"""Kicks in a row without a gain before the search stops. More escape deeper local optima."""
FIRST_ROUND, LONGEST_ROUND = 437_500, 7_000_000
"""Work in a round, which grows fourfold. Effort 1 allows four rounds."""
EXPLORING, REFINING = 0.7, 0.45
"""Shares of a round for recipes, and for shifting starts, which portfolio-76 needs to the end."""
STORIES_KEPT = 16
"""Stories replayed on each neighbour. More reject more of them early, at one replay each."""

Judge = Callable[[PortfolioPlan, WorkBudget, LuckStory, float], WorstCase]
"""Finds a plan's worst case, given a bad story to start from and a value not worth going under."""


@dataclass
class RobustSearch:
    """One search for the best worst case within `budget` bits.

    `judge_work` is the work for one exact judgement, and `stories` the recent worst ones.
    """

    maker: PlanMaker
    budget: float
    judge: Judge
    allowance: WorkBudget
    judge_work: float
    seed: int
    stories: list[LuckStory] = field(default_factory=list)
    unbeatable: bool = False
    """Every schedule has been tried against the answer."""

    def run(self, rivals: list[JudgedPlan]) -> JudgedPlan:
        """A plan at least as good as each of `rivals`, which are already judged.

        The work comes in rounds of fixed sizes. A larger allowance adds rounds and changes none.
        """
        best = self._leader = best_of(rivals)
        if best.verdict.value >= max(rival.plan.npv for rival in rivals):
            return best  # Bad luck cannot touch even the nominal NPV.
        for rival in rivals:
            self._remember(rival.verdict.story)
        self._unclimbed = [best, *(rival for rival in rivals if rival is not best)]
        self._enumerated, self._fruitless = False, 0
        self._chance = random.Random(self.seed)
        whole, granted = self.allowance, 0.0
        while granted < whole.end - whole.start and not whole.out_of_time:
            size = min(max(3 * granted, FIRST_ROUND), LONGEST_ROUND)
            granted += size
            self.allowance = whole.renewed(size).share(EXPLORING)
            before = self._leader
            self._explore()
            explored, self.allowance = not self.allowance.over, whole.renewed(REFINING * size)
            best = best_of([best, self._refine(best if self._leader is before else self._leader)])
            if self.unbeatable or (explored and not self.allowance.over):
                break
        return best

    def _explore(self) -> None:
        """Search over recipes, going on from where the last round stopped."""
        problem, best = self.maker.problem, self._leader
        while self._unclimbed and not self.allowance.over:
            best = self._challenge(reached := self._climb(self._unclimbed.pop(0)), best)
            if self.allowance.over:
                self._unclimbed.insert(0, reached)
        optional = sum(not (p.mandatory or p.out) for p in problem.projects)
        if optional <= EVERY_SELECTION_UP_TO and not self._enumerated:
            leader = best_of([best, *self._improvements(every_selection(problem), best)])
            best = self._challenge(self._climb(leader), best)
            self._enumerated = not self.allowance.over
        while self._fruitless < min(FRUITLESS_RESTARTS, 2 * optional) and not self.allowance.over:
            leader = self._challenge(self._climb(self._kick(best, self._chance)), best)
            best, self._fruitless = leader, self._fruitless + 1 if leader is best else 0
        self._leader = best

    def _refine(self, start: JudgedPlan) -> JudgedPlan:
        if count_schedules(self.maker.problem) <= EVERY_SCHEDULE_UP_TO:
            return self._try_everything(start)
        return self._challenge(self._climb(start, retime=True), start)

    def _try_everything(self, best: JudgedPlan) -> JudgedPlan:
        plans = []
        for starts in every_schedule(self.maker.problem):
            if self.allowance.over:
                return best
            if self.maker.problem.npv(starts) >= best.floor_to_beat(best):
                plans.append(plan := self.maker.plan(starts))
                best = self._challenge(self._screen(PlanRecipe.exactly(starts), plan, best), best)
        sound = all(group.sound for plan in plans for group in plan.groups)
        self.unbeatable = sound and best.verdict.proven and not self.allowance.over
        return best

    def sketch(self, recipe: PlanRecipe) -> JudgedPlan | None:
        """The recipe's plan with an optimistic worst case, or None if it has no schedule."""
        starts = recipe.schedule(self.maker.scheduler)
        return None if starts is None else self._screen(recipe, self.maker.plan(starts), None)

    def _challenge(self, candidate: JudgedPlan, best: JudgedPlan) -> JudgedPlan:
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

    def _climb(self, current: JudgedPlan, retime: bool = False) -> JudgedPlan:
        while True:
            recipe, plan, (_, story, _) = current
            neighbours = shifts(plan, story) if retime else moves(recipe, plan, story)
            better = next(self._improvements(neighbours, current), None)
            if better is None:
                return current
            current = better

    def _improvements(
        self, recipes: Iterable[PlanRecipe], best: JudgedPlan
    ) -> Iterator[JudgedPlan]:
        seen = {frozenset(best.plan.starts.items())}
        for recipe in recipes:
            if self.allowance.over:
                return
            starts = recipe.schedule(self.maker.scheduler)
            if starts is not None and (key := frozenset(starts.items())) not in seen:
                seen.add(key)
                candidate = self._screen(recipe, self.maker.plan(starts), best)
                if candidate.beats(best):
                    best = candidate
                    yield best

    def _screen(
        self, recipe: PlanRecipe, plan: PortfolioPlan, rival: JudgedPlan | None
    ) -> JudgedPlan:
        """An optimistic verdict, given up as soon as the plan cannot beat `rival`."""
        found = JudgedPlan(recipe, plan, worst_of(plan, []))
        for story in list(self.stories):
            if rival and not found.beats(rival):
                break
            self.allowance.spend(10)
            if (value := plan.value_after(story)) < found.verdict.value:
                found = found._replace(verdict=WorstCase(value, story, proven=False))
        if rival is None or found.beats(rival):
            brief = self.allowance.at_most(self.judge_work / 50)
            floor = found.floor_to_beat(rival) if rival else -math.inf
            stories = [found.verdict.story, quick_worst(plan, self.budget, brief).story]
            story = worst_of(plan, stories).story
            verdict = search_groups(plan, self.budget, brief, QUICK_TRUST, story, floor)
            found = found._replace(verdict=verdict)
        self._remember(found.verdict.story)
        return found

    def _remember(self, story: LuckStory) -> None:
        """The story that last told against a plan is the first tried on the next."""
        if story:
            self.stories = [story, *(s for s in self.stories if s != story)][:STORIES_KEPT]

    def _kick(self, current: JudgedPlan, chance: random.Random) -> JudgedPlan:
        """The kick: two to four random moves, whether or not they help."""
        recipe, plan = current.recipe, current.plan
        for _ in range(chance.randint(2, 4)):
            options = list(moves(recipe, plan, current.verdict.story))
            self.allowance.spend(20 * len(options))
            option = chance.choice(options or [recipe])
            if (starts := option.schedule(self.maker.scheduler)) is not None:
                recipe, plan = option, self.maker.plan(starts)
        return self._screen(recipe, plan, None)
