"""One period's room for extra work, as linear limits learnt by Benders cut generation.

A price list gives each skill a price, and no load can be covered that costs more than the people's
time is worth at those prices. Each list is thus a linear limit on sales in each scenario. A few are
known at first; when a plan overbooks a scenario that passes them all, the duals of that scenario's
cover give another.
"""

import math

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.solver import Model, WarmModel

SLACK = 1e-5
"""Hours by which a limit may be passed, so that a solver's rounding overbooks nothing."""
PRICES_A_ROUND = 24
"""About how many missed scenarios are priced at a time: neighbours tend to give the same prices."""
SPOT_CHECKS = 500
"""About how many scenarios a quick test covers, to find most missing prices at little cost."""

_HeadroomLP = tuple[WarmModel, np.ndarray, list[np.ndarray]]


class Headroom:
    """What one period can sell beside its `loads` (skills × scenarios) of full-price work.

    Selling x overbooks a scenario when `prices @ x` passes what that scenario leaves free. At most
    `spare` scenarios may be overbooked, and no `protected` one. That puts a ceiling on each price
    list (a quantile cut), and only the scenarios that leave less than a ceiling, the `tail`, can be
    overbooked. `preference` weighs an hour of each skill, to break ties. Only the skills that
    `sells` marks may be sold.
    """

    def __init__(
        self,
        cover: Cover,
        period: int,
        loads: np.ndarray,
        spare: int,
        protected: np.ndarray,
        preference: np.ndarray,
        sells: np.ndarray,
    ) -> None:
        self.cover, self.period, self.loads, self.sells = cover, period, loads, sells
        self._spare, self._protected, self._preference = spare, protected, preference
        self.prices, self.ceilings = np.empty((0, cover.skills)), np.empty(0)
        self._worth = np.empty(0)
        self._cleared: set[tuple[bytes, bool]] = set()
        self._in_tail = np.zeros(loads.shape[1], dtype=bool)
        self._heaviest_first = np.argsort(-loads.sum(axis=0), kind="stable")
        self.learn(cover.first_prices())

    def learn(self, prices: np.ndarray) -> bool:
        """Add the price lists that are new, and say whether there were any."""
        known = {row.tobytes() for row in self.prices.round(9)}
        new = {row.round(9).tobytes(): row for row in prices}
        prices = np.array([row for key, row in new.items() if key not in known])
        if not prices.size:
            return False
        worth = self.cover.worth(self.period, prices)
        free = worth[:, None] - prices @ self.loads
        ceilings = np.partition(free, self._spare, axis=1)[:, self._spare]
        ceilings = np.minimum(ceilings, free[:, self._protected].min(axis=1, initial=math.inf))
        ceilings[~prices[:, self.sells].any(axis=1)] = 0.0
        self._in_tail |= (free < ceilings[:, None] - SLACK).any(axis=0)
        self.prices, self._worth = np.vstack([self.prices, prices]), np.r_[self._worth, worth]
        self.ceilings = np.r_[self.ceilings, ceilings.clip(min=0.0)]
        self.tail = np.flatnonzero(self._in_tail)
        self.free = self._worth[:, None] - self.prices @ self.loads[:, self.tail]
        self.free[self.free >= self.ceilings[:, None] - SLACK] = math.inf
        """Price lists × tail; infinite where the ceiling already guards the scenario."""
        self._programme: _HeadroomLP | None = None
        return True

    def learn_from(self, sold: np.ndarray, thorough: bool) -> float:
        """Learn from overbookings by `sold` that the known prices miss, and return their share.

        Only a spread of the scenarios is tested, unless `thorough`.
        """
        if not self.cover.sharing_groups or (sold.tobytes(), thorough) in self._cleared:
            return 0.0
        costs = self.prices @ (self.loads + sold[:, None])
        excess = (costs - self._worth[:, None]).max(axis=0)
        passed = np.flatnonzero(excess <= SLACK)
        if not passed.size:
            return 0.0
        passed = passed[np.argsort(-excess[passed], kind="stable")]
        tested = passed if thorough else _spot_checks(passed)
        missed = tested[self.cover.overbooked(self.period, self.loads[:, tested], sold)]
        if not missed.size:
            self._cleared.add((sold.tobytes(), thorough))
        samples = missed[:: max(missed.size // PRICES_A_ROUND, 1)]
        prices = self.cover.prices_against(self.period, self.loads[:, samples] + sold[:, None])
        return missed.size / tested.size if self.learn(prices) else 0.0

    def excess(self, sold: np.ndarray) -> np.ndarray:
        """For each tail scenario, the hours by which it is overbooked; negative for hours spare."""
        return (self.cost(sold)[:, None] - self.free).max(axis=0)

    def cost(self, sold: np.ndarray) -> np.ndarray:
        """What the hours sold cost under each price list, capped at its ceiling."""
        return np.minimum(self.prices @ sold, self.ceilings)

    def limits(self, kept: np.ndarray) -> np.ndarray:
        """What each price list may cost if none of the `kept` scenarios is to be overbooked."""
        least = self.free[:, kept[self.tail]].min(axis=1, initial=math.inf)
        return np.minimum(self.ceilings, least).clip(min=0.0)

    def ceilings_for(self, spare: int) -> np.ndarray:
        """The lower ceilings of a smaller allowance."""
        if spare >= self.tail.size:
            return self.ceilings
        return np.partition(self.free, spare, axis=1)[:, spare].clip(0.0, self.ceilings)

    def most_keeping(self, kept: np.ndarray) -> np.ndarray:
        """The most hours, by skill, that overbook none of the `kept` scenarios."""
        # Covering the heaviest in full steadies the mix of skills while few prices are known.
        heaviest = self._heaviest_first[kept[self._heaviest_first].argmax()]
        return self._most(self.limits(kept), self.loads[:, heaviest])

    def most_beside_typical(self) -> np.ndarray:
        """The most hours beside the typical load of the heaviest scenarios that must be kept."""
        edge = self._heaviest_first[self._spare : self._spare + self._spare // 8 + 1]
        return self._most(self.ceilings, self.loads[:, edge].mean(axis=1))

    def most_under_ceilings(self) -> np.ndarray:
        """The most hours, by skill, that the ceilings allow: no plan sells more in all."""
        return self._most(self.ceilings, self.loads.min(axis=1))

    def most_of_each(self) -> np.ndarray:
        """The ceilings on each skill, if no other is sold."""
        unlimited = np.full(self.prices.shape, math.inf)
        hours = np.divide(self.ceilings[:, None], self.prices, out=unlimited, where=self.prices > 0)
        return hours.min(axis=0)

    def _most(self, limits: np.ndarray, reserved: np.ndarray) -> np.ndarray:
        if not self.cover.sharing_groups:
            return limits @ self.prices
        self._programme = self._programme or self._build_programme()
        programme, priced, supplied = self._programme
        programme.set_row_bounds(priced, -math.inf, limits)
        for group, rows in zip(self.cover.sharing_groups, supplied, strict=True):
            programme.set_row_bounds(
                rows, reserved[group.skills] - group.own[self.period], math.inf
            )
        solution = programme.solve(math.inf)
        if not solution.found:  # Full to within the solver's tolerance.
            return np.zeros(self.cover.skills)
        return solution.values[: self.cover.skills].clip(min=0.0)

    def _build_programme(self) -> _HeadroomLP:
        model = Model("room", maximise=True)
        sold = model.variables("sell", self.cover.skills, cost=self._preference)
        priced = model.rows("priced", len(self.prices), "<=", self.ceilings)
        model.add(priced[:, None], sold, self.prices)
        supplied = [group.add_cover(model, self.period)[0] for group in self.cover.sharing_groups]
        for group, rows in zip(self.cover.sharing_groups, supplied, strict=True):
            model.add(rows, sold[group.skills], -1.0)
        return WarmModel(model, options={"presolve": "off"}), priced, supplied


def _spot_checks(closest_first: np.ndarray) -> np.ndarray:
    """The closest calls, and an even spread of the rest."""
    rest = closest_first[SPOT_CHECKS // 5 :]
    return np.r_[closest_first[: SPOT_CHECKS // 5], rest[:: max(rest.size // SPOT_CHECKS, 1)]]
