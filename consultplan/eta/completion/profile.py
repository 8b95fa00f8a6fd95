"""The Markov chain of one task: after each worked period it is done, goes on hold, or goes on."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from consultplan.eta.schemas import LONGEST_TASK

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Spectrum = NDArray[np.complex128]

CELLS_AT_ONCE, ROWS_AT_ONCE = 200_000, 32
"""A block of rows times frequencies: enough to repay a numpy call, yet soon rid of dead ones."""
TAIL_ROWS = 12  # repeats of the last row that are written out before stretching
SHORT_TASK, STEPS_OF_A_SHORT_TASK = 2, 8
"""A task shrunk below so many periods is cut into so many steps, or it would round up to one."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Entry n is about worked step n + 1. The last entry repeats for ever, and can finish."""

    p_done: Floats
    p_hold: Floats
    hold_length: Floats  # in steps
    estimate: float | None = None  # the size of task that it describes
    steps_a_period: int = 1
    size_power: float = 1.0  # work grows as the estimate to this power
    sizes: tuple[float, float] = (0.0, math.inf)  # the estimates between which that holds
    _stretched: dict[float, Profile] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.p_done)

    def row(self, worked: float) -> int:
        """The entry for the next step of a task that has had so many periods."""
        return min(int(worked * self.steps_a_period), len(self) - 1)

    def _to_go(self, each_period: Floats) -> list[float]:
        """Solves X_n = each_period_n + (1 - c_n) X_(n+1); the last row gives X = each / c."""
        totals = [float(each_period[-1] / self.p_done[-1])]
        rows = zip(each_period[-2::-1].tolist(), self.p_done[-2::-1].tolist(), strict=True)
        for amount, done in rows:
            totals.append(amount + (1 - done) * totals[-1])
        return [total / self.steps_a_period for total in reversed(totals)]

    @cached_property
    def working(self) -> list[float]:
        """Expected working periods to go from each row."""
        return self._to_go(np.ones(len(self)))

    @cached_property
    def holding(self) -> list[float]:
        """Expected periods on hold to go from each row."""
        return self._to_go(self.p_hold * self.hold_length)

    @cached_property
    def longest(self) -> float:
        """The most that a task can expect to wait from any row, or in any one hold."""
        to_go = max(map(sum, zip(self.working, self.holding, strict=True)))
        return max(to_go, float(self.hold_length.max()) / self.steps_a_period)

    @cached_property
    def hold_if_unfinished(self) -> Floats:
        """By row: the chance of a hold, given that the period did not end the task."""
        goes_on = 1 - self.p_done
        return np.minimum(self.p_hold / np.where(goes_on > 0, goes_on, 1), 1)

    def scale_for(self, estimate: float | None) -> float:
        """How much longer than this profile a task with that estimate is."""
        if not estimate:
            return 1.0
        usual = self.estimate or self.working[0]
        seen = min(max(estimate, self.sizes[0]), self.sizes[1])
        return float(estimate / seen * (seen / usual) ** self.size_power)

    def can_stretch(self, scale: float) -> bool:
        """Whether a task of `scale` times the work stays within `LONGEST_TASK`."""
        return scale * max(self.longest, len(self) / self.steps_a_period) <= LONGEST_TASK

    def stretched(self, scale: float) -> Profile:
        """The profile of a task with `scale` times the work, and as many holds a period."""
        if math.isclose(scale, 1):
            return self
        if scale not in self._stretched:
            self._stretched[scale] = self._resampled(scale)
        return self._stretched[scale]

    def _steps_when(self, scale: float) -> int:
        """Steps a period for the stretched profile: a power of two that loses no detail."""
        wanted = self.steps_a_period / scale
        if self.steps_a_period == 1:
            work = scale * self.working[0]
            wanted = STEPS_OF_A_SHORT_TASK / work if scale < 1 and work < SHORT_TASK else 1
        return int(2 ** max(math.ceil(math.log2(wanted)), 0))

    def _resampled(self, scale: float) -> Profile:
        steps_a_period = self._steps_when(scale)
        finer = steps_a_period / self.steps_a_period
        scale *= finer
        # n steps stand for work of n ± 1/2, which keeps the mean in proportion to the scale.
        # The last new row lies wholly in the old tail, and becomes the new tail.
        rows = np.minimum(np.arange(len(self) + TAIL_ROWS), len(self) - 1)
        table = np.cumprod(np.append(1.0, 1 - self.p_done[rows]))
        steps = max(len(self), int(np.count_nonzero(table[:-1] > 1e-3)))
        edges = np.arange(math.ceil((steps + 1) * scale) + 2)
        places = np.where(edges, np.maximum((edges + 0.5) / scale - 0.5, 0), 0)
        unfinished = np.interp(places, np.arange(steps + 1), table[: steps + 1])
        unfinished *= (1 - self.p_done[-1]) ** np.maximum(places - steps, 0)
        reached = unfinished[:-1] > 0
        p_done = 1 - unfinished[1:] / np.where(reached, unfinished[:-1], np.inf)
        p_done[-1] = 1 - (1 - self.p_done[-1]) ** (1 / scale)
        rows = np.minimum(places[:-1].astype(int), len(self) - 1)
        p_done = np.clip(p_done, 0, 1)
        length = np.maximum(self.hold_length[rows] * finer, 1)
        holds = np.minimum(self.hold_if_unfinished[rows] * self.hold_length[rows] / length, 1)
        return Profile(p_done, (1 - p_done) * holds, length, steps_a_period=steps_a_period)

    def generating_function(self, row: int, z: Spectrum) -> Spectrum:
        """E[z^T], where T is the steps to go from a row and z is `circle` of some size."""
        through = self._through_holds if self.p_hold[row:-1].any() else self._straight_through
        done, reached = through(row, z)
        again = self._one_more_period(slice(-1, None), z)[0]
        return done + reached * z * float(self.p_done[-1]) / (1 - again)

    def _straight_through(self, row: int, z: Spectrum) -> tuple[Spectrum, Spectrum]:
        """The transforms of finishing before the last row, and of reaching it."""
        unfinished, size = np.cumprod(np.append(1.0, 1 - self.p_done[row:-1])), 2 * len(z) - 2
        chances = np.bincount(np.arange(len(unfinished)) % size, -np.diff(unfinished, prepend=1))
        return np.fft.rfft(chances, size), unfinished[-1] * z ** (len(unfinished) - 1)

    def _through_holds(self, row: int, z: Spectrum) -> tuple[Spectrum, Spectrum]:
        """The same where rows have holds. Frequencies that have died away are dropped."""
        done, reached, alive = np.zeros_like(z), np.ones_like(z), np.arange(len(z))
        while row < len(self) - 1 and alive.size:
            count = min(max(CELLS_AT_ONCE // alive.size, 1), ROWS_AT_ONCE, len(self) - 1 - row)
            rows, at, before = slice(row, row + count), z[alive], reached[alive]
            after = before * np.cumprod(self._one_more_period(rows, at), axis=0)
            done[alive] += at * (self.p_done[row] * before + self.p_done[rows][1:] @ after[:-1])
            reached[alive] = after[-1]
            alive, row = alive[np.abs(after[-1]) > 1e-17], row + count
        return done, reached

    def _one_more_period(self, rows: slice, z: Spectrum) -> Spectrum:
        """By row: the transform of a period that does not end the task, and any hold after it."""
        p_hold, p_done = self.p_hold[rows, None], self.p_done[rows, None]
        lengths, which = np.unique(self.hold_length[rows], return_inverse=True)
        holds = z * geometric(lengths[:, None], z)
        return np.asarray((1 - p_done - p_hold) * z + p_hold * holds[which])

    def sample(self, row: int, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Random working periods and hold periods to go from a row."""
        finished_by = 1 - np.cumprod(1 - self.p_done[row:-1])
        passed = np.searchsorted(finished_by, rng.random(count), side="right")
        repeats = np.where(passed == len(finished_by), rng.geometric(self.p_done[-1], count) - 1, 0)
        held = np.zeros(count)
        for n in np.flatnonzero(self.p_hold[row : row + passed.max() + 1]):
            chances = repeats if row + n == len(self) - 1 else passed > n
            holds = rng.binomial(chances, self.hold_if_unfinished[row + n])
            some = holds > 0
            extra = rng.negative_binomial(holds[some], 1 / self.hold_length[row + n])
            held[some] += holds[some] + extra
        return (passed + repeats + 1) / self.steps_a_period, held / self.steps_a_period


@cache
def circle(size: int) -> Spectrum:
    """The points at which a real FFT of this size evaluates a generating function."""
    return np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)


def geometric(mean: Floats | float, z: Spectrum) -> Spectrum:
    """E[z^H] for a hold of 1, 2, 3... periods with that mean."""
    return np.asarray(z / (mean - (mean - 1) * z))
