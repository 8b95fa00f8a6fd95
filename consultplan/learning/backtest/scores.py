"""How well forecasts did: coverage, and pinball loss, which a wider range does not get for free."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

CHANCES = np.array([0.1, 0.5, 0.9, 0.85])
"""The percentiles forecast: the range and its middle, which are scored, then the safe figure."""
_DUST = 1e-6  # An outcome that equals its forecast, as many do, is inside it.


@dataclass(frozen=True)
class Cases:
    """Forecasts of one kind with their outcomes, in hours. Forecasts are [case, chance]."""

    name: np.ndarray
    estimate: np.ndarray
    actual: np.ndarray
    ours: np.ndarray
    rival: np.ndarray

    @classmethod
    def joined(cls, parts: Sequence["Cases"]) -> "Cases":
        """All the cases of at least one part."""
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def __len__(self) -> int:
        return self.actual.size

    def outside(self, forecast: np.ndarray) -> tuple[float, float]:
        """The shares of outcomes below and above the range."""
        below = self.actual < forecast[:, 0] * (1 - _DUST)
        return float(below.mean()), float((self.actual > forecast[:, 2] * (1 + _DUST)).mean())

    @property
    def held_p85(self) -> float:
        """The share of outcomes at or under our safe figure."""
        return float((self.actual <= self.ours[:, 3] * (1 + _DUST)).mean())

    def pinball(self, forecast: np.ndarray) -> np.ndarray:
        """[case]: the mean loss at the range's ends and its middle."""
        miss, chances = self.actual[:, None] - forecast[:, :3], CHANCES[:3]
        return np.maximum(chances * miss, (chances - 1) * miss).mean(axis=1)
