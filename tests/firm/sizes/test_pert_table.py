"""Many PERT draws come from a table, which must agree with the beta distribution itself."""

import numpy as np
import scipy.special
from scipy.stats import beta

from consultplan.firm.sizes.distributions import Distributions
from consultplan.intake.cells.amounts import Shape


def perts(modes):
    ones = np.ones(len(modes))
    return Distributions(np.full(len(modes), Shape.PERT), 100 * ones, modes, 200 * ones, 0 * ones)


def test_tabulated_draws_match_the_beta_at_every_skew_and_in_both_tails():
    modes, levels = np.array([100.0, 101, 130, 150, 200]), np.linspace(1e-9, 1 - 1e-9, 2001)
    alpha = 1 + 4 * (modes[:, None] - 100) / 100
    exact = 100 + 100 * beta.ppf(levels, alpha, 6 - alpha)
    assert np.abs(perts(modes).quantile(levels[None]) - exact).max() < 0.005


def test_sizes_of_one_shape_share_one_table(monkeypatch):
    inverted, invert = [], scipy.special.betaincinv
    monkeypatch.setattr(scipy.special, "betaincinv", lambda *a: inverted.append(a) or invert(*a))
    perts(np.full(20, 123.456)).quantile(np.random.default_rng(0).random((20, 5000)))
    assert sum(levels.size for *_, levels in inverted) < 2000
