"""What the offers search finds in a single round, which is all that a large firm gets."""

import numpy as np
import pytest

from consultplan.improvements import planner
from consultplan.improvements.offers import choose
from consultplan.improvements.offers.selection import OfferSelection
from tests.improvements.helpers import generated, plan, skilled


@pytest.fixture(autouse=True)
def one_round(monkeypatch):
    monkeypatch.setattr(choose, "MOST_TERMS", 1)


def test_a_risky_choice_is_repaired_and_a_cautious_one_tried():
    instance = generated(2, skills=1, periods=4, offers=12)
    summary = plan(instance, method="joint", scenarios=10_000).summary
    assert summary["risk_open_periods"] <= 0.21
    assert summary["revenue"] >= 13_150  # Never adding: 13,141. No lower ceilings: 12,737.


def test_prices_from_the_relaxation_prove_the_first_choice():
    instance = generated(0, skills=4, periods=1, offers=24)
    assert plan(instance, method="scenario", scenarios=10_000).status == "optimal"


def test_a_selection_is_verified_against_the_people(monkeypatch):
    # Each offer fits, and so do their 35 hours in all, but together they take 20 + 30 of P's 40.
    def repair_everything(problem, groups, gap, run):
        options = choose.OfferOptions.of(problem, groups)
        selection = OfferSelection(options, groups, np.ones(len(options)))
        assert selection.safe
        selection.make_safe(run, to_beat=0)
        return choose.OfferChoice(selection.starts, options.total_price, None)

    monkeypatch.setattr(planner, "choose_offers", repair_everything)
    offers = [
        {"offer": "Dear", "skill": "A", "hours": 20, "price": 200},
        {"offer": "Cheap", "skill": "B", "hours": 15, "price": 100},
    ]
    people = {"P": (40, {"A": 1, "B": 0.5})}
    result = plan(skilled(people, [("X", "A", 1, 0)], offers=offers), scenarios=10_000)
    assert result.tables["offers"]["offer"].tolist() == ["Dear"]
