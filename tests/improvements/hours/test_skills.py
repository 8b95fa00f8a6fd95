"""Skills: the bulk test against one LP a scenario, and plans worked on paper."""

import numpy as np
import pytest
from scipy.optimize import linprog

from consultplan.improvements.cover import Cover
from consultplan.solver import Run
from tests.improvements.helpers import deals, plan, skilled, sold


def shortfall_by_lp(efficiency, hours, load):
    people, skills = efficiency.shape
    supply = np.hstack([*(np.diag(row) for row in efficiency), np.eye(skills)])
    time = np.hstack([np.kron(np.eye(people), np.ones(skills)), np.zeros((people, skills))])
    cost = np.r_[np.zeros(people * skills), np.ones(skills)]
    return linprog(cost, np.vstack([-supply, time]), np.r_[-load, hours]).fun


@pytest.mark.parametrize("seed", range(4))
def test_bulk_verdicts_match_one_lp_each(seed):
    random = np.random.default_rng(seed)
    people, skills = 4 + 4 * seed, 3 + seed
    efficiency = random.uniform(0.3, 1.5, (people, skills)) * (
        random.random((people, skills)) < 0.4
    )
    hours = random.uniform(0, 40, (people, 2))
    # Close to what everyone supplies in their best skill, so that many calls are close.
    best = hours[:, 1] @ (efficiency * (efficiency == efficiency.max(axis=1, keepdims=True)))
    loads = best[:, None] * random.uniform(0.8, 1.08, (skills, 80))
    expected = np.array([shortfall_by_lp(efficiency, hours[:, 1], load) for load in loads.T])
    cover = Cover(efficiency, hours, Run())
    cover.overbooked(0, loads)  # Prices cached in one period must not mislead in another.
    assert cover.overbooked(1, loads).tolist() == (expected > 1e-5).tolist()
    assert 0 < (expected > 1e-5).sum() < 80
    assert cover.ranked_shortfall(1, loads, 3)[0] == pytest.approx(np.sort(expected)[-4], abs=1e-6)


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
