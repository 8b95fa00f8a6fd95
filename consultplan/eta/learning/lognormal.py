"""A smooth first reading of history: censored log-normal regression, fitted by EM.

Log work is a centre for each profile, plus a slope on the log of the estimate, less a log speed for
each person, all with normal priors. A slope below 1 says that small tasks overrun and large ones
underrun. Each round fills in the expected log work of every task, then solves a ridge
regression.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import log_ndtr, ndtr

from consultplan.eta.completion.profile import Floats
from consultplan.eta.learning.past_task import PastTask
from consultplan.solver import Run

SPEED_SPREAD = 0.2  # two people in three are believed to be within 20% of their stated speed
USUAL_SPREAD, SPREAD_WEIGHT = 0.5, 4.0  # of log work, counted as that many tasks
POWER_SPREAD = 0.15  # work is believed to grow as the estimate to a power this close to 1
POWERS = 0.3, 1.3  # whatever an odd history says, a larger task is never the shorter one
VAGUE = 0.05  # tasks' worth of belief in a typical length, where no profile is given
MOST_ROUNDS, SETTLED = 500, 1e-5
"""EM stops after so many rounds, or once no log-scale parameter moves by more than this."""


@dataclass(frozen=True)
class LogWork:
    """A belief about the logarithm of a task's working periods."""

    centre: float
    spread: float
    tasks: float  # how many tasks the belief is worth

    def p_done(self, steps: int, steps_a_period: int = 1) -> Floats:
        """The chance of finishing in each step, allowing for doubt about the centre."""
        spread = self.spread * np.sqrt(1 + 1 / max(self.tasks, 1))
        ends = (np.arange(steps) + 1.5) / steps_a_period
        beyond = log_ndtr((self.centre - np.log(ends)) / spread)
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


@dataclass(frozen=True)
class Regression:
    """What the regression found."""

    by_profile: dict[str, LogWork]
    speed_factors: dict[str, float]
    size_power: float


def fit_curves(
    history: Sequence[PastTask], scales: Floats, beliefs: Mapping[str, LogWork], run: Run
) -> Regression:
    """The likeliest curves, speed factors and slope, by expectation-maximisation.

    `scales` are the tasks' estimates over their profile's usual one. Profiles and people are
    fitted together, so that nobody looks slow for being given the long kind of task.
    """
    names = {name: n for n, name in enumerate(dict.fromkeys(s.profile for s in history))}
    people = list(dict.fromkeys(person for s in history for person in s.shares))
    kind = np.array([names[s.profile] for s in history])
    # A given profile says for itself how it grows with size.
    sizes = np.log(scales) * [s.profile not in beliefs for s in history]
    design = _design(history, kind, people, sizes)
    low, high, guess = _log_work(history, scales)
    count = np.bincount(kind)
    vague = [LogWork(c, USUAL_SPREAD, VAGUE) for c in np.bincount(kind, guess) / count]
    priors = [beliefs.get(name, curve) for name, curve in zip(names, vague, strict=True)]
    believed = np.array([p.centre for p in priors] + [0.0] * (len(people) + 1))
    worth = np.array([p.tasks for p in priors])
    others = [SPEED_SPREAD**-2] * len(people) + [POWER_SPREAD**-2]
    effects, spread = believed, np.full(len(names), USUAL_SPREAD)
    for _ in range(MOST_ROUNDS):
        centre, width = design @ effects, spread[kind]
        mean, variance = _moments((low - centre) / width, (high - centre) / width)
        work, trust = centre + width * mean, np.append(worth / spread**2, others)
        weighted = design.T @ sparse.diags(width**-2)
        before = np.append(effects, spread)
        effects = np.linalg.solve(
            (weighted @ design).toarray() + np.diag(trust), weighted @ work + trust * believed
        )
        squares = np.bincount(kind, (work - design @ effects) ** 2 + width**2 * variance)
        # A kind with few tasks is taken to vary as much as the firm's work does, at least.
        usual = max(squares.sum() / len(history), USUAL_SPREAD**2)
        spread = np.sqrt((squares + SPREAD_WEIGHT * usual) / (count + SPREAD_WEIGHT))
        if np.abs(np.append(effects, spread) - before).max() < SETTLED:
            break
        if run.out_of_time:
            run.warn("the time limit cut the fitting of `history` short")
            break
    curves = map(LogWork, effects.tolist(), spread.tolist(), count.tolist())
    return Regression(
        dict(zip(names, curves, strict=True)),
        dict(zip(people, np.exp(effects[len(names) : -1]).tolist(), strict=True)),
        float(np.clip(1 + effects[-1], *POWERS)),
    )


def _design(
    history: Sequence[PastTask], kind: np.ndarray, people: list[str], sizes: Floats
) -> sparse.csr_matrix:
    """A row a task; columns for the profiles, the people, and last the slope."""
    kinds, rows = int(kind.max()) + 1, range(len(history))
    column = {person: kinds + n for n, person in enumerate(people)}
    cells = [(row, k, 1.0) for row, k in enumerate(kind.tolist())]
    cells += [
        (row, column[who], -part) for row in rows for who, part in history[row].shares.items()
    ]
    cells += [(row, kinds + len(people), size) for row, size in enumerate(sizes.tolist())]
    row, place, value = zip(*cells, strict=True)
    return sparse.csr_matrix((value, (row, place)))


def _log_work(history: Sequence[PastTask], scales: Floats) -> tuple[Floats, Floats, Floats]:
    """Limits on each task's log work, and a first guess. A number far out stands for infinity.

    A task done in its n-th whole period had n ± 1/2 of them; an open one has more than it has had.
    """
    worked, half = np.array([(s.worked, s.grain / 2) for s in history]).T
    pace = np.array([s.speed({}) for s in history]) / scales
    finished, brief = np.array([s.finished for s in history]), brief_lengths(history)
    most = np.log((worked + half) * pace)
    least = np.log(np.maximum(worked - half, worked / 2) * pace) - 50 * (brief > 0)
    guess = np.log(np.where(brief > 0, brief, worked + half) * pace) + 0.5 * ~finished
    return np.where(finished, least, most), np.where(finished, most, most + 50), guess


def brief_lengths(history: Sequence[PastTask]) -> Floats:
    """The likely length of each task that is too short for its record to show; 0 for the others.

    An hour's task that is recorded as a day says only that it took a day at most. Taken at its
    word, it would say that work takes eight times its estimate.
    """
    ratios = [s.worked / s.estimate for s in history if s.estimate and s.worked > s.grain]
    ratio = float(np.median(ratios)) if ratios else 0.0
    likely = np.array([(s.estimate or 0) * (ratio or 1 / s.estimate_unit) for s in history])
    limits = np.array([s.grain if s.finished and s.worked <= s.grain else 0 for s in history])
    return np.where(likely < 0.75 * limits, likely, 0.0)
