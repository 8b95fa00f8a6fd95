"""`--previous` under `steady`."""

import pytest

import consultplan
from tests.assignment.steady.firms import away, day, firm, holders, role, solve, weekly

DEMAND = [role(project, "1 FTE", 1, 6) for project in "PQ"]


@pytest.fixture
def saved(tmp_path):
    return lambda result: str(consultplan.save(result, tmp_path / "plan"))


@pytest.mark.parametrize("today", [None, day(2)])
def test_leave_changes_only_the_role_that_the_person_holds(today, saved):
    first = solve(firm("ABC", DEMAND))
    (holder,) = holders(first, "P")
    result = solve(
        firm("ABC", DEMAND, leave=[away(holder, 3, 10)]), previous=saved(first), today=today
    )
    assert set(result.tables["changes"]["project"]) == {"P"}
    assert (result.summary["moved_hours"], result.summary["placements"]) == (80, 3)
    assert holders(result, "Q") == holders(first, "Q")


def test_a_stand_in_is_freed_from_another_role_if_nobody_else_will_do(saved):
    people = [
        {"person": "A", "skills": "T"},
        {"person": "B", "skills": "S; T"},
        {"person": "C", "start": day(2)},
    ]
    demand = [role("P", "1 FTE", skill="T"), role("Q", "1 FTE")]
    result = solve(
        firm(people, demand), previous=saved(solve(firm(people, demand))), without=["A@3..4"]
    )
    assert weekly(result, person="B", project="P") == weekly(result, person="C") == [0, 0, 40, 40]


def test_an_old_shortfall_is_filled_once_somebody_has_room(saved):
    first = solve(firm("AB", DEMAND, leave=[away("B", 1, 10)]), allow_shortfall=True)
    result = solve(firm("AB", DEMAND), allow_shortfall=True, previous=saved(first))
    assert (first.summary["shortfall_hours"], result.summary["shortfall_hours"]) == (80, 0)
    assert result.summary["moved_hours"] == 0


def test_a_new_lead_takes_the_role_over(saved):
    first = saved(solve(firm("A", DEMAND[:1])))
    led = firm("AB", DEMAND[:1], projects=[{"project": "P", "lead": "B"}])
    assert holders(solve(led, previous=first), "P") == ["B"]


def test_a_cap_below_the_hours_that_must_move_is_proven_too_low(saved):
    instance = firm("ABC", DEMAND)
    first = solve(instance)
    settings = {"previous": saved(first), "without": [f"{holders(first, 'P')[0]}@3..4"]}
    assert solve(instance, max_moved_hours=79, **settings).status == "infeasible"
    assert solve(instance, max_moved_hours=80, **settings).summary["shortfall_hours"] == 0


@pytest.mark.parametrize("method", ["auto", "plain"])
def test_overdue_work_takes_its_hours_from_work_that_is_not_yet_late(method):
    """A is full either way. Were the fewest hours moved, Old would wait for as long as New runs."""
    busy = [role("New", "160 h", flexible="yes")]
    before = solve(firm("A", busy))
    logged = [{"date": day(0), "person": "A", "project": "Old", "hours": 20}]
    behind = firm("A", [role("Old", "32 h", first=0, last=0), *busy], timesheets=logged)
    for previous in ({"previous": before}, {}):
        result = solve(behind, allow_shortfall=True, method=method, **previous)
        assert weekly(result, project="Old") == [12, 0, 0, 0]
        assert weekly(result, project="New") == [28, 40, 40, 40]
