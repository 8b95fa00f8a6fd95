"""Each stage of the search earns its place: without it, a test here fails.

Limits on seeded cases lie between what the search finds with the stage and without it.
"""

import random

import pytest

import consultplan
from consultplan.eta import Settings, build_problem
from consultplan.eta.dispatch.problem import Shop, ShopJob, Step
from consultplan.eta.dispatch.set_up import set_up
from consultplan.eta.input.clock import Worker
from consultplan.eta.search import annealing, local_search, team, trials
from consultplan.solver import Run
from tests.eta.helpers import brute_force, eta, people, random_firm, rows, solve, tangled_firm

MOVES = [trials.JUMP, trials.REASSIGN, trials.TRADE, trials.SHIFT]


def summary(firm, **settings):
    return solve({"scenarios": 1, **settings}, **firm).summary


def queue(seed, count, person="R"):
    """One person's projects, many of which must be late."""
    rng, names = random.Random(seed), [f"{person}{n}" for n in range(count)]
    terms = [(name, rng.randint(2 * count, 7 * count), rng.randint(1, 9)) for name in names]
    return {
        "people": people(person),
        "projects": rows("project due late_cost", *terms),
        "tasks": rows("project periods owner", *((n, rng.randint(1, 20), person) for n in names)),
    }


def lopsided():
    """A shop, and a plan that gives its slow worker everything, the least urgent job first."""
    jobs = tuple(ShopJob((Step({0: 2.0, 1: 1.0}),), due=0, late_cost=n) for n in range(1, 7))
    return Shop(jobs, (Worker(), Worker())), [(0, 1), *((j, 0) for j in range(1, 6))]


def test_weighing_late_costs_beats_the_classic_rules_before_any_search():
    found = summary(random_firm(2, 30, 6, 3), effort=1e-6)
    assert found["late_cost"] < 0.75 * found["best_rule_value"]


def test_teams_that_share_nobody_are_proven_one_by_one():
    parts = [queue(seed, 9, person) for seed, person in enumerate("RS")]
    found = summary({table: parts[0][table] + parts[1][table] for table in parts[0]}, effort=0.01)
    assert found["proven"]
    assert found["late_cost"] == sum(summary(part, effort=0.01)["late_cost"] for part in parts)


def test_prices_improve_on_the_starting_plans_and_bound_them(monkeypatch):
    monkeypatch.setattr(local_search, "ANNEALING_WORK", 0)
    found = summary(random_firm(1, 30, 6, 3))
    assert 1050 < found["bound"] < found["late_cost"] < 1270  # 1,301 and 403 without


def test_the_opening_improves_on_the_starting_plans(monkeypatch):
    firm, chosen = random_firm(4, 9, 3, 3), {"effort": 0.02, "method": "search"}
    opened = summary(firm, **chosen)["late_cost"]
    monkeypatch.setattr(team, "OPENING_EFFORTS", ())
    assert opened < summary(firm, **chosen)["late_cost"]


def test_more_effort_is_never_worse_and_cores_change_nothing(monkeypatch):
    monkeypatch.setattr(local_search, "TRIALS", 2)
    monkeypatch.setattr(team, "PRICE_WORK", 0)
    monkeypatch.setattr(team, "OPENING_EFFORTS", ())
    firm = random_firm(4, 16, 4, 3)

    def cost(effort, jobs=2):
        return summary(firm, effort=effort, jobs=jobs, method="search")["late_cost"]

    costs = [cost(effort) for effort in (0.01, 0.2, 1, 3)]
    assert costs == sorted(costs, reverse=True) and len(set(costs)) > 1
    assert cost(1, jobs=1) == costs[2]


def test_a_huge_effort_does_not_keep_the_proof_waiting():
    assert summary(random_firm(10, 6, 2, 2, leave=False), effort=1e9, time_limit=60)["proven"]


def annealed(shop, plan, count, cooling=local_search.COOL, fast=False):
    return annealing.ShopAnnealer(shop).anneal(plan, count, (0,), cooling, Run(), fast)


@pytest.mark.parametrize("move", MOVES)
def test_each_kind_of_move_improves_a_plan_by_itself(move, monkeypatch):
    monkeypatch.setattr(annealing, "MOVES", (move,))
    shop, plan = lopsided()
    assert shop.score(annealed(shop, plan, 600)).cost < 0.8 * shop.score(plan).cost


def test_annealing_returns_the_best_plan_that_it_met_however_hot():
    shop, plan = lopsided()
    best = shop.score(annealed(shop, plan, 3000, annealing.Cooling(0.5, 0.5, 1)))
    # The ends on offer are 1, 2, 2, 3, 4 and 4, and the dearest job takes the first.
    assert best.cost == 6 * 1 + 5 * 2 + 4 * 2 + 3 * 3 + 2 * 4 + 1 * 4


def test_compiling_changes_no_plan():
    problem = build_problem(consultplan.load({"format": 1, **tangled_firm(1, 12, 4)}), Settings())
    shop, plans = set_up(problem.live, problem.staff, Settings(), Run())
    slow, fast = (annealed(shop, plans["FCFS"], 1500, fast=fast) for fast in (False, True))
    assert slow == fast and shop.score(fast).beats(shop.score(plans["FCFS"]))


def test_a_small_firm_never_loads_the_compiler(configs, monkeypatch):
    monkeypatch.setattr("consultplan.solver.compiled._Compiled._dispatcher", None)
    assert consultplan.solve("markov-eta", configs / "history.yaml", scenarios=1).summary["proven"]


def test_a_queue_too_long_for_the_tree_is_proven_by_subsets():
    found = summary(queue(1, 15), effort=0.1)
    assert (found["late_cost"], found["bound"]) == (520, 520)


def test_a_long_queue_is_searched_past_its_first_local_optimum_and_bounded(monkeypatch):
    monkeypatch.setattr(local_search, "WORTH_COMPILING", 1e9)
    result = solve({"scenarios": 1, "effort": 0.1}, **queue(3, 40))
    assert 1400 < result.summary["bound"] < result.summary["late_cost"] < 1670  # one descent: 1,678
    assert sum(eta(result, "planned_finish").values()) < 7000  # 7,476 with ties left as they fall


def test_the_tree_finds_and_proves_what_a_short_search_misses(monkeypatch):
    monkeypatch.setattr(team, "OPENING_EFFORTS", ())
    monkeypatch.setattr(local_search, "ANNEALING_WORK", 0)
    monkeypatch.setattr(team, "SMALL_MODEL", 0)
    result = solve({"scenarios": 1}, **random_firm(10, 6, 2, 2, leave=False))
    assert (result.summary["late_cost"], result.status) == (pytest.approx(107, abs=0.1), "optimal")
    assert result.tables["options"]["proven"].all()


def test_the_solver_takes_over_where_the_tree_gives_up(monkeypatch):
    monkeypatch.setattr(team, "TREE_WORK", 0)
    firm = random_firm(3, 4, leave=False)
    found = summary(firm)
    assert found["proven"]
    assert found["late_cost"] == pytest.approx(min(brute_force(firm, "late-cost").values()))


@pytest.mark.parametrize("effort", [1e-300, 1e12])
def test_any_effort_gives_a_plan(effort, monkeypatch):
    monkeypatch.setattr("consultplan.eta.planner.SEARCH_SHARE", 0.001)
    found = summary(random_firm(1, 12, 3, 3), effort=effort, time_limit=100)
    assert found["late_cost"] <= found["best_rule_value"]
