"""Every package as a newsvendor: its value at a ladder of prices, tabulated once.

Value is concave in the price, so straight lines between rungs understate it. The search works on
that slightly cheaper problem, where a period's cost is a small LP whatever the distributions.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.staffing.input.problem import Problem

RUNGS = 32  # More understate values less, but each adds a column a skill to a period's LP.
MOST_KINKS = 32  # Rates that get a rung of their own; with fewer, certain sizes are exact.
# In a firm with hours to spare, only the tails of sizes cost anything, and prices are tiny.
_TAIL_RUNGS = 4.0 ** -np.arange(3, 9)
_HAIR = 1e-9  # How far to either side of a kink its two rungs stand, as a share of its price.


@dataclass(frozen=True)
class ValueCurves:
    """Each package's value as a piecewise-linear function of the price of its skill."""

    top: np.ndarray
    """By skill: the price at which no package books anything."""
    rungs: np.ndarray
    """Shares of `top`, rising from 0 to 1."""
    prices: np.ndarray
    """By skill and rung."""
    value: np.ndarray
    """By package and rung: expected outside cost plus the price of the best booking."""
    slope: np.ndarray
    """By package: its mean booking between one rung and the next."""
    width: np.ndarray
    """By package: the hours that it would give up at each rung above the first."""

    @classmethod
    def of(cls, problem: Problem) -> "ValueCurves":
        """Tabulate every package on the problem's ladder of prices."""
        top, rungs, skill = top_prices(problem), ladder(problem), problem.packages.skill
        prices = top[:, None] * rungs
        value = problem.bill.value(prices[skill])
        slope = np.maximum(np.diff(value) / np.diff(prices)[skill], 0.0)
        slope = np.minimum.accumulate(slope, axis=1)
        return cls(top, rungs, prices, value, slope, -np.diff(slope, append=0.0))

    def capped(self, prices: np.ndarray) -> np.ndarray:
        """Times `width`, this sums to a package's value at its skill's price, less that at 0."""
        return np.minimum(self.prices[:, 1:], prices[..., None])


def top_prices(problem: Problem) -> np.ndarray:
    """By skill: the price of an hour above which no package would book staff."""
    top = np.zeros(problem.skills)
    np.maximum.at(top, problem.packages.skill, problem.bill.extra_rate.sum(axis=1))
    return np.where(top > 0, top, 1.0)


def is_linear(problem: Problem) -> bool:
    """Whether values run straight from kink to kink, so that a short ladder is exact."""
    return problem.bill.is_certain and kinks(problem).size < MOST_KINKS


def ladder(problem: Problem, rungs: int = RUNGS, tails: bool = True) -> np.ndarray:
    """Rungs crowd towards both ends, where bookings change fastest, and include the kinks."""
    bends = kinks(problem)
    if is_linear(problem):
        return np.union1d([0.0, 1.0], bends)
    smooth = (1 - np.cos(np.linspace(0, np.pi, rungs + 1))) / 2
    tiny = _TAIL_RUNGS[(smooth[1] * 0.6 > _TAIL_RUNGS) & tails]
    return np.unique(np.r_[smooth, bends, tiny].round(12))


def booking_ladder(problem: Problem, rungs: int = RUNGS) -> np.ndarray:
    """Bookings jump at a kink, so a table of them needs a rung on either side of it."""
    bends = kinks(problem)
    return np.unique(np.r_[ladder(problem, rungs), bends * (1 - _HAIR), bends * (1 + _HAIR)])


def kinks(problem: Problem) -> np.ndarray:
    """The shares of the top price at which most hours are given up at once: the rates."""
    bill = problem.bill
    shares = bill.extra_rate.cumsum(axis=1) / top_prices(problem)[problem.packages.skill, None]
    distinct, which = np.unique(shares.ravel().round(12), return_inverse=True)
    hours = np.bincount(which, np.repeat(bill.size.mean, shares.shape[1]), distinct.size)
    return distinct[np.argsort(-hours, kind="stable")[:MOST_KINKS]]
