"""Benders feasibility cuts for covering a load.

A load is overbooked exactly when, at some prices per skill, it costs more than the people's time
is worth (Farkas's lemma). The duals of the LP that minimises uncovered hours are such prices. They
hold for any load in any period, so a few of them, once learnt, stand in for most LPs.
"""

import math
from functools import cached_property

import numpy as np

from consultplan.errors import SolverError
from consultplan.firm.coverage.supply import Supply, add_supply, pool_alike
from consultplan.solver import Model, WarmModel


class DualCuts:
    """The cuts `prices @ load <= limits[:, period]` known so far, and the LP that finds more.

    `efficiency` is people × skills, `hours` is people × periods, and loads are standard hours.
    """

    def __init__(self, efficiency: np.ndarray, hours: np.ndarray) -> None:
        skills, flexible = efficiency.shape[1], np.count_nonzero(efficiency, axis=1) > 1
        self.own = hours[~flexible].T @ efficiency[~flexible]
        """Standard hours of those with one skill, periods × skills. They need no variables."""
        best = efficiency[flexible].max(axis=1, keepdims=True, initial=0.0)
        # The others, scaled so that people whose efficiencies are in proportion act as one.
        self.efficiency, self.shared = pool_alike(
            efficiency[flexible] / best, hours[flexible] * best
        )
        self.first_prices = np.vstack([np.eye(skills), np.ones((int(skills > 1), skills))])
        """Each skill alone, in order, and then all together."""
        self.prices, self.limits = self.first_prices, self.worth(self.first_prices)
        self._period = -1

    def worth(self, prices: np.ndarray) -> np.ndarray:
        """The most that everyone's time can earn under each price list: lists × periods."""
        earnings = np.array([(self.efficiency * row).max(axis=1) for row in prices])
        return prices @ self.own.T + earnings @ self.shared

    def add_cover(self, model: Model, period: int) -> tuple[np.ndarray, Supply]:
        """Add a row for each skill, which holds the hours supplied on top of `own`."""
        supplied = model.rows("supplied", self.own.shape[1], ">=", 0.0)
        supply = add_supply(model, self.efficiency, self.shared[:, period])
        supply.deliver(model, supplied)
        return supplied, supply

    def separate(self, period: int, load: np.ndarray) -> tuple[float, np.ndarray]:
        """The fewest hours of one load left uncovered, and the prices that prove it."""
        need = load - self.own[period]
        if need.size == 1:
            return max(float(need[0]), 0.0), np.ones(1)
        programme, supplied, time = self._programme
        if period != self._period:
            programme.set_row_bounds(time, -math.inf, self.shared[:, period])
            self._period = period
        programme.set_row_bounds(supplied, need, math.inf)
        solution = programme.solve(math.inf)
        if solution.status != "optimal":
            raise SolverError("HiGHS could not tell whether a load can be covered")
        return solution.objective, solution.duals[supplied].clip(0.0, 1.0).round(12)

    def learn(self, prices: np.ndarray, keep: int | None = None) -> None:
        """Add a cut at the end. With `keep`, only that many of those learnt before it stay."""
        first, known = len(self.first_prices), len(self.prices)
        kept = np.r_[:first, first if keep is None else max(first, known - keep) : known]
        self.prices = np.vstack([self.prices[kept], prices])
        self.limits = np.vstack([self.limits[kept], self.worth(prices[None])])

    def least_shortfall(self, period: int, loads: np.ndarray) -> np.ndarray:
        """A lower bound on the shortfall of each column of `loads`, from the cuts alone."""
        return (self.prices @ loads - self.limits[:, period, None]).max(axis=0).clip(min=0.0)

    @cached_property
    def _programme(self) -> tuple[WarmModel, np.ndarray, np.ndarray]:
        model = Model("shortfall")
        supplied, supply = self.add_cover(model, 0)
        model.add(supplied, model.variables("uncovered", supplied.size, cost=1.0))
        return WarmModel(model, options={"presolve": "off"}), supplied, supply.capacity_rows
