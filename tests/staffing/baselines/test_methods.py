"""The paper's two methods, from instance to result."""

from itertools import product

import pytest

from consultplan.errors import InputError, OutOfTime
from consultplan.solver import Run, Solution
from consultplan.staffing.baselines.generate import generate
from consultplan.staffing.baselines.recipe import StaffingRecipe
from tests.staffing.helpers import (
    audit,
    brute_force,
    one_person,
    periods_of,
    random_firm,
    rows,
    solve,
)

SAA = {"method": "saa", "gap": 0, "compare_ev": False}
MATHEURISTIC = {"method": "matheuristic", "compare_ev": False, "fw_iterations": 8}
BOTH = pytest.mark.parametrize("method", [SAA, MATHEURISTIC], ids=["saa", "matheuristic"])


def cost(instance, **settings):
    return solve(instance, **settings).summary["expected_cost"]


@pytest.mark.parametrize("seed", [0, 3, 4, 5])
def test_both_come_close_to_brute_force(seed):
    firm = random_firm(seed)
    best = brute_force(firm)
    for method in (SAA | {"solver": ("cbc", "highs")[seed % 2]}, MATHEURISTIC | {"searches": 12}):
        result = solve(firm, **method)
        audit(firm, result)
        assert best - 0.5 <= result.summary["expected_cost"] <= 1.02 * best + 1


@pytest.mark.parametrize(
    ("update", "start", "step"),
    list(product(("together", "in-turn"), ("greedy", "lp"), ("fixed", "golden"))),
)
def test_every_frank_wolfe_variant_finds_the_best_staffing(update, start, step):
    # B can only do T. With x on S, A's other 10 − x hours give T 10 + 2(10 − x) in all. The cost
    # is 100(20 − x)²/40 + 100(40 − 30 + 2x)²/80, least where 20 − x = 10 + 2x: x = 10/3.
    firm = {
        "format": 1,
        "calendar": {"periods": 1},
        "people": rows("person hours", ("A", 10), ("B", 10)),
        "skills": rows("skill external_rate", ("S", 100), ("T", 100)),
        "abilities": rows("person skill efficiency", ("A", "S", 1), ("A", "T", 2), ("B", "T", 1)),
        "demand": rows(
            "project skill hours", ("P", "S", "uniform(0, 20)"), ("Q", "T", "uniform(0, 40)")
        ),
    }
    variant = {"fw_update": update, "fw_start": start, "fw_step": step, "fw_iterations": 4}
    least = (2.5 + 1.25) * (50 / 3) ** 2
    assert cost(firm, **MATHEURISTIC | variant) == pytest.approx(least, rel=2e-3)


@BOTH
def test_a_project_that_may_not_pause_stays_whole(method):
    # Q fills period 2. P can step around it, or else one of its steps is bought in whole.
    def firm(may_pause):
        projects = rows(
            "project earliest_start latest_start may_pause",
            ("P", 1, 2, may_pause),
            ("Q", 2, 2, "yes"),
        )
        return one_person([("P", 1, 10), ("P", 2, 6), ("Q", 1, 10)], 3, projects=projects)

    assert periods_of(solve(firm("yes"), **method), "P") == [1, 3]
    whole = solve(firm("no"), **method)
    assert periods_of(whole, "P") == [1, 2]
    assert whole.summary["expected_cost"] == pytest.approx(600)


@BOTH
def test_a_likelier_deal_is_staffed_first(method):
    # Ten hours go to Q, and P's ten are bought in three times in ten.
    projects = rows("project win_probability", ("P", 0.3), ("Q", 0.8))
    firm = one_person([("P", 1, 10), ("Q", 1, 10)], projects=projects)
    assert cost(firm, **method) == pytest.approx(300, rel=0.01)


@BOTH
def test_tiers_spread_a_shortfall_over_packages(method):
    # Of 18 hours, 8 are bought in: 4 for each package keeps clear of the dear tier.
    tiers = [{"above": 4, "external_rate": 500}]
    firm = one_person([("P", 1, 13), ("Q", 1, 5)], tiers=tiers)
    assert cost(firm, method=method["method"]) == pytest.approx(800, rel=0.01)


@BOTH
def test_a_booking_pins_its_step_and_counts_against_hours_and_demand(method):
    # P must stay beside Q, and of their 8 + 7 hours A can work 10, the booked 6 included.
    firm = one_person(
        [("P", 1, 8), ("Q", 1, 7)],
        periods=2,
        projects=rows("project latest_start", ("P", 2), ("Q", 1)),
        bookings=rows("person project skill period hours", ("A", "P", "S", 1, 6)),
    )
    result = solve(firm, **method)
    assert periods_of(result, "P") == [1]
    assert result.summary["expected_cost"] == pytest.approx(500)


@BOTH
def test_every_distribution_side_by_side_in_one_step(method):
    sizes = [6, "uniform(2, 9)", "triangular(1, 3, 12)", "pert(1, 4, 12)", "normal(5, 4)"]
    demand = [("P", 1, size) for size in [*sizes, "lognormal(5, 3)", "ramp", "ramp"]]
    firm = one_person(demand, hours=40, variables={"ramp": "uniform(3, 5)"})
    exact = solve(firm, compare_ev=False, gap=1e-5).summary
    assert exact["lower_bound"] <= cost(firm, **method) <= 1.03 * exact["expected_cost"]


@BOTH
def test_nobody_is_booked_beyond_the_largest_size(method):
    result = solve(one_person([("P", 1, "uniform(2, 4)")], hours=100), **method)
    assert result.tables["staffing"]["hours"].sum() <= 4 + 1e-9
    assert result.summary["expected_cost"] < 1


@BOTH
def test_a_firm_with_no_hours_buys_everything(method):
    firm = one_person([("P", 1, "uniform(2, 4)")], hours=0)
    assert cost(firm, **method) == pytest.approx(300)


def test_frank_wolfe_does_not_stall_on_certain_sizes():
    firm = generate(StaffingRecipe.of(spread=0, window=0, skills_per_person=4))
    best = cost(firm, gap=0)
    assert best <= cost(firm, method="matheuristic", compare_ev=False) < 1.01 * best


def test_the_local_search_improves_on_the_ev_schedule():
    # On means, P fits beside the risky R (5 + 5) but not beside the safe Q (5 + 5.1). Beside R
    # it costs 100 × 5²/20 = 125; beside Q, 100 × 0.1 = 10.
    firm = one_person(
        [("P", 1, 5), ("R", 1, "uniform(0, 10)"), ("Q", 1, 5.1)],
        periods=2,
        projects=rows("project earliest_start latest_start", ("P", 1, 2), ("R", 1, 1), ("Q", 2, 2)),
    )
    assert cost(firm, **MATHEURISTIC, searches=0) == pytest.approx(125, abs=1)
    assert cost(firm, **MATHEURISTIC, searches=1) == pytest.approx(10, abs=1)


@BOTH
def test_a_seed_fixes_the_plan(method):
    firm = generate(StaffingRecipe.of(projects=3, people=3, skills=3, steps=2))
    method = method | ({"scenarios": 10} if method is SAA else {"searches": 5})
    first, again = (solve(firm, **method, seed=3).tables["staffing"] for _ in range(2))
    assert len(first) and first.equals(again)


def test_saa_follows_its_sample():
    # Five hours each is best, at 2 × 100 × 15²/40 = 1,125.
    firm = one_person([("P", 1, "uniform(0, 20)"), ("Q", 1, "uniform(0, 20)")])
    few = {cost(firm, **SAA, scenarios=5, seed=seed) for seed in range(3)}
    assert len(few) == 3 and max(few) > 1130
    assert cost(firm, **SAA, scenarios=500) == pytest.approx(1125, abs=2)


def test_saa_refuses_a_model_too_large_to_load():
    # 240 packages in 2 periods each make 480 terms a scenario.
    with pytest.raises(InputError, match="--scenarios 6,250"):
        solve(generate(StaffingRecipe.of(projects=20)), **SAA, scenarios=10_000)


def test_when_the_solver_finds_nothing_saa_gives_up_and_the_matheuristic_goes_on(monkeypatch):
    monkeypatch.setattr(Run, "optimise", lambda *_, **__: Solution("unknown"))
    firm = random_firm(1)
    with pytest.raises(OutOfTime, match="--scenarios"):
        solve(firm, **SAA)
    result = solve(firm, **MATHEURISTIC, fw_start="lp", searches=2)
    audit(firm, result)
    assert any("levelling the load" in note for note in result.notes)
