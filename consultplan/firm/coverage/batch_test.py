"""Settle thousands of "can this load be covered?" questions at once, without an LP for each.

The method is tâtonnement on a smoothed dual. Each multi-skilled person divides their time between
skills in proportion to (efficiency × price) ** sharpness. Damped Newton steps with momentum raise
the prices of skills that are short, and lower the others.

Either answer comes with a proof: a division that meets every need, or prices at which the needs
cost more than everyone's time is worth. Scenarios with neither stay doubtful.
"""

import numpy as np

COVERED, DOUBTFUL, OVERBOOKED = 1, 0, -1
# A blunt division settles quickly and a sharp one wastes fewer hours, so it sharpens in stages.
STAGES = ((16, 10), (32, 20), (64, 24), (128, 28), (256, 28))  # (sharpness, steps)
MOMENTUM = 0.4  # The share of a step carried into the next, which leaves fewer in doubt.
CELLS_AT_ONCE = 150_000  # People × scenarios in a batch, so that its arrays stay small.
TINY = 1e-100  # Keeps divisions finite.


def settle(
    efficiency: np.ndarray, hours: np.ndarray, needs: np.ndarray, tolerance: float
) -> np.ndarray:
    """A verdict for each column of `needs` (skills × scenarios).

    `efficiency` is people × skills, scaled so that each person's best is 1.
    """
    width = max(CELLS_AT_ONCE // len(hours), 500)
    batches = (needs[:, first : first + width] for first in range(0, needs.shape[1], width))
    return np.concatenate([_settle(efficiency, hours, batch, tolerance) for batch in batches])


def _best_earnings(efficiency: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """What an hour of each person earns at best (people × lists) under prices (skills × lists)."""
    best = np.zeros((len(efficiency), prices.shape[1]))
    for skill, column in enumerate(efficiency.T):
        able = np.flatnonzero(column)
        best[able] = np.maximum(best[able], column[able, None] * prices[skill])
    return best


def _settle(
    efficiency: np.ndarray, hours: np.ndarray, needs: np.ndarray, tolerance: float
) -> np.ndarray:
    verdicts = np.full(needs.shape[1], DOUBTFUL)
    open_ = np.arange(needs.shape[1])
    pull = np.where(needs > 0, 1.0, 1e-30)  # price ** sharpness
    for sharpness, steps in STAGES:
        division, move = _Division(efficiency, hours, sharpness), np.zeros(pull.shape)
        for _ in range(steps):
            lacking, newton = division.lacking(needs, pull)
            move = MOMENTUM * move + newton
            pull = pull * np.exp(move)
            pull = pull / pull.max(axis=0) + TINY
            left = (lacking > 0).any(axis=0)
            verdicts[open_[~left]] = COVERED
            open_, needs, pull, move = (a.compress(left, -1) for a in (open_, needs, pull, move))
            if not open_.size:
                return verdicts
        prices = pull ** (1 / sharpness) * (lacking[:, left] > 0)
        worth = hours @ _best_earnings(efficiency, prices)
        left = (prices * needs).sum(axis=0) <= worth + tolerance
        verdicts[open_[~left]] = OVERBOOKED
        open_, needs, pull = open_[left], needs[:, left], pull[:, left] ** 2 + TINY
    return verdicts


class _Division:
    """How people divide their time at one sharpness."""

    def __init__(self, efficiency: np.ndarray, hours: np.ndarray, sharpness: int) -> None:
        leaning = efficiency**sharpness
        self._leaning = np.where(leaning < TINY, 0.0, leaning)
        self._supply = (self._leaning * efficiency * hours[:, None]).T
        self._saturation = self._supply * self._leaning.T

    def lacking(self, needs: np.ndarray, pull: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The hours that each skill lacks, and a damped Newton step on the log of its pull."""
        per_pull = np.reciprocal(self._leaning @ pull)
        supplied = pull * (self._supply @ per_pull)
        per_pull *= per_pull
        slope = np.abs(supplied - pull * pull * (self._saturation @ per_pull))
        lacking = needs - supplied
        return lacking, 0.8 * lacking / (slope + 0.4 * np.abs(lacking) + TINY)
