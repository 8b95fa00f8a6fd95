"""Sharing one allowance between periods, against trying every set of scenarios to risk."""

from itertools import combinations

import numpy as np
import pytest

from consultplan.improvements.cover import Cover
from consultplan.improvements.hours.lagrangian import lagrangian_bound
from consultplan.improvements.hours.most_hours import most_hours
from consultplan.improvements.hours.risk_group import risk_groups
from consultplan.improvements.settings import Settings
from consultplan.solver import Run


@pytest.mark.parametrize("seed", range(6))
def test_plan_and_bound_against_brute_force(seed):
    loads = np.random.default_rng(seed).uniform(0, 100, (4, 1, 15))
    best = max((100 - loads[:, 0, kept].max(axis=1)).sum() for kept in combinations(range(15), 12))
    cover = Cover(np.ones((1, 1)), np.full((1, 4), 100.0), Run())
    settings = Settings.of(method="joint")
    (group,) = risk_groups(cover, loads, cover.by_period(loads), settings, np.ones(1))
    plan, bound = most_hours(group, Run())
    assert (plan.sum(), bound) == pytest.approx((best, best))
    alone = 100 - np.sort(loads[:, 0], axis=1)[:, 11]
    assert best - 1e-6 <= lagrangian_bound(group, alone, best, Run()) < alone.sum()
