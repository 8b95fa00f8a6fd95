"""What it costs to move steps away from an earlier plan."""

from dataclasses import dataclass

import numpy as np

from consultplan.staffing.pricing.paths import Paths


@dataclass(frozen=True)
class MoveCharge:
    """A charge for each step that runs in any period but its `period` here."""

    period: np.ndarray
    charge: np.ndarray
    """By step: due when it runs in any other period."""

    @classmethod
    def none(cls, steps: int) -> "MoveCharge":
        """No charge on any step, for planning afresh."""
        return cls(np.zeros(steps, dtype=int), np.zeros(steps))

    def total(self, period: np.ndarray) -> float:
        """The charges that a schedule incurs."""
        return float(self.charge @ (period != self.period))

    def by_slot(self, paths: Paths) -> np.ndarray:
        """The charge for each slot of `paths`: a step in one of its periods."""
        return self.charge[paths.slot_step] * (paths.slot_period != self.period[paths.slot_step])
