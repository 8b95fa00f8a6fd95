"""Shortages: their causes, and remedies that hold when the user tries them."""

import pytest

import consultplan
from consultplan.assignment.search import method
from consultplan.errors import OutOfTime
from tests.assignment.helpers import firm, hours_by, solve


def rows(result, table, *columns):
    return result.tables[table][list(columns)].round(4).to_numpy().tolist()


def test_separate_shortages_get_separate_rows():
    people = {"A": (10, "ab"), "B": (10, "b"), "C": (10, {"c": 1.5}), "idle": (40, "e")}
    demand = [("P", "a", 1, 8), ("P", "b", 1, 15), ("P", "c", 1, 20), ("P", "d", 2, 4)]
    result = solve(firm(people, demand, 2))
    assert (result.status, result.summary["shortfall_hours"]) == ("infeasible", 3 + 5 + 4)
    assert rows(
        result, "shortage", "period", "skills", "people", "hours_needed", "hours_available"
    ) == [
        [1, "a; b", "A; B", 23, 20],
        [1, "c", "C", 20, 15],
        [2, "d", "", 4, 0],
    ]


def test_a_partial_plan_covers_the_most_hours_before_it_seeks_profit():
    instance = firm({"A": (10, {"a": 1, "b": 2})}, [("P", "a", 1, 10), ("P", "b", 1, 10)])
    instance["skills"][0]["bill_rate"] = 1000
    result = solve(instance, allow_shortfall=True)
    assert (result.status, hours_by(result, "skill")) == ("optimal", {"a": 5, "b": 5})
    assert rows(result, "uncovered", "skill", "shortfall_hours") == [["a", 5]]


@pytest.mark.parametrize(
    ("rule", "demand", "short"),
    [
        ("min_booking", [("P", "a", 1, 3)], 3),
        ("max_people_per_demand", [("P", "a", 1, 50)], 10),
        ("max_projects_per_person", [(project, "a", 1, 6) for project in "PQRST"], 6),
    ],
)
def test_the_rule_at_fault_is_named(rule, demand, short):
    instance = firm({"A": (40, "a"), "B": (40, "a")}, demand)
    result = solve(
        instance, min_booking=4, max_people_per_demand=1, max_projects_per_person=2, solver="highs"
    )
    assert (result.status, result.summary["shortfall_hours"]) == ("infeasible", short)
    assert (result.summary["causes"], result.summary["shortfall_without_rules"]) == ([rule], 0)
    assert rule in result.headline
    assert rows(result, "remedies", "action", "setting", "hours_left")[0] == ["relax", rule, 0]


def test_rules_that_only_bite_together_are_named_together():
    # 12 hours need both people; either rule alone holds the cover to one person's 10.
    instance = firm({"A": (10, "a"), "B": (10, "a")}, [("P", "a", 1, 12)])
    result = solve(instance, min_booking=10, max_people_per_demand=1)
    assert result.summary["causes"] == ["min_booking", "max_people_per_demand"]


def test_a_shortfall_without_proof_is_not_called_infeasible(monkeypatch):
    monkeypatch.setattr(method, "SMALL_PROBLEM", 0)
    instance = firm({"A": (10, "a"), "B": (10, "a")}, [("P", "a", 1, 12)])
    with pytest.raises(OutOfTime, match="under min_booking leaves 2 hours uncovered"):
        solve(instance, min_booking=8)
    assert solve(instance, min_booking=8, allow_shortfall=True).status == "feasible"


def test_each_remedy_does_what_it_says_when_applied():
    people = {"A": (20, "a"), "B": (20, "ab"), "C": (30, "b"), "D": (5, "c")}
    demand = [("P", "a", 1, 10), ("P", "a", 2, 70), ("P", "a", 3, 45), ("P", "b", 2, 18)]
    remedies = solve(firm(people, demand, 3)).tables["remedies"]
    # 30 hours are short in period 2 and 5 in period 3. C has 12 spare, then 30; a hire has 20.
    assert remedies[
        ["action", "person", "period", "hours_saved", "saving"]
    ].to_numpy().tolist() == [
        ["buy in", "", 2, 35, -35 * 90],
        ["hire", "", 2, 25, 25 * 90],
        ["train", "C", 2, 17, 17 * 90],
        ["train", "D", 2, 10, 10 * 90],
    ]
    for remedy in remedies[1:].itertuples():
        instance, hire = firm(people, demand, 3), [f"{remedy.skill}@{remedy.period}"]
        if remedy.action == "train":
            instance["abilities"].append({"person": remedy.person, "skill": remedy.skill})
            hire = []
        assert solve(instance, hire=hire).summary["shortfall_hours"] == remedy.hours_left


def test_training_can_help_by_freeing_someone_else():
    # D could learn either skill: `b` frees B for `a`, at B's double speed.
    people = {"B": (10, {"a": 2, "b": 1}), "D": (10, "d")}
    remedies = solve(firm(people, [("P", "a", 1, 20), ("P", "b", 1, 10)])).tables["remedies"]
    assert remedies.loc[0, ["advice", "hours_left"]].tolist() == ["Train D in b", 0]


def test_bought_in_hours_need_no_cover_and_get_advice(tmp_path):
    instance = firm({"A": (30, "a"), "B": (40, "b")}, [("P", "a", 1, 50)])
    consultplan.save(consultplan.solve("staff-projects", instance), tmp_path)
    result = solve(instance, from_=str(tmp_path))
    summary = result.summary
    assert (summary["bought_in_hours"], summary["covered_hours"], summary["shortfall_hours"]) == (
        20,
        30,
        0,
    )
    assert rows(result, "remedies", "action", "hours_saved", "saving") == [
        ["train", 20, 1800],
        ["hire", 20, 1800],
    ]


def test_advice_works_for_one_pool_and_for_no_people():
    pool = firm({"A": (10, "ab")}, [("P", "a", 1, 15)])
    del pool["demand"][0]["skill"]
    assert rows(solve(pool), "remedies", "action", "hours_left") == [["hire", 0], ["buy in", 0]]
    assert rows(solve(firm({}, [("P", "a", 1, 15)])), "remedies", "action") == [["buy in"]]


def test_a_hire_for_a_skill_without_a_known_profit_is_still_tried():
    instance = firm({"A": (10, "a")}, [("P", "a", 1, 5), ("P", "b", 1, 5)])
    instance["abilities"][0]["profit"] = 7
    del instance["skills"]
    assert "hire" in set(solve(instance, objective="max-profit").tables["remedies"]["action"])
