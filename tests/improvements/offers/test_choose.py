"""Offers, against trying every combination of starts on every outcome of the deals."""

from itertools import product

import numpy as np
import pytest

from consultplan.errors import InputError
from tests.improvements.helpers import (
    deals,
    generated,
    overbooked_by_hall,
    plan,
    pool,
    skilled,
    sold,
)

PEOPLE = {"P": (40, {"A": 1}), "Q": (30, {"A": 1, "B": 1}), "R": (20, {"B": 1})}
# Every outcome's chance is a multiple of 1/27, so no risk lies close to 20%.
CHANCES = {"X": 1 / 3, "Y": 1 / 9}


def offer(name, hours, price, **more):
    return {"offer": name, "hours": hours, "price": price, **more}


def test_two_small_offers_beat_the_dearest():
    # 70, 100 and 100 hours are free. Big leaves 10, 40 and 40, too few for either of the others.
    offers = [
        offer("Big", 60, 900, duration=3),
        offer("Late", 90, 800, duration=2),
        offer("Early", 70, 500, latest_start=1),
        offer("Too long", 1, 9_000, duration=4),
    ]
    result = plan(pool([("D", 1, 30)], deals(D=0.3), periods=3, offers=offers))
    chosen = result.tables["offers"][["offer", "start", "end"]].to_numpy().tolist()
    assert chosen == [["Early", 1, 1], ["Late", 2, 3]]
    assert sold(result).ravel().tolist() == [70, 90, 90]
    assert (result.status, result.summary["revenue"]) == ("optimal", 1_300)
    assert any("Too long" in note for note in result.notes)


def test_no_offer_runs_through_a_period_that_is_too_full():
    offers = [offer("Across", 1, 100, duration=2)]
    result = plan(pool([("A", 2, 120)], periods=3, offers=offers))
    assert result.tables["offers"].empty
    assert result.summary["total_hours"] == 0


def test_a_backwards_window_is_refused():
    offers = [offer("O", 10, 1, earliest_start=3, latest_start=2)]
    with pytest.raises(InputError, match=r"latest_start.*before `earliest_start`"):
        plan(pool([("A", 1, 10)], periods=3, offers=offers))


def best_revenue(work, offers, method):
    outcomes = np.array(list(product([0, 1], repeat=len(CHANCES))))
    chances = np.array(list(CHANCES.values()))
    weights = np.where(outcomes, chances, 1 - chances).prod(axis=1)
    best = 0
    for starts in product(*([None, *range(4 - row["duration"])] for row in offers)):
        loads = np.tensordot(outcomes, work, 1).astype(float)
        chosen = [pair for pair in zip(offers, starts, strict=True) if pair[1] is not None]
        for row, start in chosen:
            loads[:, start : start + row["duration"], "AB".index(row["skill"])] += row["hours"]
        over = overbooked_by_hall(PEOPLE, "AB", loads)
        risk = weights @ over.any(axis=1) if method == "joint" else (weights @ over).max()
        if risk <= (0 if method == "scenario" else 0.2):
            best = max(best, sum(row["price"] for row, _ in chosen))
    return best


@pytest.mark.parametrize("method", ["quantile", "joint", "scenario"])
@pytest.mark.parametrize("seed", range(2))
def test_revenue_matches_brute_force(seed, method):
    random = np.random.default_rng(seed)
    work = random.integers(0, 22, (len(CHANCES), 3, 2))
    demand = [("XY"[d], "AB"[k], t + 1, int(hours)) for (d, t, k), hours in np.ndenumerate(work)]
    offers = [
        offer(name, int(random.integers(15, 50)), int(random.integers(50, 150)))
        | {"skill": "AB"[name % 2], "duration": int(random.integers(1, 4))}
        for name in range(5)
    ]
    instance = skilled(PEOPLE, demand, deals(**CHANCES), periods=3, offers=offers)
    result = plan(instance, method=method, scenarios=10_000)
    assert result.summary["revenue"] == best_revenue(work, offers, method)
    assert result.status == "optimal"


def test_cutting_off_risky_sets_closes_the_gap():
    result = plan(generated(1, skills=1, periods=3, offers=5), method="joint", scenarios=10_000)
    assert result.status == "optimal"  # Without the cuts, the gap is 12%.
