"""The annealer's inner loop: ruin and recreate, compiled.

A move takes a few projects off the schedule and puts each back on its cheapest path, found by
dynamic programme with a little noise. The Metropolis rule keeps the move or undoes it. A period
costs the highest of its cuts, whose totals follow the steps as they come and go. They are 32-bit
integers, which do not drift and which the processor compares many at a time.
"""

from typing import NamedTuple

import numpy as np

from consultplan.solver.compiled import compiled, inlined

# Three projects at once can trade places. A linked project brings partners, up to the most.
RUINED, MOST_RUINED = 3, 6
JITTER = 2.0  # The range of the noise on a step that may pause, over the temperature.
_FAR = 1 << 40


class Board(NamedTuple):
    """The steps and their slots. A step with delay d runs in period `undelayed + d`."""

    head: np.ndarray
    steps: np.ndarray
    may_pause: np.ndarray
    """These three by project, and the next four by step."""
    undelayed: np.ndarray
    least: np.ndarray
    most: np.ndarray
    slot: np.ndarray
    """Plus the delay, this is the step's slot."""
    slot_cost: np.ndarray


class LinkTable(NamedTuple):
    """The binding links. A project's start is its delay times `moves`, plus `at`."""

    moves: np.ndarray
    at: np.ndarray
    """Both as [project, start or finish]."""
    first_order: np.ndarray
    """By project, and one more: where the orders of its clauses begin."""
    orders: np.ndarray
    """Rows of the earlier project, the later one, and whether the row ends a clause."""


class Position(NamedTuple):
    """A schedule, and the cuts' totals under it."""

    delay: np.ndarray
    removed: np.ndarray
    """By project."""
    value: np.ndarray
    """By slot and cut."""
    totals: np.ndarray
    """By period and cut."""
    highest: np.ndarray
    cuts: np.ndarray
    """These two by period. Only so many cuts, from the first, need be looked at."""


@compiled
def anneal(
    board: Board,
    links: LinkTable,
    now: Position,
    picks: np.ndarray,
    spans: np.ndarray,
    heats: np.ndarray,
    luck: np.ndarray,
    best: np.ndarray,
    scratch: np.ndarray,
    reach: np.ndarray,
) -> float:
    """Try a move for each row of `picks`, at the temperature in `heats`.

    Leaves the cheapest schedule met in `best`, and returns its change in cost. A move keeps to
    the periods in its row of `spans`. `luck` is the generator's state. `scratch` has four rows.
    """
    # Typed, as numba would compile `_shift` again for each literal.
    ruined, old, off, on = scratch[0], scratch[1], np.int64(-1), np.int64(1)
    firsts, ends, cost, lowest = scratch[2], scratch[3], 0.0, 0.0
    for move in range(len(picks)):
        size, change, heat = _ruin(links, now, picks[move], ruined, luck), 0.0, heats[move]
        for place in range(size):
            first, end = _stretch(board, links, now, ruined[place], spans[move, 0], spans[move, 1])
            firsts[place], ends[place] = first, end
            for step in range(first, end):
                old[step] = now.delay[step]
            change += _shift(board, now, first, end, off)
        # Work put back can only add cost, so the Metropolis limit also prunes the paths.
        placed, limit = 0, -heat * np.log(_uniform(luck))
        while placed < size:
            project, first, end = ruined[placed], firsts[placed], ends[placed]
            if not _recreate(
                board, links, now, project, first, end, heat, limit - change, luck, reach
            ):
                break
            change += _shift(board, now, first, end, on)
            now.removed[project] = False
            placed += 1
        if placed == size and change < limit:
            cost += change
            if cost < lowest:
                lowest = cost
                for step in range(best.size):
                    best[step] = now.delay[step]
            continue
        for place in range(size):
            if place < placed:
                _shift(board, now, firsts[place], ends[place], off)
            for step in range(firsts[place], ends[place]):
                now.delay[step] = old[step]
            _shift(board, now, firsts[place], ends[place], on)
            now.removed[ruined[place]] = False
    return lowest


@inlined
def _uniform(luck: np.ndarray) -> float:
    """A number strictly between 0 and 1, by the Park–Miller generator, which compiles quickly."""
    luck[0] = luck[0] * 48271 % 2147483647
    return luck[0] / 2147483647


@inlined
def _ruin(
    links: LinkTable, now: Position, picks: np.ndarray, ruined: np.ndarray, luck: np.ndarray
) -> int:
    """Mark the picked projects, or one and its partners, as removed; list them in random order."""
    size, project = 0, picks[0]
    follows_links = links.first_order[project + 1] > links.first_order[project]
    follows_links = follows_links and _uniform(luck) < 0.7
    for turn in range(2 * MOST_RUINED if follows_links else 2 + int(_uniform(luck) * (RUINED - 1))):
        if not follows_links:
            project = picks[turn]
        elif turn:
            first, end = links.first_order[project], links.first_order[project + 1]
            project = links.orders[first + int(_uniform(luck) * (end - first)), turn % 2]
        if not now.removed[project] and size < MOST_RUINED:
            place = int(_uniform(luck) * (size + 1))
            ruined[size] = ruined[place]
            ruined[place], now.removed[project] = project, True
            size += 1
    return size


@inlined
def _stretch(
    board: Board, links: LinkTable, now: Position, project: int, since: int, until: int
) -> tuple[int, int]:
    """The range of steps to ruin: those in this span of periods, or all if they move as one."""
    first, end = board.head[project], board.head[project] + board.steps[project]
    if board.may_pause[project] and links.first_order[project + 1] == links.first_order[project]:
        while first < end and board.undelayed[first] + now.delay[first] < since:
            first += 1
        while first < end and board.undelayed[end - 1] + now.delay[end - 1] >= until:
            end -= 1
    return first, end


@inlined
def _shift(board: Board, now: Position, first: int, end: int, sign: np.int64) -> float:
    """Put steps on the schedule (1) or take them off (−1), and return the change in cost."""
    change = 0.0
    for step in range(first, end):
        when, slot = board.undelayed[step] + now.delay[step], board.slot[step] + now.delay[step]
        highest = np.int32(0)
        for cut in range(now.cuts[when]):
            total = np.int32(now.totals[when, cut] + sign * now.value[slot, cut])
            now.totals[when, cut], highest = total, max(highest, total)
        change += highest - now.highest[when] + sign * board.slot_cost[slot]
        now.highest[when] = highest
    return change


@inlined
def _room(
    board: Board, links: LinkTable, now: Position, project: int, luck: np.ndarray
) -> tuple[int, int]:
    """The first start and last finish that the placed projects leave a removed one.

    A clause waits for the last of its projects to be placed. With two ways round, one is drawn.
    """
    first, last, after, before, met = -_FAR, _FAR, _FAR, -_FAR, False
    for row in range(links.first_order[project], links.first_order[project + 1]):
        earlier, later = links.orders[row, 0], links.orders[row, 1]
        finish, start = links.at[earlier, 1], links.at[later, 0]
        if links.moves[earlier, 1]:
            finish += now.delay[board.head[earlier] + board.steps[earlier] - 1]
        if links.moves[later, 0]:
            start += now.delay[board.head[later]]
        if (earlier != project and now.removed[earlier]) or (
            later != project and now.removed[later]
        ):
            met = True
        elif later == project:
            after = min(after, finish + 1)
        elif earlier == project:
            before = max(before, start - 1)
        else:
            met = met or finish < start
        if links.orders[row, 2]:
            if not met and after < _FAR and (before == -_FAR or _uniform(luck) < 0.5):
                first = max(first, after)
            elif not met:
                last = min(last, before)
            after, before, met = _FAR, -_FAR, False
    return first, last


@inlined
def _recreate(
    board: Board,
    links: LinkTable,
    now: Position,
    project: int,
    head: int,
    end: int,
    heat: float,
    most: float,
    luck: np.ndarray,
    reach: np.ndarray,
) -> bool:
    """Give the steps from `head` to `end` their cheapest noisy path, if one adds under `most`."""
    first, last = _room(board, links, now, project, luck)
    count, pauses = end - head, board.may_pause[project]
    if not count:
        return first <= links.at[project, 0] and links.at[project, 1] <= last
    narrowest = now.delay[head - 1] if head > board.head[project] else 0
    is_tail = end == board.head[project] + board.steps[project]
    widest = board.most[end - 1] if is_tail else now.delay[end]
    for place in range(count):
        step, so_far = head + place, np.inf if place else 0.0
        for delay in range(narrowest, widest + 1):
            if place:
                so_far = min(so_far, reach[place - 1, delay]) if pauses else reach[place - 1, delay]
            fits = so_far < most + heat and board.least[step] <= delay <= board.most[step]
            if place == 0:
                fits = fits and first <= links.at[project, 0] + links.moves[project, 0] * delay
            if place == count - 1:
                fits = fits and links.at[project, 1] + links.moves[project, 1] * delay <= last
            extra = _extra(board, now, step, delay) if fits else np.inf
            reach[place, delay] = so_far + extra if extra < most else np.inf
            if extra < most and (place == 0 or (pauses and place == count - 1)):
                reach[place, delay] += heat * np.log(-np.log(_uniform(luck)))
            elif extra < most and pauses:
                reach[place, delay] += heat * JITTER * (_uniform(luck) - 0.5)
    return _trace_back(now, head, count, pauses, narrowest, widest, reach)


@inlined
def _trace_back(
    now: Position, head: int, count: int, pauses: bool, least: int, widest: int, reach: np.ndarray
) -> bool:
    """Set the steps' delays along the cheapest path in `reach`, and say whether there is one."""
    for place in range(count - 1, -1, -1):
        if pauses or place == count - 1:
            for delay in range(widest - 1, least - 1, -1):
                if reach[place, delay] <= reach[place, widest]:
                    widest = delay
        now.delay[head + place] = widest
    return reach[count - 1, now.delay[head + count - 1]] < np.inf


@inlined
def _extra(board: Board, now: Position, step: int, delay: int) -> float:
    """What a step would add to the cost at this delay."""
    when, slot = board.undelayed[step] + delay, board.slot[step] + delay
    highest = np.int32(0)
    for cut in range(now.cuts[when]):
        highest = max(highest, np.int32(now.totals[when, cut] + now.value[slot, cut]))
    return highest - now.highest[when] + board.slot_cost[slot]
