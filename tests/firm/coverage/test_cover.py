"""Cuts and bulk verdicts against one plain LP a load."""

import numpy as np
import pytest
from scipy.optimize import linprog

from consultplan.firm.coverage import augmenting
from consultplan.firm.coverage.cover import Cover
from consultplan.firm.coverage.cuts import DualCuts
from consultplan.solver import Run

# One person joins skills 0 and 1, and skill 2 has a person to itself.
CHAIN = np.array([[1.0, 0.5, 0], [0, 0, 1]]), np.array([[40.0, 20], [10, 10]])


def shortfall_by_lp(efficiency, hours, load):
    people, skills = efficiency.shape
    supply = np.hstack([*(np.diag(row) for row in efficiency), np.eye(skills)])
    time = np.hstack([np.kron(np.eye(people), np.ones(skills)), np.zeros((people, skills))])
    cost = np.r_[np.zeros(people * skills), np.ones(skills)]
    return linprog(cost, np.vstack([-supply, time]), np.r_[-load, hours]).fun


def close_calls(seed, count):
    """Loads near what everyone supplies in their best skill, in the second of two periods."""
    random = np.random.default_rng(seed)
    shape = 4 + 4 * seed, 3 + seed
    efficiency = random.uniform(0.3, 1.5, shape) * (random.random(shape) < 0.4)
    hours = random.uniform(0, 40, (shape[0], 2))
    best = hours[:, 1] @ (efficiency * (efficiency == efficiency.max(axis=1, keepdims=True)))
    return efficiency, hours, best[:, None] * random.uniform(0.8, 1.08, (shape[1], count))


@pytest.mark.parametrize("equal", [False, True], ids=["gains", "equal"])
@pytest.mark.parametrize("seed", range(4))
def test_verdicts_and_shortfalls_match_one_lp_each(seed, equal):
    efficiency, hours, loads = close_calls(seed, 25)
    efficiency = np.sign(efficiency) if equal else efficiency
    expected = np.array([shortfall_by_lp(efficiency, hours[:, 1], load) for load in loads.T])
    cover = Cover(efficiency, hours, Run())
    assert cover.overbooked(1, loads).tolist() == (expected > 1e-5).tolist()
    assert cover.shortage(1, loads)[0].sum(axis=0) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_prices_prove_each_shortfall_and_the_rest_can_be_covered(seed):
    efficiency, hours, loads = close_calls(seed, 3000)
    loads *= np.random.default_rng(seed).uniform(0.3, 1.5, loads.shape)
    cover = Cover(efficiency, hours, Run())
    lacking, prices = cover.shortage(1, loads)
    worth = hours[:, 1] @ (efficiency[:, :, None] * prices).max(axis=1)
    assert 0 < lacking.any(axis=0).mean() < 1
    assert (prices * loads).sum(axis=0) - worth == pytest.approx(lacking.sum(axis=0), abs=1e-6)
    assert not cover.overbooked(1, loads - lacking).any()


def test_a_cut_worked_on_paper():
    # 30 of skill 0 leave 10 hours, worth 5 of skill 1. An hour of skill 0 displaces half of one.
    cuts = DualCuts(*CHAIN)
    hours, prices = cuts.separate(0, np.array([30.0, 8, 4]))
    assert (hours, prices.tolist()) == (pytest.approx(3), [0.5, 1, 0])
    load = np.array([[15.0], [4], [4]])
    assert cuts.least_shortfall(1, load) == 0
    cuts.learn(prices)
    assert cuts.limits[-1].tolist() == [20, 10]
    assert cuts.least_shortfall(1, load) == 1.5


def test_only_old_learnt_cuts_are_forgotten():
    cuts = DualCuts(*CHAIN)
    for price in (0.1, 0.2, 0.3):
        cuts.learn(np.array([price, 0, 0]), keep=1)
    assert cuts.prices[:, 0].tolist() == [1, 0, 0, 1, 0.2, 0.3]
    assert cuts.limits[:, 0].tolist() == [40, 20, 10, 50, 8, 12]


def test_skills_split_into_groups_and_proportional_people_pool():
    efficiency = np.array([[1, 0.5, 0], [2, 1, 0], [0, 0, 1]])
    joined, alone = Cover(efficiency, np.full((3, 1), 10.0), Run()).groups
    assert (joined.skills.tolist(), joined.shared.tolist()) == ([0, 1], [[30]])
    assert (alone.skills.tolist(), alone.own.tolist()) == ([2], [[10]])


def test_equal_loads_are_settled_once(monkeypatch):
    efficiency, hours, loads = close_calls(3, 20)
    asked, divide = [], augmenting.divide
    monkeypatch.setattr(augmenting, "divide", lambda *a: asked.extend(a[2]) or divide(*a))
    over = Cover(efficiency, hours, Run()).overbooked(1, np.tile(loads, 30))
    assert len(asked) <= 20
    assert over.tolist() == over[:20].tolist() * 30
