"""What past tasks did at each step of their chain: the counts that update its chances."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from consultplan.eta.completion.profile import Floats, Profile
from consultplan.eta.learning.lognormal import LogWork, brief_lengths
from consultplan.eta.learning.past_task import PastTask


class StepCounts:
    """What happened at each step, once every task is brought to average speed and usual size.

    `frame` says how long a step is and what the usual size is. The table runs to the longest
    task, but has between `least` and `most` steps, and one more that stands for all later ones.
    """

    def __init__(
        self,
        history: Sequence[PastTask],
        factors: dict[str, float],
        frame: Profile,
        curve: LogWork,
        least: int,
        most: int,
    ) -> None:
        self._steps_a_period = frame.steps_a_period
        speeds = np.array([past.speed(factors) for past in history])
        paces = speeds * frame.steps_a_period / [frame.scale_for(p.estimate) for p in history]
        worked, grain = np.array([(past.worked, past.grain) for past in history]).T
        # A rounded length may straddle steps, and an exact one is shared by the two nearest.
        width = np.where(grain == 1, paces, np.maximum(grain * paces, 1))
        end = np.maximum(worked * paces + width / 2 - 0.5, 1e-6)
        self.steps = max(least, min(math.ceil(end.max()), most)) + 1
        self.smooth = curve.p_done(self.steps, frame.steps_a_period)
        finished, brief = np.array([p.finished for p in history]), brief_lengths(history) > 0
        seen = finished & ~brief
        done_by = self._done_by(np.maximum(end - width, 0)[seen], end[seen])
        done_by += self._done_by_curve(end[brief])
        self.done = np.diff(done_by)
        still_open = (~finished).sum() - np.diff(self._past(end[~finished]))
        self.reached = np.maximum(finished.sum() - done_by[:-1] + still_open, 0)
        self.went_on, self.holds, self.held, self.released = np.zeros((4, self.steps))
        for past, speed, pace in zip(history, speeds.tolist(), paces.tolist(), strict=True):
            if past.logged:
                self._add_holds(past, speed, pace)

    def _past(self, points: Floats, weights: Floats | float = 1.0) -> Floats:
        """At each edge between steps: the weighted sum of how far it lies past each point."""
        size = self.steps + 2
        first = np.minimum(np.ceil(points), size - 1).astype(int)
        slope = np.bincount(first, np.ones(len(points)) * weights, size).cumsum()
        offset = np.bincount(first, points * weights, size).cumsum()
        return np.asarray(slope * np.arange(size) - offset, dtype=float)[:-1]

    def _done_by(self, begin: Floats, end: Floats) -> Floats:
        """The tasks done by each edge, with each finish spread evenly from `begin` to `end`."""
        weights = 1 / np.maximum(end - begin, 1e-6)
        return np.maximum.accumulate(self._past(begin, weights) - self._past(end, weights))

    def _done_by_curve(self, end: Floats) -> Floats:
        """The same for tasks that are only known to be done by `end`: the curve says when."""
        chance = np.append(0.0, 1 - np.cumprod(1 - self.smooth))
        last = np.minimum(np.ceil(end), self.steps).astype(int)
        tasks = np.bincount(last, minlength=self.steps + 1)
        later = np.cumsum((tasks / np.maximum(chance, 1e-300))[::-1])[::-1]
        return np.asarray(np.cumsum(tasks) + chance * np.append(later[1:], 0))

    def _add_holds(self, past: PastTask, speed: float, pace: float) -> None:
        """A hold may follow each day or period of work, and is counted in the chain's steps."""
        grain, steps = past.grain or past.worked, self._steps_a_period

        def step_after(worked: Floats) -> np.ndarray:
            return np.minimum((worked - grain / 2) * pace, self.steps - 1).clip(0).astype(int)

        passed = grain * np.arange(1.0, math.ceil(past.worked / grain - 1e-9) + 1 - past.finished)
        chances = np.bincount(step_after(passed), minlength=self.steps)
        self.went_on += speed * grain * steps * chances
        for hold in past.holds:
            # A hold after the last work is a wait for sign-off: it still delayed the finish.
            step = step_after(np.array(min(hold.after, grain * max(len(passed), 1))))
            self.holds[step] += 1
            self.held[step] += (hold.periods - grain * (not hold.ended)) * steps
            self.released[step] += hold.ended
