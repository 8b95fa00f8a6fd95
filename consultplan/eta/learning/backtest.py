"""Replays history: fit on what was known at a point, then forecast the work that began after."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from consultplan.eta.completion.distribution import LEVELS, Forecaster, Work
from consultplan.eta.completion.profile import Profile
from consultplan.eta.learning.fit import Learnt, learn
from consultplan.eta.learning.past_task import Spell

FIRST_FIT = 1 / 3  # of the tasks
REFITS = 10


@dataclass(frozen=True)
class Trial:
    """A past task, and the forecast that it would have had on the day it began."""

    spell: Spell
    forecast: dict[str, float]
    promised: dict[str, float]  # periods are whole, so P85 promises 85% or somewhat more


def backtest(
    spells: Sequence[Spell],
    given: Mapping[str, Profile],
    weight: float,
    on_task: Callable[[], None],
) -> list[Trial]:
    trials = []
    for known, later in _splits(list(spells)):
        learnt, forecaster = learn(known, given, weight), Forecaster()
        for spell in later:
            on_task()
            if trial := _trial(spell, learnt, forecaster):
                trials.append(trial)
    return trials


def _trial(spell: Spell, learnt: Learnt, forecaster: Forecaster) -> Trial | None:
    """None for a kind of task not seen before, or a size out of all proportion to those seen."""
    if (profile := learnt.profiles.get(spell.profile)) is None:
        return None
    scale = profile.scale_for(spell.estimate) / spell.speed(learnt.speed_factors)
    if not profile.can_stretch(scale):
        return None
    finish = forecaster.finish((Work(profile=profile.stretched(scale)),))
    forecast = {name: float(finish.quantile(level)) for name, level in LEVELS.items()}
    promised = {name: float(finish.chance_by(at)) for name, at in forecast.items()}
    return Trial(
        spell, forecast | ({"estimate": spell.estimate} if spell.estimate else {}), promised
    )


def _splits(spells: list[Spell]) -> Iterator[tuple[list[Spell], list[Spell]]]:
    """Earlier and later tasks. Without start dates, or with all alike, the rows' order is used."""
    starts = {spell.start for spell in spells}
    dated = None not in starts and len(starts) > 1
    if dated:
        spells = sorted(spells, key=lambda spell: spell.start or 0)
    cuts = np.unique(np.ceil(np.linspace(FIRST_FIT, 1, REFITS + 1) * len(spells)).astype(int))
    for cut, end in pairwise(cuts.tolist()):
        known, today = spells[:cut], spells[cut].start
        if dated and today is not None:
            known = [spell.known_at(today) for spell in known]
        yield known, spells[cut:end]
