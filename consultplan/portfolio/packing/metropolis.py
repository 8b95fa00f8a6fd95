"""The compiled inner loop of the annealing: the Metropolis rule, with strategic oscillation.

A move shifts, adds or drops one project, and may shift or drop another that is in its way. Limits
and links may be broken, at a price that rises while the schedule breaks any and falls while it
does not. So the walk keeps crossing the edge of what fits, which is where the best schedules lie.
"""

from typing import NamedTuple

import numpy as np

from consultplan.portfolio.input.problem import NEVER
from consultplan.solver.compiled import compiled

UNIT = 2**16
"""A typical project's use of a limit in one period. Whole numbers let the loops use SIMD."""
CLASH = -1
"""In place of a rule's `ready` time: the project may not run beside the other one named."""
MOVES_BETWEEN_PRICES = 1000
RISE, FALL = 1.02, 0.9
"""Of the price. They keep about one schedule in six within every rule."""


class Packing(NamedTuple):
    """A scheduling question as arrays. The last project is a blank, for moves of a single one."""

    score: np.ndarray
    """[project, start], against 0 for leaving it out."""
    terms: np.ndarray
    """[project]: its first start, last start, duration, reach in periods, and 1 if required."""
    rules: np.ndarray
    """[rule]: the project, its `ready` time or `CLASH`, then the others, padded with the blank."""
    touching: np.ndarray
    """[project]: the rules that name it, padded with -1."""


@compiled
def walk(
    packing: Packing,
    usage: np.ndarray,
    excess: np.ndarray,
    start: np.ndarray,
    best: np.ndarray,
    heat: float,
    price: float,
    moves: int,
    seed: int,
) -> float:
    """Move on from `start`, and put the best schedule that breaks nothing in `best`.

    `usage` is [project, step, resource] with a blank last step, and `excess` [time, resource] is
    use less limit. Both `start` and `excess` are kept up to date. Returns the price reached.
    """
    score, terms, rules, touching = packing
    np.random.seed(seed)
    short, trial = np.zeros(len(excess), np.int64), np.zeros(len(excess), np.int64)
    broken, value, top = _survey(rules, terms, excess, start, short), 0.0, -np.inf
    for move in range(moves):
        if move % MOVES_BETWEEN_PRICES == 0:
            price = min(max(price * (RISE if broken else FALL), 1e-3 / UNIT), 1e3 / UNIT)
        a, to_a, b, to_b = _propose(terms, start)
        from_a, from_b = start[a], start[b]
        gain, low, high = 0.0, len(excess), 0
        for j, at, sign in ((a, from_a, -1), (a, to_a, 1), (b, from_b, -1), (b, to_b, 1)):
            if at < NEVER:
                gain += sign * score[j, at]
                low, high = min(low, at), max(high, at + terms[j, 3])
        change = _relink(rules, touching, terms, start, a, to_a) if len(rules) else 0
        change += _relink(rules, touching, terms, start, b, to_b) if len(rules) else 0
        # The luck is drawn first, so that most bad moves are given up after a period or two.
        allowed = (gain - heat * np.log(1 - np.random.random())) / price
        for time in range(low, high):
            change -= short[time]
        for time in range(low, high):
            if change > allowed:
                break
            trial[time] = _overload(usage, excess, time, a, from_a, to_a, b, from_b, to_b)
            change += trial[time]
        if change > allowed:
            start[a], start[b] = from_a, from_b
            continue
        start[a], start[b], value, broken = to_a, to_b, value + gain, broken + change
        _shift(usage, excess, terms[a, 3], a, from_a, to_a)
        _shift(usage, excess, terms[b, 3], b, from_b, to_b)
        for time in range(low, high):
            short[time] = trial[time]
        if not broken and value > top:
            top = value
            for j in range(len(start)):
                best[j] = start[j]
    return price


@compiled
def _survey(
    rules: np.ndarray, terms: np.ndarray, excess: np.ndarray, start: np.ndarray, short: np.ndarray
) -> int:
    """Put each period's overload in `short`, and return how far all the rules are broken."""
    broken = 0
    for time in range(len(excess)):
        for r in range(excess.shape[1]):
            short[time] = max(short[time], excess[time, r])
        broken += short[time]
    for rule in range(len(rules)):
        broken += _violation(rules, terms, start, rule)
    return broken


@compiled
def _propose(terms: np.ndarray, start: np.ndarray) -> tuple[int, int, int, int]:
    """A project and its new start, then one in its way (or the blank) and that one's."""
    count, random = len(start) - 1, np.random.random
    a, kind = int(random() * count), random()
    to_a = terms[a, 0] + int(random() * (terms[a, 1] - terms[a, 0] + 1))
    if start[a] < NEVER and kind < 0.4:
        to_a = min(max(start[a] + (1 if kind < 0.2 else -1), terms[a, 0]), terms[a, 1])
    elif start[a] < NEVER and kind < 0.5 and not terms[a, 4]:
        return a, NEVER, count, NEVER
    for _ in range(12 if random() < 0.5 else 0):
        b = int(random() * count)
        if b != a and start[b] - terms[a, 3] < to_a < start[b] + terms[b, 3]:
            if start[a] == NEVER and not terms[b, 4] and random() < 0.85:
                return a, to_a, b, NEVER
            return a, to_a, b, terms[b, 0] + int(random() * (terms[b, 1] - terms[b, 0] + 1))
    return a, to_a, count, NEVER


@compiled
def _overload(
    usage: np.ndarray,
    excess: np.ndarray,
    time: int,
    a: int,
    from_a: int,
    to_a: int,
    b: int,
    from_b: int,
    to_b: int,
) -> int:
    """By how much the worst limit would be passed at `time`, after the move."""
    blank, worst = usage.shape[1] - 1, np.int32(0)
    old_a = time - from_a if 0 <= time - from_a < blank else blank
    new_a = time - to_a if 0 <= time - to_a < blank else blank
    old_b = time - from_b if 0 <= time - from_b < blank else blank
    new_b = time - to_b if 0 <= time - to_b < blank else blank
    for r in range(excess.shape[1]):
        change = usage[a, new_a, r] - usage[a, old_a, r] + usage[b, new_b, r] - usage[b, old_b, r]
        worst = max(worst, np.int32(excess[time, r] + change))
    return int(worst)


@compiled
def _shift(usage: np.ndarray, excess: np.ndarray, steps: int, j: int, old: int, new: int) -> None:
    for at, sign in ((old, -1), (new, 1)):
        for step in range(steps if at < NEVER else 0):
            for r in range(excess.shape[1]):
                excess[at + step, r] += sign * usage[j, step, r]


@compiled
def _relink(
    rules: np.ndarray, touching: np.ndarray, terms: np.ndarray, start: np.ndarray, j: int, to: int
) -> int:
    """Give `j` its new start, and return how much more the links are broken."""
    change = 0
    for sign in (-1, 1):
        for place in range(touching.shape[1]):
            if touching[j, place] >= 0:
                change += sign * _violation(rules, terms, start, touching[j, place])
        start[j] = to
    return change


@compiled
def _violation(rules: np.ndarray, terms: np.ndarray, start: np.ndarray, rule: int) -> int:
    """The periods by which a link is broken, each priced as a typical project's load."""
    j, ready, other = rules[rule, 0], rules[rule, 1], rules[rule, 2]
    if start[j] == NEVER:
        return 0
    if ready == CLASH:
        end = min(start[j] + terms[j, 2], start[other] + terms[other, 2])
        return int(UNIT * max(end - max(start[j], start[other]), 0))
    for place in range(2, rules.shape[1]):
        ready = min(ready, start[rules[rule, place]] + terms[rules[rule, place], 2])
    return int(UNIT * min(max(ready - start[j], 0), 2 * terms[j, 2] + 4))
