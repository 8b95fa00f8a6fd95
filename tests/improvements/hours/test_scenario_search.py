"""Sharing one allowance between periods, against brute force and floors on quality."""

from itertools import combinations

import numpy as np
import pytest

from consultplan.firm.coverage.cover import Cover
from consultplan.improvements.full_price import FullPriceWork
from consultplan.improvements.hours.lagrangian import lagrangian_bound
from consultplan.improvements.hours.most_hours import most_hours
from consultplan.improvements.hours.risk_group import risk_groups
from consultplan.improvements.hours.scenario_search import equalise_risk
from consultplan.improvements.settings import Settings
from consultplan.solver import Run


def pooled_group(loads):
    """All periods under one allowance of 20%, with 100 hours in each."""
    cover = Cover(np.ones((1, 1)), np.full((1, len(loads)), 100.0), Run())
    settings = Settings.of(method="joint")
    work, sells = FullPriceWork.of(loads, cover, "any", Run()), np.ones((len(loads), 1), bool)
    (group,) = risk_groups(cover, work, sells, settings, np.ones(1))
    return group


@pytest.mark.parametrize("seed", range(6))
def test_plan_and_bound_against_brute_force(seed):
    loads = np.random.default_rng(seed).uniform(0, 100, (4, 1, 15))
    best = max((100 - loads[:, 0, kept].max(axis=1)).sum() for kept in combinations(range(15), 12))
    group = pooled_group(loads)
    plan, bound, _ = most_hours(group, Run())
    assert (plan.sum(), bound) == pytest.approx((best, best))
    alone = 100 - np.sort(loads[:, 0], axis=1)[:, 11]
    assert best - 1e-6 <= lagrangian_bound(group, alone, best, Run()) < alone.sum()


@pytest.mark.parametrize(
    ("seed", "least"),
    [
        (2, 358.5),  # Without gradient ascent, or the greedy step from its plan: 356.1.
        (3, 371.0),  # Without discarding in stages from the ceilings: 367.3.
    ],
)
def test_the_heuristics_sell_enough_where_scenarios_are_too_many_for_a_milp(seed, least):
    random = np.random.default_rng(seed)
    loads = random.uniform(0, 1, (8, 1, 400)) ** 3 * random.uniform(5, 100, (8, 1, 1))
    plan, bound, _ = most_hours(pooled_group(loads), Run())
    assert (loads[:, 0] + plan > 100 + 1e-5).any(axis=0).sum() <= 80
    assert least <= plan.sum() <= bound <= 1.03 * least


def test_gradient_ascent_stops_at_a_deal_too_likely_to_risk():
    # Up to 40 hours the first period adds no risk, so the gradient always points to more.
    random = np.random.default_rng(0)
    loads = np.array([[60.0 * (random.random(400) < 0.5)], *random.uniform(0, 50, (2, 1, 400))])
    group, start = pooled_group(loads), np.array([[30.0], [55.0], [55.0]])
    plan = equalise_risk(group.rooms, start, group.spare, np.full(12, 0.1), Run())
    assert plan[0, 0] == pytest.approx(40)
