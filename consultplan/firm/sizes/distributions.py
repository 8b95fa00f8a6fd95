"""Many random sizes at once, each with exact moments, quantiles and expected shortfall."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.sizes.curves import QuantileCurves, Tabulated
from consultplan.firm.sizes.shapes import FAMILIES, Family
from consultplan.intake.cells.amounts import Shape
from consultplan.intake.table import Amounts

# Unbounded distributions are cut off this far out in their tails.
TAIL = 1e-9
LEARNT = max(Shape) + 1
"""The shape of a size that is `mode` times a draw from a curve. Nobody can type one."""


@dataclass(frozen=True)
class Distributions:
    """One distribution per row. Draws below 0 count as 0.

    Arguments broadcast against the rows along their first axis: a scalar, shape (rows,),
    or shape (rows, k) or (1, k) for k points each.
    """

    shape: np.ndarray
    low: np.ndarray
    mode: np.ndarray
    """For the normal and lognormal, the mean before draws below 0 are raised."""
    high: np.ndarray
    sd: np.ndarray
    curves: QuantileCurves | None = None
    curve: np.ndarray | None = None
    """For each `LEARNT` row, which of the `curves` it follows."""

    @classmethod
    def of(cls, cells: Amounts) -> "Distributions":
        """From a table's column of amounts."""
        return cls(cells.shape, cells.low, cells.mode, cells.high, cells.sd)

    @classmethod
    def triangular(cls, low: ArrayLike, mode: ArrayLike, high: ArrayLike) -> "Distributions":
        """Three-point estimates; one whose ends meet is a fixed size."""
        a, m, b = (np.array(x, dtype=float, ndmin=1) for x in np.broadcast_arrays(low, mode, high))
        return cls(np.where(a < b, Shape.TRIANGULAR, Shape.FIXED), a, m, b, np.zeros_like(m))

    @classmethod
    def learnt(cls, curves: QuantileCurves, curve: np.ndarray, mean: np.ndarray) -> "Distributions":
        """Sizes with the shapes of these curves, scaled to these means."""
        scale, none = mean / curves.mean[curve], np.zeros(mean.size)
        shape = np.where(scale > 0, LEARNT, Shape.FIXED)
        return cls(shape, none, scale, none, none, curves, curve)

    def __len__(self) -> int:
        return self.shape.size

    def __getitem__(self, rows: Any) -> "Distributions":
        shape, low, mode, high, sd = (part[rows] for part in (self.shape, *self._parameters))
        curve = None if self.curve is None else self.curve[rows]
        return Distributions(shape, low, mode, high, sd, self.curves, curve)

    def unless(self, chosen: np.ndarray, others: "Distributions") -> "Distributions":
        """These rows, but for the `chosen` ones, which are the others'. One side may be learnt."""
        pairs = zip(
            (others.shape, *others._parameters), (self.shape, *self._parameters), strict=True
        )
        shape, low, mode, high, sd = (np.where(chosen, *pair) for pair in pairs)
        learnt = self if others.curves is None else others
        return Distributions(shape, low, mode, high, sd, learnt.curves, learnt.curve)

    def followed_by(self, others: "Distributions") -> "Distributions":
        """These rows, and then the others. Both are typed, not learnt."""
        pairs = zip(
            (self.shape, *self._parameters), (others.shape, *others._parameters), strict=True
        )
        shape, low, mode, high, sd = map(np.concatenate, pairs)
        return Distributions(shape, low, mode, high, sd)

    @property
    def _parameters(self) -> tuple[np.ndarray, ...]:
        return self.low, self.mode, self.high, self.sd

    @property
    def random(self) -> np.ndarray:
        """[row]: the size is uncertain."""
        return self.shape != Shape.FIXED

    @cached_property
    def mean(self) -> np.ndarray:
        """[row]: the expected size, with draws below 0 counted as 0."""
        return self.shortfall(0.0)

    def quantile(self, level: ArrayLike) -> np.ndarray:
        """Feed it uniform numbers to sample."""
        return np.maximum(self.signed_quantile(level), 0.0)

    def signed_quantile(self, level: ArrayLike) -> np.ndarray:
        """The quantile with draws below 0 left as they are."""
        return self._each(lambda family: family.quantile, np.clip(level, TAIL, 1 - TAIL))

    def survival(self, size: ArrayLike) -> np.ndarray:
        """P(D > size), for sizes of 0 or more."""
        return self._each(lambda family: family.survival, size)

    def shortfall(self, size: ArrayLike) -> np.ndarray:
        """E(D − size)⁺, for sizes of 0 or more."""
        return np.maximum(self._each(lambda family: family.shortfall, size), 0.0)

    def scaled(self, factor: ArrayLike) -> "Distributions":
        """Every size times `factor`, which may differ by row."""
        shape = np.where(np.asarray(factor) > 0, self.shape, Shape.FIXED)
        low, mode, high, sd = (part * factor for part in self._parameters)
        return replace(self, shape=shape, low=low, mode=mode, high=high, sd=sd)

    def stretched(self, factor: float) -> "Distributions":
        """The same centres with `factor` times the spread."""
        weight = np.select([self.shape == Shape.TRIANGULAR, self.shape == Shape.PERT], [1, 4], 0)
        centre = (self.low + weight * self.mode + self.high) / (2 + weight)
        low, mode, high = (centre + factor * (part - centre) for part in self._parameters[:3])
        learnt = self.shape == LEARNT
        if factor == 0:
            mode = np.where(learnt, self.mean, mode)
            return Distributions.triangular(mode, mode, mode)
        mode, curves = np.where(learnt, self.mode, mode), self.curves
        curves = None if curves is None else curves.stretched(factor)
        return Distributions(self.shape, low, mode, high, self.sd * factor, curves, self.curve)

    @cached_property
    def _groups(self) -> list[tuple[Family, np.ndarray]]:
        by_shape = {shape: np.flatnonzero(self.shape == shape) for shape in np.unique(self.shape)}
        return [(self._family(shape, rows), rows) for shape, rows in by_shape.items()]

    def _family(self, shape: int, rows: np.ndarray) -> Family:
        if shape != LEARNT:
            return FAMILIES[shape]
        assert self.curves is not None and self.curve is not None
        return Tabulated(self.curves, self.curve[rows])

    def _each(self, pick: Callable[[Family], Callable[..., Any]], points: ArrayLike) -> np.ndarray:
        at = np.array(points, dtype=float, ndmin=1, copy=None)
        at = np.broadcast_to(at, (len(self), *at.shape[1:]))
        parameters = [part.reshape(-1, *[1] * (at.ndim - 1)) for part in self._parameters]
        if len(self._groups) == 1:
            return pick(self._groups[0][0])(at, *parameters)
        values = np.empty(at.shape)
        for family, rows in self._groups:
            values[rows] = pick(family)(at[rows], *(part[rows] for part in parameters))
        return values
