"""The default method against brute force, and its parts against plain enumeration."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

import consultplan
from consultplan.errors import BrokenPlan, OutOfTime
from consultplan.solver import Run, WarmModel
from consultplan.staffing.check import check_plan
from consultplan.staffing.lattice.graph import lattice_of
from consultplan.staffing.lattice.prove import prove_on_lattice
from consultplan.staffing.method.pipeline import Passes, search
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.lagrangian import DualPrices, exact_bound
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import branch_and_cut, whole_model
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.period_costs import CostLedger
from tests.staffing.helpers import (
    audit,
    brute_force,
    one_person,
    problem_of,
    random_firm,
    rows,
    solve,
)


@pytest.mark.parametrize("seed", range(6))
def test_plan_bound_and_proof_agree_with_brute_force(seed):
    firm = random_firm(seed, people=1 + seed % 4)
    best, solver = brute_force(firm), ("cbc", "highs")[seed % 2]
    result = solve(firm, gap=0, solver=solver, compare_ev=False)
    audit(firm, result)
    assert result.status == "optimal"
    assert result.summary["expected_cost"] == pytest.approx(best, abs=0.3)
    # Any prices give a bound, and the solver alone gets there from a poor plan.
    problem, _ = problem_of(firm)
    paths, run = Paths(problem), Run(solver=solver)
    prices = np.random.default_rng(seed).uniform(0, 100, (3, problem.periods))
    assert exact_bound(paths, prices) <= best
    poor = staff_schedule(problem, problem.steps.latest, run)
    staffed, bound = branch_and_cut(
        paths, DualPrices(prices, None, None, None, 0), poor, 1e-3, 1e6, run
    )
    assert bound <= best + 1e-6
    assert staffed.cost <= best * 1.001 + 0.01
    assert not run.notes
    # So does the lattice.
    ledger = CostLedger(problem, ValueCurves.of(problem), run)
    staffed, bound = prove_on_lattice(lattice_of(problem, 1e6), ledger, poor, 1e-5, 1.0)
    assert best - 0.3 <= bound <= staffed.cost <= best * 1.0001 + 0.01


@pytest.mark.parametrize("seed", range(3))
def test_annealing_finds_a_tiny_optimum_on_its_own(seed):
    firm = random_firm(100 + seed, projects=4)
    (problem, settings), run = problem_of(firm), Run()
    chain = Passes(problem, settings, run, run).chains(problem.steps.latest)[0]
    chain.advance(0.0, 1.0)
    assert staff_schedule(problem, chain.best, run).cost <= brute_force(firm) * 1.002


def test_the_bound_knows_that_a_package_cannot_be_spread_over_its_window():
    # 25 hours fit in three periods of 10, but a step takes only one: 15 are bought in.
    firm = one_person([("P", 1, 25)], periods=3, projects=rows("project latest_start", ("P", 3)))
    assert exact_bound(Paths(problem_of(firm)[0]), np.zeros((1, 3))) == pytest.approx(1500)


def test_the_example_reaches_its_known_optimum_and_the_written_model_agrees(configs):
    problem, settings = problem_of(configs / "staffing-10.yaml")
    found = search(problem, settings, Run())
    assert check_plan(problem, found.plan) == pytest.approx(472_709, abs=1)
    assert 472_709 * 0.999 <= found.bound <= 472_709
    relaxed = WarmModel(whole_model(Paths(problem), found.prices), relax=True).solve(60)
    assert 460_000 < relaxed.objective <= 472_709


def test_the_dynamic_programme_matches_a_list_of_paths():
    demand = [
        (name, step, 1)
        for name, steps in (("A", 2), ("B", 4), ("C", 3))
        for step in range(1, steps + 1)
    ]
    projects = rows("project latest_start", ("A", 4), ("B", 3), ("C", 1))
    paths = Paths(problem_of(one_person(demand, periods=9, projects=projects))[0])
    cost = np.where(paths.allowed, np.random.default_rng(0).normal(size=paths.shape), np.inf)
    through, smooth = np.full(paths.shape, np.inf), 0.0
    for rank in range(3):
        blocks = paths.blocks_of(rank)
        every = list(combinations_with_replacement(range(4), blocks.size))
        totals = np.array([cost[blocks, path].sum() for path in every])
        for path, total in zip(every, totals, strict=True):
            through[blocks, path] = np.minimum(through[blocks, path], total)
        assert tuple(paths.cheapest(cost)[blocks]) == every[totals.argmin()]
        smooth -= np.log(np.exp(-totals).sum())
    assert paths.through(cost) == pytest.approx(through)
    assert paths.softmin(cost, 1.0)[0] == pytest.approx(smooth)


def test_a_wide_window_on_long_projects_finds_the_one_way_to_interleave():
    # 10¹² paths each. Busy holds every fifth period, so P must pause in all twelve of them.
    demand = [("P", step, 10) for step in range(1, 53)] + [
        ("Busy", 5 * n, 10) for n in range(1, 13)
    ]
    projects = rows("project latest_start", ("P", 13), ("Busy", 1))
    summary = solve(one_person(demand, periods=64, projects=projects)).summary
    assert (summary["status"], summary["expected_cost"]) == ("optimal", 0)


def test_the_same_seed_gives_the_same_tables_with_the_comparison_on_another_core():
    firm = random_firm(1, projects=40, people=15, periods=8)
    first, second = (solve(firm, effort=0.03, seed=3, jobs=jobs) for jobs in (1, 2))
    audit(firm, first)
    assert all(table.equals(second.tables[name]) for name, table in first.tables.items())


def test_a_search_with_no_time_still_staffs_a_valid_plan():
    problem, settings = problem_of(random_firm(2, projects=10))
    found = search(problem, settings, Run(), share=0.0)
    assert found.bound <= check_plan(problem, found.plan)
    with pytest.raises(OutOfTime):
        solve(random_firm(2), time_limit=1e-9)


def test_long_solves_report_progress():
    heard = []
    firm = random_firm(1, projects=10)
    consultplan.solve(
        "staff-projects", firm, effort=0.1, on_progress=lambda text, _: heard.append(text)
    )
    assert {"Pricing skills", "Placing projects", "Staffing the schedule"} <= set(heard)


@pytest.mark.parametrize(
    ("period", "hours", "rule"),
    [
        ([0, 3], 1, "windows"),
        ([1, 1], 1, "in order"),
        ([0, 2], 1, "pause"),
        ([0, 1], 11, "overbooked"),
    ],
)
def test_the_check_catches_a_broken_plan(period, hours, rule):
    projects = rows("project latest_start may_pause", ("P", 2, "no"))
    problem, _ = problem_of(one_person([("P", 1, 5), ("P", 2, 5)], periods=4, projects=projects))
    plan = StaffingPlan(np.array(period), np.array([0]), np.array([0]), np.array([float(hours)]))
    with pytest.raises(BrokenPlan, match=rule):
        check_plan(problem, plan)
