"""Beta-binomial fitting of profiles: a prior for each chance at each step, updated by counts.

The prior is the given profile or, without one, the curve from `lognormal`. The curve's weight is
then averaged by how well each weight explains the counts (Bayesian model averaging).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean

import numpy as np
from scipy.special import betaln

from consultplan.eta.completion.profile import SHORT_TASK, Floats, Profile
from consultplan.eta.learning.counts import StepCounts
from consultplan.eta.learning.lognormal import USUAL_SPREAD, LogWork, fit_curves
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.schemas import MOST_STEPS_A_PERIOD
from consultplan.solver import Run

DECIMALS = 4  # as written to the CSV, so that the file gives the same forecast when read back
MOST_STEPS, MOST_FINE_STEPS = 5_000, 1_000
"""Cap the length of a fitted profile; its last step stands for all later ones."""
STEPS_OF_A_USUAL_TASK = 16
"""The fewest, where times are finer than periods: rounding then blurs a forecast by 3% at most."""
SMOOTHING_WEIGHTS = 2.0 ** np.arange(3, 14)
"""How many tasks the smooth curve may be worth at each step: from a few to decisive."""


@dataclass(frozen=True)
class HistoryFit:
    """Every profile after learning, and what each person's stated speed is multiplied by."""

    profiles: dict[str, Profile]
    speed_factors: dict[str, float]


def learn(
    history: Sequence[PastTask], given: Mapping[str, Profile], weight: float, run: Run
) -> HistoryFit:
    """Update the given profiles, each step worth `weight` tasks, and fit those not given."""
    history = [past for past in history if past.worked > 0]
    if not history:
        return HistoryFit(dict(given), {})
    run.require_time()
    groups: dict[str, list[PastTask]] = {}
    for past in history:
        groups.setdefault(past.profile, []).append(past)
    sizes = {name: _reference_size(group, given.get(name)) for name, group in groups.items()}
    scales = np.array([_scale(past, sizes[past.profile], given) for past in history])
    beliefs = {name: _as_curve(given[name], weight) for name in groups if name in given}
    curves = fit_curves(history, scales, beliefs, run.share(0.5))
    profiles, factors = dict(given), curves.speed_factors
    for name, group in groups.items():
        run.require_time()
        curve, prior = curves.by_profile[name], given.get(name)
        frame = prior or _frame(group, curve, sizes[name], curves.size_power)
        frame = replace(frame, estimate=sizes[name], _stretched={})
        most = MOST_STEPS if frame.steps_a_period == 1 else MOST_FINE_STEPS
        least = len(prior) if prior else math.ceil(min(curve.long * frame.steps_a_period, most))
        counts = StepCounts(group, factors, frame, curve, least, most)
        rates = _updated(prior, counts, weight) if prior else _smoothed(counts)
        profiles[name] = _rounded(*rates, frame)
    return HistoryFit(profiles, factors)


def _frame(history: list[PastTask], curve: LogWork, size: float | None, power: float) -> Profile:
    """A profile with no steps yet: how long they are, and how it grows with a task's size."""
    usual, steps, empty = math.exp(curve.centre), 1, np.empty(0)
    if any(past.grain < 1 for past in history) or (size and usual < SHORT_TASK):
        steps = 2 ** max(math.ceil(math.log2(STEPS_OF_A_USUAL_TASK / usual)), 0)
    frame = Profile(empty, empty, empty, size, min(steps, MOST_STEPS_A_PERIOD))
    if estimates := [past.estimate for past in history if past.estimate]:
        seen = _short(min(estimates)), _short(max(estimates))
        return replace(frame, size_power=round(power, DECIMALS), sizes=seen)
    return frame


def _short(size: float) -> float:
    return max(round(size, DECIMALS), 10.0**-DECIMALS)


def _reference_size(history: list[PastTask], prior: Profile | None) -> float | None:
    """The estimate that the fitted profile stands for."""
    estimates = [past.estimate for past in history if past.estimate]
    if prior:
        return prior.estimate or (prior.working[0] if estimates else None)
    return geometric_mean(estimates) if estimates else None


def _scale(past: PastTask, size: float | None, given: Mapping[str, Profile]) -> float:
    if past.profile in given:
        return given[past.profile].scale_for(past.estimate)
    return past.estimate / size if past.estimate and size else 1.0


def _as_curve(profile: Profile, weight: float) -> LogWork:
    """A given profile as a belief about log work."""
    steps = len(profile) + min(math.ceil(20 / profile.p_done[-1]), MOST_STEPS)
    p_done = profile.p_done[np.minimum(np.arange(steps), len(profile) - 1)]
    chances = p_done * np.cumprod(np.append(1.0, 1 - p_done[:-1]))
    centre = np.average(np.log((np.arange(steps) + 1) / profile.steps_a_period), weights=chances)
    return LogWork(float(centre), USUAL_SPREAD, weight)


def _posterior(hits: Floats, trials: Floats, prior: Floats | float, weight: float) -> Floats:
    return np.minimum((hits + weight * prior) / (trials + weight), 1)


def _updated(prior: Profile, counts: StepCounts, weight: float) -> tuple[Floats, Floats, Floats]:
    rows = np.minimum(np.arange(counts.steps), len(prior) - 1)
    p_done = _posterior(counts.done, counts.reached, prior.p_done[rows], weight)
    holds = _posterior(counts.holds, counts.went_on, prior.hold_if_unfinished[rows], weight)
    release = _posterior(counts.released, counts.held, 1 / prior.hold_length[rows], weight)
    return p_done, holds, 1 / release


def _smoothed(counts: StepCounts) -> tuple[Floats, Floats, Floats]:
    """Without a given profile, the prior is the smooth curve, and holds that ignore the step."""
    p_done = _shrunk(counts.done, counts.reached, counts.smooth)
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


def _rounded(p_done: Floats, holds: Floats, length: Floats, frame: Profile) -> Profile:
    p_done = p_done.round(DECIMALS)
    p_done[-1] = max(p_done[-1], 10.0**-DECIMALS)
    p_hold = ((1 - p_done) * holds).round(DECIMALS)
    size = _short(frame.estimate) if frame.estimate else None
    return replace(
        frame, p_done=p_done, p_hold=p_hold, hold_length=length.round(DECIMALS), estimate=size
    )
