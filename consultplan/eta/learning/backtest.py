"""Rolling-origin back-test: fit on what was known at a point, and forecast what began after."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.eta.completion.distribution import LEVELS, Forecaster, WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.learning.fit import HistoryFit, learn
from consultplan.eta.learning.past_task import PastTask
from consultplan.solver import Run
from consultplan.wording import count

FIRST_FIT = 1 / 3
"""The share of tasks that is only learnt from, so that no forecast rests on next to nothing."""
REFITS = 10
"""Fits along the rest. More keep the forecasts fresher, and each costs a whole fit."""
SAME_SCALE = 0.02
"""Tasks this close in size share a forecast, which saves most of the work on a long history."""


@dataclass(frozen=True)
class Hindcast:
    """A past task, and the forecast that it would have had on the day it began."""

    past: PastTask
    forecast: dict[str, float]
    promised: dict[str, float]  # periods are whole, so P85 promises 85% or somewhat more


def backtest(
    history: Sequence[PastTask], given: Mapping[str, Profile], weight: float, run: Run
) -> list[Hindcast]:
    """Forecast each later task from a fit to earlier ones, for as long as there is time."""
    trials: list[Hindcast] = []
    try:
        for known, later in _splits(list(history)):
            replay = _Replay(learn(known, given, weight, run))
            for past in later:
                run.require_time()
                if trial := replay.trial(past):
                    trials.append(trial)
    except OutOfTime:
        if not trials:
            raise
        run.warn(f"the time limit ended the back-test after {count(len(trials), 'task')}")
    return trials


class _Replay:
    """Forecasts from one fit."""

    def __init__(self, learnt: HistoryFit) -> None:
        self.learnt, self.forecaster = learnt, Forecaster()
        self._levels = cache(self._forecast)

    def trial(self, past: PastTask) -> Hindcast | None:
        """None for a kind of task not seen before, or a size out of all proportion to those."""
        if (profile := self.learnt.profiles.get(past.profile)) is None:
            return None
        scale = profile.scale_for(past.estimate) / past.speed(self.learnt.speed_factors)
        if not profile.can_stretch(scale):
            return None
        whole, times = past.grain == 1, 1.0
        if not whole and not profile.holding[0]:
            # Without holds or rounding, every quantile grows in proportion to the work.
            scale, times = 1.0, scale
        nearest = math.exp(round(math.log(scale) / SAME_SCALE) * SAME_SCALE)
        levels, promised = self._levels(profile, nearest, whole)
        forecast = {name: at * times for name, at in levels.items()}
        own = {"estimate": past.estimate / past.estimate_unit} if past.estimate else {}
        return Hindcast(past, forecast | own, promised)

    def _forecast(
        self, profile: Profile, scale: float, whole: bool
    ) -> tuple[dict[str, float], dict[str, float]]:
        finish = self.forecaster.finish((WorkLeft(profile=profile.stretched(scale)),))
        at = finish.quantile if whole else finish.time_at
        levels = {name: float(at(level)) for name, level in LEVELS.items()}
        return levels, {name: float(finish.chance_by(time)) for name, time in levels.items()}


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
