"""Many random sizes at once, each with exact moments, quantiles and expected shortfall."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.sizes.shapes import FAMILIES, Family
from consultplan.intake.cells.amounts import Shape
from consultplan.intake.table import Amounts

# Unbounded distributions are cut off this far out in their tails.
TAIL = 1e-9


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

    @classmethod
    def of(cls, cells: Amounts) -> "Distributions":
        """From a table's column of amounts."""
        return cls(cells.shape, cells.low, cells.mode, cells.high, cells.sd)

    @classmethod
    def triangular(cls, low: ArrayLike, mode: ArrayLike, high: ArrayLike) -> "Distributions":
        """Three-point estimates; one whose ends meet is a fixed size."""
        a, m, b = (np.array(x, dtype=float, ndmin=1) for x in np.broadcast_arrays(low, mode, high))
        return cls(np.where(a < b, Shape.TRIANGULAR, Shape.FIXED), a, m, b, np.zeros_like(m))

    def __len__(self) -> int:
        return self.shape.size

    def __getitem__(self, rows: Any) -> "Distributions":
        return Distributions(*(part[rows] for part in (self.shape, *self._parameters)))

    def followed_by(self, others: "Distributions") -> "Distributions":
        """These rows, and then the others."""
        pairs = zip(
            (self.shape, *self._parameters), (others.shape, *others._parameters), strict=True
        )
        return Distributions(*map(np.concatenate, pairs))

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
        return Distributions(shape, *(part * factor for part in self._parameters))

    def stretched(self, factor: float) -> "Distributions":
        """The same centres with `factor` times the spread."""
        weight = np.select([self.shape == Shape.TRIANGULAR, self.shape == Shape.PERT], [1, 4], 0)
        centre = (self.low + weight * self.mode + self.high) / (2 + weight)
        low, mode, high = (centre + factor * (part - centre) for part in self._parameters[:3])
        shape = self.shape if factor > 0 else np.zeros_like(self.shape)
        return Distributions(shape, low, mode, high, self.sd * factor)

    @cached_property
    def _groups(self) -> list[tuple[Family, np.ndarray]]:
        return [(FAMILIES[s], np.flatnonzero(self.shape == s)) for s in np.unique(self.shape)]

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
