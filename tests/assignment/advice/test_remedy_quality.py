"""Every stage of a remedy's trial earns its place, and a trainee is the firm's trainee."""

import pytest

from consultplan.assignment.advice import trials
from consultplan.assignment.search import method
from tests.assignment.helpers import Textbook, firm, random_firm, solve


def remedies(instance, action, **settings):
    table = solve(instance, allow_shortfall=True, solver="highs", **settings).tables["remedies"]
    return table[table["action"] == action]


@pytest.mark.parametrize(("seed", "exact_options"), [(6, 0), (7, 300)], ids=["search", "solver"])
def test_a_hire_saves_as_much_as_in_the_best_plan_with_them(monkeypatch, seed, exact_options):
    monkeypatch.setattr(trials, "_EXACT_OPTIONS", exact_options)
    instance, settings = random_firm(seed, people=5, projects=4, periods=1, load=1.3)
    best = next(remedies(instance, "hire", **settings).itertuples())
    hired = solve(instance, hire=[best.skill], allow_shortfall=True, solver="highs", **settings)
    assert hired.status == "optimal"
    assert best.hours_left == pytest.approx(hired.summary["shortfall_hours"], abs=1e-3)


def test_dropping_a_rule_helps_more_people_than_one_step_reaches(monkeypatch):
    monkeypatch.setattr(trials, "_EXACT_OPTIONS", 0)
    monkeypatch.setattr(method, "SMALL_PROBLEM", 0)
    people = {f"E{n}": (10, "a") for n in range(15)}
    instance = firm(people, [(f"P{n}", "a", 1, 5) for n in range(30)])
    relaxed = remedies(instance, "relax", max_projects_per_person=1, effort=1e-6)
    assert relaxed["hours_left"].tolist() == [0]


def test_the_lp_screens_out_trainees_whom_the_prices_flatter():
    # Each B looks free for 10 hours, but the four have only 2 to spare between them.
    people = {**{f"B{n}": (10, "b") for n in range(4)}, "D": (5, "d")}
    trained = remedies(firm(people, [("P", "a", 1, 10), ("P", "b", 1, 38)]), "train")
    assert trained[["person", "hours_saved"]].to_numpy().tolist()[0] == ["D", 5]


@pytest.mark.parametrize(("holder", "trainee"), [(0.5, 0.5), (2, 1)])
def test_a_trainee_is_as_slow_as_the_slowest_holder_and_never_above_1(holder, trainee):
    people, demand = {"A": (10, {"a": holder}), "D": (10, {"d": 1})}, [("P", "a", 1, 40)]
    (best,) = remedies(firm(people, demand), "train").itertuples()
    assert best.hours_saved == 10 * trainee
    people["D"][1]["a"] = trainee
    short = Textbook(firm(people, demand), {"objective": "min-cost"}).best()[0]
    assert best.hours_left == pytest.approx(short)


def test_a_hire_can_replace_the_only_holder_who_has_left():
    instance = firm({"A": (30, "a"), "B": (10, "b")}, [("P", "a", 1, 40), ("P", "b", 1, 10)])
    (best,) = remedies(instance, "hire", without=["A"]).itertuples()
    hired = solve(instance, without=["A"], hire=["a"])
    assert (best.hours_saved, best.hours_left) == (30, hired.summary["shortfall_hours"])
