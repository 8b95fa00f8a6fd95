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
from consultplan.staffing.method.pipeline import BoundedPlan, search
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from tests.staffing.helpers import one_person, periods_of, rows, solve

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


def test_tabu_search_gains_by_its_moves_its_bans_and_its_shakes():
    # 15,570 in full, 15,660 with no shakes, 15,875 with no bans and 17,086 with no search.
    assert planned(firm(32, 10, 6, 3, 2, seed=2), effort=0.2).summary["expected_cost"] < 15_645


def test_shifting_several_projects_at_once_finds_what_single_moves_miss():
    # 0.03% from the bound, and 0.55% with tabu search alone.
    assert planned(firm(14, 6, 6, 4, 3, seed=1), effort=0.15).summary["gap"] < 0.003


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


def test_a_luckier_schedule_on_mean_sizes_is_taken_and_staffed_afresh(monkeypatch):
    def unlucky(problem, settings, run, share, aim):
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
