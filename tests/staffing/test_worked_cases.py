"""Cases small enough to work on paper. Outside help costs 100 an hour unless said otherwise."""

import math

import pytest

from tests.staffing.helpers import one_person, periods_of, rows, solve


def test_one_uncertain_package():
    # 10 hours against uniform(0, 20): E(D - 10)+ = 10² / 40 = 2.5, short half of the time.
    result = solve(one_person([("P", 1, "uniform(0, 20)")]))
    summary = result.summary
    assert summary["status"] == "optimal"
    assert summary["expected_cost"] == pytest.approx(250)
    assert summary["lower_bound"] == pytest.approx(250, rel=1e-5)
    assert (summary["ev_forecast"], summary["budget_bias"]) == pytest.approx((0, 250))
    assert result.tables["prices"]["price"].tolist() == pytest.approx([50], abs=1e-3)
    # The bill is 100 (D - 10)+: P90 is at D = 18, and the worst 5% average D = 19.5.
    assert summary["cost_p90"] == pytest.approx(800, rel=0.02)
    assert summary["cost_cvar95"] == pytest.approx(950, rel=0.01)
    # Of the 10 hours booked, E min(D, 10) = 7.5 are used.
    assert (summary["utilisation"], summary["expected_utilisation"]) == pytest.approx((1, 0.75))


def test_hedging_beats_the_plan_on_means():
    # 25 hours. The mean plan books 10 + 10 and leaves 250; we book 10 + 15 and leave 5² / 40.
    summary = solve(one_person([("P", 1, 10), ("Q", 1, "uniform(0, 20)")], hours=25)).summary
    assert summary["expected_cost"] == pytest.approx(62.5)
    assert (summary["vss"], summary["vss_rel"]) == pytest.approx((187.5, 0.75))


def test_ev_shares_a_shortfall_pro_rata_and_books_no_more_than_the_mean():
    demand = [("P", 1, "uniform(5, 15)"), ("Q", 1, 30), ("Q", 2, "uniform(2, 6)")]
    result = solve(one_person(demand, periods=2), method="ev")
    assert result.tables["staffing"]["hours"].tolist() == pytest.approx([2.5, 7.5, 4])
    # It claims 30 hours; step 2 adds 2² / 8 = 0.5 in truth.
    assert result.summary["ev_forecast"] == pytest.approx(3000)
    assert result.summary["expected_cost"] == pytest.approx(3050)
    assert result.summary["vss"] == 0


@pytest.mark.parametrize(
    ("may_pause", "periods", "cost"), [("yes", [1, 3], 0), ("no", [1, 2], 400)]
)
def test_a_project_pauses_only_if_it_may(may_pause, periods, cost):
    # Busy takes period 2. Unbroken, P puts either its 4 hours or its 9 there.
    projects = rows(
        "project earliest_start latest_start may_pause", ("Busy", 2, 2, ""), ("P", 1, 2, may_pause)
    )
    demand = [("Busy", 1, 10), ("P", 1, 9), ("P", 2, 4)]
    result = solve(one_person(demand, periods=3, projects=projects))
    assert periods_of(result, "P") == periods
    assert result.summary["expected_cost"] == pytest.approx(cost)


def test_a_doubtful_deal_yields_to_a_sure_one_and_is_won_or_lost_whole():
    projects = rows("project win_probability", ("Sure", 1), ("Deal", 0.3))
    demand = [("Sure", 1, 8), ("Deal", 1, 6), ("Deal", 2, 11)]
    result = solve(one_person(demand, periods=2, projects=projects))
    # The deal is 4 + 1 hours short if won: a bill of 500, three times in ten.
    assert result.tables["external"]["hours"].tolist() == pytest.approx([4, 1])
    figures = [result.summary[key] for key in ("expected_cost", "cost_p50", "cost_p90")]
    assert figures == pytest.approx([150, 0, 500])


def test_tiers_spread_a_shortfall_across_packages():
    # 10 hours for 8 + 12. Each buys 3 at 100; the other 4 cost 250.
    tiers = [{"above": 3, "external_rate": 250}]
    result = solve(one_person([("P", 1, 8), ("Q", 1, 12)], tiers=tiers))
    assert result.summary["expected_cost"] == pytest.approx(1600)
    assert result.summary["status"] == "optimal"


def test_a_shared_variable_widens_the_bill_but_not_its_mean():
    def summary(size):
        demand, variables = [("P", 1, size), ("Q", 1, size)], {"v": "uniform(0, 10)"}
        return solve(one_person(demand, hours=0, variables=variables)).summary

    shared, apart = summary("v"), summary("uniform(0, 10)")
    assert shared["expected_cost"] == apart["expected_cost"] == pytest.approx(1000)
    # Twice one uniform has P90 = 18; the sum of two has P90 = 20 - √20.
    assert shared["cost_p90"] == pytest.approx(1800, rel=0.01)
    assert apart["cost_p90"] == pytest.approx(100 * (20 - math.sqrt(20)), rel=0.01)


def test_an_hour_is_priced_through_the_colleague_that_it_frees():
    # A covers all 4 hours of S and is 3 short in T, where A works at 1.5: an hour of S saves 450.
    firm = one_person([], hours=10) | {
        "skills": rows("skill external_rate", ("S", 500), ("T", 300), ("Idle", 50)),
        "abilities": rows("person skill efficiency", ("A", "S", 1), ("A", "T", 1.5)),
        "demand": rows("project skill hours", ("P", "S", 4), ("P", "T", 12)),
    }
    result = solve(firm)
    assert result.summary["expected_cost"] == pytest.approx(900)
    assert result.tables["prices"]["price"].tolist() == pytest.approx([450, 300, 0])


@pytest.mark.parametrize(
    "size", ["triangular(2, 2, 30)", "pert(1, 4, 30)", "normal(3, 9)", "lognormal(10, 15)"]
)
@pytest.mark.parametrize("hours", [0, 16, 5000])
def test_every_distribution_is_planned_to_a_proven_optimum(size, hours):
    projects = rows("project latest_start", ("P", 1), ("Q", 1), ("R", 2))
    demand = [("P", 1, size), ("Q", 1, "uniform(0, 12)"), ("R", 1, size)]
    summary = solve(one_person(demand, periods=2, hours=hours, projects=projects)).summary
    assert summary["status"] == "optimal"
    assert summary["lower_bound"] <= summary["expected_cost"] <= summary["ev_expected_cost"]
    assert (summary["expected_cost"] < 1) == (hours == 5000)


def test_advice_is_what_the_what_if_then_saves():
    firm = one_person([], periods=3) | {
        "people": rows("person hours", ("A", 10), ("B", 10)),
        "skills": rows("skill external_rate", ("S", 100), ("T", 100)),
        "abilities": rows("person skill efficiency", ("A", "S", 0.5), ("B", "T", 1)),
        "demand": rows(
            "project step skill hours", ("P", 1, "S", 5), ("P", 2, "S", 12), ("P", 3, "S", 25)
        ),
    }
    result = solve(firm, advice=True)
    advice = result.tables["advice"][["action", "person", "skill", "period", "saving"]]
    # Short by 0, 7 and 20. A hire covers 7 + 10; B, as slow as A, covers 5 + 5.
    assert advice.round(4).values.tolist() == [
        ["hire", "", "S", 2, 1700],
        ["train", "B", "S", 2, 1000],
    ]
    hired = solve(firm, hire=["S@2"]).summary["expected_cost"]
    assert result.summary["expected_cost"] - hired == pytest.approx(1700)


def test_with_hours_to_spare_nothing_waits_and_nobody_is_hired():
    demand = [(name, step, "uniform(1, 4)") for name in "PQ" for step in (1, 2)]
    projects = rows("project latest_start", ("P", 3), ("Q", 3))
    result = solve(one_person(demand, periods=4, projects=projects), advice=True)
    assert periods_of(result, "P") == periods_of(result, "Q") == [1, 2]
    assert result.summary["expected_cost"] == result.summary["best_hire_saving"] == 0
    assert result.exhibits[1].lines == ["No hire is called for."]
