"""Distributions of any shape, held as piecewise-linear quantile functions.

Learnt sizes fit no closed form: a third of real tasks take exactly their estimate, and the tail is
long. Straight lines between quantiles keep both, and still give survival and shortfall exactly.
"""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from consultplan.firm.sizes.shapes import Array

SCORES = np.array([-3.5, *np.linspace(-3, 3, 61), 3.5])
LEVELS = np.array([0.0, *map(NormalDist().cdf, SCORES[1:-1]), 1.0])
"""Where quantiles are taken: at even steps of the normal score, so the tails get their share."""
_WIDTHS = np.diff(LEVELS)


@dataclass(frozen=True)
class QuantileCurves:
    """A table of distributions. `curve` picks one for each point, and broadcasts against it."""

    knots: np.ndarray
    """[curve, level]: the quantiles at `LEVELS`, none below 0."""

    def __len__(self) -> int:
        return len(self.knots)

    @property
    def mean(self) -> np.ndarray:
        """[curve]: the area under the quantile function."""
        return self._area_above[:, 0]

    def quantile(self, curve: np.ndarray, level: np.ndarray) -> np.ndarray:
        """The value that a draw stays under with chance `level`."""
        position = np.interp(level, LEVELS, np.arange(LEVELS.size))
        below = np.minimum(position.astype(int), LEVELS.size - 2)
        low = self.knots[curve, below]
        return low + (position - below) * (self.knots[curve, below + 1] - low)

    def survival(self, curve: np.ndarray, value: np.ndarray) -> np.ndarray:
        """The chance that a draw exceeds `value`."""
        return 1 - self._locate(curve, value)[1]

    def shortfall(self, curve: np.ndarray, value: np.ndarray) -> np.ndarray:
        """The mean of what a draw exceeds `value` by, or 0."""
        above, level = self._locate(curve, value)
        sliver = (LEVELS[above] - level) * (self.knots[curve, above] - value) / 2
        return sliver + self._area_above[curve, above] - (1 - LEVELS[above]) * value

    def stretched(self, factor: float) -> "QuantileCurves":
        """`factor` times the spread about each mean. What would fall below 0 counts as 0."""
        mean = self.mean[:, None]
        return QuantileCurves(np.maximum(mean + factor * (self.knots - mean), 0.0))

    @cached_property
    def _area_above(self) -> np.ndarray:
        """[curve, level]: the integral of the quantile function from there to 1."""
        pieces = _WIDTHS * (self.knots[:, :-1] + self.knots[:, 1:]) / 2
        return np.pad(pieces[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))

    def _locate(self, curve: np.ndarray, value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By bisection: the first knot above `value` (or the last), and the level of `value`."""
        curve, value = np.broadcast_arrays(curve, value)
        low, above = np.zeros(value.shape, dtype=int), np.full(value.shape, LEVELS.size - 1)
        for _ in range(LEVELS.size.bit_length()):
            middle = (low + above) // 2
            higher = self.knots[curve, middle] > value
            low = np.where(higher, low, np.minimum(middle + 1, above))
            above = np.where(higher, middle, above)
        below = np.maximum(above - 1, 0)
        start, end = self.knots[curve, below], self.knots[curve, above]
        inside = (start <= value) & (value < end)
        part = np.divide(value - start, end - start, out=(value >= end) * 1.0, where=inside)
        return above, LEVELS[below] + part * (LEVELS[above] - LEVELS[below])


@dataclass(frozen=True)
class Tabulated:
    """The `Family` of sizes that are `m` times a draw from a curve; one `curve` for each row."""

    curves: QuantileCurves
    curve: np.ndarray

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The curve's quantile, scaled."""
        return m * self.curves.quantile(self.curve.reshape(m.shape), u)

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The curve's survival at the unscaled size."""
        return self.curves.survival(self.curve.reshape(m.shape), x / m)

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The curve's shortfall, scaled."""
        return m * self.curves.shortfall(self.curve.reshape(m.shape), x / m)
