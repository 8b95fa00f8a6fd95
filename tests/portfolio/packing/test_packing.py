"""The engines for tight limits, against brute force and against each other."""

import math
import random

import pytest

from consultplan.portfolio.packing import annealing, genetic, metropolis, search
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.schedule.serial_generation import SerialGenerator
from consultplan.solver import Run
from tests.portfolio import oracle
from tests.portfolio.helpers import instance, project, random_case, search_context, solve, starts


def question(source, **settings):
    context = search_context(source, **settings)
    return context, PlanRecipe.nominal(context.problem).choices(context.problem)


def best_value(problem):
    plans = oracle.schedules(problem, range(len(problem.projects)), {}, 0)
    values = (oracle.value(problem, plan) for plan in plans if problem.mandatory <= plan.keys())
    return max(values, default=None)


@pytest.fixture
def interpreted(monkeypatch):
    """Short walks in plain Python, as compiling would take longer than all these tests."""
    for name, function in list(vars(metropolis).items()):
        monkeypatch.setattr(metropolis, name, getattr(function, "py_func", function))
    monkeypatch.setattr(annealing, "walk", metropolis.walk)
    monkeypatch.setattr(metropolis, "MOVES_BETWEEN_PRICES", 2)
    monkeypatch.setattr(annealing, "STAGES", 6)
    monkeypatch.setattr(annealing, "MOVES", 25)


@pytest.mark.parametrize("seed", range(8))
def test_the_plain_model_finds_the_best_npv(seed):
    source, settings = random_case(seed, 3, limits=True, deals=seed % 2)
    best = best_value(search_context(source, **settings).problem)
    result = solve(source, method="plain", **{**settings, "bad_luck": 0})
    assert result.summary.get("npv") == (None if best is None else pytest.approx(best, abs=1e-6))
    assert best is None or (result.status, result.engine) == ("optimal", "highs")


def test_the_plain_model_runs_on_cbc():
    source = instance([project("Big", 6, 13), project("A", 4, 9), project("B", 4, 9)], periods=1)
    result = solve(source, method="plain", solver="cbc", spending_limit=8)
    assert (starts(result), result.engine) == ({"A": 1, "B": 1}, "cbc")


def test_annealing_keeps_every_rule_and_mostly_finds_the_best(interpreted):
    found = []
    for seed in range(12):
        source, settings = random_case(seed, 3, limits=True)
        context, choices = question(source, **settings)
        schedule = annealing.annealed(choices, {}, "", Run())
        assert oracle.allowed(context.problem, schedule), seed
        if (best := best_value(context.problem)) is not None:
            found.append(oracle.value(context.problem, schedule) > best - 1e-6)
    assert sum(found) >= len(found) - 1 >= 8


def knapsacks():
    chance = random.Random(1)
    costs = [chance.randint(3, 9) for _ in range(14)]
    rows = [project(f"P{j}", cost, 2 * cost + chance.randint(0, 5)) for j, cost in enumerate(costs)]
    return question(instance(rows, periods=3), spending_limit=13, discount=0.95)[0].problem


def test_more_effort_only_adds_searches_and_the_solver_has_the_last_word(interpreted, monkeypatch):
    problem = knapsacks()
    monkeypatch.setattr(search, "FEW_STARTS", 0)
    monkeypatch.setattr(annealing, "MOVES", 1)
    proven = search.best_within_limits(problem, {}, Run(), 0, 0.1, 0.0)
    monkeypatch.setattr(
        search, "solve_plain", lambda _, known, **__: search.SolvedSchedule(known, False)
    )
    gains = []
    for seed in range(4):
        found = (search.best_within_limits(problem, {}, Run(), seed, e, 0.0) for e in (0.1, 1))
        less, more = (problem.npv(answer.starts) for answer in found)
        assert less <= more <= proven.bound + 1e-9
        gains.append(more - less)
    assert max(gains) > 0
    assert (proven.proven, proven.engine) == (True, "highs")


def test_hedging_gives_up_the_project_that_the_worst_case_leans_on():
    # Whale earns 60 and the ten others 50, but one failure costs it 100 and them only 10.
    rows = [project("Whale", 40, 100, p_fail=0.5)]
    rows += [project(f"P{j}", 4, 9 + j / 100, p_fail=0.5) for j in range(10)]
    rows += [project(f"Small{j}", 4, 4.5, p_fail=0.5) for j in range(5)]
    source = instance(rows, periods=1)
    one, two = (solve(source, spending_limit=41, bad_luck=1, jobs=jobs) for jobs in (1, 2))
    assert starts(one) == starts(two) == {f"P{j}": 1 for j in range(10)}
    assert one.summary["worst_case_npv"] == pytest.approx(50.45 - 9.09)
    assert one.summary["nominal_worst_case_npv"] == -40


def chains():
    """One person, and an end that waits for a chain of two and for a job on its own."""
    rows = [project(name, 0, 0, 2, mandatory="yes") for name in ("Alone", "Head", "Tail")]
    source = instance(
        [*rows, project("End", 0, 100, mandatory="yes")],
        ["Tail requires Head", "End requires Alone;Tail"],
        periods=9,
        people=[{"person": "Ana", "hours": 10}],
        demand=[{"project": p, "step": s, "hours": 10} for p in ("Alone", "Head") for s in (1, 2)],
    )
    return question(source, discount=0.9)


def test_justification_closes_the_gap_that_a_poor_order_leaves():
    context, choices = chains()
    serial = SerialGenerator(choices, context.meter)
    assert (serial.schedule(range(4))[3], serial.justified(range(4))[3]) == (6, 4)


def test_breeding_beats_its_first_random_orders(monkeypatch):
    problem = knapsacks()
    context, choices = chains()[0], PlanRecipe.nominal(problem).choices(problem)
    monkeypatch.setattr(genetic, "POPULATION", 8)
    values = []
    for children in (1, 12):
        monkeypatch.setattr(genetic, "CHILDREN", children)
        values.append(problem.npv(genetic.evolved(choices, {}, "", context.allow(math.inf, 1))))
    assert values[0] < values[1]
