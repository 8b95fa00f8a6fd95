"""Exact schedules for a few linked projects, by bucket elimination (a dynamic programme).

Each project is a variable and each rule a table of allowed combinations of starts. Variables are
maximised out one at a time, which is fast while the rules form something like a tree.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from consultplan.portfolio.input.choices import Clash, LinkRule
from consultplan.portfolio.input.problem import NEVER

ScoreTable = NDArray[Any]
Factor = tuple[tuple[int, ...], ScoreTable]


class StartWindow(NamedTuple):
    """The starts that a project may take, from `first` to `last`, and its length."""

    first: int
    last: int
    duration: int


@lru_cache(maxsize=4096)
def slots(window: StartWindow) -> ScoreTable:
    """The starts to choose from; the last is to leave the project out."""
    return np.array([*range(window.first, window.last + 1), NEVER])


def elimination_order(
    windows: Mapping[int, StartWindow], rules: Sequence[LinkRule]
) -> tuple[list[int], int]:
    """The minimum-degree order, with the number of table cells that it fills."""
    size = {j: len(slots(window)) for j, window in windows.items()}
    around = {j: {j} for j in windows}
    for rule in rules:
        for j in rule.scope:
            around[j].update(rule.scope)
    order, cells = [], 0
    while around:
        j = min(around, key=lambda k: len(around[k]))
        neighbours = around.pop(j)
        order.append(j)
        cells += math.prod(size[k] for k in neighbours)
        neighbours.remove(j)
        for k in neighbours:
            around[k] |= neighbours
            around[k].remove(j)
    return order, cells


def best_starts(
    windows: Mapping[int, StartWindow],
    scores: Mapping[int, ScoreTable],
    rules: Sequence[LinkRule],
    order: Sequence[int],
) -> tuple[dict[int, int], bool]:
    """The starts with the greatest total score, and whether other starts tie with them."""
    place = {j: position for position, j in enumerate(order)}
    buckets: dict[int, list[Factor]] = {j: [((j,), scores[j])] for j in order}
    for rule in rules:
        scope = tuple(sorted(rule.scope, key=place.__getitem__))
        buckets[scope[0]].append((scope, _penalties(rule, scope, windows)))
    totals = []
    for j in order:
        scope = tuple(sorted({k for part, _ in buckets[j] for k in part}, key=place.__getitem__))
        total = sum(
            table.reshape([len(scores[k]) if k in part else 1 for k in scope])
            for part, table in sorted(buckets[j], key=lambda factor: factor[1].size)
        )
        totals.append((scope, np.asarray(total)))
        if len(scope) > 1:
            buckets[scope[1]].append((scope[1:], np.max(total, axis=0)))
    chosen, tied = _trace_back(totals)
    return {j: int(slots(windows[j])[slot]) for j, slot in chosen.items()}, tied


def _trace_back(totals: Sequence[Factor]) -> tuple[dict[int, int], bool]:
    chosen: dict[int, int] = {}
    tied = False
    for (j, *later), total in reversed(totals):
        at: tuple[Any, ...] = (slice(None), *(chosen[k] for k in later))
        line = total[at]
        chosen[j] = int(line.argmax())
        tied = tied or bool(np.count_nonzero(line == line[chosen[j]]) > 1)
    return chosen, tied


def _penalties(
    rule: LinkRule, scope: Sequence[int], windows: Mapping[int, StartWindow]
) -> ScoreTable:
    """0 where the starts keep the rule and minus infinity where they break it."""
    start = dict(zip(scope, np.ix_(*(slots(windows[j]) for j in scope)), strict=True))
    own = start[rule.project]
    if isinstance(rule, Clash):
        other = start[rule.other]
        before = own + windows[rule.project].duration <= other
        kept = before | (other + windows[rule.other].duration <= own) | (own == NEVER)
    else:
        kept = own >= rule.ready
        for provider in rule.providers:
            kept = kept | (start[provider] + windows[provider].duration <= own)
    return np.where(kept, 0.0, -np.inf)
