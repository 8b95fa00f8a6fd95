"""Links, other plans, grades and rules count here as in the other commands."""

import pytest

import consultplan
from consultplan.errors import InputError
from tests.improvements.helpers import deals, plan, pool, sold


def chain(**projects):
    """A, B and C take 10, 20 and 30 hours, each after the one before."""
    links = [{"project": p, "rule": "requires", "others": o} for p, o in ("BA", "CB")]
    demand = [("A", 1, 10), ("B", 1, 20), ("C", 1, 30)]
    return pool(demand, {p: projects.get(p, {}) for p in "ABC"}, periods=6, links=links)


@pytest.mark.parametrize(
    ("projects", "taken"),
    [
        ({}, [10, 20, 30, 0, 0, 0]),
        ({"A": {"slip": 2}}, [0, 0, 10, 20, 30, 0]),
        ({"A": {"overrun": 1}, "B": {"overrun": 1}}, [10, 10, 20, 20, 30, 0]),
        ({"A": {"slip": 2}, "C": {"earliest_start": 5}}, [0, 0, 10, 20, 30, 0]),
        ({"A": {"slip": 1}, "B": {"slip": 2}}, [0, 10, 0, 20, 30, 0]),
        ({"B": {"slip": -1}}, [10, 20, 30, 0, 0, 0]),
        ({"A": {"slip": 2, "win_probability": 0.1}}, [0, 20, 30, 0, 0, 0]),
    ],
    ids=["on time", "slip", "overruns", "a gap absorbs", "not added", "not early", "lost"],
)
def test_a_delay_passes_down_a_chain(projects, taken):
    assert (100 - sold(plan(chain(**projects), scenarios=10_000))).ravel().tolist() == taken


def test_an_open_deal_slides_whole_into_the_calendar():
    projects = {"D": {"status": "open", "win_probability": 0.5, "earliest_start": "2026-12-21"}}
    instance = pool([("D", 1, 10), ("D", 2, 30)], projects, periods=3, format=2)
    instance["calendar"] = {"unit": "week", "start": "2027-01-04", "periods": 3}
    assert sold(plan(instance)).ravel().tolist() == [90, 70, 100]


def costed(instance):
    instance["people"][0] |= {"cost_rate": 1, "bill_rate": 5}
    return instance | {"skills": [{"skill": "all", "external_rate": 10}]}


def test_a_deal_that_a_portfolio_left_out_is_named_and_can_be_won():
    projects = deals(Good=0.5, Poor=0.5)
    projects["Good"] |= {"revenue": 900, "cost": 1, "latest_start": 1}
    projects["Poor"] |= {"revenue": 100, "cost": 1, "latest_start": 1}
    instance = pool([("Good", 1, 60), ("Poor", 1, 60)], projects)
    portfolio = consultplan.solve("robust-portfolio", instance, method="nominal")
    result = plan(instance, from_=portfolio)
    assert sold(result).item() == 40
    assert any("Poor" in warning for warning in result.warnings)
    assert plan(instance, from_=portfolio, win="Poor").summary["overload_hours"] == 20


def test_starts_agree_with_a_schedule_or_teams_in_memory():
    windows = {"A": {"latest_start": 1}, "B": {"latest_start": 2}}
    instance = costed(pool([("A", 1, 70), ("B", 1, 60)], windows, periods=2))
    schedule = consultplan.solve("staff-projects", instance)
    assert sold(plan(instance, from_=schedule)).ravel().tolist() == [30, 40]
    teams = consultplan.solve("assign-staff", instance, allow_shortfall=True)
    assert sold(plan(instance, from_=teams)).ravel().tolist() == [0, 100]
    moved = consultplan.solve("assign-staff", instance, from_=schedule)
    with pytest.raises(InputError, match="give that one to --from"):
        plan(instance, from_=moved)


def test_an_idle_senior_is_sold_once_at_their_own_grade():
    grades = {"Ana": "Senior", "Ben": "Junior", "Cai": "Partner"}
    result = plan(
        {
            "format": 2,
            "calendar": {"periods": 1},
            "grades": [{"grade": grade} for grade in ("Partner", "Manager", "Senior", "Junior")],
            "people": [
                {"person": name, "hours": 40, "grade": grade, "skills": "Data"}
                for name, grade in grades.items()
            ],
            "demand": [
                {"project": "X", "skill": "Data", "grade": grade, "step": 1, "hours": hours}
                for grade, hours in {"Senior": 10, "Junior": 15}.items()
            ],
            "rules": [{"person": "Ana", "project": "X", "rule": "never"}],
        }
    )
    table = result.tables["improvements"]
    assert dict(zip(table["grade"], table["hours"], strict=True)) == {"Senior": 30, "Junior": 25}
    assert any("Cai" in note and "40 idle hours" in note for note in result.notes)
    assert any("not used" in note and "`rules`" in note for note in result.notes)
