"""Turns a person's working time into calendar time."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.eta.completion.profile import Floats

# Sums of thirds must not spill over a period's end and into a fortnight's leave.
ROUNDING = 1e-9


class WorkClock:
    """The share of each period that somebody is at work; `later` holds after the last one."""

    def __init__(self, presence: Sequence[float], later: float = 1.0) -> None:
        self.rate = [*map(float, presence), float(later)]
        self.worked = [0.0, *np.cumsum(presence).tolist()]
        self._last = len(presence)
        self._arrays = np.array(self.worked), np.array(self.rate)

    def presence(self, period: int) -> float:
        """The share of a period, counted from 0, that the person is at work."""
        return self.rate[min(period, self._last)]

    def start(self, time: float) -> float:
        """The first moment from `time` on at which the person is at work."""
        period = min(int(time + ROUNDING), self._last)
        if self.rate[period]:
            return time
        return float(bisect_right(self.worked, self.worked[period]) - 1)

    def finish(self, time: float, work: float) -> float:
        """When `work` periods of work, taken up at `time`, are done."""
        worked, rate = self.worked, self.rate
        period = int(time) if time < self._last else self._last
        target = worked[period] + (time - period) * rate[period] + work
        period = bisect_left(worked, target - ROUNDING, period + 1) - 1
        if not rate[period]:
            return time
        return period + (target - worked[period]) / rate[period]

    def finish_all(self, times: Floats, work: Floats) -> Floats:
        """`finish` for many scenarios at once."""
        worked, rate = self._arrays
        begun = np.minimum(times, self._last).astype(int)
        target = worked[begun] + (times - begun) * rate[begun] + work
        period = np.maximum(np.searchsorted(worked, target - ROUNDING) - 1, begun)
        pace = np.where(rate[period] > 0, rate[period], np.inf)
        return np.maximum(times, period + (target - worked[period]) / pace)


@dataclass(frozen=True)
class Worker:
    """When one person can work: their absences, and the time at which they leave for good."""

    clock: WorkClock | None = None  # None for somebody who is never away
    leaves: float = math.inf
    hands_over: bool = False  # a leaver who cannot see their projects out does not keep them

    def start(self, time: float) -> float:
        """The first moment from `time` on at which they are at work."""
        return self.clock.start(time) if self.clock else time

    def finish(self, time: float, work: float) -> float:
        """When `work` periods of work, taken up at `time`, are done."""
        return self.clock.finish(time, work) if self.clock else time + work
