"""Deals, slips, overruns, calendars and bookings in one pool of 100 hours a period."""

import pytest

from tests.improvements.helpers import deals, plan, pool, sold


def hours(instance, **settings):
    return sold(plan(instance, scenarios=10_000, **settings)).ravel().tolist()


@pytest.mark.parametrize("method", ["quantile", "joint"])
@pytest.mark.parametrize(("chance", "left"), [(0.3, 40), (0.2, 100), (0.1, 100), (1, 40), (0, 100)])
def test_a_deal_blocks_all_its_hours_or_none(chance, left, method):
    assert hours(pool([("D", 1, 60)], deals(D=chance)), method=method) == [left]


def test_stage_gives_the_chance_and_what_if_overrides_it():
    stages = [{"stage": "Lead", "win_probability": 0.1}, {"stage": "Bid", "win_probability": 0.3}]
    projects = {"A": {"stage": "Lead"}, "B": {"stage": "Bid"}}
    instance = pool([("A", 1, 60), ("B", 2, 60)], projects, periods=2, stages=stages)
    assert hours(instance) == [100, 40]
    assert hours(instance, win="A", lose="B") == [40, 100]


@pytest.mark.parametrize(
    ("project", "left"),
    [
        ({"slip": 1.4}, [100, 90, 70, 100]),
        ({"overrun": 1}, [90, 70, 70, 100]),
        ({"slip": 1, "overrun": 1e9}, [100, 90, 70, 70]),
        ({"slip": 1e9}, [100, 100, 100, 100]),
        ({"earliest_start": 3, "slip": -1}, [100, 90, 70, 100]),
        ({"earliest_start": 2, "slip": -5}, [90, 70, 100, 100]),
        ({"earliest_start": 5, "slip": -2, "overrun": 3}, [100, 100, 90, 70]),
        # Rounds to 0, 1 and 2 with chances 1/4, 1/2 and 1/4, each above the risk.
        ({"slip": "uniform(0, 2)"}, [90, 70, 70, 70]),
        # One more period with chance 0.9/1.4 = 64%, and never two.
        ({"overrun": "uniform(0, 1.4)"}, [90, 70, 70, 100]),
    ],
)
def test_slip_and_overrun(project, left):
    assert hours(pool([("D", 1, 10), ("D", 2, 30), ("D", 3, 0)], {"D": project}, periods=4)) == left


def test_a_project_that_should_have_ended_can_overrun_into_the_calendar():
    instance = pool([("D", 1, 30)], {"D": {"earliest_start": "2026-12-21", "overrun": 3}})
    instance["calendar"] = {"unit": "week", "start": "2027-01-04", "periods": 3}
    assert hours(instance) == [70, 70, 100]


def test_a_variable_is_drawn_once_for_all_who_name_it():
    # Shared, the sum is uniform(0, 100) with P80 = 80; apart it is triangular with P80 = 68.4.
    shared = pool([("A", 1, "v"), ("B", 1, "v")], variables={"v": "uniform(0, 50)"})
    apart = pool([("A", 1, "uniform(0, 50)"), ("B", 1, "uniform(0, 50)")])
    assert hours(shared) == pytest.approx([20], abs=0.1)
    assert hours(apart) == pytest.approx([31.6], abs=1)


def test_projects_that_slip_together_never_meet():
    projects = {"A": {"slip": "v"}, "B": {"slip": "v", "earliest_start": 2}}
    instance = pool([("A", 1, 40), ("B", 1, 40)], projects, 3, variables={"v": "uniform(0, 1)"})
    assert hours(instance) == [60, 60, 60]


def booking(project, period, hours):
    return {"person": "P", "project": project, "period": period, "hours": hours}


def test_bookings_count_once_and_stay_when_the_deal_is_lost():
    bookings = [booking("A", 1, 20), booking("A", 2, 45), booking("D", 3, 15)]
    demand = [("A", 1, 30), ("A", 2, 30), ("D", 3, 60)]
    result = plan(pool(demand, deals(A=1, D=0.1), periods=3, bookings=bookings))
    assert sold(result).ravel().tolist() == [70, 55, 85]
    assert result.tables["outlook"]["load_p50"].tolist() == [30, 45, 15]


def test_a_booked_step_does_not_slip():
    instance = pool(
        [("A", 1, 30), ("A", 2, 50)], {"A": {"slip": 1}}, 3, bookings=[booking("A", 1, 5)]
    )
    assert hours(instance) == [70, 100, 50]


def test_leave_and_the_cap_reduce_capacity_but_utilisation_ignores_the_cap():
    instance = pool(
        [("A", 1, 12)], leave=[{"person": "P", "from": "2027-01-07", "to": "2027-01-15"}]
    )
    instance["calendar"] = {"unit": "week", "start": "2027-01-04", "periods": 3}
    instance["people"] = [{"person": "P", "hours_per_week": 40, "max_utilisation": 0.75}]
    result = plan(instance)
    # Week 1 has 3 days: 24 * 0.75 - 12 = 6. Week 2 has none, so it is not in the mean.
    assert sold(result).ravel().tolist() == [6, 0, 30]
    assert result.summary["mean_utilisation"] == pytest.approx(0.75)
    assert result.summary["utilisation_shortfall"] == pytest.approx(0.05)


@pytest.mark.parametrize("method", ["quantile", "joint", "scenario"])
def test_a_full_period_sells_nothing_and_the_goal_buys_no_risk(method):
    # In tiny units, an hour of overload would cost less than the utilisation that it gains.
    instance = pool([("A", 1, 0.3), ("D", 2, 0.06)], deals(A=1, D=0.5), periods=2, hours=0.1)
    result = plan(instance, method=method, target_utilisation=1)
    assert sold(result).ravel().tolist() == [0, 0.04]
    assert result.summary["overload_hours"] == pytest.approx(0.2)
    assert result.summary["periods_too_full"] == 1


def test_joint_risks_the_deal_that_frees_most_hours():
    # Only one 15% deal can be risked. B is smaller in any period, but frees 3 * 30 > 60.
    demand = [("A", 1, 60), *[("B", step, 30) for step in (2, 3, 4)]]
    result = plan(pool(demand, deals(A=0.15, B=0.15), periods=4), method="joint")
    assert sold(result).ravel().tolist() == [40, 100, 100, 100]
    assert result.status == "optimal"


def test_joint_adds_no_risk_to_a_horizon_that_is_over_it():
    instance = pool([("A", 1, 150), ("B", 2, 30)], deals(A=0.3, B=0.1), periods=2)
    result = plan(instance, method="joint")
    assert sold(result).ravel().tolist() == [0, 70]
    assert result.summary["risk_any_period"] == result.summary["risk_any_period_before"]


@pytest.mark.parametrize(("risk", "left"), [(0, 40), (1, 100)])
def test_risks_of_0_and_1(risk, left):
    assert hours(pool([("D", 1, 60)], deals(D=0.5)), risk=risk) == [left]


def test_the_deal_behind_the_risk_is_named():
    demand = [("Safe", 1, 20), ("Long shot", 1, 50), ("Elsewhere", 2, 50)]
    projects = deals(Safe=1, Elsewhere=0.5) | {"Long shot": {"win_probability": 0.1}}
    (driver,) = plan(pool(demand, projects, periods=2)).tables["drivers"].itertuples()
    assert (driver.project, driver.risk_if_won, driver.risk_if_lost) == ("Long shot", 1, 0)
    assert driver.extra_hours == pytest.approx(45, abs=0.5)
