"""The paper's procedure (section 5): find a bad story, try the remedies for it, keep the best."""

from collections.abc import Iterator
from dataclasses import replace

from consultplan.portfolio.effort import Allowance
from consultplan.portfolio.input.problem import Story
from consultplan.portfolio.robust.moves import ahead_of
from consultplan.portfolio.schedule.recipe import Recipe
from consultplan.portfolio.worst_case.plan import Plan, PlanMaker
from consultplan.portfolio.worst_case.search import greedy_worst, quick_worst

LARGE = 30
"""Above this many selected projects, section 6.2 applies: the quick estimate, and backups only."""


def paper_plan(
    maker: PlanMaker, nominal: Plan, budget: float, allowance: Allowance
) -> tuple[Recipe, Plan]:
    large = len(nominal.starts) > LARGE
    judge = quick_worst if large else greedy_worst
    recipe, plan = Recipe.nominal(maker.problem), nominal
    verdict = judge(plan, budget, allowance)
    while True:
        before = plan
        for remedy in list(_remedies(recipe, plan, verdict.story, backups_only=large)):
            starts = None if allowance.over else remedy.schedule(maker.scheduler)
            if starts is None or starts == before.starts:
                continue
            trial = maker.plan(starts)
            outcome = judge(trial, budget, allowance)
            # A search that was cut short flatters the plan it was judging.
            if outcome.value > verdict.value and not allowance.over:
                recipe, plan, verdict = remedy, trial, outcome
        if plan is before:
            return recipe, plan


def _remedies(recipe: Recipe, plan: Plan, story: Story, backups_only: bool) -> Iterator[Recipe]:
    for hit, kind in story:
        if kind != "delay":
            yield from _backups(recipe, plan, hit)
        if not backups_only:
            yield replace(recipe, allowed=recipe.allowed - {hit})
            if kind != "fail":
                yield replace(recipe, padded=recipe.padded | {hit})


def _backups(recipe: Recipe, plan: Plan, failed: int) -> Iterator[Recipe]:
    problem = plan.problem
    for j in problem.dependants[failed]:
        for clause in problem.needs[j] if j in plan.starts else ():
            for backup in clause if failed in clause else ():
                if backup not in plan.starts:
                    waits = recipe.waits | ahead_of(j, clause, backup)
                    yield replace(recipe, forced=recipe.forced | {backup}, waits=waits)
