"""Every stage of the search earns its place: switch one off, and a test here fails.

The generated firms are built around a plan that covers everything, so each hour short is the
search's own. A limit lies between what the search reaches with the stage and without it.
"""

import numpy as np
import pytest

import consultplan
from consultplan.assignment import Settings, build_problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.layout import lay_out
from consultplan.assignment.search import lns, method
from consultplan.assignment.search.dive import LpDive
from consultplan.solver import Run
from tests.assignment.helpers import assert_keeps_rules, firm, hours_by, solve

RULES = {"min_booking": 8, "max_projects_per_person": 2, "max_people_per_demand": 2}
NO_STEPS = 1e-6  # an effort that the first dive uses up


@pytest.fixture(autouse=True)
def no_remedies(monkeypatch):
    monkeypatch.setattr("consultplan.assignment.advice.advise.all_remedies", lambda *_: iter(()))


@pytest.fixture
def no_proofs(monkeypatch):
    """As in a large firm, where the solver cannot make up for a poor search."""
    monkeypatch.setattr(method, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(method, "_TINY_PROBLEM", 0)


def planted(seed, people, periods=1, slack=0):
    """Everyone splits 40 hours between two skills, and each job joins two such pieces."""
    rng = np.random.default_rng(seed)
    staff = {
        f"E{n}": (40 + slack, ("ab", "bc", "ca")[n % 3], int(rng.integers(40, 90)))
        for n in range(people)
    }
    demand = []
    for period in range(1, periods + 1):
        splits = [(own, int(rng.integers(8, 21))) for _, own, _ in staff.values()]
        for skill in "abc":
            pieces = [h if skill == own[0] else 40 - h for own, h in splits if skill in own]
            rng.shuffle(pieces)
            jobs = range(0, len(pieces), 2)
            demand += [(f"{skill}{n}", skill, period, sum(pieces[n : n + 2])) for n in jobs]
    return firm(staff, demand, periods)


def hours_short(instance, effort):
    result = solve(instance, effort=effort, allow_shortfall=True, solver="highs", **RULES)
    assert_keeps_rules(instance, RULES, result)
    return result.summary["shortfall_hours"]


def dives(slack, max_solves, **settings):
    for seed in range(4):
        instance = consultplan.load(planted(seed, 18, slack=slack))
        sub = lay_out(build_problem(instance, Settings.of(**settings)), [0], Shifts.joined([]))
        yield sub, LpDive(sub, np.random.default_rng(0), Run()).plan(max_solves)


@pytest.mark.parametrize(
    ("slack", "max_solves", "limit"), [(0, 0, 120), (3, 500, 45)], ids=["in bulk", "by trial"]
)
def test_a_dive_repairs_breaches_rather_than_dropping_the_hours(slack, max_solves, limit):
    found = dives(slack, max_solves, **RULES)
    assert sum(sub.uncovered(hours).sum() for sub, hours in found) <= limit


def test_slope_scaling_gathers_hours_into_fewer_bookings():
    assert sum((hours > 1e-6).sum() for _, hours in dives(10, 0, objective="balance")) <= 111


def test_the_first_dive_and_its_polish_cover_most_of_a_tight_firm(no_proofs):
    assert hours_short(planted(1, 30, periods=3, slack=3), NO_STEPS) <= 75


def test_neighbourhood_steps_cover_nearly_all_of_a_full_firm(no_proofs):
    assert hours_short(planted(1, 12, periods=3), effort=0.5) <= 5


def test_a_large_firm_is_planned_by_district_and_then_across_them(no_proofs, monkeypatch):
    monkeypatch.setattr(lns, "_MOST_OPTIONS", 100)
    monkeypatch.setattr(lns, "_DISTRICT", 15)
    assert hours_short(planted(0, 36, slack=4), effort=0.05) <= 8


def test_a_shortfall_that_would_end_the_run_gets_a_harder_search(no_proofs):
    instance = planted(3, 12, slack=2)
    assert solve(instance, effort=0.1, solver="highs", **RULES).summary["shortfall_hours"] == 0


def test_a_shortfall_is_proven_without_the_mixed_integer_model(no_proofs):
    instance = firm({"A": (40, "a"), "B": (40, "a")}, [("P", "a", 1, 50)])
    result = solve(instance, max_people_per_demand=1)
    assert (result.status, result.summary["shortfall_bound"]) == ("infeasible", pytest.approx(10))


def test_the_solver_proves_a_plan_and_vouches_for_it_when_it_is_kept():
    # Two bookings of 8 hours would exceed the 12 asked for, which no LP sees.
    instance = firm({"A": (10, "a"), "B": (10, "a")}, [("P", "a", 1, 12)])
    settings = {"min_booking": 8, "allow_shortfall": True, "solver": "highs"}
    first = solve(instance, **settings)
    again = solve(instance, previous=first, **settings)
    assert (first.status, again.status) == ("optimal", "optimal")
    assert again.summary["shortfall_bound"] == pytest.approx(2)


def test_the_solver_settles_ties_in_favour_of_fewer_bookings():
    instance = planted(0, 6)
    for person in instance["people"]:
        person["cost_rate"] = 50
    assert len(solve(instance, effort=NO_STEPS, solver="highs").tables["assignments"]) <= 10


@pytest.mark.parametrize("needed_last", "AB")
def test_the_person_needed_last_is_there_from_the_start(needed_last):
    people = {name: (40 if name == needed_last else 10, "a") for name in "AB"}
    instance = firm(people, [("P", "a", 1, 10), ("P", "a", 2, 40)], 2)
    result = solve(instance, max_people_per_demand=1, solver="highs")
    assert hours_by(result, "person") == {needed_last: 50}
