"""Beta-binomial fitting of profiles: a prior for each chance at each step, updated by counts.

The prior is the given profile or, without one, the curve from `lognormal`. The curve's weight is
then averaged by how well each weight explains the counts (Bayesian model averaging).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from scipy.special import betaln

from consultplan.eta.completion.profile import Floats, Profile
from consultplan.eta.learning.lognormal import USUAL_SPREAD, LogWork, fit_curves
from consultplan.eta.learning.past_task import PastTask

DECIMALS = 4  # as written to the CSV, so that the file gives the same forecast when read back
MOST_STEPS = 5_000
"""Caps the length of a fitted profile; its last step stands for all later ones."""
SMOOTHING_WEIGHTS = 2.0 ** np.arange(1, 14)
"""How many tasks the smooth curve may be worth at each step: from hardly any to decisive."""


@dataclass(frozen=True)
class HistoryFit:
    """Every profile after learning, and what each person's stated speed is multiplied by."""

    profiles: dict[str, Profile]
    speed_factors: dict[str, float]


def learn(history: Sequence[PastTask], given: Mapping[str, Profile], weight: float) -> HistoryFit:
    """Update the given profiles, each step worth `weight` tasks, and fit those not given."""
    history = [past for past in history if past.worked > 0]
    if not history:
        return HistoryFit(dict(given), {})
    groups: dict[str, list[PastTask]] = {}
    for past in history:
        groups.setdefault(past.profile, []).append(past)
    sizes = {name: _reference_size(group, given.get(name)) for name, group in groups.items()}
    scales = np.array([_scale(past, sizes[past.profile]) for past in history])
    beliefs = {name: _as_curve(given[name], weight) for name in groups if name in given}
    curves, factors = fit_curves(history, scales, beliefs)
    profiles = dict(given)
    for name, group in groups.items():
        prior = given.get(name)
        steps = len(prior) if prior else math.ceil(min(curves[name].long, MOST_STEPS))
        counts = _Counts(group, factors, sizes[name], steps)
        rates = _updated(prior, counts, weight) if prior else _smoothed(curves[name], counts)
        profiles[name] = _rounded(*rates, sizes[name])
    return HistoryFit(profiles, factors)


def _reference_size(history: list[PastTask], prior: Profile | None) -> float | None:
    """The estimate that the fitted profile stands for."""
    estimates = [past.estimate for past in history if past.estimate]
    if prior:
        return prior.estimate or (prior.working[0] if estimates else None)
    return geometric_mean(estimates) if estimates else None


def _scale(past: PastTask, size: float | None) -> float:
    return past.estimate / size if past.estimate and size else 1.0


def _as_curve(profile: Profile, weight: float) -> LogWork:
    """A given profile as a belief about log work."""
    steps = len(profile) + min(math.ceil(20 / profile.p_done[-1]), MOST_STEPS)
    p_done = profile.p_done[np.minimum(np.arange(steps), len(profile) - 1)]
    chances = p_done * np.cumprod(np.append(1.0, 1 - p_done[:-1]))
    centre = np.average(np.log(np.arange(steps) + 1), weights=chances)
    return LogWork(float(centre), USUAL_SPREAD, weight)


class _Counts:
    """What happened at each step, once every task is brought to average speed and usual size."""

    def __init__(
        self, history: list[PastTask], factors: dict[str, float], size: float | None, steps: int
    ) -> None:
        speeds = [past.speed(factors) for past in history]
        paces = [u / _scale(past, size) for past, u in zip(history, speeds, strict=True)]
        longest = max(
            (past.worked + 0.5) * pace - 0.5 for past, pace in zip(history, paces, strict=True)
        )
        self.steps = max(steps, min(math.ceil(longest), MOST_STEPS)) + 1
        self.reached, self.done, self.went_on = np.zeros((3, self.steps))
        self.holds, self.held, self.released = np.zeros((3, self.steps))
        for past, speed, pace in zip(history, speeds, paces, strict=True):
            self._add_work(past, pace)
            if past.logged:
                self._add_holds(past, speed, pace)

    def _add_work(self, past: PastTask, pace: float) -> None:
        # The last worked period may straddle steps; the finish is shared out over them.
        end = (past.worked + 0.5) * pace - 0.5
        begin = max(end - pace, 0.0)
        edges = np.arange(self.steps + 1)
        if past.finished:
            done_by = np.clip((edges - begin) / max(end - begin, 1e-9), 0, 1)
            self.done += np.diff(done_by)
            self.reached += 1 - done_by[:-1]
        else:
            self.reached += np.clip(end - edges[:-1], 0, 1)

    def _add_holds(self, past: PastTask, speed: float, pace: float) -> None:
        def step_after(worked: Floats) -> np.ndarray:
            return np.minimum((worked - 0.5) * pace, self.steps - 1).clip(0).astype(int)

        passed = np.arange(1.0, math.ceil(past.worked) + 1 - past.finished)
        self.went_on += speed * np.bincount(step_after(passed), minlength=self.steps)
        for hold in past.holds:
            # A hold after the last work is a wait for sign-off: it still delayed the finish.
            step = step_after(np.array(min(hold.after, max(len(passed), 1))))
            self.holds[step] += 1
            self.held[step] += hold.periods - (not hold.ended)
            self.released[step] += hold.ended


def _posterior(hits: Floats, trials: Floats, prior: Floats | float, weight: float) -> Floats:
    return np.minimum((hits + weight * prior) / (trials + weight), 1)


def _updated(prior: Profile, counts: _Counts, weight: float) -> tuple[Floats, Floats, Floats]:
    rows = np.minimum(np.arange(counts.steps), len(prior) - 1)
    p_done = _posterior(counts.done, counts.reached, prior.p_done[rows], weight)
    holds = _posterior(counts.holds, counts.went_on, prior.hold_if_unfinished[rows], weight)
    release = _posterior(counts.released, counts.held, 1 / prior.hold_length[rows], weight)
    return p_done, holds, 1 / release


def _smoothed(curve: LogWork, counts: _Counts) -> tuple[Floats, Floats, Floats]:
    """Without a given profile, the prior is the smooth curve, and holds that ignore the step."""
    p_done = _shrunk(counts.done, counts.reached, curve.p_done(counts.steps))
    if not counts.holds.any():
        return p_done, np.zeros(counts.steps), np.ones(counts.steps)
    hold_rate = counts.holds.sum() / (counts.went_on.sum() + 1)
    release_rate = (counts.released.sum() + 0.5) / (counts.held.sum() + 1)
    holds = _shrunk(counts.holds, counts.went_on, np.full(counts.steps, hold_rate))
    release = _shrunk(counts.released, counts.held, np.full(counts.steps, release_rate))
    return p_done, holds, 1 / release


def _shrunk(hits: Floats, trials: Floats, smooth: Floats) -> Floats:
    """The posterior mean, with the data deciding how far the smooth rates are to be trusted."""
    smooth, trials = np.clip(smooth, 1e-9, 1 - 1e-9), np.maximum(trials, hits)
    for_, against = np.outer(SMOOTHING_WEIGHTS, smooth), np.outer(SMOOTHING_WEIGHTS, 1 - smooth)
    evidence = (betaln(for_ + hits, against + trials - hits) - betaln(for_, against)).sum(axis=1)
    means = (for_ + hits) / (for_ + against + trials)
    return np.asarray(np.average(means, axis=0, weights=np.exp(evidence - evidence.max())))


def _rounded(p_done: Floats, holds: Floats, length: Floats, size: float | None) -> Profile:
    p_done = p_done.round(DECIMALS)
    p_done[-1] = max(p_done[-1], 10.0**-DECIMALS)
    p_hold = ((1 - p_done) * holds).round(DECIMALS)
    return Profile(p_done, p_hold, length.round(DECIMALS), round(size, DECIMALS) if size else None)
