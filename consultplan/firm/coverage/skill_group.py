"""Skills that share people, and which of many loads those people can cover.

Each load is settled exactly, by the cheapest test that can: the cuts learnt so far, one LP for
the peak of all loads, `batch_test`, and last LPs for the few that are still in doubt.
"""

import numpy as np

from consultplan.firm.coverage import batch_test
from consultplan.firm.coverage.cuts import DualCuts
from consultplan.solver import Run

# Every cut kept saves LPs, but costs a product with every load that is tested.
CUTS_KEPT = 64


class SkillGroup(DualCuts):
    """Some of the firm's `skills`, with all who have them; `efficiency` has those columns only."""

    def __init__(self, skills: np.ndarray, efficiency: np.ndarray, hours: np.ndarray) -> None:
        super().__init__(efficiency, hours)
        self.skills, self.shares_people = skills, skills.size > 1
        self.tolerance = 1e-5 + 1e-12 * float(hours.sum(axis=0).max(initial=0.0))

    def shortfall(self, period: int, load: np.ndarray) -> tuple[float, np.ndarray]:
        """As `separate`, and the cut is learnt if the load is overbooked."""
        hours, prices = self.separate(period, load)
        if self.shares_people and hours > self.tolerance:
            self.learn(prices, CUTS_KEPT)
        return hours, prices

    def overbooked(self, period: int, loads: np.ndarray, run: Run) -> np.ndarray:
        """For each column of `loads` (skills × scenarios), whether some must go uncovered."""
        over = self.least_shortfall(period, loads) > self.tolerance
        needs = (loads - self.own[period][:, None]).clip(min=0.0)
        rest = np.flatnonzero(~over & needs.any(axis=0))
        if self.shares_people and rest.size:
            # Won-or-lost deals of fixed size give the same few needs many times over.
            first, same_as = distinct(needs[:, rest])
            over[rest] = self._decide(period, needs[:, rest[first]], run)[same_as]
        return over

    def _decide(self, period: int, needs: np.ndarray, run: Run) -> np.ndarray:
        loads = needs + self.own[period][:, None]
        if self.shortfall(period, loads.max(axis=1))[0] <= self.tolerance:
            return np.zeros(needs.shape[1], dtype=bool)
        verdicts = batch_test.settle(self.efficiency, self.shared[:, period], needs, self.tolerance)
        over, doubtful = verdicts == batch_test.OVERBOOKED, verdicts == batch_test.DOUBTFUL
        over[doubtful] = self._solve_doubtful(period, loads[:, doubtful], run)
        return over

    def _solve_doubtful(self, period: int, loads: np.ndarray, run: Run) -> np.ndarray:
        """Group testing: one LP clears a batch if its peak load is covered; else it splits."""
        over = np.zeros(loads.shape[1], dtype=bool)
        batches = [np.arange(over.size)]
        while batches:
            run.require_time()
            batch = batches.pop()
            batch = batch[~over[batch]]
            if not batch.size:
                continue
            hours, prices = self.shortfall(period, loads[:, batch].max(axis=1))
            if hours > self.tolerance:
                over |= prices @ loads > self.limits[-1, period] + self.tolerance
                over[batch] |= batch.size == 1
                batches += _parts(batch, loads)
        return over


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


def _parts(batch: np.ndarray, loads: np.ndarray) -> list[np.ndarray]:
    """Split along the skill that varies most. The peak of a few unlike loads is rarely covered."""
    members = loads[:, batch]
    ordered = batch[np.argsort(members[np.ptp(members, axis=1).argmax()], kind="stable")]
    return np.array_split(ordered, batch.size if batch.size <= 32 else 4)
