"""Skills: plans worked on paper."""

import pytest

from tests.improvements.helpers import deals, plan, skilled, sold


@pytest.mark.parametrize("method", ["quantile", "joint", "scenario"])
def test_efficiency_decides_which_skill_is_sold(method):
    # The 50 hours of B take 40 from Q and 20 of P's own. P's other 20 give 30 of A.
    people = {"P": (40, {"A": 1.5, "B": 0.5}), "Q": (40, {"B": 1})}
    result = plan(skilled(people, [("X", "B", 1, 50)]), method=method)
    assert sold(result).tolist() == [[30, 0]]
    assert (result.status, result.summary["risk_any_period"]) == ("optimal", 0)


def test_nobody_is_counted_twice_and_the_dearer_skill_breaks_the_tie():
    rates = [{"skill": "A", "bill_rate": 100}, {"skill": "B", "bill_rate": 150}]
    demand = [("X", "A", 1, 10), ("X", "B", 1, 15)]
    instance = skilled({"P": (40, {"A": 1, "B": 1})}, demand, skills=rates)
    assert sold(plan(instance)).tolist() == [[0, 15]]


def test_one_short_skill_makes_the_period_too_full():
    people = {"P": (40, {"A": 1}), "Q": (40, {"A": 1, "B": 1})}
    result = plan(skilled(people, [("X", "B", 1, 55)]))
    row = result.tables["outlook"].iloc[0]
    assert (row["hours"], row["too_full"], row["risk"]) == (0, True, 1)
    assert (row["overload_hours"], row["short_skill"]) == (15, "B")


def test_skills_share_one_allowance():
    # Risking both 15% deals gives 27.75%, so the smaller is kept.
    people = {"P": (100, {"A": 1}), "Q": (100, {"B": 1})}
    demand = [("X", "A", 1, 60), ("Y", "B", 1, 30)]
    assert sold(plan(skilled(people, demand, deals(X=0.15, Y=0.15)))).tolist() == [[100, 70]]


def test_a_sure_skill_keeps_all_its_hours_beside_an_unsure_one():
    people = {"P": (100, {"A": 1}), "Q": (100, {"B": 1})}
    demand = [("X", "A", 1, 60), ("X", "B", 1, "uniform(0, 50)")]
    ((sure, unsure),) = sold(plan(skilled(people, demand)))
    assert sure == 40
    assert unsure == pytest.approx(60, abs=0.5)
