"""A smooth first reading of history: censored log-normal regression, fitted by EM.

Log work is a centre for each profile less a log speed for each person, both with normal priors.
Each round fills in the expected log work of every task, then solves a ridge regression.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from consultplan.eta.completion.profile import Floats
from consultplan.eta.learning.past_task import PastTask

SPEED_SPREAD = 0.2  # two people in three are believed to be within 20% of their stated speed
USUAL_SPREAD, SPREAD_WEIGHT = 0.5, 2.0  # of log work, counted as that many tasks
VAGUE = 0.05  # tasks' worth of belief in a typical length, where no profile is given
MOST_ROUNDS, SETTLED = 500, 1e-6
"""EM stops after so many rounds, or once no log-scale parameter moves by more than this."""


@dataclass(frozen=True)
class LogWork:
    """A belief about the logarithm of a task's working periods."""

    centre: float
    spread: float
    tasks: float  # how many tasks the belief is worth

    def p_done(self, steps: int) -> Floats:
        """The chance of finishing in each period, allowing for doubt about the centre."""
        spread = self.spread * np.sqrt(1 + 1 / max(self.tasks, 1))
        beyond = log_ndtr((self.centre - np.log(np.arange(steps) + 1.5)) / spread)
        return np.asarray(-np.expm1(np.diff(beyond, prepend=0)))

    @property
    def long(self) -> float:
        """A length that about one task in a hundred exceeds."""
        return float(np.exp(self.centre + 2.4 * self.spread))


def _moments(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Mean and variance of a standard normal known to lie between two limits."""
    flip = np.where(low + high > 0, -1.0, 1.0)  # the lower tail keeps its digits
    low, high = np.minimum(flip * low, flip * high), np.maximum(flip * low, flip * high)
    mass = ndtr(high) - ndtr(low)
    usable = mass > 1e-280
    at_low, at_high = np.exp(-np.square([low, high]) / 2) / np.sqrt(2 * np.pi)
    mass = np.where(usable, mass, 1)
    mean = np.where(usable, (at_low - at_high) / mass, high)
    variance = np.where(usable, 1 + (low * at_low - high * at_high) / mass - mean**2, 0)
    return flip * mean, np.maximum(variance, 0)


def fit_curves(
    history: Sequence[PastTask], scales: Floats, beliefs: Mapping[str, LogWork]
) -> tuple[dict[str, LogWork], dict[str, float]]:
    """The likeliest curves and speed factors, by expectation-maximisation.

    A task done in its n-th period had n ± 1/2 periods of work; an open one has more than it has
    had. Profiles and people are fitted together, so that nobody looks slow for being
    given the long kind of task.
    """
    names = list(dict.fromkeys(s.profile for s in history))
    people = list(dict.fromkeys(person for s in history for person in s.shares))
    kind = np.array([names.index(s.profile) for s in history])
    design = _design(history, kind, people)
    low, high = _log_work(history, scales)
    seen = np.where(high < low + 30, high, low + 0.5)
    count = np.bincount(kind)
    vague = [LogWork(c, USUAL_SPREAD, VAGUE) for c in np.bincount(kind, seen) / count]
    priors = [beliefs.get(name, curve) for name, curve in zip(names, vague, strict=True)]
    believed = np.array([p.centre for p in priors] + [0.0] * len(people))
    worth = np.array([p.tasks for p in priors])
    effects, spread = believed, np.full(len(names), USUAL_SPREAD)
    for _ in range(MOST_ROUNDS):
        centre, width = design @ effects, spread[kind]
        mean, variance = _moments((low - centre) / width, (high - centre) / width)
        work = centre + width * mean
        trust = np.append(worth / spread**2, np.full(len(people), SPEED_SPREAD**-2))
        weighted = design.T / width**2
        before = np.append(effects, spread)
        effects = np.linalg.solve(
            weighted @ design + np.diag(trust), weighted @ work + trust * believed
        )
        squares = np.bincount(kind, (work - design @ effects) ** 2 + width**2 * variance)
        spread = np.sqrt((squares + SPREAD_WEIGHT * USUAL_SPREAD**2) / (count + SPREAD_WEIGHT))
        if np.abs(np.append(effects, spread) - before).max() < SETTLED:
            break
    curves = map(LogWork, effects.tolist(), spread.tolist(), count.tolist())
    factors = np.exp(effects[len(names) :]).tolist()
    return dict(zip(names, curves, strict=True)), dict(zip(people, factors, strict=True))


def _design(history: Sequence[PastTask], kind: np.ndarray, people: list[str]) -> Floats:
    """Log periods = the profile's centre, less the log speeds of those who did the work."""
    kinds = int(kind.max()) + 1
    column = {person: kinds + n for n, person in enumerate(people)}
    design = np.zeros((len(history), kinds + len(people)))
    design[np.arange(len(history)), kind] = 1
    for row, past in enumerate(history):
        for person, share in past.shares.items():
            design[row, column[person]] = -share
    return design


def _log_work(history: Sequence[PastTask], scales: Floats) -> tuple[Floats, Floats]:
    """Limits on each task's log work. A number far out stands in for infinity."""
    worked = np.array([s.worked for s in history])
    pace = np.array([s.speed({}) for s in history]) / scales
    finished = np.array([s.finished for s in history])
    most = np.log((worked + 0.5) * pace)
    least = np.log(np.maximum(worked - 0.5, worked / 2) * pace)
    return np.where(finished, least, most), np.where(finished, most, most + 50)
