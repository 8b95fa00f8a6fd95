"""Lagrangian relaxation of capacity: prices for skills, and the lower bound that they prove.

At any prices, the projects' cheapest paths less what the staff would earn is a lower bound. It is
concave but has kinks, so L-BFGS maximises a log-sum-exp smoothing of it, in stages that each smooth
less and start where the last one ended. Links are relaxed in the same way: each of their rows has a
toll, which a schedule pays if it breaks the row and earns if it leaves room in it.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pricing.lbfgs import minimise
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths

# Softness is a share of a typical price. It falls stage by stage while the bound still gains.
SOFTNESS = 0.02 / 4.0 ** np.arange(9)
FEWEST_STAGES = 4  # These run even if the bound seems settled. The last gives the supply.
STEPS_PER_STAGE = 50  # Few, as a stage need only start the next. 80 prove no more on staffing-250.
TOP_TOLL = 4.0  # In packages bought in whole. Higher reaches further, and slows the descent.
SETTLED = 2e-4  # A stage that gains less than this, a fifth of the default gap, is the last.


@dataclass(frozen=True)
class DualPrices:
    """Prices at which demand and supply nearly balance, all by skill and period."""

    prices: np.ndarray
    supply: np.ndarray
    """Standard hours that the staff offer at those prices."""
    tolls: np.ndarray
    """By row of the links."""
    cost: np.ndarray
    """Of each choice, on the tabulated curves."""
    bound: float
    """On the tabulated curves; `exact_bound` is a little higher."""


def find_prices(paths: Paths, curves: ValueCurves, run: Run, rough: bool = False) -> DualPrices:
    """The prices with the highest bound found before it settles or time runs out.

    `rough` takes only the fewest stages, at half their length.
    """
    dual, steps = _Dual(paths, curves), STEPS_PER_STAGE // (2 if rough else 1)
    shares = np.r_[np.full(dual.cells, 0.5), np.zeros(dual.top.size - dual.cells)]
    best, last = dual.duals(0 * shares, SOFTNESS[0]), -np.inf
    for stage, softness in enumerate(SOFTNESS[: FEWEST_STAGES if rough else None]):
        run.progress("Pricing skills", stage / SOFTNESS.size)
        smooth = partial(dual.smoothed, softness=softness)
        shares = minimise(smooth, shares, softness, steps, lambda: run.out_of_time)
        duals = dual.duals(shares, softness)
        best = max(best, duals, key=lambda found: found.bound)
        if stage < FEWEST_STAGES:
            # Later on, supply swings with the least error in the prices.
            supply = duals.supply
        settled = 0 <= duals.bound - last <= SETTLED * duals.bound
        if run.out_of_time or (settled and stage + 1 >= FEWEST_STAGES):
            break
        last = duals.bound
    return replace(best, supply=supply)


def exact_costs(paths: Paths, prices: np.ndarray, tolls: np.ndarray | None = None) -> np.ndarray:
    """The cost of each choice from the distributions themselves, with no table between.

    No package may book more than there is, which prices alone would let a large one do.
    """
    bill, cell = paths.problem.bill.take(paths.entry_package), paths.entry_cell
    values = bill.value(prices.take(cell), paths.problem.staff.most_work.take(cell))
    return paths.costs(values, tolls)


def exact_bound(paths: Paths, prices: np.ndarray, tolls: np.ndarray | None = None) -> float:
    """The lower bound that these prices prove, from the distributions themselves."""
    earned = paths.problem.staff.wages(prices) * paths.problem.staff.capacity
    refund = 0.0 if tolls is None else tolls @ paths.link_rows[0].limit
    return float(paths.least(exact_costs(paths, prices, tolls)).sum() - earned.sum() - refund)


def schedule_bound(problem: Problem, period: np.ndarray, prices: np.ndarray) -> float:
    """What these prices prove of one schedule's total cost, however it is staffed."""
    earned = (problem.staff.wages(prices) * problem.staff.capacity).sum()
    values = problem.bill.value(prices.take(problem.cells(period)))
    return float(values.sum() - earned) + problem.timing.total(period)


class _Dual:
    """The bound as a function of prices and then tolls, each given as a share of its top."""

    def __init__(self, paths: Paths, curves: ValueCurves) -> None:
        self.paths, self.curves, self.staff = paths, curves, paths.problem.staff.merged
        self.top, self.cell = np.repeat(curves.top, paths.problem.periods), paths.entry_cell
        self.row = paths.entry_package * curves.slope.shape[1]
        skill = paths.problem.packages.skill
        self.intercept = curves.value[:, :-1] - curves.slope * curves.prices[skill, :-1]
        self.price_scale = float(curves.top[skill].mean())
        self.hours_scale = float(curves.slope[:, 0].mean()) or 1.0
        self.cells, (self.links, self.link_choice) = self.top.size, paths.link_rows
        top_toll = TOP_TOLL * self.price_scale * self.hours_scale
        self.top = np.r_[self.top, np.full(self.links.limit.size, top_toll)]

    def smoothed(self, shares: np.ndarray, softness: float) -> tuple[float, np.ndarray]:
        """Minus the smoothed bound, and its gradient."""
        cost, booked = self._choices(shares)
        value, share = self.paths.softmin(cost, softness * self.price_scale * self.hours_scale)
        demand = total_by(self.cell, booked * share.take(self.paths.entry_choice), self.cells)
        earned, supply = self.staff.offer(self._prices(shares), softness * self.price_scale)
        limit, used = self.links.limit, self.links.weight * share.take(self.link_choice)
        spare = np.r_[supply.ravel() - demand, limit - total_by(self.links.row, used, limit.size)]
        return earned + self._tolls(shares) @ limit - value, spare * self.top

    def duals(self, shares: np.ndarray, softness: float) -> DualPrices:
        prices, tolls, (cost, _) = self._prices(shares), self._tolls(shares), self._choices(shares)
        earned = (self.staff.wages(prices) * self.staff.capacity).sum() + tolls @ self.links.limit
        _, supply = self.staff.offer(prices, softness * self.price_scale)
        return DualPrices(prices, supply, tolls, cost, float(self.paths.least(cost).sum() - earned))

    def _prices(self, shares: np.ndarray) -> np.ndarray:
        return (shares * self.top)[: self.cells].reshape(self.curves.top.size, -1)

    def _tolls(self, shares: np.ndarray) -> np.ndarray:
        return (shares * self.top)[self.cells :]

    def _choices(self, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rung = np.searchsorted(self.curves.rungs[1:-1], shares, side="right")
        at = self.row + rung.take(self.cell)
        booked = self.curves.slope.take(at)
        values = self.intercept.take(at) + booked * (shares * self.top).take(self.cell)
        return self.paths.costs(values, self._tolls(shares)), booked
