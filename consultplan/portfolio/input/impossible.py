"""Explains why a project can never be done: a missing prerequisite, or a chain too long."""

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Problem
from consultplan.wording import count, some


def why_impossible(problem: Problem, choices: Choices) -> dict[int, str]:
    """A sentence for each project that no schedule can hold."""
    possible = choices.first.keys() | choices.begun.keys()
    return {
        j: f"{project.name} can never be done: {obstacle(problem, choices, j)}"
        for j, project in enumerate(problem.projects)
        if j not in possible
    }


def obstacle(problem: Problem, choices: Choices, j: int) -> str:
    """Why no schedule can hold project `j`."""
    project, noun = problem.projects[j], problem.calendar.noun
    if project.out:
        return project.out
    if project.first >= problem.calendar.periods:
        return "it starts after the calendar ends"
    starts = {**choices.begun, **choices.first}
    for clause in problem.needs[j]:
        if starts.keys().isdisjoint(clause):
            needed = some(problem.projects[i].name for i in clause)
            return f"it needs {needed}, which cannot be done"
    chain = _critical_chain(problem, starts, j)
    busy = [
        problem.end(i, starts[i])
        for i in (*chain[-2:-1], *choices.begun.keys() & set(problem.clashes[j]))
    ]
    start = max([project.first, *busy])
    subject = (
        f"the chain {' → '.join(problem.projects[i].name for i in chain)}" if chain[1:] else "it"
    )
    if start + project.duration > (deadline := problem.deadlines[j]):
        end = f"{noun} {start + project.duration}"
        return f"{subject} cannot end before {end}, past the horizon of {count(deadline, noun)}"
    return f"it cannot start before {noun} {start + 1}, and must start by {noun} {project.last + 1}"


def _critical_chain(problem: Problem, starts: dict[int, int], j: int) -> list[int]:
    def end(i: int) -> int:
        return problem.end(i, starts[i])

    chain = [j]
    while problem.needs[chain[0]] and starts.get(chain[0], 0) >= 0:
        soonest = [min(starts.keys() & set(clause), key=end) for clause in problem.needs[chain[0]]]
        chain.insert(0, max(soonest, key=end))
    return chain
