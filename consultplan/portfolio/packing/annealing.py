"""Good schedules under tight limits, by simulated annealing with lazy staff constraints.

The compiled loop knows the staff only by the bottlenecks met so far. So a run cools in stages, and
the best schedule of each is tested against the people themselves. A shortage teaches a new
bottleneck and a short walk mends the schedule. Only one that passes can be the answer.
"""

import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import NEVER, Starts
from consultplan.portfolio.packing.metropolis import CLASH, UNIT, Packing, walk
from consultplan.solver import Run

STAGES = 30
"""Temperatures in one cooling, and so chances to learn a bottleneck."""
HOT, COLD = 0.12, 0.02
"""As shares of a typical project's value. From 0.3 to 0.08, folio-60 ends 1% to 6% lower."""
MOVES = 1500
"""For each project at each stage. Several short coolings beat a long one on folio-25."""
REPAIRS = 4
"""Short cold walks from a stage's best, when it meets a new bottleneck. Without them a cooling of
folio-60 can end with no schedule that passes."""
MOST_MOVES = 300_000
"""At one stage, so that the clock is seen several times a second however large the firm."""


def annealed(choices: Choices, starts: Starts, seed: str, run: Run) -> Starts:
    """The best schedule of one cooling, and never a worse one than `starts`."""
    rank, begun, choices = choices.rank, choices.begun, _without_pinned(choices)
    problem, projects, chance = choices.problem, list(choices.first), random.Random(seed)
    if not projects:
        return starts
    unplaced = [choices.first[j] if j in choices.wanted else NEVER for j in projects]
    # Links are hard to stumble on. Without any, an empty start ends better than a list schedule.
    opening = {j: time for j, time in starts.items() if choices.rules or j in choices.wanted}
    current = np.array([*map(opening.get, projects, unplaced), NEVER])
    packing, price = _packing(choices, projects), 1 / UNIT

    def walked(
        times: np.ndarray, heat: float, price: float, moves: int
    ) -> tuple[np.ndarray, float]:
        best = np.full_like(times, -1)  # Stays so if no schedule on the way keeps every rule.
        usage, excess = _resources(choices, projects, times)
        price = walk(
            packing, usage, excess, times, best, heat, price, moves, chance.getrandbits(31)
        )
        return best, price

    moves, reached = min(MOVES * len(projects), MOST_MOVES), begun
    for heat in np.geomspace(HOT, COLD, STAGES):
        if run.out_of_time:
            break
        best, price = walked(current, heat, price, moves)
        for repairs_left in range(REPAIRS, -1, -1):
            found = {**choices.begun, **_schedule(projects, best)}
            # Tested even if `starts` is better, so that bottlenecks are learnt while it is hot.
            if best[0] < 0 or rank(found) >= rank(reached):
                break
            if problem.limits.learn_from(found):
                reached = found
            elif repairs_left:
                best, _ = walked(best, COLD, 2 * price, moves // 10 + 1)
    return min(starts, reached, key=rank)


def _without_pinned(choices: Choices) -> Choices:
    """Required projects with one start and no links are as good as begun, and need no moves."""
    linked = {j for rule in choices.rules for j in rule.scope}
    pinned = {
        j: first
        for j, first in choices.first.items()
        if j in choices.wanted and first == choices.last(j) and j not in linked
    }
    first = {j: time for j, time in choices.first.items() if j not in pinned}
    return replace(choices, begun={**choices.begun, **pinned}, first=first)


def _schedule(projects: Sequence[int], times: np.ndarray) -> Starts:
    return {j: time for j, time in zip(projects, times.tolist(), strict=False) if time < NEVER}


def _packing(choices: Choices, projects: Sequence[int]) -> Packing:
    problem, place, blank = choices.problem, {j: at for at, j in enumerate(projects)}, len(projects)
    usage, _ = problem.limits.stacked(problem.horizon)
    reach = (usage.any(axis=1) * np.arange(1, usage.shape[2] + 1)).max(axis=1)
    terms = [
        [first, choices.last(j), choices.durations[j], reach[j], j in choices.wanted]
        for j, first in choices.first.items()
    ]
    rules = [[place[j], ready, *map(place.__getitem__, by)] for j, by, ready in choices.needs]
    rules += [[place[j], CLASH, place[other]] for j, other in choices.clashes]
    touching: list[list[int]] = [[] for _ in range(blank + 1)]
    for number, (j, _, *others) in enumerate(rules):
        for named in (j, *others):
            touching[named].append(number)
    # What the schedule can change: a required project's value counts only as far as it varies.
    values = problem.values
    stakes = [
        np.ptp(values[j, first : choices.last(j) + 1]) if j in choices.wanted else problem.swings[j]
        for j, first in choices.first.items()
    ]
    typical = np.mean(stakes) or 1.0
    return Packing(
        values[projects] / typical,
        np.array([*terms, [0] * 5], dtype=np.int64),
        _padded(rules, blank, 3),
        _padded(touching, -1, 0),
    )


def _resources(
    choices: Choices, projects: Sequence[int], current: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Usage and excess for `walk`, rounded in the schedule's favour so that an exact fit fits."""
    horizon, limits = choices.problem.horizon, choices.problem.limits
    usage, capacity = limits.stacked(horizon)
    usage, steps = usage.transpose(0, 2, 1), usage.shape[2]
    scale = np.empty(len(capacity))
    for same_unit in np.split(np.arange(scale.size), [int(bool(limits.spending))]):
        heaviest = usage[:, :, same_unit].max(axis=2, initial=0.0)
        scale[same_unit] = UNIT * np.count_nonzero(heaviest) / (heaviest.sum() or 1.0) or 1.0
    whole = np.floor(usage * scale).astype(np.int32)
    excess = np.full((horizon + 2 * steps, scale.size), -(2**30), dtype=np.int32)
    excess[steps:-steps] = -np.ceil(np.minimum(capacity.T * scale, 2**30))
    for j, start in {**choices.begun, **_schedule(projects, current)}.items():
        if start > -steps:
            excess[steps + start : 2 * steps + start] += whole[j]
    return np.ascontiguousarray(np.pad(whole[projects], ((0, 1), (0, 1), (0, 0)))), excess[steps:]


def _padded(rows: Sequence[list[int]], filler: int, least: int) -> np.ndarray:
    width = max([least, *map(len, rows)])
    padded = [row + [filler] * (width - len(row)) for row in rows]
    return np.array(padded, dtype=np.int64).reshape(len(rows), width)
