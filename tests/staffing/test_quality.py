"""Plan quality, on firms small enough to be quick and chosen so that each stage is needed.

Limits on cost lie between what the method reaches and what it reaches without the stage.
"""

import numpy as np
import pytest

from consultplan.solver import Run, Solution
from consultplan.staffing import planner
from consultplan.staffing.baselines import matheuristic
from consultplan.staffing.baselines.generate import generate
from consultplan.staffing.baselines.recipe import StaffingRecipe
from consultplan.staffing.method.pipeline import BoundedPlan, Passes, search
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.period_costs import CostLedger
from consultplan.staffing.search.promptness import pulled_forward
from consultplan.staffing.search.splicing import spliced
from tests.staffing.helpers import (
    brute_force,
    one_person,
    periods_of,
    problem_of,
    random_firm,
    rows,
    solve,
)
from tests.staffing.linked_firms import best_total, linked_firm, total_costs

MATHEURISTIC = {"method": "matheuristic", "fw_iterations": 4}


def firm(projects, people, skills, steps, window, **recipe):
    sizes = {"projects": projects, "people": people, "skills": skills, "steps": steps}
    return generate(StaffingRecipe.of(**sizes, window=window, **recipe))


def planned(instance, **settings):
    # The clock must not cut a search short on a loaded machine.
    return solve(instance, **{"compare_ev": False, "time_limit": 3600} | settings)


def test_prices_and_best_responses_alone_come_within_three_per_cent():
    # 1.4% with both. Unoptimised prices prove nothing, and tied projects left alone cost double.
    assert planned(firm(120, 40, 6, 3, 2), effort=1e-6).summary["gap"] < 0.03


def test_annealing_gains_and_more_effort_never_loses():
    instance = firm(32, 10, 6, 3, 2, seed=2)
    costs = [planned(instance, effort=e).summary["expected_cost"] for e in (0.01, 0.06, 0.125)]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 15_645 < 16_000 < costs[0]


def test_long_projects_gain_from_cold_moves_over_a_few_periods():
    # 1,068,394. Without cold rounds it is 1,070,327, and without splicing 1,069,305.
    summary = planned(firm(12, 8, 4, 24, 4), effort=0.125).summary
    assert summary["expected_cost"] < 1_068_900


def test_a_splice_takes_the_cheaper_schedule_in_each_stretch():
    # A and B clash in one schedule, and C and D in the other.
    windows = [(name, first, first + 1) for name, first in zip("ABCD", (1, 1, 3, 3), strict=True)]
    projects = rows("project earliest_start latest_start", *windows)
    problem, _ = problem_of(one_person([(name, 1, 8) for name in "ABCD"], 4, projects=projects))
    ledger = CostLedger(problem, ValueCurves.of(problem), Run())
    assert spliced(ledger, np.array([0, 0, 2, 3]), np.array([1, 0, 3, 3])).tolist() == [1, 0, 2, 3]


@pytest.mark.parametrize("rule", ["none", "any"])
def test_the_cores_change_nothing(rule, monkeypatch):
    monkeypatch.setattr("consultplan.staffing.reassign.method.FRESH", 60)
    instance = firm(8, 4, 3, 4, 5, seed=1) if rule == "none" else firm(4, 3, 3, 3, 2, seed=1)
    options = {"effort": 0.04, "compare_ev": True}
    one, two = (planned(instance, reassign=rule, jobs=jobs, **options) for jobs in (1, 2))
    assert all(table.equals(two.tables[name]) for name, table in one.tables.items())
    assert all(one.summary[key] == two.summary[key] for key in ("lower_bound", "vss", "cost_p90"))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_the_plain_model_is_solved_by_the_solver_that_is_named(solver):
    instance = random_firm(0)
    summary, best = planned(instance, method="plain", solver=solver).summary, brute_force(instance)
    assert summary["engine"] == solver
    assert 0.995 * best <= summary["lower_bound"] <= best <= summary["expected_cost"] + 0.3
    assert summary["expected_cost"] <= 1.002 * best


def test_the_solver_beats_a_poor_linked_plan_and_is_named_as_the_engine():
    instance = linked_firm(3)
    (problem, settings), run = problem_of(instance), Run()
    passes, best = Passes(problem, settings, run, run), best_total(instance, total_costs(instance))
    passes.best = staff_schedule(problem, problem.soonest, run)
    assert passes.gap > 0.05
    passes.prove(None, 1.0)
    assert (passes.best.cost, passes.bound) == pytest.approx((best, best), rel=1e-3)
    assert passes.best.engine == "highs"


def test_branch_and_cut_proves_a_firm_that_is_too_large_for_the_lattice():
    # Prices alone leave a gap of 0.04%.
    result = planned(firm(32, 8, 4, 1, 1, spread=0.1, seed=2), gap=1e-4)
    assert result.status == "optimal"


def test_the_lattice_finds_and_proves_a_lumpy_optimum_and_bounds_a_replan():
    # Without the lattice the plan costs 80,370 and the bound is 77,594; unrefined, 80,191.
    lumpy = firm(6, 4, 5, 3, 2)
    first = planned(lumpy)
    for result in (first, planned(lumpy, previous=first)):
        assert result.status == "optimal"
        assert result.summary["expected_cost"] == pytest.approx(80_187.3, abs=1)


def test_a_replan_starts_from_the_previous_schedule_however_little_it_may_search():
    instance = firm(32, 10, 6, 3, 2, seed=2)
    first = planned(instance, effort=0.03)
    assert planned(instance, previous=first, effort=1e-6).summary["moved_steps"] == 0


def test_no_step_waits_when_the_earliest_schedule_is_free_too():
    instance = firm(6, 4, 3, 3, 2, utilisation=0.3)
    result = planned(instance)
    for project, start in instance["projects"][["project", "earliest_start"]].values:
        assert periods_of(result, project) == [start, start + 1, start + 2]


def test_a_project_is_pulled_forward_although_another_must_wait():
    projects = rows("project latest_start", ("A", 1), ("B", 4), ("C", 4))
    problem, _ = problem_of(
        one_person([("A", 1, 8), ("B", 1, 8), ("C", 1, 2)], 4, projects=projects)
    )
    ledger = CostLedger(problem, ValueCurves.of(problem), Run())
    assert pulled_forward(ledger, np.array([0, 3, 2])).tolist() == [0, 1, 0]


def test_a_luckier_schedule_on_mean_sizes_is_taken_and_staffed_afresh(monkeypatch):
    def unlucky(problem, settings, run, share, rough):
        if problem.bill.is_certain:
            return search(problem, settings, run, share)
        return BoundedPlan.of(staff_schedule(problem, problem.steps.earliest, run), 0.0)

    # Apart and booked for 6 hours, each costs 100 × 2²/8; booked for 8, nothing.
    monkeypatch.setattr(planner, "search", unlucky)
    projects = rows("project latest_start", ("A", 2), ("B", 2))
    instance = one_person([(name, 1, "uniform(4, 8)") for name in "AB"], 2, projects=projects)
    summary = planned(instance, compare_ev=True).summary
    assert (summary["ev_expected_cost"], summary["expected_cost"]) == pytest.approx((100, 0))


def test_the_matheuristic_starts_from_the_expected_value_schedule():
    # 8,009, and 14,612 after twelve searches from the earliest starts.
    result = planned(firm(6, 4, 4, 3, 2, spread=0.6, seed=2), **MATHEURISTIC, searches=0)
    assert result.summary["expected_cost"] < 9_000


def test_the_matheuristic_gains_by_perturbing_and_descending():
    # 36,419 with both, and over 38,000 without either one.
    result = planned(firm(6, 4, 4, 3, 2, spread=0.6), **MATHEURISTIC, searches=12)
    assert result.summary["expected_cost"] < 37_500


def test_the_matheuristic_moves_two_steps_when_neither_pays_alone(monkeypatch):
    # B is 4 hours short beside A's second step, and 10 short if either project alone moves.
    projects = rows("project latest_start may_pause", ("A", 2, "no"), ("B", 2, "no"))
    instance = one_person([("A", 1, 10), ("A", 2, 4), ("B", 1, 10)], 3, projects=projects)
    monkeypatch.setattr(matheuristic, "ev_schedule", lambda *_: np.array([0, 1, 1]))
    monkeypatch.setattr(matheuristic, "perturbed", lambda _, period, __: period)
    result = planned(instance, **MATHEURISTIC, searches=2)
    assert (periods_of(result, "A"), periods_of(result, "B")) == ([2, 3], [1])


def test_the_matheuristic_levels_the_load_when_the_solver_gives_it_no_start(monkeypatch):
    monkeypatch.setattr(Run, "optimise", lambda *_, **__: Solution("unknown"))
    projects = rows("project latest_start", ("A", 2), ("B", 2))
    instance = one_person([("A", 1, 10), ("B", 1, 10)], 2, projects=projects)
    assert planned(instance, **MATHEURISTIC, searches=0).summary["expected_cost"] == 0
