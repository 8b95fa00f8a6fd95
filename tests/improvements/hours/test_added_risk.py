"""Selling beside a shortage: the risk counts only what the sale adds."""

import numpy as np
import pytest

from tests.improvements.helpers import deals, plan, skilled, sold

PEOPLE = {"P": (40, {"A": 1}), "Q": (40, {"A": 1, "B": 1}), "R": (40, {"B": 1, "C": 1})}


@pytest.mark.parametrize("method", ["quantile", "joint", "scenario"])
def test_a_short_skill_keeps_its_people_and_the_others_sell(method):
    # A takes P and Q and still lacks 20 hours. R has 30 left after C's 10.
    instance = skilled(PEOPLE, [("X", "A", 1, 100), ("X", "C", 1, 10)]) | {"format": 2}
    result = plan(instance, method=method)
    row = result.tables["outlook"].iloc[0]
    assert (sold(result)[0, 0], sold(result).sum()) == (0, 30)
    assert (row["risk"], row["risk_added"], row["too_full"]) == (1, 0, False)
    assert (row["overload_hours"], row["short_skill"]) == (20, "A")
    assert "1 period may be short of A" in result.headline
    assert not sold(plan(instance, method=method, risk_of="any")).any()


def uncovered(loads):
    """By Hall's theorem: the most by which any set of skills passes its people's hours."""
    sets = np.array([[n >> k & 1 for k in range(3)] for n in range(8)])
    hours = [
        sum(h for h, able in PEOPLE.values() if s[["ABC".index(k) for k in able]].any())
        for s in sets
    ]
    return (loads @ sets.T - hours).max(axis=-1)


@pytest.mark.parametrize("method", ["quantile", "joint"])
def test_the_added_risk_is_kept_and_used_in_our_own_simulation(method):
    most = {"A": 130, "B": 10, "C": 25}
    demand = [(k, k, t, f"uniform(0, {most[k]})") for k in most for t in (1, 2)]
    instance = skilled(PEOPLE, demand, deals(A=0.9, B=1, C=0.5), periods=2)
    result = plan(instance, method=method, risk_of="added", scenarios=10_000)
    random = np.random.default_rng(0)
    won = random.random((40_000, 1, 3)) < [0.9, 1, 0.5]
    loads = random.uniform(0, list(most.values()), (40_000, 2, 3)) * won
    worse = uncovered(loads + sold(result)) > uncovered(loads) + 1e-6
    risk = worse.any(axis=1).mean() if method == "joint" else worse.mean(axis=0).max()
    assert 0.18 <= risk <= 0.212
    assert result.summary["risk_open_periods"] == pytest.approx(risk, abs=0.015)
