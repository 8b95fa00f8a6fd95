"""The exact distribution of the time that a project still needs, alone and at average speed.

Task times are independent, so the probability generating function of their sum is the product of
theirs. An inverse FFT turns it into chances, on a grid that doubles until the tail fits.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from consultplan.eta.completion.profile import Floats, Profile, Spectrum, circle, geometric

LEVELS = {"p50": 0.5, "p85": 0.85, "p95": 0.95}
ROUNDING = 1e-9
LOST_CHANCE = 1e-10  # the most that may lie beyond the last period computed
MOST_PERIODS = 1 << 22
"""The longest FFT, which caps the memory that one distribution takes."""


@dataclass(frozen=True)
class WorkLeft:
    """What is left of one task: a fixed time, and the rest of a profile if it has one."""

    fixed: float = 0.0  # negative for a profile, by the part of its next period already worked
    profile: Profile | None = None
    row: int = 0
    on_hold: float = 0.0  # the mean length of the hold that it is in, if any

    @property
    def working(self) -> float:
        """Expected periods of work to go, at average speed."""
        return self.fixed + (self.profile.working[self.row] if self.profile else 0.0)

    @property
    def later_holds(self) -> float:
        """Expected periods on hold to come, not counting a hold that it is in."""
        return self.profile.holding[self.row] if self.profile else 0.0


@dataclass(frozen=True)
class FinishTimes:
    """A distribution of finish times: `done[k]` is the chance of being done by `times[k]`."""

    times: Floats
    done: Floats

    def quantile(self, level: float) -> int:
        """The first whole period by which the chance of being done reaches the level."""
        return math.ceil(self.times[np.searchsorted(self.done, level - ROUNDING)] - ROUNDING)

    def chance_by(self, times: np.ndarray | float) -> Floats:
        """The chance of being done by each of these times."""
        reached = np.searchsorted(self.times, times + ROUNDING, side="right")
        return np.asarray(np.append(0.0, self.done)[reached])

    def lateness(self, due: float) -> float:
        """Expected periods past a due date."""
        return float(np.diff(self.done, prepend=0) @ np.maximum(self.times - due, 0))


class Forecaster:
    """Multiplies the tasks' generating functions on the unit circle, and inverts by FFT."""

    def __init__(self) -> None:
        self._transform = lru_cache(8192)(_transform)
        self.finish = lru_cache(1024)(self._finish)

    def _finish(self, tasks: tuple[WorkLeft, ...], wait: float = 0.0) -> FinishTimes:
        shift = wait + sum(task.fixed for task in tasks)
        mean = sum(t.working - t.fixed + t.later_holds + t.on_hold for t in tasks)
        # A first guess; the more tasks, the closer their sum keeps to its mean.
        size = 1 << math.ceil(math.log2(mean * (1 + 3 / math.sqrt(len(tasks) or 1)) + 32))
        while True:
            chances = self._chances(tasks, size)
            periods = np.arange(size)
            # What lies beyond `size` wraps round and lowers the mean, which is known exactly.
            if mean - chances @ periods <= LOST_CHANCE * size or size >= MOST_PERIODS:
                break
            size *= 2
        done = np.minimum(np.cumsum(np.maximum(chances, 0)), 1)
        last = int(np.searchsorted(done, 1 - LOST_CHANCE)) + 1
        return FinishTimes(periods[:last].astype(float) + shift, done[:last].copy())

    def _chances(self, tasks: tuple[WorkLeft, ...], size: int) -> Floats:
        product = np.ones_like(circle(size))
        for task, times in Counter(tasks).items():
            if task.profile:
                product *= self._transform(task.profile, task.row, size) ** times
            if task.on_hold:
                product *= geometric(task.on_hold, circle(size)) ** times
        return np.fft.irfft(product, size)


def _transform(profile: Profile, row: int, size: int) -> Spectrum:
    return profile.generating_function(row, circle(size))
