"""Team rules, bookings, open deals and what is reported about people."""

import numpy as np
import pytest

import consultplan
from consultplan.assignment import build_problem
from consultplan.assignment.check import check
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.search import lns
from consultplan.assignment.settings import Settings
from consultplan.errors import BrokenPlan, InputError, OutOfTime
from consultplan.solver import Solution
from tests.assignment.helpers import (
    Textbook,
    assert_keeps_rules,
    firm,
    goals_of,
    hours_by,
    random_firm,
    solve,
)


@pytest.mark.parametrize("seed", range(8))
def test_small_firms_reach_the_optimum_of_the_textbook_model(seed):
    instance, settings = random_firm(seed, periods=1 + seed % 2, load=0.5)
    result = solve(instance, allow_shortfall=True, solver=("cbc", "highs")[seed % 2], **settings)
    assert_keeps_rules(instance, settings, result)
    assert result.status == "optimal"
    assert goals_of(result) == pytest.approx(Textbook(instance, settings).best(), abs=0.02)


def test_a_firm_planned_by_district_keeps_the_rules_and_repeats_itself(monkeypatch):
    monkeypatch.setattr(lns, "_MOST_OPTIONS", 100)
    monkeypatch.setattr(lns, "_DISTRICT", 15)
    instance, _ = random_firm(2, people=45, projects=14, periods=1, load=0.7)
    settings = {
        "min_booking": 4,
        "max_projects_per_person": 2,
        "allow_shortfall": True,
        "effort": 0.05,
    }
    result, again = solve(instance, **settings), solve(instance, **settings)
    assert_keeps_rules(instance, settings, result)
    summary = result.summary
    assert summary["covered_hours"] >= 0.99 * (
        summary["demand_hours"] - summary["shortfall_without_rules"]
    )
    assert summary["profit"] <= summary["bound"]
    assert result.tables["assignments"].equals(again.tables["assignments"])


def test_whole_jobs_fit_although_their_efficiencies_are_rounded():
    # 7 + 7 hours fill A exactly, but 1/0.142857 is a shade over 7.
    people = {"A": (14, {"a": 0.142857, "b": 0.142857}, 1), "B": (14, {"a": 0.1, "b": 0.1}, 5)}
    result = solve(firm(people, [("P", "a", 1, 1), ("Q", "b", 1, 1)]), max_people_per_demand=1)
    assert hours_by(result, "person") == {"A": 14}


def test_min_booking_counts_all_skills_on_a_project():
    result = solve(firm({"A": (40, "ab")}, [("P", "a", 1, 3), ("P", "b", 1, 3)]), min_booking=5)
    assert hours_by(result, "skill") == {"a": 3, "b": 3}


def booked(hours, project="P", person="dear"):
    return {"person": person, "project": project, "skill": "a", "period": 1, "hours": hours}


TWO = {"cheap": (40, "a", 10), "dear": (40, "a", 90)}


def test_a_booking_counts_against_demand_and_takes_a_place_in_the_team():
    instance = firm(TWO, [("P", "a", 1, 30)], bookings=[booked(8)])
    assert hours_by(solve(instance), "person") == {"cheap": 22, "dear": 8}
    assert hours_by(solve(instance, max_people_per_demand=1), "person") == {"dear": 30}


def test_bookings_that_break_a_rule_are_kept_and_named():
    demand = [("P", "a", 1, 10), ("Q", "a", 1, 10), ("R", "a", 1, 10)]
    instance = firm(TWO, demand, bookings=[booked(10), booked(12, "Q")])
    result = solve(instance, max_projects_per_person=1)
    assert hours_by(result, "person", "project") == {
        ("cheap", "R"): 10,
        ("dear", "P"): 10,
        ("dear", "Q"): 12,
    }
    assert sum("kept as they are" in note for note in result.notes) == 2


@pytest.mark.parametrize(
    ("settings", "staffed"),
    [({}, "P"), ({"include": ["r"]}, "PR"), ({"min_win": 0.7}, "PQ"), ({"win": ["Q"]}, "PQ")],
)
def test_open_deals_are_left_out_unless_asked_for(settings, staffed):
    projects = [
        {"project": p, "win_probability": w} for p, w in zip("PQR", (1, 0.7, 0.2), strict=True)
    ]
    result = solve(firm(TWO, [(p, "a", 1, 5) for p in "PQR"], projects=projects), **settings)
    assert set(hours_by(result, "project")) == set(staffed)
    assert set(result.summary["deals_left_out"]) == set("PQR") - set(staffed)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"include": ["Alpah"]}, "did you mean 'Alpha'"),
        ({"max_moved_hours": 3}, "no effect without --previous"),
        ({"objective": "balance", "handover_cost": 5}, "counts no money"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solve(firm(TWO, [("Alpha", "a", 1, 5)]), **settings)


def test_teams_and_bench():
    demand = [("P", "a", 1, 40), ("P", "a", 2, 50), ("P", "a", 3, 10)]
    result = solve(firm(TWO, demand, 4))
    team = result.tables["teams"].iloc[0]
    assert (team["people"], team["largest_team"], team["handovers"]) == (2, 2, 1)
    assert team["mean_team_size"] == pytest.approx(4 / 3)
    spells = result.tables["bench"][["person", "period", "last_period", "idle_hours"]]
    assert spells.to_numpy().tolist() == [["dear", 1, 4, 150], ["cheap", 3, 4, 70]]


@pytest.mark.parametrize("demand", [[("P", "a", 1, 0)], [("P", "a", 5, 10)]])
def test_no_demand_gives_an_empty_plan(demand):
    result = solve(firm(TWO, demand), min_booking=4)
    assert (result.status, len(result.tables["assignments"])) == ("optimal", 0)


def test_no_time_gives_no_plan():
    with pytest.raises(OutOfTime):
        solve(firm(TWO, [("P", "a", 1, 5)]), time_limit=1e-9)


@pytest.mark.parametrize(
    ("rule", "cells", "people", "hours"),
    [
        ("abilities", [2], [0], [5]),
        ("capacity", [0], [0], [41]),
        ("demand", [1], [0], [11]),
        ("min_booking", [0], [0], [3]),
        ("max_projects_per_person", [0, 1], [0, 0], [5, 5]),
        ("max_people_per_demand", [0, 0], [0, 1], [5, 5]),
    ],
)
def test_the_check_catches_each_breach(rule, cells, people, hours):
    instance = consultplan.load(firm(TWO, [("P", "a", 1, 50), ("Q", "a", 1, 10), ("R", "b", 1, 5)]))
    settings = Settings.of(min_booking=4, max_projects_per_person=1, max_people_per_demand=1)
    shifts = Shifts(np.array(cells), np.array(people), np.array(hours, dtype=float))
    with pytest.raises(BrokenPlan, match=f": {rule}$"):
        check(build_problem(instance, settings), shifts)


def test_the_written_model_has_the_same_optimum(tmp_path):
    import pulp

    # Only `dear` can take all 30 hours alone.
    instance = firm({"cheap": (20, "a", 10), "dear": (40, "a", 90)}, [("P", "a", 1, 30)])
    result = solve(
        instance, objective="min-cost", max_people_per_demand=1, write_model=tmp_path / "m.mps"
    )
    _, model = pulp.LpProblem.fromMPS(str(tmp_path / "m.mps"))
    model.solve(pulp.HiGHS(msg=False))
    assert model.objective.value() == pytest.approx(2700) == result.summary["cost"]


def test_a_false_infeasible_from_cbc_does_not_cost_the_proof(monkeypatch):
    monkeypatch.setattr("consultplan.solver.run.solve_with_cbc", lambda *_: Solution("infeasible"))
    # The LP would split the 12 hours 10 and 2; only the full model shows that 8 and 4 is best.
    instance = firm({"cheap": (10, "a", 10), "dear": (10, "a", 90)}, [("P", "a", 1, 12)])
    result = solve(instance, min_booking=4)
    assert (result.status, hours_by(result, "person")) == ("optimal", {"cheap": 8, "dear": 4})
