import numpy as np
import pytest

from consultplan.firm.sizes.curves import LEVELS, QuantileCurves
from consultplan.firm.sizes.distributions import Distributions

GRID = (np.arange(200_000) + 0.5) / 200_000


@pytest.mark.parametrize("seed", range(4))
def test_closed_forms_agree_with_numerical_integration(seed):
    generator = np.random.default_rng(seed)
    # Rounding makes flat stretches, as when many tasks take exactly their estimate.
    knots = np.sort(generator.lognormal(0, 1, (3, LEVELS.size)).round(1), axis=1)
    sizes = Distributions.learnt(QuantileCurves(knots), np.array([2, 0]), np.array([10.0, 40.0]))
    draws = sizes.quantile(GRID[None])
    points = np.column_stack(
        [[0, 0], generator.uniform(0, 60, (2, 6)), draws[:, ::50_000], [1e4] * 2]
    )
    beyond = draws[:, None] - points[:, :, None]
    assert sizes.mean == pytest.approx([10, 40]) == draws.mean(axis=1).round(2)
    assert sizes.shortfall(points) == pytest.approx(beyond.clip(min=0).mean(axis=2), abs=0.01)
    above = points * (1 + 1e-9)
    chance = (draws[:, None] > above[:, :, None]).mean(axis=2)
    assert sizes.survival(above) == pytest.approx(chance, abs=1e-4)


def test_learnt_sizes_scale_stretch_and_mix_with_typed_ones():
    curves = QuantileCurves(1 + LEVELS[None])
    learnt = Distributions.learnt(curves, np.zeros(2, int), np.array([15.0, 30.0]))
    both = Distributions.triangular([0, 5], [1, 5], [2, 5]).unless(np.array([False, True]), learnt)
    ends = np.array([[0.0, 1.0]])
    assert both.quantile(ends) == pytest.approx(np.array([[0, 2], [20, 40]]), abs=1e-3)
    assert both.scaled(2)[[1]].quantile(ends)[0] == pytest.approx([40, 80])
    assert both.stretched(0.5)[[1]].quantile(ends)[0] == pytest.approx([25, 35])
    assert both.stretched(0).mean == pytest.approx([1, 30])
    assert not both.stretched(0).random.any()
