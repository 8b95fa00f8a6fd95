"""A sample of the full-price work, and how far it can be covered before anything is sold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.coverage.cover import Cover
from consultplan.solver import Run


@dataclass(frozen=True)
class FullPriceWork:
    """The work that selling must not put at risk. Arrays have the scenarios on their last axis."""

    loads: np.ndarray
    """Periods × skills: standard hours to protect. Under `--risk-of added`, those covered."""
    total: np.ndarray
    """By period: all its standard hours, covered or not."""
    overbooked: np.ndarray
    """By period: full-price work alone cannot be covered."""
    blocked: np.ndarray
    """Periods × skills: any sale there counts against the risk."""
    uncovered: np.ndarray
    """By period: the fewest hours that must go uncovered, in the periods that were `sized`."""
    lacking: np.ndarray
    """Periods × skills, with no scenarios: the hours taken off `loads`, in all."""

    @classmethod
    def of(
        cls, loads: np.ndarray, cover: Cover, risk_of: str, run: Run, sized: ArrayLike = True
    ) -> "FullPriceWork":
        """Cover `loads` (periods × skills × scenarios) as far as can be. It may be changed.

        Under `added`, hours that nobody can cover anyway are taken off. A sale then overbooks what
        is left exactly when it adds to the shortage. Of a period that is not `sized`, only whether
        it is overbooked is found, which is quicker.
        """
        total, exact = loads.sum(axis=1), np.broadcast_to(sized, len(loads))
        marks = np.empty(total.shape, dtype=bool), np.empty(loads.shape, dtype=bool)
        work = cls(loads, total, *marks, np.zeros(total.shape), np.zeros(loads.shape[:2]))
        run.map(lambda t: work._settle(t, cover, risk_of, exact[t], run), range(len(loads)))
        return work

    def _settle(self, period: int, cover: Cover, risk_of: str, sized: bool, run: Run) -> None:
        run.require_time()
        loads = self.loads[period]
        if not sized:
            self.blocked[period] = self.overbooked[period] = cover.overbooked(period, loads)
            return
        lacking, prices = cover.shortage(period, loads)
        self.uncovered[period] = lacking.sum(axis=0)
        self.blocked[period] = self.overbooked[period] = lacking.any(axis=0)
        if risk_of == "added":
            loads -= lacking
            self.blocked[period], self.lacking[period] = prices > 0, lacking.sum(axis=1)

    @property
    def scenarios(self) -> int:
        """The size of the sample."""
        return self.loads.shape[2]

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
