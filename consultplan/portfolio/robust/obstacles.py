"""Why the mandatory projects cannot all be done, in words."""

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.wording import amount, some


def plain_obstacles(problem: Problem, impossible: dict[int, str]) -> tuple[str, ...]:
    """Those that need no search: a project that can never be done, or fixed ones that collide."""
    reasons = [f"{impossible[j]}." for j in sorted(problem.mandatory & impossible.keys())]
    fixed = {
        j: p.first for j, p in enumerate(problem.projects) if p.mandatory and p.first == p.last
    }
    if not reasons and (overload := _overload(problem, fixed)):
        reasons.append(f"The projects that cannot move are too much: {overload}.")
    return tuple(reasons)


def crowded_out(problem: Problem, choices: Choices, starts: Starts) -> str:
    """Name the fewest mandatory projects to give up, and what the first of them runs into."""
    missing = sorted(problem.mandatory - starts.keys())
    j = missing[0]
    kept = {i: start for i, start in starts.items() if i in problem.mandatory}
    rivals = some(problem.projects[i].name for i in problem.clashes[j] if i in starts)
    alone = {j: choices.first[j]}
    cause = _overload(problem, alone) or _overload(problem, kept | alone)
    cause = cause or (
        f"it may not run beside {rivals}" if rivals else "its prerequisites find no room"
    )
    names = some(problem.projects[i].name for i in missing)
    return (
        f"The rest fit without {names}. With {problem.projects[j].name} at its earliest, {cause}."
    )


def _overload(problem: Problem, starts: Starts) -> str:
    if (breach := problem.limits.breach(starts)) is None:
        return ""
    resource, time = breach
    users = some(problem.projects[j].name for j, s in starts.items() if resource.used(j, s, time))
    return (
        f"{resource.name} for {users} would be {amount(resource.total(starts, time))} in "
        f"{problem.calendar.phrase(time)}, against a limit of {amount(resource.capacity[time])}"
    )
