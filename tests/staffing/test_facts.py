"""Links, due dates, bars, grades and the standing of projects, on paper and against brute force."""

import numpy as np
import pytest

from consultplan.errors import BrokenPlan, InputError
from consultplan.solver import Run
from consultplan.staffing.check import check_plan
from consultplan.staffing.method.pipeline import Passes
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.lagrangian import exact_bound
from tests.staffing import linked_firms as linked
from tests.staffing.helpers import one_person, periods_of, problem_of, rows, solve

WINDOW = "project earliest_start latest_start"
TWO_AND_TWO = [(name, step, 5) for name in ("Design", "Build") for step in (1, 2)]
METHODS = {
    "ev": {},
    "plain": {"solver": "highs"},
    "saa": {"scenarios": 1, "solver": "highs"},
    "matheuristic": {"searches": 2, "fw_iterations": 4, "solver": "highs"},
}


def pair(rule, build=(1, 6), periods=8, design=(1, 1)):
    projects = rows(WINDOW, ("Design", *design), ("Build", *build))
    links = rows("project rule others", ("Build", rule, "Design"))
    return one_person(TWO_AND_TWO, periods, projects=projects, links=links)


def urgent(late_cost):
    """A is away for three periods. Waiting for them saves 1,000, and is three periods late."""
    projects = rows("project latest_start due late_cost", ("P", 4, 1, late_cost))
    leave = rows("person from to", ("A", 1, 3))
    return one_person([("P", 1, 10)], 4, projects=projects, leave=leave)


@pytest.mark.parametrize("seed", range(8))
def test_plans_and_bounds_keep_every_fact_and_agree_with_brute_force(seed):
    firm, method = linked.linked_firm(seed), list(METHODS)[seed % 4]
    total = linked.total_costs(firm)
    best = linked.best_total(firm, total)
    for result in (solve(firm), solve(firm, method=method, **METHODS[method])):
        schedule, summary = linked.schedule_of(firm, result), result.summary
        given_up = sum("no way to keep" in warning for warning in result.warnings)
        assert linked.broken_links(firm, schedule) <= given_up
        assert (given_up > 0) == (best is None)
        assert summary["late_cost"] == pytest.approx(linked.late_cost(firm, schedule))
        bar, staffing = firm["rules"][0], result.tables["staffing"]
        assert not any((staffing.person == bar["person"]) & (staffing.project == bar["project"]))
        if best is not None:
            assert summary["lower_bound"] - 1e-4 <= best <= summary["total_cost"] + 1e-4
        if best is not None and summary["method"] != "matheuristic":
            assert summary["total_cost"] == pytest.approx(best, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 6])
def test_annealing_keeps_links_and_any_tolls_give_a_bound(seed):
    firm, rng, run = linked.linked_firm(seed), np.random.default_rng(seed), Run()
    problem, settings = problem_of(firm)
    best = linked.best_total(firm, linked.total_costs(firm))
    passes = Passes(problem, settings, run, run)
    chain = passes.chains(problem.soonest)[0]
    chain.advance(0.0, 0.25)
    assert problem.links.kept_by(chain.best)
    if best is not None:
        assert chain.cost == pytest.approx(best, abs=1e-4)
        tolls = rng.uniform(0, 300, passes.duals.tolls.size)
        assert (
            max(passes.bound, exact_bound(passes.paths, passes.duals.prices, tolls)) <= best + 1e-6
        )


def test_tolls_lift_the_bound_to_what_a_link_costs():
    # Both could be on time but for the link, which makes one of them two periods late.
    firm = pair("not_with", design=(1, 6))
    firm["projects"] = [{**project, "due": 2, "late_cost": 100} for project in firm["projects"]]
    passes = Passes(*problem_of(firm), Run(), Run())
    assert exact_bound(passes.paths, passes.duals.prices) <= 0 < 150 < passes.bound <= 200


@pytest.mark.parametrize("rule", ["requires", "requires_any", "not_with"])
def test_a_linked_project_starts_when_the_other_has_ended(rule):
    assert periods_of(solve(pair(rule)), "Build") == [3, 4]


def test_a_link_may_push_work_past_the_calendar():
    assert periods_of(solve(pair("requires", periods=3)), "Build") == [3]


def test_a_link_that_the_windows_forbid_is_a_warning():
    result = solve(pair("requires", build=(1, 2)))
    assert periods_of(result, "Build") == [1, 2]
    assert "requires" in result.warnings[0]


def test_clashes_are_ordered_by_search_when_the_greedy_order_fails():
    # A before B looks as good as B before A, but leaves no room for C.
    projects = rows(WINDOW, ("A", 1, 3), ("B", 1, 2), ("C", 2, 2))
    links = rows("project rule others", ("A", "not_with", "B;C"), ("B", "not_with", "C"))
    result = solve(one_person([(p, 1, 1) for p in "ABC"], 3, projects=projects, links=links))
    assert ([periods_of(result, p) for p in "ABC"], result.warnings) == ([[3], [1], [2]], [])


@pytest.mark.parametrize(("status", "warnings"), [("done", 0), ("lost", 1)])
def test_a_closed_project_keeps_nobody_waiting(status, warnings):
    firm = pair("requires")
    firm["projects"][0]["status"] = status
    result = solve(firm)
    assert (periods_of(result, "Build"), len(result.warnings)) == ([1, 2], warnings)


def test_a_replan_moves_what_a_new_link_requires_and_then_nothing():
    firm = pair("not_with")
    second = solve(firm, previous=solve({**firm, "links": []}))
    assert (periods_of(second, "Build"), second.summary["moved_steps"]) == ([3, 4], 2)
    assert solve(firm, previous=second).summary["moved_hours"] == 0


@pytest.mark.parametrize(
    ("late_cost", "period", "bill", "late"), [(400, 1, 1000, 0), (300, 4, 0, 900), (0, 4, 0, 0)]
)
def test_lateness_is_weighed_against_outside_help(late_cost, period, bill, late):
    result = solve(urgent(late_cost))
    figures = [
        result.summary[k] for k in ("expected_cost", "late_cost", "total_cost", "lower_bound")
    ]
    assert (periods_of(result, "P"), result.status) == ([period], "optimal")
    assert figures == pytest.approx([bill, late, bill + late, bill + late], abs=0.2)
    assert any("due" in warning for warning in result.warnings) == (late_cost == 0)


def test_lateness_past_the_calendar_counts_in_the_total_and_the_bound():
    projects = rows("project due late_cost", ("P", 1, 70))
    result = solve(one_person([("P", step, 1) for step in (1, 2, 3)], 2, projects=projects))
    assert (result.summary["total_cost"], result.summary["lower_bound"]) == pytest.approx(
        (140, 140)
    )
    assert result.tables["late"].values.tolist() == [["P", 1, 3, 2, 140]]


def test_a_project_that_has_begun_keeps_its_start_and_a_deal_slides():
    calendar = {"unit": "week", "start": "2027-01-04", "periods": 4}
    dates = "2026-12-28", "2027-01-11"
    projects = rows(f"{WINDOW} status", ("Design", *dates, "signed"), ("Build", *dates, "open"))
    result = solve(
        {**one_person(TWO_AND_TWO, projects=projects), "format": 2, "calendar": calendar}
    )
    assert (periods_of(result, "Design"), periods_of(result, "Build")) == ([1], [1, 2])


def graded(**tables):
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 2},
        "grades": rows("grade bill_rate", ("Lead", 200), ("Junior", 90)),
        "people": rows(
            "person fte grade skills", ("L", 0.5, "Lead", "Tax"), ("J", 1, "Junior", "Tax")
        ),
        "projects": rows("project client start end", ("P", "Mill", "2027-01-04", "2027-01-15")),
        "demand": rows("project skill grade hours", ("P", "Tax", "Lead", "1 FTE")),
        **tables,
    }


def test_roles_keep_to_grades_and_an_unpriced_hour_costs_what_it_bills():
    result = solve(graded())
    assert result.summary["expected_cost"] == pytest.approx(2 * 20 * 200)
    assert "external_rate" in result.warnings[0]
    for name in ("staffing", "external"):
        table = result.tables[name]
        assert (table.columns[-1], *table[["skill", "grade"]].iloc[0]) == ("grade", "Tax", "Lead")
    with pytest.raises(InputError, match="--external-rate"):
        solve(graded(grades=rows("grade", ("Lead",), ("Junior",))))


def test_somebody_barred_from_a_client_is_left_idle_and_a_hire_is_not():
    rules = rows("person client rule", ("L", "Mill", "never"))
    result = solve(graded(rules=rules), external_rate=100, advice=True)
    assert result.tables["staffing"].empty
    assert result.summary["expected_cost"] == pytest.approx(8000)
    assert result.summary["best_hire_saving"] == pytest.approx(4000)


def test_the_check_catches_a_broken_link_and_a_broken_bar():
    nobody, one = np.zeros(0, dtype=int), np.zeros(1, dtype=int)
    problem, _ = problem_of(pair("not_with", design=(1, 6)))
    with pytest.raises(BrokenPlan, match="links"):
        check_plan(problem, StaffingPlan(problem.steps.earliest, nobody, nobody, np.zeros(0)))
    rules = rows("person project rule", ("A", "P", "never"))
    problem, _ = problem_of(one_person([("P", 1, 5)], rules=rules))
    with pytest.raises(BrokenPlan, match="bars"):
        check_plan(problem, StaffingPlan(one, one, one, np.ones(1)))
