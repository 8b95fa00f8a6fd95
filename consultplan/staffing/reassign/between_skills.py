"""`--reassign any`: once a period's work is known, everyone goes where they save most.

Each future of each period is then a small LP. `Redeployment` solves those in which the firm's
coverage test finds work left over, and which no earlier LP's pattern fits. A search cannot afford
so many, so `AnyLedger` keeps the LPs' dual prices, gives each future the list that proves the
highest bill, and spot-checks by LP.
"""

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.firm.coverage.skill_group import distinct
from consultplan.solver import Run
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.reassign.patterns import Pattern
from consultplan.staffing.reassign.scenarios import SampledLedger, Scenarios
from consultplan.staffing.roster.period_lp import PeriodLP

LISTS_KEPT = 128  # For each period. More understate less, but slow every quote.
FIRST_CHECKS, MOST_CHECKS = 40, 6  # LPs for a period's first quote, and for each later one.
# Patterns may cost what they save, and this share of the LPs' work. A large firm's seldom fit.
PATTERN_CREDIT = 0.15


def lp_work(problem: Problem) -> float:
    """The work of one future's LP, in the ledger's units."""
    return 200 + 1.5 * len(problem.staff.merged.capacity)


def _by_tier(load: np.ndarray) -> np.ndarray:
    """The hours in each tier alone."""
    hours = load.copy()
    hours[:, :-1] -= load[:, 1:]
    return hours


class Redeployment:
    """The best use of everyone's time in one period, for any load."""

    def __init__(self, problem: Problem, when: int, run: Run) -> None:
        self.staff, self.when, self.run = problem.staff.merged, when, run
        self.rates = problem.rise.cumsum(axis=1)
        self.lp_work = lp_work(problem)
        self.work = 0.0
        """Done so far, in the ledger's units."""
        self._lp = PeriodLP(self.staff, when, self.rates, float(self.rates.max()) or 1.0)
        self._cover: Cover | None = None
        self._patterns: list[Pattern] = []
        self._rows, self._credit = len(self.rates) + len(self.staff.capacity), 0.0

    def solve(self, load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For one future's load: the standard hours delivered in each skill, and its price."""
        self.work += self.lp_work
        prices = self._lp.solve(_by_tier(load), self.run)
        return self._lp.served, np.minimum(prices, self.rates[:, -1])

    def solve_all(self, load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The same for every future, by skill and future."""
        first, same_as = distinct(load.reshape(-1, load.shape[2]))
        load = load[:, :, first]
        by_tier, served, prices = _by_tier(load), load[:, 0].copy(), np.zeros(load[:, 0].shape)

        def misfits(pattern: Pattern, futures: np.ndarray) -> np.ndarray:
            """Settle the futures that fit, and keep the pattern if that paid."""
            fits, hours = pattern.serve(by_tier[:, :, futures])
            served[:, futures[fits]] = hours[:, fits]
            prices[:, futures[fits]] = pattern.prices[:, None]
            self._credit += int(fits.sum()) * self.lp_work - 50 - 0.02 * self._rows * fits.size
            if fits.any():
                self._patterns.append(pattern)
            return futures[~fits]

        left, known, self._patterns = np.flatnonzero(served.any(axis=0)), self._patterns, []
        for pattern in known:
            left = misfits(pattern, left)
        left = left[self._may_be_short(served[:, left])]
        self._credit += PATTERN_CREDIT * left.size * self.lp_work
        while left.size:
            future, left = left[0], left[1:]
            served[:, future], found = self.solve(load[:, :, future])
            prices[:, future], making = found, 120 + 0.25 * self._rows**2
            if left.size and self._credit > making:
                self._credit -= making
                own, answer = by_tier[:, :, future], (self._lp.hours, found)
                pattern = Pattern(self.staff, self.when, self.rates, own, answer)
                left = misfits(pattern, left)
        # With no work in a skill, the LP may name any price, but an hour more would save nothing.
        return served[:, same_as], (prices * (load[:, 0] > 0))[:, same_as]

    def _may_be_short(self, hours: np.ndarray) -> np.ndarray:
        """The coverage test costs as much as a few dozen LPs."""
        if hours.shape[1] <= FIRST_CHECKS:
            return hours.sum(axis=0) > 0
        if self._cover is None:
            self._cover = Cover(
                self.staff.efficiency, self.staff.capacity[:, [self.when]], self.run
            )
        self.work += 20 * self.lp_work + 15 * hours.shape[1]
        return self._cover.overbooked(0, hours)


class AnyLedger(SampledLedger):
    """Costs a schedule by each period's known price lists, so never above its sampled cost."""

    def __init__(self, scenarios: Scenarios, run: Run) -> None:
        super().__init__(scenarios, run)
        self._periods: dict[int, _PriceLists] = {}

    def weigh(self, when: int, load: np.ndarray) -> tuple[np.ndarray, float]:
        """The best list for each future, once spot checks have stopped finding better ones."""
        is_new = when not in self._periods
        if is_new:
            self._periods[when] = _PriceLists(
                Redeployment(self.problem, when, self.run), self.problem
            )
        lists, flat = self._periods[when], load.reshape(-1, load.shape[2])
        (best, bills), work = lists.highest(flat), lists.solver.work
        # Lists are missing where the load is near or past what the staff can do.
        hours = load[:, 0].sum(axis=0)
        heavy = np.partition(hours, 3 * hours.size // 4)[3 * hours.size // 4]
        suspects = np.flatnonzero((hours >= heavy) | (bills > 0))
        checks = min(FIRST_CHECKS if is_new else MOST_CHECKS, suspects.size)
        for future in lists.rng.choice(suspects, checks, replace=False):
            learnt = lists.check(load[:, :, future], bills[future])
            if learnt is not None:
                proven = lists.weights[learnt] @ flat - lists.earned[learnt]
                best[proven > bills], bills = learnt, np.maximum(bills, proven)
            elif not is_new:
                break
        self.work += lists.solver.work - work + bills.size * (0.1 + 0.004 * lists.count)
        return lists.weights[best].T.reshape(load.shape), float(lists.earned[best].mean())


class _PriceLists:
    """One period's dual prices, as weights on a load. List 0 has no prices."""

    def __init__(self, solver: Redeployment, problem: Problem) -> None:
        self.solver, self._rise, self.rng = solver, problem.rise, np.random.default_rng(solver.when)
        self.weights, self.earned = np.zeros((LISTS_KEPT, problem.rise.size)), np.zeros(LISTS_KEPT)
        self._used, self._turn = np.zeros(LISTS_KEPT, dtype=int), 0
        top = solver.rates[:, -1]
        for prices in (top, *np.diag(top)[: LISTS_KEPT // 2]):
            self._keep(prices)

    @property
    def count(self) -> int:
        """How many of the places have been filled."""
        return min(self._turn + 1, LISTS_KEPT)

    def highest(self, flat_load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By future: the list that proves the highest bill, and that bill."""
        bills = flat_load.T @ self.weights[: self.count].T
        bills -= self.earned[: self.count]
        best = bills.argmax(axis=1)
        # Those that are wanted are the last to be dropped.
        self._used[best] = self._turn
        return best, bills[np.arange(best.size), best]

    def check(self, load: np.ndarray, proven: float) -> int | None:
        """Solve one future. If its bill is above `proven`, keep its prices and say where."""
        served, prices = self.solver.solve(load)
        bill = float((self._rise * np.maximum(load - served[:, None], 0.0)).sum())
        rounding = 1e-7 * float(self._rise[:, 0] @ load[:, 0])
        return self._keep(prices) if bill > 1.001 * proven + rounding else None

    def _keep(self, prices: np.ndarray) -> int:
        solver, place = self.solver, 1 + int(self._used[1:].argmin())
        self._turn += 1
        self._used[place] = self._turn
        self.weights[place] = np.clip(
            prices[:, None] - solver.rates + self._rise, 0, self._rise
        ).ravel()
        self.earned[place] = solver.staff.earnings(prices, solver.when)
        return place
