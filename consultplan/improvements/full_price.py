"""A sample of the full-price work, and how far it can be covered before anything is sold."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.solver import Run


@dataclass(frozen=True)
class FullPriceWork:
    """The work that selling must not put at risk. Arrays have the scenarios on their last axis."""

    loads: np.ndarray
    """Periods × skills: standard hours to protect. Under `--risk-of added`, those covered."""
    total: np.ndarray
    """By period: all its standard hours, covered or not."""
    uncovered: np.ndarray
    """By period: the fewest hours that must go uncovered."""
    blocked: np.ndarray
    """Periods × skills: any sale there counts against the risk."""
    lacking: np.ndarray
    """Periods × skills, with no scenarios: the hours taken off `loads`, in all."""

    @classmethod
    def of(cls, loads: np.ndarray, cover: Cover, risk_of: str, run: Run) -> "FullPriceWork":
        """Cover `loads` (periods × skills × scenarios) as far as can be. It may be changed.

        Under `added`, hours that nobody can cover anyway are taken off. A sale then overbooks what
        is left exactly when it adds to the shortage.
        """
        total, blocked = loads.sum(axis=1), np.empty(loads.shape, dtype=bool)
        taken_off = np.zeros(loads.shape[:2])

        def settle(period: int) -> np.ndarray:
            run.require_time()
            lacking, prices = cover.shortage(period, loads[period])
            if risk_of == "added":
                loads[period] -= lacking
                blocked[period], taken_off[period] = prices > 0, lacking.sum(axis=1)
            else:
                blocked[period] = lacking.any(axis=0)
            return lacking.sum(axis=0)

        uncovered = np.array(run.map(settle, range(len(loads))))
        return cls(loads, total, uncovered, blocked, taken_off)

    @property
    def scenarios(self) -> int:
        """The size of the sample."""
        return self.loads.shape[2]

    @property
    def overbooked(self) -> np.ndarray:
        """Periods × scenarios: full-price work alone cannot be covered."""
        return self.uncovered > 0

    def overload(self, allowed: int) -> np.ndarray:
        """By period, the hours uncovered in the scenario that has `allowed` worse ones."""
        return np.partition(self.uncovered, -1 - allowed, axis=1)[:, -1 - allowed].round(6)

    def scarcest_skill(self, cover: Cover, period: int) -> int:
        """The skill that a period lacks most, on average over its overbooked scenarios."""
        short = self.overbooked[period]
        hours = self.loads[period][:, short].sum(axis=1) + self.lacking[period]
        typical = cover.scarcest_skill(period, hours / short.sum())
        if typical >= 0:
            return typical
        # Different skills are short in different scenarios, and none on average.
        lacking = self.lacking[period] + cover.shortage(period, self.loads[period])[0].sum(axis=1)
        return int(lacking.argmax())
