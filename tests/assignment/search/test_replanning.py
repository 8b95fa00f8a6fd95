"""`--previous`: as little change as possible, and a list of it."""

import pandas as pd
import pytest

import consultplan
from consultplan.assignment.search import method
from consultplan.errors import InputError
from tests.assignment.helpers import (
    Textbook,
    assert_keeps_rules,
    firm,
    goals_of,
    hours_by,
    random_firm,
    rows_of,
    solve,
)


@pytest.fixture
def saved(tmp_path):
    return lambda result: str(consultplan.save(result, tmp_path / "previous"))


def test_unchanged_input_moves_nothing_even_if_more_search_would_cover_more(saved, monkeypatch):
    instance, _ = random_firm(2, people=12, projects=6, periods=1, load=1.2)
    settings = {"max_projects_per_person": 1, "min_booking": 8, "allow_shortfall": True}
    monkeypatch.setattr("consultplan.assignment.advice.advise.all_remedies", lambda *_: iter(()))
    monkeypatch.setattr(method, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(method, "_TINY_PROBLEM", 0)
    hasty = solve(instance, effort=0.001, **settings)
    assert solve(instance, **settings).summary["shortfall_hours"] < hasty.summary["shortfall_hours"]
    again = solve(instance, previous=saved(hasty), **settings)
    assert (again.summary["moved_hours"], len(again.tables["changes"])) == (0, 0)


def test_rounding_in_the_saved_plan_moves_nothing(saved):
    people = {"A": (10, {"a": 0.7}, 10), "B": (10 / 3, {"a": 0.9}, 20), "C": (40, {"a": 0.3})}
    demand = [("P", "a", 1, 20 / 3), ("Q", "a", 1, 40 / 7)]
    first = solve(firm(people, demand))
    people["newcomer"] = (40, "a", 1)
    again = solve(firm(people, demand), previous=saved(first))
    assert hours_by(again, "person", "project") == hours_by(first, "person", "project")


CHAIN = {"A": (10, "a", 10), "B": (10, "ab", 20), "C": (10, "b", 90)}
WORK = [("P", "a", 1, 10), ("Q", "b", 1, 10)]


def test_covering_comes_before_staying_put(saved):
    # With A gone only B can do P, and so hands Q to C.
    result = solve(firm(CHAIN, WORK), previous=saved(solve(firm(CHAIN, WORK))), without=["A"])
    changes = result.tables["changes"][["person", "project", "change"]].to_numpy().tolist()
    assert changes == [["A", "P", -10], ["B", "P", 10], ["B", "Q", -10], ["C", "Q", 10]]
    assert (result.summary["moved_hours"], result.status) == (20, "optimal")


def test_the_cap_on_moves_comes_before_covering(saved):
    settings = {
        "previous": saved(solve(firm(CHAIN, WORK))),
        "without": ["A"],
        "max_moved_hours": 14,
    }
    refused = solve(firm(CHAIN, WORK), **settings)
    assert (refused.status, refused.summary["causes"]) == ("infeasible", ["max_moved_hours"])
    summary = solve(firm(CHAIN, WORK), allow_shortfall=True, **settings).summary
    assert (summary["moved_hours"], summary["shortfall_hours"]) == pytest.approx((14, 6))


@pytest.mark.parametrize("change", [{"without": ["A"]}, {"scale_capacity": 0.5}, {"lose": ["P"]}])
def test_a_cap_below_what_must_move_is_infeasible(saved, change):
    previous = saved(solve(firm(CHAIN, WORK)))
    result = solve(
        firm(CHAIN, WORK), previous=previous, max_moved_hours=9, allow_shortfall=True, **change
    )
    assert (result.status, result.summary["least_moved_hours"]) == ("infeasible", 10)


@pytest.mark.parametrize("seed", [1, 3])
def test_replans_reach_the_optimum_of_the_textbook_model(saved, seed):
    instance, settings = random_firm(seed, load=0.5)
    settings |= {"allow_shortfall": True, "solver": "highs"}
    first = solve(instance, **settings)
    previous = {row: round(hours, 4) for row, hours in rows_of(first).items()}
    instance["leave"] = [{"person": "E1", "from": 1}]
    instance["demand"][-1]["hours"] += 7
    result = solve(instance, previous=saved(first), **settings)
    assert_keeps_rules(instance, settings, result)
    assert goals_of(result) == pytest.approx(
        Textbook(instance, settings, previous).best(), abs=0.05
    )


def test_plans_align_by_date_when_the_calendar_rolls_on(saved):
    def instance(start, cost_of_a):
        people = {"A": (40, "a", cost_of_a), "B": (40, "a", 50)}
        demand = [("P", "a", step, 10 * step) for step in (1, 2, 3)]
        calendar = {"unit": "week", "start": start, "periods": 2}
        projects = [{"project": "P", "earliest_start": "2027-01-04"}]
        return firm(people, demand, calendar=calendar, projects=projects)

    result = solve(instance("2027-01-11", 90), previous=saved(solve(instance("2027-01-04", 10))))
    # A has become dear, but keeps the week that was already planned.
    assert hours_by(result, "person", "period_start") == {
        ("A", "2027-01-11"): 20,
        ("B", "2027-01-18"): 30,
    }
    assert result.summary["moved_hours"] == 0


def test_awkward_names_survive_the_round_trip(saved):
    instance = firm({"010": (10, ["NO"]), "=1+1": (10, ["NO"])}, [("[bold]Zoë", "NO", 1, 15)])
    first = solve(instance)
    again = solve(instance, previous=saved(first), scale_capacity=2)
    pd.testing.assert_frame_equal(again.tables["assignments"], first.tables["assignments"])


def test_another_commands_plan_is_refused(saved):
    other = saved(consultplan.solve("staff-projects", firm(CHAIN, WORK)))
    with pytest.raises(InputError, match="holds no plan of assign-staff"):
        solve(firm(CHAIN, WORK), previous=other)
