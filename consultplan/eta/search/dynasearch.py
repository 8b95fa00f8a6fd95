"""Iterated dynasearch for one person's queue: the inner loops, which may run compiled.

Each step of a descent prices every swap and insertion, and makes the best set of them that do not
overlap, by dynamic programming. A few random swaps lead out of each local optimum.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from consultplan.solver.compiled import compiled, inlined

SWAP, TO_BACK, TO_FRONT = range(3)
REACH = 120
"""How far apart two jobs may be and still trade places. OR-Library's wt100 needs all of 100."""
BACK_TO_BEST = 0.1
"""The chance that a shake starts from the best order, not from the last."""


class QueueArrays(NamedTuple):
    """The jobs, and the person's `WorkClock`."""

    work: Any
    due: Any
    weight: Any
    rate: Any
    worked: Any


class Workspace(NamedTuple):
    """By place in the order; entry k is about the first k jobs, or the move that ends them."""

    end: Any
    cost: Any
    late_weight: Any
    saving: Any
    origin: Any
    kind: Any


@compiled
def shake_and_descend(
    queue: QueueArrays, space: Workspace, order: Any, best: Any, luck: Any, haste: float
) -> None:
    """One descent for each row of `luck`, whose numbers choose the swaps that come before it."""
    count, least = len(order), _measure(queue, space, best, haste)
    for n in range(len(luck)):
        if luck[n][0] < BACK_TO_BEST:
            for k in range(count):
                order[k] = best[k]
        for k in range(1, len(luck[n]) - 1, 2):
            i = int(luck[n][k] * count)
            low, high = max(i - REACH, 0), min(i + REACH, count)
            j = low + int(luck[n][k + 1] * (high - low))
            order[i], order[j] = order[j], order[i]
        cost = _measure(queue, space, order, haste)
        while _price_moves(queue, space, order, haste) > 1e-12 * (cost + 1):
            _make_moves(space, order)
            cost = _measure(queue, space, order, haste)
        if cost <= least:
            least = cost
            for k in range(count):
                best[k] = order[k]


@inlined
def _cost(queue: QueueArrays, job: int, worked: float, haste: float) -> Any:
    """What a job costs if it is done once the person has worked so many periods."""
    low, high = 0, len(queue.worked) - 1
    while low < high:
        middle = (low + high + 1) // 2
        if queue.worked[middle] < worked - 1e-9:
            low = middle
        else:
            high = middle - 1
    end = low + (worked - queue.worked[low]) / queue.rate[low]
    return queue.weight[job] * max(end - queue.due[job], 0.0) + haste * end


@inlined
def _measure(queue: QueueArrays, space: Workspace, order: Any, haste: float) -> Any:
    for k in range(len(order)):
        job = order[k]
        space.end[k + 1] = space.end[k] + queue.work[job]
        cost = _cost(queue, job, space.end[k + 1], haste)
        late = _cost(queue, job, space.end[k + 1], 0.0) > 0
        space.cost[k + 1] = space.cost[k] + cost
        space.late_weight[k + 1] = space.late_weight[k] + haste + queue.weight[job] * late
    return space.cost[len(order)]


@inlined
def _price_moves(queue: QueueArrays, space: Workspace, order: Any, haste: float) -> Any:
    """The most that moves can save, with the moves left in `space`."""
    end, cost, count = space.end, space.cost, len(order)
    for k in range(count + 1):
        space.saving[k], space.origin[k] = 0.0, -1
    for i in range(count):
        _offer(space, i, i, SWAP, 0.0)
        first, pulled = order[i], 0.0
        # Moving job i to the front of earlier places: all savings up to those are known by now.
        pushed = 0.0
        for h in range(i - 1, max(i - REACH, -1), -1):
            pushed += _cost(queue, order[h], end[h + 1] + queue.work[first], haste)
            moved = _cost(queue, first, end[h] + queue.work[first], haste)
            _offer(space, h, i, TO_FRONT, cost[i + 1] - cost[h] - pushed - moved)
        for j in range(i + 1, min(i + REACH, count)):
            last, before = order[j], cost[j + 1] - cost[i]
            moved = _cost(queue, first, end[j + 1], haste)
            pulled += _cost(queue, last, end[j + 1] - queue.work[first], haste)
            _offer(space, i, j, TO_BACK, before - pulled - moved)
            gain = before - moved - _cost(queue, last, end[i] + queue.work[last], haste)
            # Those between gain at most the shift, for each that is late.
            shift = queue.work[last] - queue.work[first]
            most = max(-shift, 0.0) * (space.late_weight[j] - space.late_weight[i + 1])
            if space.saving[i] + gain - cost[j] + cost[i + 1] + most > space.saving[j + 1]:
                for k in range(i + 1, j):
                    gain -= _cost(queue, order[k], end[k + 1] + shift, haste)
                _offer(space, i, j, SWAP, gain)
    return space.saving[count]


@inlined
def _offer(space: Workspace, i: int, j: int, kind: int, saving: float) -> None:
    """A move within places i to j, on top of the best moves before i."""
    if space.saving[i] + saving > space.saving[j + 1]:
        space.saving[j + 1] = space.saving[i] + saving
        space.origin[j + 1], space.kind[j + 1] = i, kind


@inlined
def _make_moves(space: Workspace, order: Any) -> None:
    j = len(order) - 1
    while j > 0 and space.origin[j + 1] >= 0:
        i, kind = space.origin[j + 1], space.kind[j + 1]
        if kind == SWAP:
            order[i], order[j] = order[j], order[i]
        else:
            for n in range(j - i):
                k = i + n if kind == TO_BACK else j - 1 - n
                order[k], order[k + 1] = order[k + 1], order[k]
        j = i - 1
