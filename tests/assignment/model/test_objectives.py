"""Objectives, ties and shadow prices, on cases worked by hand."""

import pytest

from consultplan.errors import InputError
from tests.assignment.helpers import firm, hours_by, solve

# Billed at 100, a standard hour earns 100 − 80/2 = 60 from `fast`, 100 − 50 = 50 from `slow`.
PAIR = {"fast": (10, {"a": 2}, 80), "slow": (40, {"a": 1}, 50)}


@pytest.mark.parametrize(
    ("objective", "hours", "profit", "cost"),
    [
        ("max-profit", {"fast": 10, "slow": 10}, 20 * 60 + 10 * 50, 800 + 500),
        ("min-cost", {"fast": 10, "slow": 10}, 20 * 60 + 10 * 50, 800 + 500),
        ("min-profit", {"slow": 30}, 30 * 50, 30 * 50),
        # Both at utilisation u: 2 × 10u + 40u = 30, so u = 1/2.
        ("balance", {"fast": 5, "slow": 20}, 10 * 60 + 20 * 50, 400 + 1000),
    ],
)
def test_each_objective(objective, hours, profit, cost):
    result = solve(firm(PAIR, [("P", "a", 1, 30)]), objective=objective)
    assert hours_by(result, "person") == hours
    assert (result.summary["profit"], result.summary["cost"]) == pytest.approx((profit, cost))
    assert result.status == "optimal"


def test_balance_evens_out_the_rest_behind_a_full_specialist():
    people = {"A": (40, "a"), "B": (40, "b"), "C": (20, "b"), "D": (40, "b")}
    booking = {"person": "D", "project": "P", "skill": "b", "period": 1, "hours": 30}
    instance = firm(people, [("P", "a", 1, 40), ("P", "b", 1, 60)], bookings=[booking])
    # D is already at 75%; B and C share the other 30 hours at 50% each.
    assert hours_by(solve(instance, objective="balance"), "person") == {
        "A": 40,
        "B": 20,
        "C": 10,
        "D": 30,
    }


def test_stated_profit_outranks_the_margin():
    instance = firm({"A": (10, "a"), "B": (10, "a")}, [("P", "a", 1, 15)])
    instance["abilities"][1]["profit"] = 30
    assert solve(instance, margin="20%").summary["profit"] == pytest.approx(10 * 30 + 5 * 20)


def test_covering_outranks_profit():
    result = solve(firm({"dear": (10, "a", 500)}, [("P", "a", 1, 10)]))
    assert result.summary["profit"] == pytest.approx(-4000)


def test_without_any_rates_demand_is_still_covered():
    people, demand = [{"person": "A", "hours": 9}], [{"project": "P", "hours": 5}]
    instance = {"format": 1, "calendar": {"periods": 1}, "people": people, "demand": demand}
    result = solve(instance)
    assert (result.summary["covered_hours"], result.summary["profit"]) == (5, None)
    assert any("profit is unknown" in note for note in result.notes)
    for objective, rate in (("max-profit", "bill_rate"), ("min-cost", "cost_rate")):
        with pytest.raises(InputError, match=rate):
            solve(instance, objective=objective)


def test_a_blank_rate_is_not_read_as_zero():
    instance = firm(PAIR, [("P", "a", 1, 30)])
    del instance["people"][1]["cost_rate"]
    with pytest.raises(InputError, match=r"row 2.*cost_rate: is blank"):
        solve(instance)


def test_equal_people_keep_their_projects():
    people = dict.fromkeys("ABCD", (40, "a"))
    demand = [
        (p, "a", step, 20 + 3 * step + n) for n, p in enumerate("PQR") for step in range(1, 5)
    ]
    summary = solve(firm(people, demand, 4)).summary
    assert (summary["handovers"], summary["largest_team"]) == (0, 1)


def test_whoever_is_needed_elsewhere_later_does_not_start_the_job():
    for people in ({"A": (40, "ab"), "B": (40, "a")}, {"B": (40, "a"), "A": (40, "ab")}):
        demand = [("P", "a", 1, 40), ("P", "a", 2, 40), ("Q", "b", 2, 40)]
        assert solve(firm(people, demand, 2)).summary["handovers"] == 0


@pytest.mark.parametrize(("handover_cost", "handovers"), [(0, 1), (90, 1), (110, 0)])
def test_a_handover_is_avoided_when_it_saves_less_than_it_costs(handover_cost, handovers):
    # `cheap` is back in period 2, and would save 10 × (50 − 40) = 100.
    people = {"cheap": (10, "a", 40), "dear": (10, "a", 50)}
    instance = firm(
        people, [("P", "a", 1, 10), ("P", "a", 2, 10)], 2, leave=[{"person": "cheap", "from": 1}]
    )
    assert solve(instance, handover_cost=handover_cost).summary["handovers"] == handovers


def prices(result):
    table = result.tables["prices"]
    names = table["person"] + table["skill"]
    return {
        n: (p, s) for n, p, s in zip(names, table["price"], table["shortfall_change"], strict=True)
    }


def test_shadow_prices():
    # An hour more of `fast` takes two standard hours from `slow`: 2 × (60 − 50).
    result = solve(firm(PAIR, [("P", "a", 1, 30)]))
    assert prices(result) == {"fast": (20, 0), "slow": (0, 0), "a": (50, 0)}


def test_at_a_kink_the_price_is_that_of_one_more_hour():
    # `fast` covers exactly all of it: more of `fast` is useless, and more demand goes to `slow`.
    result = solve(firm(PAIR, [("P", "a", 1, 20)]))
    assert prices(result) == {"fast": (0, 0), "slow": (0, 0), "a": (50, 0)}


def test_in_a_shortage_an_hour_is_worth_the_work_that_it_covers():
    result = solve(firm(PAIR, [("P", "a", 1, 100)]), allow_shortfall=True)
    assert prices(result) == {"fast": (120, -2), "slow": (50, -1), "a": (0, 1)}


def test_a_steady_week_keeps_its_plan_under_team_rules():
    people = {f"E{n}": (20 + n, {"a": 1 + n / 50}, 40 + 7 * n % 11) for n in range(12)}
    demand = [(f"P{n}", "a", step, 17 + 3 * n) for n in range(8) for step in (1, 2, 3)]
    result = solve(firm(people, demand, 3), min_booking=8, max_projects_per_person=2, effort=0.05)
    assert result.summary["handovers"] == 0
