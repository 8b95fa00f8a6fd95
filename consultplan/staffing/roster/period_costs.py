"""What each period of a schedule costs when staffed at its best, and the cut that proves it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.roster.period_lp import PeriodLP


class PeriodQuote(NamedTuple):
    """A period's cost, and the prices that prove it: they bound it for any other steps too.

    That Benders cut is the steps' values at `prices`, less what the staff have `earned`.
    """

    cost: float
    prices: np.ndarray
    earned: float


class Ledger(ABC):
    """Costs schedules period by period, and solves each set of steps in a period only once."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.floor = 0.0
        """What every schedule costs, whatever the staff do."""
        self.work = 0.0
        """Done so far, in units of about a microsecond."""
        self._known: dict[tuple[int, bytes], PeriodQuote] = {}

    def quotes(self, period: np.ndarray) -> list[PeriodQuote]:
        """A quote for each period of a schedule."""
        order = np.argsort(period, kind="stable")
        ends = np.searchsorted(period[order], np.arange(1, self.problem.periods))
        quotes = []
        for when, steps in enumerate(np.split(order.astype(np.int32), ends)):
            if (key := (when, steps.tobytes())) not in self._known:
                self._known[key] = self._solve(when, steps)
            quotes.append(self._known[key])
        return quotes

    def cost(self, period: np.ndarray) -> float:
        """A schedule's cost, timing included."""
        by_period = sum(quote.cost for quote in self.quotes(period))
        return self.floor + by_period + self.problem.timing.total(period)

    @abstractmethod
    def values(self, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """What each step adds to the cut of a quote with these prices."""

    @abstractmethod
    def top_values(self) -> np.ndarray:
        """By step: its value at the highest prices, at which all of it is bought in."""

    @abstractmethod
    def _solve(self, when: int, steps: np.ndarray) -> PeriodQuote:
        """The quote for a period that holds these steps."""


class CostLedger(Ledger):
    """Costs on the tabulated value curves, a little below the exact ones: an LP a period."""

    def __init__(self, problem: Problem, curves: ValueCurves, run: Run) -> None:
        super().__init__(problem, run)
        self.curves, self.floor = curves, float(curves.value[:, 0].sum())
        self._lps: dict[int, PeriodLP] = {}
        self._lp_work = 150 + 1.5 * len(problem.staff.merged.capacity) + 0.3 * curves.prices.size

    def prices(self, period: np.ndarray) -> np.ndarray:
        """A schedule's LP prices, by skill and period."""
        return np.column_stack([quote.prices for quote in self.quotes(period)])

    def values(self, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Each step's value at these prices by skill, less that at no price."""
        owner, packages = self.problem.packages.of_steps(steps)
        capped = self.curves.capped(prices)[self.problem.packages.skill[packages]]
        return total_by(
            owner, np.einsum("jg,jg->j", self.curves.width[packages], capped), steps.size
        )

    def top_values(self) -> np.ndarray:
        """By step: its value at each skill's top price."""
        return self.values(self.curves.top, np.arange(self.problem.soonest.size))

    def _solve(self, when: int, steps: np.ndarray) -> PeriodQuote:
        problem, top = self.problem, self.curves.top
        _, packages = problem.packages.of_steps(steps)
        if not packages.size:
            return PeriodQuote(0.0, 0 * top, 0.0)
        if when not in self._lps:
            savings = self.curves.prices[:, 1:]
            self._lps[when] = PeriodLP(problem.staff.merged, when, savings, float(top.max()))
        self.work += self._lp_work
        load = total_by(problem.packages.skill[packages], self.curves.width[packages], top.size)
        prices = np.minimum(self._lps[when].solve(load, self.run), top)
        earned = problem.staff.earnings(prices, when)
        return PeriodQuote(
            float(np.vdot(load, self.curves.capped(prices))) - earned, prices, earned
        )
