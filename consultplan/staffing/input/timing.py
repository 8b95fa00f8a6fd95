"""What a schedule costs by its dates alone: lateness, and steps moved from an earlier plan."""

from dataclasses import dataclass

import numpy as np

from consultplan.staffing.input.links import OUTSIDE, Milestone


@dataclass(frozen=True)
class TimingCosts:
    """By step. Each cost depends on one step's period, so it is part of its project's path."""

    due: np.ndarray
    """The last period in which the step leaves its project on time."""
    late_rate: np.ndarray
    """For each period past `due`, times the chance of winning."""
    previous: np.ndarray
    move_charge: np.ndarray
    """Due if the step runs in any period but `previous`. Only a re-plan's searches have one."""

    @classmethod
    def of(cls, steps: int, finish: Milestone, due: np.ndarray, rate: np.ndarray) -> "TimingCosts":
        """From each project's due period (NaN for none) and its cost for each period late."""
        projects = np.flatnonzero((finish.step != OUTSIDE) & ~np.isnan(due))
        step_due, step_rate = np.zeros(steps), np.zeros(steps)
        step_due[finish.step[projects]] = (due - finish.offset)[projects]
        step_rate[finish.step[projects]] = rate[projects]
        return cls(step_due, step_rate, np.zeros(steps, dtype=int), np.zeros(steps))

    def at(self, step: np.ndarray, period: np.ndarray) -> np.ndarray:
        """The cost of running each of these steps in the period beside it."""
        late = self.late_rate[step] * np.maximum(period - self.due[step], 0.0)
        return late + self.move_charge[step] * (period != self.previous[step])

    def total(self, period: np.ndarray) -> float:
        """The cost of a schedule."""
        return float(self.at(np.arange(period.size), period).sum())
