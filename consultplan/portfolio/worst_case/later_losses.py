"""A ceiling on what all later setbacks can lose, by a multiple-choice knapsack over bits."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from consultplan.portfolio.worst_case.state import Setback

LossByBits = NDArray[np.float64]


class Risk(NamedTuple):
    """News that may come, and the bits and the greatest loss of each form that it can take."""

    news: Setback
    options: list[tuple[float, float]]


def moment_of(setback: Setback) -> object:
    """The key under which `later_losses` gives what can follow a setback."""
    return setback if setback.lost else setback.time


def later_losses(
    risks: Iterable[Risk], cells: int, cell: float, trust: float
) -> dict[object, LossByBits]:
    """For each moment, the most that can be lost from then on with each of `cells` steps of bits.

    Prices are rounded down to steps of `cell` bits, which keeps the ceilings valid.
    """
    best = np.zeros(cells)
    found: dict[object, LossByBits] = {}
    for news, options in sorted(risks, reverse=True):
        without, best = best, best.copy()
        for price, loss in options:
            if price < cells * cell:
                step = min(int(price / cell), cells - 1)
                np.maximum(best[step:], without[: cells - step] + loss * trust, out=best[step:])
        if news.lost:
            found[news] = without  # A deal is lost only once.
        found[news.time] = best
    return found
