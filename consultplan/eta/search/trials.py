"""The annealing's inner loop: change a plan at random, time it afresh, and keep it or not.

A plan is an order of the tasks, with a person and a start for each. A move edits people and
starts; the tasks are then sorted by start, and each is placed as early as it can be. All of it is
in one file because numba caches by the file. The same code runs uncompiled on lists, with the
same results, so it only indexes and draws no random numbers of its own.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from consultplan.eta.search.flat_shop import ShopArrays
from consultplan.solver.compiled import compiled, inlined

JUMP, REASSIGN, TRADE, SHIFT = range(4)
NUDGE, ROUNDING = 1e-6, 1e-9
"""Periods: just enough to sort a task before or after another, and what sums may be out by."""


class TimedPlan(NamedTuple):
    """A plan, with tasks numbered as in `FlatShop`."""

    order: Any
    who: Any
    start: Any
    score: Any  # its cost, the sum of its jobs' finishes, and the people who idle today


class Tally(NamedTuple):
    """Room to time a draft in."""

    free: Any  # by worker
    ready: Any  # by job, as are the next two
    working: Any
    stage: Any  # 0 before its first task is placed, 2 after its last, and 1 between


@compiled
def try_moves(
    shop: ShopArrays,
    drafts: tuple[TimedPlan, TimedPlan, TimedPlan],
    tally: Tally,
    luck: Any,
    worth: Any,
) -> None:
    """One trial for each row of `luck`, which moves the current draft and the best one on.

    A row holds the kind of move, three uniform numbers, a distance in periods, and the rise in
    cost that is tolerated. `worth` is that of finishing a job one period sooner, and that of
    somebody not idling today.
    """
    _try_moves(shop, drafts, tally, luck, worth)


@inlined
def _try_moves(
    shop: ShopArrays,
    drafts: tuple[TimedPlan, TimedPlan, TimedPlan],
    tally: Tally,
    luck: Any,
    worth: Any,
) -> None:
    (current, trial, best), (haste, fine) = drafts, worth
    for n in range(len(luck)):
        _copy(current, trial)
        _change(shop, trial.who, trial.start, luck[n])
        _sort(trial.order, trial.start)
        if not _time(shop, trial, tally):
            continue
        cost, finishes = trial.score[0], trial.score[1]
        tie = abs(cost - best.score[0]) <= ROUNDING * max(1.0, abs(cost))
        record = finishes < best.score[1] * (1 - ROUNDING) if tie else cost < best.score[0]
        loss = cost - current.score[0] + haste * (finishes - current.score[1])
        if not record and loss - fine * current.score[2] > luck[n][5]:
            continue
        idle = trial.score[2] = _idle(shop, trial, tally)
        record = record and not idle
        if record or loss + fine * (idle - current.score[2]) <= luck[n][5]:
            _sort(trial.order, trial.start)
            _copy(trial, current)
            if record:
                _copy(trial, best)


@inlined
def _copy(source: TimedPlan, target: TimedPlan) -> None:
    _fill(target.order, source.order)
    _fill(target.who, source.who)
    _fill(target.start, source.start)
    _fill(target.score, source.score)


@inlined
def _fill(target: Any, source: Any) -> None:
    for n in range(len(source)):
        target[n] = source[n]


@inlined
def _sort(order: Any, start: Any) -> None:
    """Insertion sort, as a move leaves few tasks out of place."""
    latest = start[order[0]]
    for n in range(1, len(order)):
        task, place = order[n], n
        if start[task] >= latest:
            latest = start[task]
            continue
        while place > 0 and start[order[place - 1]] > start[task]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = task


@inlined
def _change(shop: ShopArrays, who: Any, start: Any, luck: Any) -> None:
    """Jump past a neighbour, go to somebody else, trade with a task, or shift a project's rest."""
    kind, task, distance = luck[0], int(luck[1] * len(who)), luck[4]
    if kind == SHIFT:
        for later in range(task, shop.last[task] + 1):
            start[later] += 2 * distance
        _move(shop, who, start, task, start[task])
        return
    if kind == JUMP:
        other = _nearest(shop, who, start, task, who[task], distance)
        if other >= 0:
            side = NUDGE if start[other] > start[task] else -NUDGE
            _move(shop, who, start, task, start[other] + side)
        return
    stint = _stint_start(shop, who, task)
    mine, theirs = who[stint], _any_able(shop, stint, luck[2])
    other = _nearest(shop, who, start, stint, theirs, distance) if kind == TRADE else -1
    _give(shop, who, stint, theirs)
    if other < 0:
        _move(shop, who, start, stint, start[stint] + distance / 2)
        return
    other = _stint_start(shop, who, other)
    my_time, their_time = start[stint], start[other]
    _give(shop, who, other, mine if shop.periods[other][mine] else _any_able(shop, other, luck[3]))
    _move(shop, who, start, stint, their_time)
    _move(shop, who, start, other, my_time)


@inlined
def _any_able(shop: ShopArrays, task: int, luck: float) -> Any:
    first = shop.able_at[task]
    return shop.able[first + int(luck * (shop.able_at[task + 1] - first))]


@inlined
def _nearest(shop: ShopArrays, who: Any, start: Any, task: int, w: int, distance: float) -> int:
    """The worker's other task that starts nearest to that far from this one; -1 without any."""
    found, least, target = -1, math.inf, start[task] + distance
    for n in range(shop.could_at[w], shop.could_at[w + 1]):
        other = shop.could[n]
        if who[other] == w and other != task and abs(start[other] - target) < least:
            found, least = other, abs(start[other] - target)
    return found


@inlined
def _stint_start(shop: ShopArrays, who: Any, task: int) -> int:
    """The task at which the person who has this one took the project over."""
    while task > shop.first[task] and who[task - 1] == who[task] and shop.keeps[who[task]]:
        task -= 1
    return task


@inlined
def _give(shop: ShopArrays, who: Any, task: int, w: int) -> None:
    """Whoever has a project keeps it while they can, so later tasks may change hands too."""
    who[task] = w
    for later in range(task + 1, shop.last[task] + 1):
        if shop.periods[later][who[later - 1]] and shop.keeps[who[later - 1]]:
            who[later] = who[later - 1]


@inlined
def _move(shop: ShopArrays, who: Any, start: Any, task: int, time: float) -> None:
    """Set a task's start, and push its project's other tasks aside to keep their order."""
    start[task] = time
    for t in range(task + 1, shop.last[task] + 1):
        start[t] = max(start[t], start[t - 1] + shop.periods[t - 1][who[t - 1]])
    for t in range(task - 1, shop.first[task] - 1, -1):
        start[t] = min(start[t], start[t + 1] - shop.periods[t][who[t]])


@inlined
def _time(shop: ShopArrays, draft: TimedPlan, tally: Tally) -> bool:
    """`Shop.score` on arrays. False if the order breaks a link, or somebody works after leaving."""
    order, who, _, score = draft
    free, ready, working, stage = tally
    for w in range(len(free)):
        free[w] = 0.0
    for j in range(len(ready)):
        ready[j], working[j], stage[j] = shop.release[j], 0.0, 0
    if not (_place_timed(shop, draft, tally) if shop.timed else _place(shop, draft, tally)):
        return False
    for w in range(len(free)):
        if free[w] > shop.leaves[w] + ROUNDING:
            return False
    for task in range(len(order) if shop.by_profit else 0):
        working[shop.job[task]] += shop.periods[task][who[task]]
    cost = finishes = 0.0
    for j in range(len(ready)):
        late = shop.late_cost[j] * max(ready[j] - shop.due[j], 0.0)
        cost += (late - shop.revenue[j]) / working[j] if shop.by_profit else late
        finishes += ready[j]
    score[0], score[1] = cost, finishes
    return True


@inlined
def _place(shop: ShopArrays, draft: TimedPlan, tally: Tally) -> bool:
    """Place the tasks in order, where nobody is ever away and no project waits for another."""
    order, who, start, _ = draft
    free, ready, job, periods, hold = tally.free, tally.ready, shop.job, shop.periods, shop.hold
    for n in range(len(order)):
        task = order[n]
        w, j = who[task], job[task]
        time = free[w] if free[w] > ready[j] else ready[j]
        end = time + periods[task][w]
        start[task], free[w], ready[j] = time, end, end + hold[task]
    return True


@inlined
def _place_timed(shop: ShopArrays, draft: TimedPlan, tally: Tally) -> bool:
    """The same with links, and with `WorkClock.finish` for those who have a clock."""
    order, who, start, _ = draft
    free, ready, _, stage = tally
    for n in range(len(order)):
        task = order[n]
        w, j = who[task], shop.job[task]
        time = max(free[w], ready[j])
        if stage[j] == 0:
            for c in range(shop.needs_at[j], shop.needs_at[j + 1]):
                soonest = math.inf
                for k in range(shop.clause_at[c], shop.clause_at[c + 1]):
                    if stage[shop.clause[k]] == 2:
                        soonest = min(soonest, ready[shop.clause[k]])
                time = max(time, soonest)
            for k in range(shop.clash_at[j], shop.clash_at[j + 1]):
                if stage[shop.clash[k]]:
                    time = max(
                        time, ready[shop.clash[k]] if stage[shop.clash[k]] == 2 else math.inf
                    )
            if time == math.inf:
                return False
        end, clock = time + shop.periods[task][w], shop.clock[j][w]
        if clock >= 0:
            zero, last = shop.clock_at[clock], shop.clock_at[clock + 1] - 1
            at = min(zero + int(time), last)
            target = shop.worked[at] + (time - (at - zero)) * shop.rate[at] + shop.periods[task][w]
            while at < last and (shop.worked[at + 1] < target - ROUNDING or not shop.rate[at]):
                at += 1
            end = at - zero + (target - shop.worked[at]) / shop.rate[at]
        start[task], free[w], ready[j] = time, end, end + shop.hold[task]
        stage[j] = 2 if task == shop.last[task] else 1
    return True


@inlined
def _idle(shop: ShopArrays, draft: TimedPlan, tally: Tally) -> float:
    """How many people idle today beside work that they may take. -1 marks the busy and begun."""
    free, ready, idle = tally.free, tally.ready, 0.0
    for task in range(len(draft.start)):
        if draft.start[task] == 0:
            j, w = shop.job[task], draft.who[task]
            if shop.clock[j][w] < 0 or shop.rate[shop.clock_at[shop.clock[j][w]]]:
                free[w] = ready[j] = -1.0
                for k in range(shop.clash_at[j], shop.clash_at[j + 1]):
                    ready[shop.clash[k]] = -1.0
    for w in range(len(free)):
        for n in range(shop.today_at[w], shop.today_at[w + 1] if free[w] >= 0 else 0):
            if ready[shop.today[n]] >= 0:
                idle += 1
                break
    return idle
