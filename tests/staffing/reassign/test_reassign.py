"""The bill when idle staff are reassigned, on paper and against every outcome of the deals."""

import numpy as np
import pytest

from consultplan.errors import InputError
from consultplan.firm.futures.luck import Purpose
from consultplan.solver import Run
from consultplan.staffing.reassign import method
from consultplan.staffing.reassign.between_skills import Redeployment
from consultplan.staffing.reassign.scenarios import Scenarios
from tests.staffing import linked_firms as linked
from tests.staffing.helpers import one_person, periods_of, problem_of, random_firm, rows, solve


@pytest.fixture(autouse=True)
def fewer_futures(monkeypatch):
    monkeypatch.setattr(method, "FRESH", 600)


def two_deals(skills, **tables):
    """Ten hours of A for two even-chance deals of ten hours each."""
    return {
        **one_person(
            [], projects=rows("project win_probability", ("P", 0.5), ("Q", 0.5)), **tables
        ),
        "skills": rows("skill external_rate", ("S", 100), ("T", 100)),
        "demand": rows(
            "project step skill hours", ("P", 1, skills[0], 10), ("Q", 1, skills[1], 10)
        ),
    }


def is_near(summary, truth):
    return abs(summary["total_cost"] - truth) <= 3.5 * summary["expected_cost_error"] + 1e-4


@pytest.mark.parametrize(
    ("skills", "rule", "truth"),
    # Booked to one deal, A leaves 1,000 half the time. Free to move, only if both are won.
    [("SS", "none", 500), ("SS", "skill", 250), ("ST", "skill", 500), ("ST", "any", 250)],
)
def test_each_rule_on_paper(skills, rule, truth):
    result = solve(two_deals(skills), reassign=rule)
    summary = result.summary
    assert is_near(summary, truth)
    assert 0.7 * truth <= summary["lower_bound"] <= truth + 1e-6
    assert result.tables["external"]["expected_cost"].sum() == pytest.approx(
        summary["expected_cost"]
    )
    if rule == "none":
        assert (summary["expected_cost_error"], summary["futures"]) == (0, 0)
        assert summary["reassign_saving"] == pytest.approx(250, rel=0.35)
    else:
        # The average future needs ten hours, so its plan forecasts no bill at all.
        assert (summary["ev_forecast"], summary["budget_bias"]) == pytest.approx((0, truth), abs=60)
        assert 15 < summary["expected_cost_error"] < 22


@pytest.mark.parametrize("rule", ["skill", "any"])
def test_staff_take_the_dearest_tiers_first(rule):
    # If both are won, A takes the four dear hours of each, and ten are bought in at 100.
    tiers = rows("above external_rate", (6, 900))
    assert is_near(solve(two_deals("SS", tiers=tiers), reassign=rule).summary, 250)


def test_pooled_uncertain_sizes_match_their_closed_form():
    # The sum of two uniform(0, 10) passes 10 by 10/6 on average.
    firm = one_person([(name, 1, "uniform(0, 10)") for name in "PQ"])
    summary = solve({**firm, "format": 2}, advice=True).summary
    assert summary["reassign"] == "any"
    assert is_near(summary, 1000 / 6)
    assert summary["best_hire_saving"] == pytest.approx(1000 / 6, rel=0.3)


@pytest.mark.parametrize("seed", range(5))
def test_patterns_give_each_future_the_bill_of_its_own_lp_for_far_less_work(seed):
    problem, _ = problem_of(random_firm(seed, projects=2, people=4))
    scenarios = Scenarios.draw(problem, 0, Purpose.TEST, 200)
    load = scenarios.load(np.arange(problem.packages.step.size), 0.7)
    together, alone = Redeployment(problem, 0, Run()), Redeployment(problem, 0, Run())
    by_lp = np.column_stack([alone.solve(load[:, :, future])[0] for future in range(200)])
    bills = [
        np.einsum("sk,skn->n", problem.rise, np.maximum(load - served[:, None], 0.0))
        for served in (together.solve_all(load)[0], by_lp)
    ]
    assert bills[0] == pytest.approx(bills[1], abs=1e-5)
    assert bills[1].any()
    assert together.work < 0.4 * alone.work


@pytest.mark.parametrize("seed", [3, 34])
def test_the_schedule_and_bound_agree_with_brute_force_over_the_deals(seed):
    firm = linked.linked_firm(seed)
    total, result = linked.total_costs(firm, reassigning=True), solve(firm, reassign="any")
    best, schedule = linked.best_total(firm, total), linked.schedule_of(firm, result)
    assert result.summary["lower_bound"] <= best + 1e-4
    assert total(schedule) <= 1.01 * best
    assert is_near(result.summary, total(schedule))


@pytest.mark.parametrize("rule", ["skill", "any"])
def test_the_schedule_is_chosen_for_the_rule_and_a_replan_keeps_it(rule):
    # On average both deals fit at once. They clash one time in four, which is worth 50 to avoid.
    firm = {**two_deals("SS"), "calendar": {"periods": 2}}
    firm["projects"][1] |= {"latest_start": 2, "due": 1, "late_cost": 100}
    result = solve(firm, reassign=rule)
    assert (periods_of(result, "Q"), result.summary["total_cost"]) == ([2], pytest.approx(50))
    assert result.summary["vss"] == pytest.approx(200, abs=60)
    assert solve(firm, reassign=rule, previous=result).summary["moved_hours"] == 0
    assert periods_of(solve(firm, reassign=rule, method="ev"), "Q") == [1]


def test_a_bound_that_proves_little_is_not_worded_as_a_proof():
    # The deals clash in one future of a hundred, so the bill's error is a large share of it.
    firm = {**two_deals("SS"), "projects": rows("project win_probability", ("P", 0.1), ("Q", 0.1))}
    result = solve(firm, reassign="any")
    assert result.summary["gap"] > 0.2
    assert "nine times in ten, none is needed" in result.headline
    assert "not proven" in dict(result.exhibits[0].facts)["Proof"]


def test_a_method_that_keeps_hours_in_place_refuses_a_rule_and_names_a_default():
    with pytest.raises(InputError, match="--reassign"):
        solve(two_deals("SS"), method="plain", reassign="any")
    result = solve({**two_deals("SS"), "format": 2}, method="plain", solver="highs")
    assert (result.summary["reassign"], result.summary["expected_cost"]) == ("none", 500)
    assert any("--reassign none" in note for note in result.notes)
