"""Closed forms for each shape of distribution.

Every function takes the point, then low `a`, mode or mean `m`, high `b` and `sd`.
"""

from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from consultplan.intake.cells.amounts import Shape

Array = np.ndarray
_TINY = 1e-300  # stands in for 0 under a division or a logarithm
MANY_DRAWS = 400
"""From this many draws of one PERT size on, a table of its quantiles is the faster way."""
_LOG_ODDS = np.linspace(-21.0, 21.0, 1025)
"""Levels at which it is tabulated. They give each draw to within 0.005% of the size's range."""


class Family(Protocol):
    """The three functions that a shape of distribution must give."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The size that a draw stays under with chance `u`."""

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The chance that a draw exceeds `x`."""

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The mean of what a draw exceeds `x` by, or 0."""


def _special() -> Any:
    """Slow to import, and most firms' sizes are triangular or uniform."""
    import scipy.special

    return scipy.special


class Fixed:
    """No uncertainty: always `m`."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """`m` at every level."""
        return m + np.zeros_like(u)

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """1 below `m`, and 0 from there on."""
        return (m > x).astype(float)

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """What `m` exceeds `x` by."""
        return np.maximum(m - x, 0.0)


class Uniform:
    """Every size from `a` to `b` is as likely as any other."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The share `u` of the way from `a` to `b`."""
        return a + u * (b - a)

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The share of the range that lies above `x`."""
        return np.clip((b - x) / (b - a), 0.0, 1.0)

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The triangle under the survival line, plus any distance up to `a`."""
        return (b - np.clip(x, a, b)) ** 2 / (2 * (b - a)) + np.maximum(a - x, 0.0)


class Triangular:
    """A density that rises in a line from `a` to its peak at `m`, and falls in one to `b`."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The two square-root branches, clipped at the peak so that one sum serves both."""
        rise = np.sqrt(np.minimum(u * (b - a), m - a) * (m - a))
        fall = np.sqrt(np.minimum((1 - u) * (b - a), b - m) * (b - m))
        return a + (b - m) + rise - fall

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """A parabola on each side of the peak."""
        rise, fall = np.clip(x, a, m) - a, b - np.clip(x, m, b)
        left, right = np.maximum((b - a) * (m - a), _TINY), np.maximum((b - a) * (b - m), _TINY)
        return np.where(x < m, 1 - rise**2 / left, fall**2 / right)

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The integral of the survival function: a cubic on each side of the peak."""
        rise, fall = np.clip(x, a, m) - a, b - np.clip(x, m, b)
        left, right = np.maximum((b - a) * (m - a), _TINY), np.maximum((b - a) * (b - m), _TINY)
        below_mode = (a + m + b) / 3 - x + rise * rise * rise / (3 * left)
        return np.where(x < m, below_mode, fall * fall * fall / (3 * right))


class Pert:
    """A beta distribution on [a, b] with mean (a + 4m + b) / 6."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """By the inverse of the incomplete beta function, which is slow: many draws use a table."""
        alpha = 1 + 4 * (m - a) / (b - a)
        if u.ndim != 2 or u.shape[1] < MANY_DRAWS:
            return a + (b - a) * _special().betaincinv(alpha, 6 - alpha, u)
        shares = np.empty(u.shape)
        for share, levels, shape in zip(shares, u, alpha.ravel().round(9).tolist(), strict=True):
            share[:] = _interpolated(_beta_quantiles(shape), levels)
        return a + (b - a) * shares

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """By the incomplete beta function, measured from `b`."""
        alpha = 1 + 4 * (m - a) / (b - a)
        return _special().betainc(6 - alpha, alpha, np.clip((b - x) / (b - a), 0, 1))

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The partial mean above `x` is the tail of a beta with one more in its first shape."""
        alpha = 1 + 4 * (m - a) / (b - a)
        upper = _special().betainc(6 - alpha, alpha + 1, np.clip((b - x) / (b - a), 0, 1))
        return (b - a) * alpha / 6 * upper + (a - x) * self.survival(x, a, m, b, sd)


@lru_cache(maxsize=4096)
def _beta_quantiles(alpha: float) -> Array:
    return _special().betaincinv(alpha, 6 - alpha, 1 / (1 + np.exp(-_LOG_ODDS)))


def _interpolated(quantiles: Array, levels: Array) -> Array:
    """Against the log odds of its level a quantile is smooth, even in the tails."""
    position = (np.log(levels / (1 - levels)) - _LOG_ODDS[0]) / (_LOG_ODDS[1] - _LOG_ODDS[0])
    below = position.astype(int)
    return quantiles[below] + (position - below) * np.diff(quantiles)[below]


class Normal:
    """A Gaussian of mean `m`, which may fall below 0."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """By the probit function."""
        return m + sd * _special().ndtri(u)

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """Φ(z), with z = (m − x) / sd."""
        return _special().ndtr((m - x) / sd)

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The normal loss function, sd · (φ(z) + z Φ(z))."""
        z = (m - x) / sd
        return sd * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) + z * _special().ndtr(z))


class Lognormal:
    """Given by its own mean and standard deviation, not those of its logarithm."""

    def quantile(self, u: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """The exponential of its logarithm's normal quantile."""
        sigma = _log_spread(m, sd)
        return m * np.exp(sigma * _special().ndtri(u) - sigma**2 / 2)

    def survival(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """Φ of the standardised distance from log `x` to the mean logarithm."""
        return _special().ndtr(_log_distance(x, m, sd))

    def shortfall(self, x: Array, a: Array, m: Array, b: Array, sd: Array) -> Array:
        """Black's formula for a call struck at `x`."""
        z = _log_distance(x, m, sd)
        return m * _special().ndtr(z + _log_spread(m, sd)) - x * _special().ndtr(z)


def _log_spread(mean: Array, sd: Array) -> Array:
    return np.sqrt(np.log1p((sd / mean) ** 2)) + 1e-150


def _log_distance(x: Array, mean: Array, sd: Array) -> Array:
    sigma = _log_spread(mean, sd)
    return (np.log(mean) - np.log(np.maximum(x, _TINY))) / sigma - sigma / 2


FAMILIES: dict[int, Family] = {
    Shape.FIXED: Fixed(),
    Shape.UNIFORM: Uniform(),
    Shape.TRIANGULAR: Triangular(),
    Shape.PERT: Pert(),
    Shape.NORMAL: Normal(),
    Shape.LOGNORMAL: Lognormal(),
}
