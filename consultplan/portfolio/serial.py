"""A schedule that keeps every rule, found at once: the solver's start, and the last resort."""

from collections.abc import Collection

from consultplan.portfolio.choices import Choices, Need
from consultplan.portfolio.problem import NEVER, Problem, Starts


def serial_schedule(choices: Choices, hint: Starts) -> Starts:
    """Place projects one by one, each at its first free start from the hinted one on."""
    needs: dict[int, list[Need]] = {j: [] for j in choices.first}
    for need in choices.needs:
        needs[need.project].append(need)
    hinted = sorted((j for j in hint if j in needs), key=lambda j: (hint[j], j))
    urgent = {j for j in hinted if j in choices.wanted}
    for j in reversed(hinted):
        if j in urgent:
            urgent.update(i for need in needs[j] for i in need.providers)
    starts = dict(choices.begun)
    for j in sorted(
        hinted, key=lambda j: (j not in urgent, j in urgent and choices.last(j) > hint[j])
    ):
        ready = max([choices.first[j], *(_ready(choices, starts, need) for need in needs[j])])
        times = range(ready, choices.last(j) + 1)
        for time in sorted(times, key=lambda t: (t < hint[j], abs(t - hint[j]))):
            if _apart(choices, starts, j, time) and choices.problem.limits.fit({**starts, j: time}):
                starts[j] = time
                break
    spare = spare_projects(choices.problem, starts, {*choices.begun, *choices.wanted})
    return min({j: starts[j] for j in starts if j not in spare}, choices.begun, key=choices.rank)


def _ready(choices: Choices, starts: Starts, need: Need) -> int:
    return min([need.ready, *(starts.get(i, NEVER) + choices.durations[i] for i in need.providers)])


def _apart(choices: Choices, starts: Starts, j: int, time: int) -> bool:
    return not any(
        time - choices.durations[i] < starts.get(i, NEVER) < time + choices.durations[j]
        for i in choices.problem.clashes[j]
    )


def spare_projects(problem: Problem, starts: Starts, fixed: Collection[int]) -> frozenset[int]:
    """The loss-makers outside `fixed` that the rest of the schedule can do without."""
    kept = dict(starts)
    for j in sorted(kept, key=lambda j: (-kept[j], problem.margins[j], j)):
        if problem.margins[j] <= 0 and j not in fixed and not _relied_on(problem, kept, j):
            del kept[j]
    return frozenset(starts.keys() - kept.keys())


def _relied_on(problem: Problem, starts: Starts, j: int) -> bool:
    return any(
        not any(i != j and i in starts and problem.end(i, starts[i]) <= starts[k] for i in clause)
        for k in problem.dependants[j]
        if starts.get(k, -1) >= 0
        for clause in problem.needs[k]
    )
