"""Cuts and bulk verdicts against one plain LP a load, and the LPs that each stage saves."""

import numpy as np
import pytest
from scipy.optimize import linprog

from consultplan.firm.coverage import batch_test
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


def all_doubtful(efficiency, hours, needs, tolerance):
    return np.full(needs.shape[1], batch_test.DOUBTFUL)


@pytest.fixture
def solved(monkeypatch):
    """The loads for which an LP is solved."""
    loads, separate = [], DualCuts.separate

    def counted(self, period, load):
        if load.size > 1:
            loads.append(load)
        return separate(self, period, load)

    monkeypatch.setattr(DualCuts, "separate", counted)
    return loads


@pytest.mark.parametrize("seed", range(4))
def test_bulk_verdicts_match_one_lp_each(seed, monkeypatch):
    efficiency, hours, loads = close_calls(seed, 50)
    expected = np.array([shortfall_by_lp(efficiency, hours[:, 1], load) for load in loads.T])
    over = (expected > 1e-5).tolist()
    assert 0 < sum(over) < 50
    cover = Cover(efficiency, hours, Run())
    cover.overbooked(0, loads)  # Cuts learnt in one period must not mislead in another.
    assert cover.overbooked(1, loads).tolist() == over
    assert cover.ranked_shortfall(1, loads, 3)[0] == pytest.approx(np.sort(expected)[-4], abs=1e-6)
    monkeypatch.setattr(batch_test, "settle", all_doubtful)
    assert Cover(efficiency, hours, Run()).overbooked(1, loads).tolist() == over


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


def test_a_learnt_cut_saves_the_next_lp(solved):
    cover = Cover(*CHAIN, Run())
    assert cover.overbooked(0, np.array([[30.0], [8], [0]])).all()
    assert cover.overbooked(1, np.array([[15.0], [4], [0]])).all()
    assert len(solved) == 1


def test_a_covered_peak_clears_every_load(monkeypatch):
    monkeypatch.delattr(batch_test, "settle")
    loads = np.random.default_rng(0).uniform(0, 10, (3, 100))
    assert not Cover(*CHAIN, Run()).overbooked(0, loads).any()


def test_the_batch_test_settles_nearly_all_and_each_load_once(solved, monkeypatch):
    efficiency, hours, loads = close_calls(3, 500)
    verdicts, settle = [], batch_test.settle
    monkeypatch.setattr(batch_test, "settle", lambda *a: verdicts.extend(v := settle(*a)) or v)
    Cover(efficiency, hours, Run()).overbooked(1, np.tile(loads, 3))
    assert 100 < len(verdicts) <= 500
    assert batch_test.OVERBOOKED in verdicts
    assert verdicts.count(batch_test.DOUBTFUL) < 0.05 * len(verdicts)
    assert len(solved) < 20


def test_doubtful_loads_share_their_lps(solved, monkeypatch):
    monkeypatch.setattr(batch_test, "settle", all_doubtful)
    loads = np.random.default_rng(0).uniform(0, 1, (3, 2000)) * [[30], [10], [10]]
    over = Cover(*CHAIN, Run()).overbooked(0, loads)
    assert over.tolist() == (loads[0] + 2 * loads[1] > 40).tolist()
    assert len(solved) < 500
