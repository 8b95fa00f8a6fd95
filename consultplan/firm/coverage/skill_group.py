"""Skills that share people, and how far those people can cover each of many loads.

A group learns nothing from one question to the next, so threads may share it, and no answer
depends on the order in which they ask.
"""

from functools import cached_property

import numpy as np

from consultplan.firm.coverage import augmenting
from consultplan.firm.coverage.cuts import DualCuts
from consultplan.solver import Run

LOADS_AT_ONCE = 2_500
"""Compiled code cannot see the clock, so it gets about a tenth of a second's work at most."""


class SkillGroup(DualCuts):
    """Some of the firm's `skills`, with all who have them; `efficiency` has those columns only."""

    def __init__(self, skills: np.ndarray, efficiency: np.ndarray, hours: np.ndarray) -> None:
        super().__init__(efficiency, hours)
        self.skills, self.shares_people = skills, skills.size > 1
        self.tolerance = 1e-5 + 1e-12 * float(hours.sum(axis=0).max(initial=0.0))

    def overbooked(self, period: int, loads: np.ndarray, run: Run) -> np.ndarray:
        """For each column of `loads` (skills × scenarios), whether some must go uncovered."""
        return self._divide(period, loads, run, least=False)[0].sum(axis=0) > self.tolerance

    def shortage(self, period: int, loads: np.ndarray, run: Run) -> tuple[np.ndarray, np.ndarray]:
        """The fewest hours left uncovered, and the prices that prove it, as skills × scenarios.

        A price is the share of an hour more of that skill that would be uncovered too.
        """
        lacking, prices = self._divide(period, loads, run, least=True)
        short = lacking.sum(axis=0) > self.tolerance
        return lacking * short, prices.clip(max=1.0) * short

    def _divide(
        self, period: int, loads: np.ndarray, run: Run, least: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        # Those with one skill cannot move, so it matters only whether they have time to spare.
        needs = (loads - self.own[period][:, None]).clip(min=-1.0)
        if not self.shares_people or needs.max(initial=0.0) <= 0:
            return needs.clip(min=0.0), (needs > 0).astype(float)
        if needs.shape[1] > 1 and _repeats(needs):
            first, same_as = distinct(needs)
            lacking, prices = self._in_batches(period, needs[:, first], run, least)
            return lacking[:, same_as], prices[:, same_as]
        return self._in_batches(period, needs, run, least)

    def _in_batches(
        self, period: int, needs: np.ndarray, run: Run, least: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        lacking, prices, hours = (
            np.empty(needs.shape),
            np.empty(needs.shape),
            self.shared[:, period],
        )
        for first in range(0, needs.shape[1], LOADS_AT_ONCE):
            run.require_time()
            batch = slice(first, first + LOADS_AT_ONCE)
            found = augmenting.divide(self._network, hours, needs.T[batch], self.tolerance, least)
            lacking.T[batch], prices.T[batch] = found
        return lacking, prices

    @cached_property
    def _network(self) -> augmenting.MoveNetwork:
        return augmenting.MoveNetwork.of(self.efficiency)


def _repeats(needs: np.ndarray) -> bool:
    """Won-or-lost deals of fixed size give the same few needs many times over."""
    some = needs[:, :200]
    return 2 * np.unique(some.sum(axis=0)).size <= some.shape[1]


def distinct(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal columns, and which of those each column equals."""
    fingerprint = (np.sin(1.0 + np.arange(len(columns)))[:, None] * columns).sum(axis=0)
    order = np.argsort(fingerprint, kind="stable")
    ordered = columns[:, order]
    new = np.ones(order.size, dtype=bool)
    new[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    same_as = np.empty(order.size, dtype=int)
    same_as[order] = np.cumsum(new) - 1
    return order[new], same_as
