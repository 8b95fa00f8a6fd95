"""Too large for brute force, so each shortcut is compared with the long way round."""

import math

import numpy as np
import pytest

from consultplan.portfolio.generate import generate
from consultplan.portfolio.input.luck import KINDS, bits
from consultplan.portfolio.input.problem import Event
from consultplan.portfolio.schedule import link_relaxation
from consultplan.portfolio.schedule.milp import npv_model
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.schedule.serial_generation import SerialGenerator
from consultplan.portfolio.settings import GeneratorSettings
from consultplan.portfolio.worst_case.search import search_groups
from consultplan.solver import WarmModel
from tests.portfolio import oracle
from tests.portfolio.helpers import random_case, search_context


def plan_with_everything(seed, projects=12, periods=22):
    source = generate(
        GeneratorSettings.of(projects=projects, periods=periods, clashes=0.6, seed=seed)
    )
    context, everyone = search_context(source, discount=0.98), frozenset(range(projects))
    return context, context.exact.plan(
        PlanRecipe(everyone, everyone).schedule(context.exact.scheduler)
    )


def every_story(problem, projects, left):
    yield ()
    for place, j in enumerate(projects):
        for kind in KINDS:
            if (price := bits(problem.projects[j], kind)) <= left:
                for rest in every_story(problem, projects[place + 1 :], left - price):
                    yield (Event(j, kind), *rest)


def check_pruning(seed, budget=7):
    context, plan = plan_with_everything(seed)
    verdict = search_groups(plan, budget, context.allow(math.inf, 1), 1.0, (), -math.inf)
    worst = min(map(plan.value_after, every_story(context.problem, list(plan.starts), budget)))
    assert (verdict.value, verdict.proven) == (pytest.approx(worst), True)


@pytest.mark.parametrize("seed", range(5))
def test_pruning_skips_no_worse_story(seed):
    check_pruning(seed)


@pytest.mark.parametrize("seed", range(4))
def test_replans_match_the_solver(monkeypatch, seed):
    if seed % 2:  # Even small components go to the solver, each on its own.
        monkeypatch.setattr(link_relaxation, "MAX_CELLS", 300)
    _, plan = plan_with_everything(seed, projects=30)
    group = plan.groups[-1]
    hit = np.random.default_rng(seed).permutation(group.members)[:8]
    steps = group.replay(tuple(sorted(Event(int(j), KINDS[j % 3]) for j in hit)))
    assert len(steps) > 3
    for _, state in steps:
        best = WarmModel(npv_model(group.choices(state)).model).solve(60)
        assert plan.problem.npv(state.starts) == pytest.approx(best.objective)


def test_list_schedules_keep_every_rule_and_search_finds_the_best():
    found = 0
    for seed in range(40):
        source, settings = random_case(seed, limits=True)
        context = search_context(source, **settings)
        scheduler, choices = (
            context.exact.scheduler,
            PlanRecipe.nominal(context.problem).choices(context.problem),
        )
        starts = SerialGenerator(choices, context.meter).improved(
            scheduler.quick(choices), 40, context.allow(math.inf, 1)
        )
        assert oracle.allowed(context.problem, starts), seed
        found += choices.rank(starts)[:2] == choices.rank(scheduler.best(choices)[0])[:2]
    assert found >= 35


@pytest.mark.parametrize("seed", range(6))
def test_rough_replans_keep_every_rule(seed):
    source = generate(GeneratorSettings.of(projects=30, alternatives=0.9, seed=seed))
    context, everyone = (
        search_context(source, discount=0.98, spending_limit=4),
        frozenset(range(30)),
    )
    context.screen_roughly({}, provable=False)
    plan = context.screen.plan(PlanRecipe(everyone, everyone).schedule(context.screen.scheduler))
    story = tuple(Event(j, KINDS[(j + seed) % 3]) for j in range(seed % 2, 30, 2))
    steps = plan.groups[-1].replay(story)
    assert len(steps) > 3
    for _, state in steps:
        assert oracle.allowed(context.problem, state.starts, state.delayed, state.failed)
