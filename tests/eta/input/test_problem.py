import pytest

from consultplan.errors import InputError, OutOfTime
from tests.eta.helpers import people, profile, random_firm, rows, solve

ONE = rows("project periods", ("P", 1))
CHAINED = rows("project profile", ("P", "x"))
COIN = profile("x", [(0, 0.5, 1)])


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"profiles": profile("x", [(0.6, 0.5, 1)])}, "sum to 1.1"),
        ({"profiles": profile("x", [(0, 0.5, 1), (0.5, 0, 1)])}, "'x' never ends"),
        ({"profiles": profile("x", [(0, 1e-9, 1)])}, "all but never ends"),
        ({"profiles": profile("x", [(0.1, 0.5, 0.2)])}, "hold_length: '0.2' must be at least 1"),
        ({"profiles": profile("x", [(0, 0.5, 1)] * 3)[::2]}, "has no step 2"),
        ({"profiles": COIN * 2}, "duplicate"),
        ({"profiles": COIN, "tasks": rows("project profile", ("P", "xx"))}, "did you mean 'x'"),
        ({"profiles": COIN, "tasks": [CHAINED[0] | {"periods": 2}]}, "give only one"),
        ({"profiles": COIN, "tasks": [CHAINED[0] | {"estimate": 1e9}]}, "stretches its profile"),
        ({"tasks": [{"project": "P"}]}, "give a `profile` or fixed `periods`"),
        ({"tasks": [ONE[0] | {"order": 1}, ONE[0]]}, "though other rows have one"),
        ({"people": people("R")}, "needs a `tasks` table"),
        ({"people": [], "tasks": ONE}, "nobody can do task 1 of 'P'"),
        (
            {
                "people": people("R"),
                "abilities": rows("person skill", ("R", "Audit")),
                "tasks": rows("project skill periods", ("P", "Tax", 1)),
            },
            "'Tax' is needed, and nobody can do task 1 of 'P'",
        ),
        ({"history": [{"profile": "x"}]}, "give `periods` for a duration"),
        ({"history": rows("project profile state", ("P", "x", "done"))}, "needed in a log"),
        (
            {"history": rows("profile periods finished", ("x", 0, "no")), "tasks": CHAINED},
            "no worked period",
        ),
    ],
)
def test_bad_input_is_named(tables, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(**tables)


def test_faults_come_together():
    profiles = profile("x", [(0.6, 0.5, 1)]) + profile("y", [(0, 0, 1)])
    with pytest.raises(InputError) as caught:
        solve(profiles=profiles, tasks=[{"project": "P"}])
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize(
    ("chosen", "staff", "complaint"),
    [
        ({"scenarios": 5}, {}, "no effect without a `people` table"),
        ({"backtest": True}, {}, "no effect without a `history` table"),
        ({"method": "search", "solver": "highs"}, {}, "no effect with --method search"),
        ({"today": "soon"}, {}, "neither a period number nor a date"),
        ({"today": 0}, {}, "from the calendar's start"),
        ({"objective": "profit-rate"}, {"people": people("R")}, "with `revenue`"),
    ],
)
def test_settings_that_cannot_take_effect_are_refused(chosen, staff, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(chosen, tasks=ONE, **staff)


@pytest.mark.parametrize("tasks", [[], [ONE[0] | {"state": "done"}]])
def test_no_work_is_an_answer(tasks):
    result = solve(tasks=tasks, people=people("R"))
    assert (result.status, result.summary["late_cost"]) == ("optimal", 0)
    assert result.summary["idle_people"] == 1


def test_no_time_is_no_plan():
    with pytest.raises(OutOfTime):
        solve({"time_limit": 1e-9}, **random_firm(0))


def test_no_time_to_search_gives_the_best_rule(monkeypatch):
    monkeypatch.setattr("consultplan.eta.planner.SEARCH_SHARE", 0)
    result = solve({"scenarios": 1}, **random_firm(7, 30, 6, 3))
    assert result.summary["late_cost"] == result.summary["best_rule_value"]
    assert result.status == "feasible"
    assert "the time limit cut the search short" in result.notes
