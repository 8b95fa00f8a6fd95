"""Each case falls short of its floor without the stages that it names.

The floors of generated cases are what the search reaches on little work, not known optima.
"""

import math

import pytest

from consultplan.portfolio.input.problem import Event
from consultplan.portfolio.packing import search
from consultplan.portfolio.robust import search_context as search_context_module
from consultplan.portfolio.robust import selection
from consultplan.portfolio.robust.candidate import JudgedPlan
from consultplan.portfolio.robust.local_search import RobustSearch
from consultplan.portfolio.robust.selection import ChosenPlans
from consultplan.portfolio.schedule import scheduler
from consultplan.portfolio.schedule.milp import SolvedSchedule
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.search import worst_of
from tests.portfolio.helpers import generated, instance, project, search_context, solve


@pytest.mark.parametrize(
    ("seed", "bits", "floor"),
    [
        pytest.param(0, 3, 18.72, id="retiming"),
        pytest.param(13, 4, 5.92, id="precautions"),
        pytest.param(14, 5, 6.10, id="climbs, every selection, restarts and remembered stories"),
        pytest.param(19, 4, 11.83, id="additions"),
    ],
)
def test_the_robust_search(seed, bits, floor):
    summary = solve(generated(7, seed), bad_luck=bits, effort=0.03).summary
    assert summary["worst_case_npv"] >= floor
    assert summary["worst_case_proven"]


@pytest.mark.parametrize(
    ("seed", "bits", "floor"),
    [
        pytest.param(2, 5, 25.21, id="backups"),
        pytest.param(4, 4, 39.93, id="padding"),
        pytest.param(10, 4, 20.96, id="drops"),
    ],
)
def test_the_papers_remedies(seed, bits, floor):
    summary = solve(generated(8, seed), bad_luck=bits, method="paper").summary
    assert summary["worst_case_npv"] >= floor


def test_more_effort_never_gives_a_worse_plan():
    found = [solve(generated(7, 14), bad_luck=5, effort=e).summary for e in (0.01, 0.1)]
    assert all(summary["worst_case_proven"] for summary in found)
    assert found[0]["worst_case_npv"] <= found[1]["worst_case_npv"]


def test_the_bound_seeks_stories_of_its_own():
    # The stories that the plans met give only 26.33.
    assert solve(generated(8, 1), bad_luck=4, method="paper").summary["bound"] <= 22.23


def test_doing_nothing_is_considered_even_with_no_work_to_search():
    gambles = [project(f"Gamble{j}", 5, 6, p_fail=0.5) for j in range(5)]
    summary = solve(instance(gambles), bad_luck=1, effort=1e-9).summary
    assert (summary["worst_case_npv"], summary["nominal_worst_case_npv"]) == (0, -1)


def test_trying_every_schedule_proves_what_foresight_cannot():
    # Told which will fail, a planner pays for only one of A and B, and so keeps 8.
    projects = [project("A", 1, 0, p_fail=0.5), project("B", 1, 0, p_fail=0.5), project("C", 1, 10)]
    result = solve(instance(projects, ["C requires_any A;B"], periods=2), bad_luck=1)
    assert result.status == "optimal"
    assert result.summary["worst_case_npv"] == result.summary["bound"] == 7


def robust_search(projects):
    context = search_context(instance(projects))

    def judge(plan, allowance, known, floor):
        return context.judge(plan, 1, allowance, known, floor)

    search = RobustSearch(context.exact, 1, judge, context.allow(20_000, 1), math.inf, seed=0)
    return search, PlanRecipe.nominal(context.problem)


def test_a_gamble_is_dropped_among_too_many_projects_to_enumerate():
    safe = [project(f"Safe{j}", 1, 2) for j in range(12)]
    search, everything = robust_search([*safe, project("Gamble", 5, 6, p_fail=0.5)])
    assert search.run([search.sketch(everything)]).verdict.value == 12


def test_screening_finds_a_delay_that_the_quick_estimate_ignores():
    search, everything = robust_search([project("A", 1, 9, overrun_cost=3, p_delay=0.5)])
    assert search.sketch(everything).verdict.value == 5


def test_an_unproven_plan_faces_the_stories_found_for_others():
    context = search_context(instance([project("Gamble", 5, 6, p_fail=0.5)]))
    plans = [context.exact.plan(starts) for starts in ({0: 0}, {})]
    gamble, idle = (JudgedPlan(PlanRecipe.exactly(p.starts), p, worst_of(p, [])) for p in plans)
    retested = ChosenPlans(1, gamble, gamble, idle).retested_on([(Event(0, "fail"),)])
    assert (retested.chosen.plan.starts, retested.nominal.verdict.value) == ({}, -5)


TIGHT = {"method": "nominal", "bad_luck": 0, "spending_limit": 4, "discount": 0.95, "effort": 0.02}


def test_the_solver_improves_on_the_list_schedule():
    assert solve(generated(14, 5), **TIGHT).summary["npv"] >= 57.63


@pytest.fixture
def beyond_proof(monkeypatch):
    """Small cases behave as large ones do: neither branching nor the solver gets anywhere."""
    monkeypatch.setattr(scheduler, "MAX_BRANCHES", 0)
    monkeypatch.setattr(search, "annealed", lambda _, known, *__: known)
    monkeypatch.setattr(search, "LIST_WORK", 400_000)
    for solver in ("solve_plain", "solve_sparse"):
        monkeypatch.setattr(
            search, solver, lambda _, known, *__, **___: SolvedSchedule(known, False)
        )


@pytest.mark.parametrize(
    ("seed", "floor"),
    [pytest.param(0, 41.39, id="breeding"), pytest.param(3, 48.70, id="postponed losses")],
)
def test_list_schedules_without_the_solver(beyond_proof, seed, floor):
    assert solve(generated(10, seed), **TIGHT).summary["npv"] >= floor


def test_the_rough_round_finds_the_backup_without_the_solver(beyond_proof, configs, monkeypatch):
    monkeypatch.setattr(search, "LIST_WORK", 50_000)
    monkeypatch.setattr(selection, "ROBUST_WORK", 1_000_000)
    monkeypatch.setattr(search_context_module, "POLISH_WORK", 100_000)
    summary = solve(configs / "portfolio-10.yaml", spending_limit=4, effort=0.05).summary
    assert summary["worst_case_npv"] > 15 > 0 > summary["paper_worst_case_npv"]
