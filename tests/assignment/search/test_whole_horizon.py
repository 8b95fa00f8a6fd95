"""The plain model of hours, and the search over projects that is built on it."""

import pytest

from consultplan.assignment.search import whole_horizon
from tests.assignment.helpers import Textbook, firm, goals_of, hours_by, random_firm, solve


@pytest.mark.parametrize("seed", range(3))
def test_the_plain_method_matches_a_model_written_apart(seed):
    instance, settings = random_firm(seed)
    solver = "highs" if seed else "cbc"
    result = solve(instance, method="plain", solver=solver, allow_shortfall=True, **settings)
    assert goals_of(result) == pytest.approx(Textbook(instance, settings).best(), abs=0.05)
    assert (result.summary["engine"], result.status) == (solver, "optimal")


def test_a_hand_over_that_lies_ahead_is_avoided(monkeypatch):
    """A saves 400 in the first week, and is then gone."""
    demand = [("P", "a", week, 40) for week in (1, 2)]
    leave = [{"person": "A", "from": 2, "to": 2}]
    instance = firm({"A": (40, "a", 50), "B": (40, "a", 60)}, demand, 2, leave=leave)
    assert solve(instance, handover_cost=1000).summary["handovers"] == 0
    assert hours_by(solve(instance, handover_cost=10), "person") == {"A": 40, "B": 40}
    monkeypatch.setattr(whole_horizon, "_WORK", 0)
    assert solve(instance, handover_cost=1000).summary["handovers"] == 1
