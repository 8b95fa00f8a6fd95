"""Right-shift repair after a setback: push back what is held up, and drop what cannot start.

The best re-plan is worth at least this much, which spares the search most of its re-plans.
"""

import math
from heapq import heapify, heappop, heappush

from consultplan.portfolio.input.problem import NEVER, Problem
from consultplan.portfolio.worst_case.state import GroupState


def keeps_links(problem: Problem, state: GroupState, hit: int) -> bool:
    """Whether the plan still works as it stands, now that `hit` is late or has failed."""
    return all(
        _earliest(problem, state, {}, j) == start for start, j in _followers(problem, state, hit)
    )


def repaired_value(problem: Problem, state: GroupState, hit: int) -> float:
    """A floor on the value after the best re-plan."""
    moves = _right_shift(problem, state, hit, may_shift=True)
    if problem.limits.users and not problem.limits.fit(
        {j: start for j, start in {**state.starts, **moves}.items() if start < NEVER}
    ):
        moves = _right_shift(problem, state, hit, may_shift=False)
    value = state.value
    for j, start in moves.items():
        if start == NEVER and j in problem.mandatory:
            return -math.inf  # A re-plan would pay any price to keep it.
        kept = problem.discount**start if start < NEVER else 0.0
        value += problem.margins[j] * (kept - problem.discount ** state.starts[j])
    return value


def _right_shift(problem: Problem, state: GroupState, hit: int, may_shift: bool) -> dict[int, int]:
    """New starts for the projects that are held up, settled in their planned order."""
    moves: dict[int, int] = {}
    queue = _followers(problem, state, hit)
    heapify(queue)
    while queue:
        planned, j = heappop(queue)
        if j not in moves and (start := _earliest(problem, state, moves, j)) > planned:
            moves[j] = start if may_shift and start <= problem.projects[j].last else NEVER
            for follower in _followers(problem, state, j):
                heappush(queue, follower)
    return moves


def _followers(problem: Problem, state: GroupState, j: int) -> list[tuple[int, int]]:
    starts = state.starts
    after = max(starts[j] + 1, state.now)
    linked = problem.dependants[j] + problem.clashes[j]
    return [(starts[k], k) for k in linked if starts.get(k, -1) >= after]


def _earliest(problem: Problem, state: GroupState, moves: dict[int, int], j: int) -> int:
    """The first start, from the planned one on, that the projects planned before it allow."""
    starts = state.starts
    start = planned = starts[j]
    for clause in problem.needs[j]:
        ready = NEVER
        for i in clause:
            if starts.get(i, NEVER) < planned and i not in state.failed:
                ready = min(ready, problem.end(i, moves.get(i, starts[i]), i in state.delayed))
        start = max(start, ready)
    for i in problem.clashes[j]:
        if starts.get(i, NEVER) < planned and moves.get(i) != NEVER:
            start = max(start, problem.end(i, moves.get(i, starts[i]), i in state.delayed))
    return start
