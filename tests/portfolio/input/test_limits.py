"""Spending, staff and mandatory projects, worked on paper."""

import pytest

from consultplan.errors import InputError
from consultplan.portfolio.robust import selection
from consultplan.portfolio.robust.candidate import JudgedPlan
from consultplan.portfolio.robust.selection import ChosenPlans
from consultplan.portfolio.schedule import scheduler
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.search import worst_of
from tests.portfolio.helpers import instance, project, search_context, solve, starts

PAIR = [project("Big", 6, 30), project("Small", 5, 15)]


def firm(projects=PAIR, hours=(30, 30), **tables):
    """One person of 40 hours a week, from Monday 4 January."""
    demand = [{"project": p["project"], "hours": h} for p, h in zip(projects, hours, strict=True)]
    source = instance(projects, people=[{"person": "P1", "hours_per_week": 40}], demand=demand)
    return {**source, "calendar": {"unit": "week", "start": "2027-01-04", "periods": 4}, **tables}


def test_a_spending_limit_puts_the_better_project_first():
    assert starts(solve(instance(PAIR), discount=0.9, spending_limit=11)) == {"Big": 1, "Small": 1}
    assert starts(solve(instance(PAIR), discount=0.9, spending_limit=10)) == {"Big": 1, "Small": 2}
    assert starts(solve(instance(PAIR), discount=0.9, spending_limit=5)) == {"Small": 1}


def test_the_spending_table_overrides_the_setting():
    source = instance(PAIR, spending=[{"period": 1, "limit": 0}, {"period": 3, "limit": 6}])
    assert starts(solve(source, discount=0.9, spending_limit=5)) == {"Small": 2, "Big": 3}


def test_staff_hours_and_leave():
    assert starts(solve(firm(), discount=0.9)) == {"Big": 1, "Small": 2}
    # Two days off leave 24 hours in week 2.
    leave = [{"person": "P1", "from": "2027-01-11", "to": "2027-01-12"}]
    result = solve(firm(leave=leave), discount=0.9)
    assert starts(result) == {"Big": 1, "Small": 3}
    assert list(result.tables["portfolio"]["finish_date"]) == ["2027-01-10", "2027-01-24"]


@pytest.mark.parametrize(
    "flags", [{"ignore_staff": True}, {"scale_capacity": 1.5}, {"hire": "any@1"}]
)
def test_more_staff_let_both_start(flags):
    assert starts(solve(firm(), discount=0.9, **flags)) == {"Big": 1, "Small": 1}


def test_someone_with_two_skills_is_not_counted_twice():
    # Each skill alone has 40 hours and all three have 80, but x and y share one person.
    source = firm(
        people=[{"person": p, "hours_per_week": 40} for p in ("P1", "P2")],
        abilities=[{"person": p, "skill": s} for p, s in (("P1", "x"), ("P1", "y"), ("P2", "z"))],
        demand=[{"project": p, "skill": s, "hours": 30} for p, s in (("Big", "x"), ("Small", "y"))],
    )
    assert starts(solve(source, discount=0.9)) == {"Big": 1, "Small": 2}


def test_a_booking_holds_its_project_and_counts_once():
    # Small loses money but is booked: 20 of its 25 hours. That leaves 15 for Big, and not 16.
    projects = [project("Big", 6, 30), project("Small", 5, 1)]
    bookings = [{"person": "P1", "project": "Small", "period": 1, "hours": 20}]
    for hours, start in ((15, 1), (16, 2)):
        source = firm(projects, (hours, 25), bookings=bookings)
        assert starts(solve(source, discount=0.9)) == {"Big": start, "Small": 1}
    assert starts(solve(source, discount=0.9, lose="Small")) == {"Big": 1}


def test_a_blank_duration_is_the_length_of_the_demand():
    source = firm([project("Big", 6, 30, "")], (10,))
    source["demand"].append({"project": "Big", "step": 3, "hours": 10})
    source["demand"][0]["step"] = 1
    assert list(solve(source).tables["portfolio"]["finish"]) == [3]


def test_a_project_under_way_is_kept_and_its_cost_is_sunk():
    # Old began two periods ago and ends with period 2. If it fails, New's margin goes too.
    projects = [project("Old", 50, 10, 4, earliest_start=-1, p_fail=0.5), project("New", 1, 5)]
    result = solve(instance(projects, ["New requires Old"]), bad_luck=1)
    assert starts(result) == {"Old": -1, "New": 3}
    assert (result.summary["npv"], result.summary["worst_case_npv"]) == (14, 0)


def test_a_mandatory_project_is_kept_at_a_loss_even_in_a_replan():
    projects = [
        project("A", 1, 4, overrun_duration=1, p_delay=0.5),
        project("Duty", 7, 0, mandatory="yes"),
    ]
    result = solve(instance(projects, ["Duty requires A"]), what_if="A:delay")
    assert (result.summary["npv"], result.summary["what_if_npv"]) == (-4, -4)


def test_win_and_lose():
    source = instance([project("Dud", 5, 1), *PAIR], ["Small requires Big"])
    assert starts(solve(source, win="dud", lose="Big")).keys() == {"Dud"}


@pytest.mark.parametrize(
    ("source", "settings", "reason"),
    [
        (instance(PAIR), {"spending_limit": 5}, "spending for Big would be 6 in period 1"),
        (firm(hours=(50, 1)), {}, "staff hours for Big"),
        (instance(PAIR, ["Big not_with Small"], 1), {}, "may not run beside"),
        (instance(PAIR, ["Big requires Small"], 1), {}, "the chain Small → Big"),
    ],
)
def test_mandatory_projects_that_cannot_be_done_are_explained(source, settings, reason):
    result = solve(source, win=["Big", "Small"], **settings)
    assert result.status == "infeasible"
    assert reason in result.headline


def test_staff_settings_are_refused_without_staff():
    with pytest.raises(InputError, match="scale_demand"):
        solve(instance(PAIR), scale_demand=2)


def test_tight_limits_take_the_rough_route_to_the_same_answer(monkeypatch, configs):
    monkeypatch.setattr(selection, "ROBUST_WORK", 600_000)
    flags = {"spending_limit": 4, "effort": 0.02}
    plain = solve(configs / "portfolio-10.yaml", **flags).summary
    monkeypatch.setattr(scheduler, "MAX_BRANCHES", 0)
    rough = solve(configs / "portfolio-10.yaml", **{**flags, "effort": 0.1}).summary
    assert any("quick re-plans" in note for note in rough["notes"])
    for key in ("nominal_npv", "nominal_worst_case_npv"):
        assert rough[key] == pytest.approx(plain[key])
    assert rough["worst_case_npv"] > 15


def test_a_plan_with_a_better_npv_replaces_an_unproven_nominal_plan():
    context = search_context(instance(PAIR))
    plans = [context.exact.plan(schedule) for schedule in ({1: 0}, {0: 0, 1: 0})]
    poor, good = (JudgedPlan(PlanRecipe.exactly(p.starts), p, worst_of(p, [])) for p in plans)
    assert ChosenPlans(0, good, poor, poor).retested_on([]).nominal.plan.npv == 24 + 10
