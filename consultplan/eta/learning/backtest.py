"""Rolling-origin back-test: fit on what was known at a point, and forecast what began after."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from consultplan.eta.completion.distribution import LEVELS, Forecaster, WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.learning.fit import HistoryFit, learn
from consultplan.eta.learning.past_task import PastTask

FIRST_FIT = 1 / 3
"""The share of tasks that is only learnt from, so that no forecast rests on next to nothing."""
REFITS = 10
"""Fits along the rest. More keep the forecasts fresher, and each costs a whole fit."""


@dataclass(frozen=True)
class Hindcast:
    """A past task, and the forecast that it would have had on the day it began."""

    past: PastTask
    forecast: dict[str, float]
    promised: dict[str, float]  # periods are whole, so P85 promises 85% or somewhat more


def backtest(
    history: Sequence[PastTask],
    given: Mapping[str, Profile],
    weight: float,
    on_task: Callable[[], None],
) -> list[Hindcast]:
    """Forecast each later task from a fit to earlier ones. `on_task` may raise to stop."""
    trials = []
    for known, later in _splits(list(history)):
        learnt, forecaster = learn(known, given, weight), Forecaster()
        for past in later:
            on_task()
            if trial := _trial(past, learnt, forecaster):
                trials.append(trial)
    return trials


def _trial(past: PastTask, learnt: HistoryFit, forecaster: Forecaster) -> Hindcast | None:
    """None for a kind of task not seen before, or a size out of all proportion to those seen."""
    if (profile := learnt.profiles.get(past.profile)) is None:
        return None
    scale = profile.scale_for(past.estimate) / past.speed(learnt.speed_factors)
    if not profile.can_stretch(scale):
        return None
    finish = forecaster.finish((WorkLeft(profile=profile.stretched(scale)),))
    forecast = {name: float(finish.quantile(level)) for name, level in LEVELS.items()}
    promised = {name: float(finish.chance_by(at)) for name, at in forecast.items()}
    return Hindcast(
        past, forecast | ({"estimate": past.estimate} if past.estimate else {}), promised
    )


def _splits(history: list[PastTask]) -> Iterator[tuple[list[PastTask], list[PastTask]]]:
    """Earlier and later tasks. Without start dates, or with all alike, the rows' order is used."""
    starts = {past.start for past in history}
    dated = None not in starts and len(starts) > 1
    if dated:
        history = sorted(history, key=lambda past: past.start or 0)
    cuts = np.unique(np.ceil(np.linspace(FIRST_FIT, 1, REFITS + 1) * len(history)).astype(int))
    for cut, end in pairwise(cuts.tolist()):
        known, today = history[:cut], history[cut].start
        if dated and today is not None:
            known = [past.known_at(today) for past in known]
        yield known, history[cut:end]
