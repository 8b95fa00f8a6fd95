"""Settle thousands of "can this load be covered?" questions at once, without an LP for each.

Each multi-skilled person divides their time between skills in proportion to
(efficiency × price) ** sharpness. Prices rise for skills that are short and fall for the others.
Either answer comes with a proof: a division that meets every need, or prices at which the needs
cost more than everyone's time is worth. Scenarios with neither stay doubtful.
"""

import numpy as np

COVERED, DOUBTFUL, OVERBOOKED = 1, 0, -1
# A blunt division settles quickly and a sharp one wastes fewer hours, so it sharpens in stages.
STAGES = ((16, 4), (32, 4), (64, 6), (128, 10), (256, 16))
CELLS_AT_ONCE = 150_000
TINY = 1e-100


def settle(
    efficiency: np.ndarray, hours: np.ndarray, needs: np.ndarray, tolerance: float
) -> np.ndarray:
    """A verdict for each column of `needs` (skills × scenarios).

    `efficiency` is people × skills, scaled so that each person's best is 1.
    """
    width = max(CELLS_AT_ONCE // len(hours), 500)
    batches = (needs[:, first : first + width] for first in range(0, needs.shape[1], width))
    return np.concatenate([_settle(efficiency, hours, batch, tolerance) for batch in batches])


def best_earnings(efficiency: np.ndarray, prices: np.ndarray) -> np.ndarray:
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
        leaning = efficiency**sharpness
        leaning[leaning < TINY] = 0.0
        for _ in range(steps // 2):
            for _ in range(2):
                pull, short = _step(leaning, efficiency * hours[:, None], needs, pull)
            left = short.any(axis=0)
            verdicts[open_[~left]] = COVERED
            open_, needs, pull, short = open_[left], needs[:, left], pull[:, left], short[:, left]
            if not open_.size:
                return verdicts
        prices = pull ** (1 / sharpness) * short
        worth = hours @ best_earnings(efficiency, prices)
        left = (prices * needs).sum(axis=0) <= worth + tolerance
        verdicts[open_[~left]] = OVERBOOKED
        open_, needs, pull = open_[left], needs[:, left], pull[:, left] ** 2 + TINY
    return verdicts


def _step(
    leaning: np.ndarray, output: np.ndarray, needs: np.ndarray, pull: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which skills this pull leaves short, and the pull after a damped Newton step on its log."""
    per_pull = np.reciprocal(leaning @ pull)
    weighted = (leaning * output).T
    supplied = pull * (weighted @ per_pull)
    per_pull *= per_pull
    slope = np.abs(supplied - pull * pull * ((weighted * leaning.T) @ per_pull))
    lacking = needs - supplied
    pull = pull * np.exp(0.8 * lacking / (slope + 0.4 * np.abs(lacking) + TINY))
    return pull / pull.max(axis=0) + TINY, lacking > 0
