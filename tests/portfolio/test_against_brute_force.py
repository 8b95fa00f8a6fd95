import math
import random

import pytest

from consultplan.portfolio.input.luck import story_bits
from consultplan.portfolio.robust import local_search
from consultplan.portfolio.schedule import link_relaxation, scheduler
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.search import search_groups
from tests.portfolio import oracle
from tests.portfolio.helpers import random_case, search_context, solve, starts


def check_schedule_and_worst_case(seed, limits, deals=False):
    """Returns whether the case was compared to the end."""
    source, settings = random_case(seed, 5 - deals, limits, deals)
    context = search_context(source, **settings)
    problem, chance = context.problem, random.Random(seed)
    everyone = range(len(problem.projects))
    nominal, proven = context.exact.scheduler.best(PlanRecipe.nominal(problem).choices(problem))
    assert proven
    assert nominal in oracle.best_plans(problem, everyone, {}, 0), seed

    forced, padded = (frozenset(j for j in everyone if chance.random() < p) for p in (0.7, 0.2))
    schedule = PlanRecipe(frozenset(everyone), forced, padded).schedule(context.exact.scheduler)
    if schedule is None:
        return False
    assert oracle.allowed(problem, schedule), seed
    budget = settings["bad_luck"]
    try:
        expected = oracle.worst_case(problem, schedule, budget, settings["replan"] == "all")
    except oracle.Ambiguous:
        return False
    # With no story to start from, the search alone has to find the worst.
    plan = context.exact.plan(schedule)
    verdict = search_groups(plan, budget, context.allow(math.inf, 1), 1.0, (), -math.inf)
    assert verdict.proven
    assert verdict.value == pytest.approx(expected, abs=1e-6), seed
    assert plan.value_after(verdict.story) == pytest.approx(expected, abs=1e-6), seed
    assert story_bits(problem, verdict.story) <= budget + 1e-6
    return True


@pytest.mark.parametrize(("limits", "cases"), [(False, 120), (True, 24)])
def test_schedule_and_worst_case(limits, cases):
    assert sum(check_schedule_and_worst_case(seed, limits) for seed in range(cases)) > 0.7 * cases


@pytest.mark.parametrize(("limits", "cases"), [(False, 40), (True, 12)])
def test_schedule_and_worst_case_with_deals_and_late_costs(limits, cases):
    compared = [check_schedule_and_worst_case(seed, limits, deals=True) for seed in range(cases)]
    assert sum(compared) > 0.7 * cases


@pytest.mark.parametrize("limits", [False, True])
def test_the_solver_gives_the_same_answers_as_the_shortcuts(monkeypatch, limits):
    monkeypatch.setattr(link_relaxation, "MAX_CELLS", 0)
    monkeypatch.setattr(scheduler, "MAX_BRANCHES", 0)
    assert sum(check_schedule_and_worst_case(seed, limits) for seed in range(200, 214)) > 8


def check_whole_command(seed, limits, deals=False):
    source, settings = random_case(seed, 3, limits, deals)
    problem = search_context(source, **settings).problem
    budget, replan_all = settings["bad_luck"], settings["replan"] == "all"
    plans = [
        plan
        for plan in oracle.schedules(problem, range(len(problem.projects)), {}, 0)
        if problem.mandatory <= plan.keys()
    ]
    result = solve(source, **settings)
    assert (result.status == "infeasible") == (not plans), seed
    if not plans:
        return None
    chosen = {int(name[1:]): start - 1 for name, start in starts(result).items()}
    summary = result.summary
    assert chosen in plans, seed
    assert summary["npv"] == pytest.approx(oracle.value(problem, chosen), abs=1e-6)
    best_npv = max(oracle.value(problem, plan) for plan in plans)
    assert summary["nominal_npv"] == pytest.approx(best_npv, abs=1e-6)
    try:
        own = oracle.worst_case(problem, chosen, budget, replan_all)
        best = max(oracle.worst_case(problem, plan, budget, replan_all) for plan in plans)
    except oracle.Ambiguous:
        return None
    assert summary["worst_case_npv"] == pytest.approx(own, abs=1e-6), seed
    assert summary["bound"] >= best - 1e-6, seed
    assert own >= max(summary["nominal_worst_case_npv"], summary["paper_worst_case_npv"]) - 1e-6
    assert result.status != "optimal" or own >= best - 1e-6, seed
    return best - own


def test_local_search_and_the_foresight_bound_without_trying_everything(monkeypatch):
    monkeypatch.setattr(local_search, "EVERY_SCHEDULE_UP_TO", 0)
    gaps = [check_whole_command(seed, limits=seed % 3 == 0) for seed in range(1000, 1018)]
    assert sum(gap is not None and gap < 1e-6 for gap in gaps) >= 14


def test_the_bound_holds_with_deals_and_late_costs(monkeypatch):
    monkeypatch.setattr(local_search, "EVERY_SCHEDULE_UP_TO", 0)
    gaps = [check_whole_command(seed, seed % 3 == 0, deals=True) for seed in range(9)]
    assert sum(gap is not None and gap < 1e-6 for gap in gaps) >= 6


def test_the_robust_plan_of_a_tiny_problem_is_the_best_there_is():
    gaps = [check_whole_command(seed, limits=seed % 3 == 0) for seed in range(18)]
    compared = [gap for gap in gaps if gap is not None]
    assert len(compared) >= 15
    assert max(compared) < 1e-6


@pytest.mark.parametrize("seed", [3, 8, 11])
def test_expected_npv_against_every_future_weighed_by_its_chance(seed):
    source, settings = random_case(seed, most=4)
    problem = search_context(source, **settings).problem
    result = solve(source, method="nominal", scenarios=4000, **settings)
    chosen, cache = {int(name[1:]): start - 1 for name, start in starts(result).items()}, {}
    exact = sum(
        chance * oracle.realised(problem, chosen, story, cache, settings["replan"] == "all")
        for story, _, chance in oracle.stories(problem, chosen)
    )
    error = result.summary["expected_npv_error"]
    assert 0 < error < 0.3
    assert result.summary["expected_npv"] == pytest.approx(exact, abs=4 * error)
