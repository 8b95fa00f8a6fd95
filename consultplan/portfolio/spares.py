"""Which projects of a schedule are only there in case: its backups."""

from collections.abc import Collection

from consultplan.portfolio.problem import Problem, Starts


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
