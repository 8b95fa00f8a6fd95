"""Right-shift repair after a setback: push back what is held up, and drop what cannot start.

The best re-plan is worth at least this much, which spares the search most of its re-plans.
"""

import math
from heapq import heapify, heappop, heappush

from consultplan.portfolio.input.problem import NEVER, Problem, Starts
from consultplan.portfolio.worst_case.state import GroupState, Setback


def keeps_links(problem: Problem, state: GroupState, hit: int) -> bool:
    """Whether the plan still works as it stands, now that `hit` is late, has failed or is lost."""
    return all(
        _earliest(problem, state, {}, j) == start for start, j in _followers(problem, state, hit)
    )


def repaired_value(problem: Problem, state: GroupState, setback: Setback) -> float:
    """A floor on the value after the best re-plan."""
    # A re-plan would pay any price to keep a mandatory project, or to bring one back.
    if setback.lost and setback.project in problem.mandatory:
        return -math.inf
    value = state.value
    for j, start in _repairs(problem, state, setback.project).items():
        if start == NEVER and j in problem.mandatory:
            return -math.inf
        kept = problem.values.item(j, start) if start < NEVER else 0.0
        value += kept - problem.values.item(j, state.starts[j])
    return value


def repaired_starts(problem: Problem, state: GroupState, setback: Setback) -> Starts:
    """The repaired schedule, which keeps every rule."""
    return _moved(state, _repairs(problem, state, setback.project))


def _repairs(problem: Problem, state: GroupState, hit: int) -> dict[int, int]:
    moves = _right_shift(problem, state, hit, may_shift=True)
    if moves and not problem.limits.fit(_moved(state, moves)):
        return _right_shift(problem, state, hit, may_shift=False)
    return moves


def _moved(state: GroupState, moves: dict[int, int]) -> Starts:
    return {j: start for j, start in {**state.starts, **moves}.items() if start < NEVER}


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
    after = max(starts.get(j, -1) + 1, state.now)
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
