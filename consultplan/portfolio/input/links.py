"""Links between projects, and the naming of those that can never be met."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

from consultplan.errors import Fault, did_you_mean, quoted, raise_any
from consultplan.intake.names import name_key
from consultplan.intake.table import Table
from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Clause, Problem
from consultplan.wording import count, some

Prerequisites = tuple[tuple[Clause, ...], ...]
Clashes = tuple[tuple[int, ...], ...]


def read_links(table: Table, names: Sequence[str]) -> tuple[Prerequisites, Clashes]:
    """Each project's prerequisites and clashes. Unknown names and cycles raise `InputError`."""
    position = {name_key(name): j for j, name in enumerate(names)}
    needs: list[dict[Clause, int]] = [{} for _ in names]
    clashes: list[set[int]] = [set() for _ in names]
    faults = []
    for row, j in enumerate(table.index("project").tolist()):
        rule, listed = table["rule"][row], table["others"][row]
        found = [position.get(name_key(name)) for name in listed]
        if row_faults := list(_row_faults(table, row, names, listed, found)):
            faults += row_faults
            continue
        others = sorted({i for i in found if i is not None})
        if rule == "not_with":
            for i in others:
                clashes[j].add(i)
                clashes[i].add(j)
        else:
            for clause in [others] if rule == "requires_any" else [[i] for i in others]:
                needs[j].setdefault(tuple(clause), row)
    raise_any([*faults, *_cycles(table, names, needs)])
    return tuple(map(tuple, needs)), tuple(tuple(sorted(own)) for own in clashes)


def _row_faults(
    table: Table, row: int, names: Sequence[str], listed: Sequence[str], found: Sequence[int | None]
) -> Iterator[Fault]:
    if not listed:
        yield table.fault(row, "others", "names no project")
    for name, i in zip(listed, found, strict=True):
        if i is None:
            hint = did_you_mean(name, names) if "," not in name else "; separate names with `;`"
            yield table.fault(
                row, "others", f"names {quoted(name)}, which is not in `projects`{hint}"
            )
        elif i == table.index("project")[row]:
            yield table.fault(row, "others", f"links {quoted(name)} to itself, a cycle")


def _cycles(table: Table, names: Sequence[str], needs: list[dict[Clause, int]]) -> Iterator[Fault]:
    """Loops that no alternative leads out of. A loop with a way in is allowed."""
    stuck = set(range(len(names)))
    before = None
    while len(stuck) != before:
        before = len(stuck)
        for j in sorted(stuck):
            if not any(stuck.issuperset(clause) for clause in needs[j]):
                stuck.remove(j)
    blocked_by = {j: next(c for c in needs[j] if stuck.issuperset(c)) for j in sorted(stuck)}
    while True:
        try:
            TopologicalSorter(blocked_by).prepare()
            return
        except CycleError as error:
            loop = error.args[1][::-1]
            path = " needs ".join(names[j] for j in loop)
            row = needs[loop[0]][blocked_by[loop[0]]]
            yield table.fault(row, "others", f"is part of a cycle that can never start: {path}")
            blocked_by = {j: clause for j, clause in blocked_by.items() if j not in loop}


def why_impossible(problem: Problem, choices: Choices) -> dict[int, str]:
    """A sentence for each project that no schedule can hold."""
    possible = choices.first.keys() | choices.begun.keys()
    return {
        j: f"{project.name} can never be done: {_obstacle(problem, choices, j)}"
        for j, project in enumerate(problem.projects)
        if j not in possible
    }


def _obstacle(problem: Problem, choices: Choices, j: int) -> str:
    project, noun = problem.projects[j], problem.calendar.noun
    if project.lost:
        return "--lose took it out"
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
    if start + project.duration > problem.horizon:
        end = f"{noun} {start + project.duration}"
        return (
            f"{subject} cannot end before {end}, past the horizon of {count(problem.horizon, noun)}"
        )
    return f"it cannot start before {noun} {start + 1}, and must start by {noun} {project.last + 1}"


def _critical_chain(problem: Problem, starts: dict[int, int], j: int) -> list[int]:
    def end(i: int) -> int:
        return problem.end(i, starts[i])

    chain = [j]
    while problem.needs[chain[0]] and starts.get(chain[0], 0) >= 0:
        soonest = [min(starts.keys() & set(clause), key=end) for clause in problem.needs[chain[0]]]
        chain.insert(0, max(soonest, key=end))
    return chain
