"""What outside help is expected to cost each work package, given the staff hours booked on it."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from consultplan.firm.sizes.distributions import Distributions
from consultplan.intake.cells.amounts import Shape

# No package is booked past this quantile of a distribution that has no upper end.
HIGHEST_QUANTILE = 1 - 1e-6
_PRECISION, _MOST_HALVINGS = 1e-9, 50  # Bisection's error, as a share of a package's worth.


@dataclass(frozen=True)
class Bill:
    """cost(x) = Σ over tiers of extra_rate · E(size − booked − x − threshold)⁺.

    `x` is standard hours on top of the firm's bookings. Arguments have the packages on their
    first axis: shape (packages,), or (packages, k) for k points each.
    """

    size: Distributions
    """Given that the project is won."""
    booked: np.ndarray
    extra_rate: np.ndarray
    """By package and tier: the rise in the rate, times the chance of winning."""
    threshold: np.ndarray
    """By package and tier: hours bought in before the tier starts; 0 for the first."""

    def take(self, packages: np.ndarray) -> "Bill":
        """The bill of these packages alone, in this order."""
        parts = (self.booked, self.extra_rate, self.threshold)
        return Bill(self.size[packages], *(part[packages] for part in parts))

    def at_mean(self) -> "Bill":
        """The same bill with every size fixed at its mean."""
        mean = self.size.mean
        return replace(self, size=Distributions.triangular(mean, mean, mean))

    @property
    def is_certain(self) -> bool:
        """Whether no package's size is random."""
        return not self.size.random.any()

    @cached_property
    def ceiling(self) -> np.ndarray:
        """The most that is worth booking, even for free."""
        most = self.size.high.copy()
        endless = self.size.shape >= Shape.NORMAL
        most[endless] = self.size[endless].quantile(HIGHEST_QUANTILE)
        return np.maximum(most - self.booked, 0.0)

    def cost(self, work: np.ndarray) -> np.ndarray:
        """Each package's expected outside cost, with this much work from staff."""
        return reduce(np.add, (rate * self.size.shortfall(at) for rate, at in self._tiers(work)))

    def saving(self, work: np.ndarray) -> np.ndarray:
        """What the next hour of work would take off the cost."""
        return reduce(np.add, (rate * self.size.survival(at) for rate, at in self._tiers(work)))

    def outcome(self, work: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """`cost` when the sizes are known, as (packages, k)."""
        tiers = self._tiers(work[:, None])
        return reduce(np.add, (rate * np.maximum(sizes - at, 0.0) for rate, at in tiers))

    def booking(self, price: np.ndarray) -> np.ndarray:
        """The least work that minimises cost plus `price` an hour: the newsvendor's order."""
        rate, booked, ceiling = (
            _like(price, part) for part in (self.extra_rate.sum(axis=1), self.booked, self.ceiling)
        )
        level = 1 - price / np.where(rate > 0, rate, 1.0)
        work = np.clip(self.size.quantile(level) - booked, 0.0, ceiling)
        if (tiered := np.flatnonzero(self.extra_rate[:, 1:].any(axis=1))).size:
            work[tiered] = self.take(tiered)._solve(price[tiered], work[tiered])
        return np.where(price >= rate, 0.0, np.where(price > 0, work, ceiling))

    def value(self, price: np.ndarray, most: np.ndarray | float = np.inf) -> np.ndarray:
        """φ(λ): cost plus the price of the best booking of at most `most`."""
        work = np.minimum(self.booking(price), most)
        return self.cost(work) + price * work

    def _tiers(self, work: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        return [
            (_like(work, rate), work + _like(work, self.booked + threshold))
            for rate, threshold in zip(self.extra_rate.T, self.threshold.T, strict=True)
        ]

    def _solve(self, price: np.ndarray, high: np.ndarray) -> np.ndarray:
        """By bisection. `high` is the booking if every hour cost the last tier's rate."""
        low = np.maximum(high - _like(high, self.threshold.max(axis=1)), 0.0)
        at_low, at_high = self.saving(low), self.saving(high)
        high = np.where(at_low > price, high, low)
        allowed = _like(high, _PRECISION * self.extra_rate.sum(axis=1) * self.size.mean)
        # Width times the fall in saving bounds the error in `value`.
        for _ in range(_MOST_HALVINGS):
            if ((high - low) * (at_low - at_high) <= allowed).all():
                break
            middle = (low + high) / 2
            saving = self.saving(middle)
            pays = saving > price
            low, at_low = np.where(pays, middle, low), np.where(pays, saving, at_low)
            high, at_high = np.where(pays, high, middle), np.where(pays, at_high, saving)
        return high


def _like(points: np.ndarray, by_package: np.ndarray) -> np.ndarray:
    return by_package if points.ndim == 1 else by_package[:, None]
