"""How actual ÷ estimate is distributed for work of a given size: nearest-neighbour quantiles.

Small tasks overrun and large ones underrun, so a piece of work draws its ratio from the past ones
nearest to it in size. A few imagined tasks with a wide spread stand among them, as a Bayesian
prior does: they set the range when history is thin, and hardly count once it is rich. Only ratios
enter, so the answer is the same in days as in hours.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from consultplan.firm.sizes.curves import LEVELS, QuantileCurves

MOST_NEIGHBOURS = 150  # On the public sets, 300 follows size less well and gains nothing.
FEWEST_NEIGHBOURS = 40  # In between, a fifth of the history.
PRIOR_TASKS = 3.0
PRIOR_SPREAD = 0.7  # Of the log ratio: 8 in 10 within a factor of 2.5, as on the public sets.
MOST_RATIO = 100.0  # Beyond this one mistyped row would set the mean of every size near it.
_SIZE_STEP = 0.1  # Sizes within a tenth of each other share a curve.
_PRIOR_SCORES = np.array([NormalDist().inv_cdf((n + 0.5) / 60) for n in range(60)])


@dataclass(frozen=True)
class RatioModel:
    """Past ratios by size, sorted by size. Both are logarithms."""

    size: np.ndarray
    ratio: np.ndarray
    prior_tasks: float = PRIOR_TASKS

    @classmethod
    def fit(
        cls, estimate: np.ndarray, actual: np.ndarray, prior: float = PRIOR_TASKS
    ) -> "RatioModel":
        """From at least one piece of finished work, with the weight of `prior` imagined ones."""
        order = np.argsort(estimate, kind="stable")
        ratio = np.clip(actual / estimate, 1 / MOST_RATIO, MOST_RATIO)
        # Rounded, so that float error cannot part equal ratios, or do so in one unit only.
        return cls(np.log(estimate[order]), np.log(ratio[order]).round(9), prior)

    def curves(self, estimate: np.ndarray) -> tuple[QuantileCurves, np.ndarray]:
        """Distributions of the ratio, and which of them each estimate has."""
        middle = self.size[self.size.size // 2]
        size = np.clip(np.log(estimate), self.size[0], self.size[-1])
        steps, curve = np.unique(np.round((size - middle) / _SIZE_STEP), return_inverse=True)
        knots = [self._quantiles(self._neighbours(middle + step * _SIZE_STEP)) for step in steps]
        return QuantileCurves(np.exp(np.reshape(knots, (-1, LEVELS.size)))), curve

    def _neighbours(self, size: float) -> np.ndarray:
        """The nearest ratios, with all that tie for last place, so that row order cannot matter."""
        known = self.size.size
        wanted = min(max(known // 5, FEWEST_NEIGHBOURS), MOST_NEIGHBOURS, known)
        at = int(np.searchsorted(self.size, size))
        near = np.abs(self.size[max(at - wanted, 0) : at + wanted] - size)
        reach = np.partition(near, wanted - 1)[wanted - 1] + 1e-9
        first, end = np.searchsorted(self.size, (size - reach, size + reach))
        return self.ratio[first:end]

    def _quantiles(self, ratios: np.ndarray) -> np.ndarray:
        seen = ratios.size / (ratios.size + self.prior_tasks)
        imagined = seen * np.median(ratios) + PRIOR_SPREAD * _PRIOR_SCORES
        values = np.concatenate([ratios, imagined])
        weights = np.repeat(
            [seen / ratios.size, (1 - seen) / imagined.size], [ratios.size, imagined.size]
        )
        order = np.argsort(values, kind="stable")
        return np.interp(LEVELS, weights[order].cumsum() - weights[order] / 2, values[order])
