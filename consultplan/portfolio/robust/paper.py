"""The paper's procedure (section 5), a best-improvement local search.

It finds a bad story greedily, tries the remedies for each of its events (a backup, dropping the
project, room for a delay), keeps the best, and repeats until none helps.
"""

from collections.abc import Iterator
from dataclasses import replace

from consultplan.portfolio.input.problem import LuckStory
from consultplan.portfolio.robust.moves import ahead_of
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PlanMaker, PortfolioPlan
from consultplan.portfolio.worst_case.search import greedy_worst, quick_worst
from consultplan.solver import WorkBudget

LARGE = 30
"""Above this many selected projects, section 6.2 applies: the quick estimate, and backups only."""


def paper_plan(
    maker: PlanMaker, nominal: PortfolioPlan, budget: float, allowance: WorkBudget
) -> tuple[PlanRecipe, PortfolioPlan]:
    """The plan that the procedure reaches from the nominal one, with its recipe."""
    large = len(nominal.starts) > LARGE
    judge = quick_worst if large else greedy_worst
    recipe, plan = PlanRecipe.nominal(maker.problem), nominal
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


def _remedies(
    recipe: PlanRecipe, plan: PortfolioPlan, story: LuckStory, backups_only: bool
) -> Iterator[PlanRecipe]:
    for hit, kind in story:
        if kind != "delay":
            yield from _backups(recipe, plan, hit)
        if not backups_only:
            yield replace(recipe, allowed=recipe.allowed - {hit})
            if kind != "fail":
                yield replace(recipe, padded=recipe.padded | {hit})


def _backups(recipe: PlanRecipe, plan: PortfolioPlan, failed: int) -> Iterator[PlanRecipe]:
    problem = plan.problem
    for j in problem.dependants[failed]:
        for clause in problem.needs[j] if j in plan.starts else ():
            for backup in clause if failed in clause else ():
                if backup not in plan.starts:
                    waits = recipe.waits | ahead_of(j, clause, backup)
                    yield replace(recipe, forced=recipe.forced | {backup}, waits=waits)
