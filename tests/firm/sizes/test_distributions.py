import numpy as np
import pytest

from consultplan.firm.sizes.distributions import Distributions
from consultplan.intake.cells.amounts import AMOUNT
from consultplan.intake.table import Amounts

N = 400_000
SIGMA = np.sqrt(np.log(1 + (15 / 20) ** 2))
# numpy's own generators, so that no formula of ours checks itself.
SAMPLERS = {
    "20": lambda random: np.full(N, 20.0),
    "uniform(-10, 40)": lambda random: random.uniform(-10, 40, N),
    "triangular(5, 10, 50)": lambda random: random.triangular(5, 10, 50, N),
    "triangular(5, 5, 50)": lambda random: random.triangular(5, 5, 50, N),
    "triangular(5, 50, 50)": lambda random: random.triangular(5, 50, 50, N),
    "pert(10, 20, 50)": lambda random: 10 + 40 * random.beta(2, 4, N),
    "normal(10, 15)": lambda random: random.normal(10, 15, N),
    "lognormal(20, 15)": lambda random: random.lognormal(np.log(20) - SIGMA**2 / 2, SIGMA, N),
}
ALL = Distributions.of(Amounts.of(np.array([AMOUNT.parse(text) for text in SAMPLERS])))


@pytest.mark.parametrize(("row", "text"), list(enumerate(SAMPLERS)))
def test_closed_forms_match_simulation(row, text):
    draws = np.maximum(SAMPLERS[text](np.random.default_rng(row)), 0)
    sizes, levels = np.array([0, 7, 15, 30, 60.0]), np.array([0.1, 0.5, 0.9])
    beyond = draws[:, None] - sizes
    assert ALL.shortfall(sizes[None])[row] == pytest.approx(np.maximum(beyond, 0).mean(0), abs=0.1)
    assert ALL.survival(sizes[None])[row] == pytest.approx((beyond > 0).mean(0), abs=0.004)
    assert ALL.quantile(levels[None])[row] == pytest.approx(np.quantile(draws, levels), abs=0.25)


def test_stretching_keeps_the_mean_and_scaling_multiplies_it():
    positive = ALL[[2, 5, 7]]
    assert positive.stretched(0.5).mean == pytest.approx(positive.mean)
    assert positive.stretched(0).quantile(0.9) == pytest.approx(positive.mean)
    assert ALL.scaled(3).mean == pytest.approx(3 * ALL.mean)
    assert np.isfinite(ALL.quantile(1.0)).all()
