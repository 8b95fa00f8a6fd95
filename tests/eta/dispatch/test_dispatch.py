import random
from dataclasses import replace

import pytest

import consultplan
from consultplan.errors import BrokenPlan
from consultplan.eta.check import TimetableChecker
from consultplan.eta.dispatch.problem import Shop, ShopJob, Slot, Step
from consultplan.eta.input.clock import Worker
from consultplan.eta.input.problem import build_problem
from consultplan.eta.search.single_queue import SingleQueue
from consultplan.eta.settings import Settings
from consultplan.solver import Run
from tests.eta.helpers import brute_force, eta, people, profile, random_firm, rows, solve, today

OBJECTIVES = ["late-cost", "profit-rate"]


def test_the_thesis_options(configs):
    result = consultplan.solve("markov-eta", configs / "dispatch.yaml")
    options = result.tables["options"].set_index("assignments")["profit_rate"].round(2)
    assert options.to_dict() == {
        "R1: P3; R2: P2": 94.60,
        "R1: P1; R2: P3": 92.88,
        "R1: P3; R2: P1": 89.60,
        "R1: P1; R2: P2": 86.92,
    }
    assert (result.status, today(result)) == ("optimal", {"R1": "P3", "R2": "P2"})


def test_the_thesis_case_by_late_cost(configs):
    # P3 ends at 4/0.9, 4/9 late at 15; P1 at 3 + 2/1.2 + 3/1.2 + 3, 13/6 late at 20.
    result = consultplan.solve("markov-eta", configs / "dispatch.yaml", objective="late-cost")
    assert result.summary["late_cost"] == pytest.approx(50)
    assert eta(result, "p_late") == {"P1": 1, "P2": 0, "P3": 1}


@pytest.mark.parametrize("seed", range(40))
def test_every_option_matches_brute_force(seed):
    objective, firm = OBJECTIVES[seed % 2], random_firm(seed, 3 + seed % 5 // 4, 1 + seed % 3)
    result = solve({"objective": objective, "scenarios": 1}, **firm)
    options = result.tables["options"].set_index("assignments")[objective.replace("-", "_")]
    truth = brute_force(firm, objective)
    assert options.to_dict() == pytest.approx(truth)
    best = max(truth.values()) if seed % 2 else min(truth.values())
    assert (result.status, options.iloc[0]) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("seed", range(12))
def test_the_linear_model_finds_and_proves_the_optimum(seed, monkeypatch):
    # Without the search, the solver has only the rules' plans to beat.
    monkeypatch.setattr("consultplan.eta.search.team.OPENING_EFFORTS", ())
    objective, firm = OBJECTIVES[seed % 2], random_firm(100 + seed, 4, leave=False)
    chosen = {"objective": objective, "method": "milp", "solver": "highs" if seed > 9 else "cbc"}
    result = solve({**chosen, "scenarios": 1}, **firm)
    best = (max if seed % 2 else min)(brute_force(firm, objective).values())
    assert result.summary[objective.replace("-", "_")] == pytest.approx(best)
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(14))
def test_a_bound_never_passes_the_optimum(seed, monkeypatch):
    # The solver's on calendars that it does not model, and that of the prices.
    monkeypatch.setattr("consultplan.eta.search.team.FEWEST_TASKS_TO_PRICE", 1)
    monkeypatch.setattr("consultplan.eta.search.local_search.ANNEALING_WORK", 0)
    objective, firm = OBJECTIVES[seed % 2], random_firm(200 + seed, 4)
    chosen = {"objective": objective, "method": "milp" if seed < 4 else "search", "scenarios": 1}
    bound, values = solve(chosen, **firm).summary["bound"], brute_force(firm, objective).values()
    assert bound >= max(values) - 1e-6 if seed % 2 else bound <= min(values) + 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_the_single_queue_search_meets_the_exact_recursion(seed):
    rng = random.Random(seed)
    jobs = tuple(
        ShopJob(
            (Step({0: rng.randint(1, 50)}),), due=rng.randint(0, 250), late_cost=rng.randint(1, 9)
        )
        for _ in range(14)
    )
    shop = Shop(jobs, (Worker(),))
    queue = SingleQueue(shop)
    found = queue.search(queue.plan(list(range(14))), 30, (0,), Run())
    assert shop.score(found).cost == min(shop.score(p).cost for p in queue.best_for_each_start())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_large_case_beats_every_rule_and_is_repeatable(objective):
    firm, chosen = random_firm(7, 30, 6, 3), {"objective": objective, "effort": 0.02}
    result, again = (solve({**chosen, "scenarios": 50}, **firm) for _ in range(2))
    rules = result.tables["rules"]
    assert rules["rule"].tolist() == ["FCFS", "SPT", "least slack", "critical ratio"]
    if objective == "late-cost":
        assert result.summary["bound"] < result.summary["late_cost"] < rules["late_cost"].min()
    else:
        assert result.summary["bound"] > result.summary["profit_rate"] > rules["profit_rate"].max()
    assert (result.status, result.summary["proven"]) == ("feasible", False)
    assert all(table.equals(again.tables[name]) for name, table in result.tables.items())


def test_a_long_queue_gets_a_close_bound_which_a_gap_accepts(monkeypatch):
    monkeypatch.setattr("consultplan.eta.search.local_search.QUEUE_WORK", 0)
    # Everything is late, so the best order is by length, 1 to 25: ends sum to 25 x 26 x 27 / 6.
    firm = {
        "people": people("R"),
        "projects": [{"project": f"P{n}", "due": 0} for n in range(25, 0, -1)],
        "tasks": [{"project": f"P{n}", "periods": n} for n in range(25, 0, -1)],
    }
    result = solve({"gap": 0.05}, **firm)
    assert (result.status, result.summary["late_cost"]) == ("optimal", 2925)
    assert 0.95 * 2925 <= result.summary["bound"] <= 2925


def test_each_rule_picks_its_own_project():
    # Slack: 91, 19, 2, 3. Time left over work: 11.1, 20, 2, 1.3.
    result = solve(
        people=people("R"),
        projects=rows("project due", ("A", 100), ("B", 20), ("C", 4), ("D", 13)),
        tasks=rows("project periods", ("A", 9), ("B", 1), ("C", 2), ("D", 10)),
    )
    assert result.tables["rules"]["assignments"].tolist() == ["R: A", "R: B", "R: C", "R: D"]


def test_without_due_dates_the_short_project_goes_first():
    result = solve(people=people("R"), tasks=rows("project periods", ("A", 9), ("B", 1)))
    assert eta(result, "finish_p85") == {"A": 10, "B": 1}


def test_personal_factors_multiply_and_holds_do_not_shrink():
    # Speed is 2 x 1.25 x 0.4 x (1 - 0.5) = 0.5, so two periods of work take 4, and the hold 3.
    person = {"person": "R", "skill_factor": 1.25, "effort_factor": 0.4, "interruption": 0.5}
    result = solve(
        people=[person],
        abilities=rows("person skill efficiency", ("R", "S", 2)),
        profiles=profile("held", [(1, 0, 3), (0, 1, 1)]),
        tasks=rows("project skill profile", ("P", "S", "held")),
    )
    assert eta(result, "planned_finish") == {"P": pytest.approx(7)}
    assert eta(result, "finish_mean")["P"] == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize(("excused", "cost"), [(False, 40), (True, 10)])
def test_holds_can_be_excused(excused, cost):
    result = solve(
        {"excuse_holds": excused},
        people=people("R"),
        projects=rows("project due late_cost", ("P", 1, 10)),
        tasks=rows("project periods state hold_length", ("P", 2, "hold", 3)),
    )
    assert (result.summary["late_cost"], today(result)) == (cost, {})


def test_the_owner_of_a_finished_task_keeps_the_project():
    result = solve(
        people=rows("person skill_factor", ("Fast", 5), ("Slow", 1)),
        tasks=rows("project periods state owner", ("P", 1, "done", "Slow"), ("P", 5, "", "")),
    )
    assert (today(result), result.summary["idle_people"]) == ({"Slow": "P"}, 1)


def test_the_model_can_be_written(configs, tmp_path):
    consultplan.solve("markov-eta", configs / "dispatch.yaml", write_model=tmp_path / "model.lp")
    assert "one_person" in (tmp_path / "model.lp").read_text("utf-8")


A1, A2, B1 = Slot(0, 0, 0, 0, 1), Slot(0, 1, 0, 1, 2), Slot(1, 0, 1, 0, 1)


@pytest.mark.parametrize(
    ("slots", "complaint"),
    [
        ([A1, B1], "each task once"),
        ([A1, A2._replace(worker=1), B1], "taken from its owner"),
        ([A1, A2._replace(end=1.5), B1], "wrong length"),
        ([A1, A2, B1._replace(worker=0)], "two tasks at once"),
        ([A1, A2, B1._replace(start=1, end=2)], "idles"),
    ],
)
def test_the_check_catches_a_broken_plan(slots, complaint):
    tasks = rows("project periods", ("A", 1), ("A", 1), ("B", 1))
    instance = consultplan.load({"format": 1, "people": people("R", "S"), "tasks": tasks})
    problem = build_problem(instance, Settings())
    checker = TimetableChecker(problem.live, problem.staff, [Worker(), Worker()], False)
    assert checker.check([A1, A2, B1]).finishes == [2, 1]
    with pytest.raises(BrokenPlan, match=complaint):
        checker.check(slots)
    with pytest.raises(BrokenPlan, match="cannot do"):
        replace(checker, workers=[Worker(leaves=1), Worker()]).check([A1, A2, B1])
