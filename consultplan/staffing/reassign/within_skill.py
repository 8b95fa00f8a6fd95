"""`--reassign skill`: hours are booked to a skill, and go to whichever of its packages need them.

A skill in a period is then one newsvendor, whose demand is the sampled total of its packages. Its
quantiles are the lots of the period's LP, which shares out the time of those with several skills.
"""

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.reassign.scenarios import SampledLedger, Scenarios
from consultplan.staffing.roster.period_lp import PeriodLP

SEARCH_LOTS, BOOKING_LOTS = 24, 200  # More follow the sample more closely, in a larger LP.


class SkillLedger(SampledLedger):
    """Costs a schedule with each period's hours split between skills at their best."""

    def __init__(self, scenarios: Scenarios, run: Run, lots: int = SEARCH_LOTS) -> None:
        super().__init__(scenarios, run)
        # Lots crowd towards low prices, where a firm with hours to spare does its trading.
        self._top = self.problem.rise.sum(axis=1)
        self._edges = self._top[:, None] * np.linspace(1, 0, lots + 1) ** 2
        self._lps: dict[int, PeriodLP] = {}

    def weigh(self, when: int, load: np.ndarray) -> tuple[np.ndarray, float]:
        """Each skill's price falls on the futures and tiers in which its load is highest."""
        prices, order, rise = self._book(when, load)
        before = np.cumsum(rise, axis=1) - rise
        weights = np.empty(rise.shape)
        charged = np.clip(prices[:, None] * load.shape[2] - before, 0.0, rise)
        np.put_along_axis(weights, order, charged, axis=1)
        return weights.reshape(load.shape), self.problem.staff.earnings(prices, when)

    def booking(self, when: int, load: np.ndarray, most: np.ndarray) -> np.ndarray:
        """By skill: the standard hours to book. Hours left idle are booked too, up to `most`."""
        self._book(when, load, most)
        return self._lps[when].served

    def _book(
        self, when: int, load: np.ndarray, most: np.ndarray | float = 0.0
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Solve the LP. Gives its prices, the load's entries from the highest, and their rises."""
        skills, _, futures = load.shape
        order = np.argsort(-load.reshape(skills, -1), axis=1, kind="stable")
        hours = np.take_along_axis(load.reshape(skills, -1), order, axis=1)
        rise = np.take_along_axis(self.problem.rise, order // futures, axis=1)
        # The hour just below an entry saves the rises of that entry and of all above it.
        saving, middle = (
            np.cumsum(rise, axis=1) / futures,
            (self._edges[:, 1:] + self._edges[:, :-1]) / 2,
        )
        place = np.minimum(list(map(np.searchsorted, saving, middle)), hours.shape[1] - 1)
        booked = np.c_[np.take_along_axis(hours, place, axis=1), np.maximum(most, hours[:, 0])]
        if when not in self._lps:
            top = float(self._top.max()) or 1.0
            savings = np.maximum(self._edges, 1e-6 * self._top[:, None])
            self._lps[when] = PeriodLP(self.problem.staff.merged, when, savings, top)
        self.work += 400 + 0.1 * load.size + 0.3 * booked.size
        prices = self._lps[when].solve(np.diff(booked, prepend=0.0), self.run)
        return np.minimum(prices, self._top), order, rise
