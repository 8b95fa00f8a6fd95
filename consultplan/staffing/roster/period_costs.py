"""A schedule under search, with the cost of each period when it is staffed at its best."""

from collections import deque
from typing import NamedTuple

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.roster.period_lp import PeriodLP

NO_STEP = -1
QUOTES_KEPT = 32  # Prices kept for each period: more save LPs, but slow each scan of the moves.


class PeriodQuote(NamedTuple):
    """A period's cost, and the prices that prove it: they bound it for any other steps too."""

    cost: float
    prices: np.ndarray
    earned: float


class CostLedger:
    """The current schedule and each period's cost, on the tabulated value curves.

    A period's LP is solved once for each set of steps, which Zobrist hashing recognises.
    """

    def __init__(self, problem: Problem, curves: ValueCurves, period: np.ndarray, run: Run) -> None:
        self.problem, self.curves, self.run = problem, curves, run
        self.solves = 0
        self._floor = float(curves.value[:, 0].sum())
        periods = range(problem.periods)
        self._lps: dict[int, PeriodLP] = {}
        self._known: list[dict[int, PeriodQuote]] = [{} for _ in periods]
        self.recent: list[deque[PeriodQuote]] = [deque(maxlen=QUOTES_KEPT) for _ in periods]
        # A set of steps is known by the sum of their random tags; the last tag is NO_STEP's.
        tags = np.random.default_rng(0).integers(1 << 62, size=period.size).tolist()
        self._tags: list[int] = [*tags, 0]
        self._starts = np.searchsorted(problem.packages.step, np.arange(period.size + 1)).tolist()
        self.reset(period)

    def reset(self, period: np.ndarray) -> None:
        """Make this the current schedule, and cost every period of it."""
        packages, (skills, _) = self.problem.packages, self.curves.prices.shape
        self.period = period.copy()
        cell = period[packages.step] * skills + packages.skill
        load = total_by(cell, self.curves.width, self.problem.periods * skills)
        self.load = load.reshape(self.problem.periods, skills, -1)
        self._keys = [0] * self.problem.periods
        for tag, when in zip(self._tags, period.tolist(), strict=False):
            self._keys[when] += tag
        self.quotes = [self.quote(when) for when in range(self.problem.periods)]

    @property
    def cost(self) -> float:
        """The current schedule's cost, a little below its exact one."""
        return self._floor + sum(quote.cost for quote in self.quotes)

    @property
    def prices(self) -> np.ndarray:
        """The current schedule's LP prices, by skill and period."""
        return np.column_stack([quote.prices for quote in self.quotes])

    def quote(self, when: int, leaving: int = NO_STEP, entering: int = NO_STEP) -> PeriodQuote:
        """What a period would cost if one step left it and another came."""
        key = self._keys[when] - self._tags[leaving] + self._tags[entering]
        if key not in self._known[when]:
            self._known[when][key] = self._solve(when, self._load(when, leaving, entering))
        return self._known[when][key]

    def swap(self, when: int, leaving: int, entering: int) -> None:
        """Take one step out of a period and put another in; either may be `NO_STEP`."""
        self.quotes[when] = self.quote(when, leaving, entering)
        self.load[when] = self._load(when, leaving, entering)
        self._keys[when] += self._tags[entering] - self._tags[leaving]
        if entering != NO_STEP:
            self.period[entering] = when

    def _load(self, when: int, leaving: int, entering: int) -> np.ndarray:
        load, skill = self.load[when].copy(), self.problem.packages.skill
        for step, apply in ((leaving, np.subtract), (entering, np.add)):
            if step != NO_STEP:
                for package in range(self._starts[step], self._starts[step + 1]):
                    row = load[skill[package]]
                    apply(row, self.curves.width[package], out=row)
        return load

    def _solve(self, when: int, load: np.ndarray) -> PeriodQuote:
        staff, top = self.problem.staff, self.curves.top
        if not load.any():
            return PeriodQuote(0.0, 0 * top, 0.0)
        if when not in self._lps:
            self._lps[when] = PeriodLP(staff, when, self.curves.prices[:, 1:], float(top.max()))
        self.solves += 1
        prices = np.minimum(self._lps[when].solve(load, self.run), top)
        earned = staff.earnings(prices, when)
        return PeriodQuote(
            float(np.vdot(load, self.curves.capped(prices))) - earned, prices, earned
        )
