"""One future's best use of staff, carried over to all the futures that are like it: *bunching*.

A solved LP says who works in which skills, who has time to spare, and which tiers are covered in
full or in part. For another load, that *pattern* is a set of linear equations. Wherever their
solution is feasible it is also the best, since the same prices prove it. A small firm has few
patterns, so thousands of futures need only a few dozen LPs.
"""

import numpy as np

from consultplan.staffing.input.staff import StaffSupply

_ROUNDING = 1e-9  # As a share of the top rate, or of the period's hours.


class Pattern:
    """The unknowns are the hours of the abilities in use, idle hours, and part-covered tiers."""

    def __init__(
        self,
        staff: StaffSupply,
        when: int,
        rates: np.ndarray,
        by_tier: np.ndarray,
        answer: tuple[np.ndarray, np.ndarray],
    ) -> None:
        """From the LP's `answer` for one future: its hours by ability, and its prices."""
        hours, prices = answer
        person, skill, efficiency = (part[hours > 0] for part in staff.abilities)
        skills, tie = prices.size, _ROUNDING * rates.max()
        self.prices, self._capacity = prices, staff.capacity[:, when]
        self._full = rates > prices[:, None] + tie
        self._part = np.nonzero((np.abs(rates - prices[:, None]) <= tie) & (by_tier > 0))
        wages = (staff.efficiency * prices).max(axis=1, initial=0.0)
        unit = np.eye(skills + wages.size)
        self._equations = np.hstack(
            [
                -unit[:, self._part[0]],
                unit[:, skill] * efficiency + unit[:, skills + person],
                unit[:, skills + np.flatnonzero(wages <= tie)],
            ]
        )
        self._inverse = np.linalg.pinv(self._equations)

    def serve(self, by_tier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For hours by skill, tier and future: which futures fit, and the hours then delivered."""
        full, parts = np.einsum("sk,skn->sn", self._full, by_tier), self._part[0].size
        target = np.vstack([full, np.repeat(self._capacity[:, None], full.shape[1], axis=1)])
        unknown, slack = self._inverse @ target, _ROUNDING * self._capacity.sum()
        fits = (
            (unknown >= -slack).all(axis=0)
            & (unknown[:parts] <= by_tier[self._part] + slack).all(axis=0)
            & (np.abs(self._equations @ unknown - target) <= slack).all(axis=0)
        )
        return fits, full - self._equations[: len(full), :parts] @ unknown[:parts]
