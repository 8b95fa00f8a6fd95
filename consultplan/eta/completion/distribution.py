"""The exact distribution of the time that a project still needs, alone and at average speed.

Task times are independent, so the probability generating function of their sum is the product of
theirs. An inverse FFT turns it into chances, on a grid that doubles until the tail fits. Tasks
whose steps are shorter than a period are worked out one by one, and added on a common fine grid.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from consultplan.eta.completion.profile import Floats, Profile, Spectrum, circle, geometric

LEVELS = {"p50": 0.5, "p85": 0.85, "p95": 0.95}
ROUNDING = 1e-9
LOST_CHANCE = 1e-10  # the most that may lie beyond the last period computed
MOST_PERIODS = 1 << 22
"""The longest FFT, which caps the memory that one distribution takes."""
FINE_CELLS = 256
"""Cells of the fine grid within a project's mean time: no finish moves by over 0.4% of that."""


@dataclass(frozen=True)
class WorkLeft:
    """What is left of one task: a fixed time, and the rest of a profile if it has one."""

    fixed: float = 0.0  # negative for a profile, by the part of its next step already worked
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
        return math.ceil(self.time_at(level) - ROUNDING)

    def time_at(self, level: float) -> float:
        """The first moment at which it does."""
        return float(self.times[np.searchsorted(self.done, level - ROUNDING)])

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
        fine = [t for t in tasks if t.profile and t.profile.steps_a_period > 1]
        whole = tuple(replace(t, profile=None) if t in fine else t for t in tasks)
        chances, cells = self._by_step(whole), 1
        if fine:
            mean = sum(task.working - task.fixed + task.later_holds for task in tasks)
            cells = 2 ** min(max(math.ceil(math.log2(FINE_CELLS / mean)), 0), 10)
            chances = _regridded(chances, cells)
        for task in fine:
            steps = task.profile.steps_a_period if task.profile else 1
            own = self._by_step((replace(task, on_hold=0.0),), steps)
            chances = _added(chances, _regridded(own, cells / steps))
        done = np.minimum(np.cumsum(chances), 1)
        return FinishTimes(np.arange(len(done)) / cells + shift, done)

    def _by_step(self, tasks: tuple[WorkLeft, ...], steps_a_period: int = 1) -> Floats:
        """The chance of each number of steps, for tasks whose steps are of one length."""
        mean = steps_a_period * sum(t.working - t.fixed + t.later_holds + t.on_hold for t in tasks)
        # A first guess; the more tasks, the closer their sum keeps to its mean.
        size = 1 << math.ceil(math.log2(mean * (1 + 3 / math.sqrt(len(tasks) or 1)) + 32))
        while True:
            chances = self._chances(tasks, size)
            # What lies beyond `size` wraps round and lowers the mean, which is known exactly.
            if mean - chances @ np.arange(size) <= LOST_CHANCE * size or size >= MOST_PERIODS:
                return _trimmed(chances)
            size *= 2

    def _chances(self, tasks: tuple[WorkLeft, ...], size: int) -> Floats:
        product = np.ones_like(circle(size))
        for task, times in Counter(tasks).items():
            if task.profile:
                product *= self._transform(task.profile, task.row, size) ** times
            if task.on_hold:
                product *= geometric(task.on_hold, circle(size)) ** times
        return np.fft.irfft(product, size)


def _trimmed(chances: Floats) -> Floats:
    chances = np.maximum(chances, 0)
    total = np.cumsum(chances)
    return chances[: int(np.searchsorted(total, min(total[-1], 1) - LOST_CHANCE)) + 1].copy()


def _regridded(chances: Floats, cells_a_step: float) -> Floats:
    """A chance that falls between two cells is shared by them, which keeps the mean."""
    cell, part = np.divmod(np.arange(len(chances)) * cells_a_step, 1)
    places = np.concatenate([cell, cell + 1]).astype(int)
    return np.bincount(places, np.concatenate([chances * (1 - part), chances * part])).astype(float)


def _added(one: Floats, other: Floats) -> Floats:
    """The distribution of the sum of two independent times."""
    size = 1 << (len(one) + len(other)).bit_length()
    return _trimmed(np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size), size))


def _transform(profile: Profile, row: int, size: int) -> Spectrum:
    return profile.generating_function(row, circle(size))
