"""The neighbourhood of the robust search: add, swap or drop a project, or take a precaution."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, combinations

from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.problem import LuckStory, Problem, reach
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PortfolioPlan


def moves(recipe: PlanRecipe, plan: PortfolioPlan, story: LuckStory) -> Iterator[PlanRecipe]:
    """Every neighbour of a plan, the remedies for its worst story first."""
    problem, selected = plan.problem, frozenset(plan.starts)
    own = PlanRecipe(
        selected,
        recipe.forced & selected,
        recipe.padded & selected,
        frozenset((j, clause) for j, clause in recipe.waits if j in selected),
    )
    hit = [j for j, _ in story if j in selected]
    near = _downstream(problem, hit)
    near |= {i for j in near for clause in problem.needs[j] for i in clause}
    for j in sorted(range(len(problem.projects)), key=lambda j: (j not in hit, j not in near)):
        yield from _drops(own, problem, j) if j in selected else _additions(own, problem, j)
    for j, kind in story:
        if j in selected:
            yield from _precautions(own, plan, j, padding=kind.startswith("delay"))
    yield from (replace(own, padded=own.padded - {j}) for j in sorted(own.padded))
    yield from (replace(own, waits=own.waits - {wait}) for wait in sorted(own.waits))


def every_selection(problem: Problem) -> Iterator[PlanRecipe]:
    """Every set of projects that holds its own prerequisites, largest first."""
    optional = [j for j in range(len(problem.projects)) if j not in problem.mandatory]
    optional = [j for j in optional if not problem.projects[j].out]
    for count in range(len(optional), -1, -1):
        for chosen in combinations(optional, count):
            selected = problem.mandatory.union(chosen)
            if not any(selected.isdisjoint(clause) for j in chosen for clause in problem.needs[j]):
                yield PlanRecipe(selected, selected)


def ahead_of(j: int, clause: Clause, backup: int) -> set[tuple[int, Clause]]:
    """The paper's backup: `j` waits for it, and for one of the other alternatives as well."""
    return {(j, (backup,)), (j, tuple(i for i in clause if i != backup))}


def _additions(own: PlanRecipe, problem: Problem, j: int) -> Iterator[PlanRecipe]:
    """Add a project beside all the others, or let it take the place of one."""
    allowed = own.allowed | _upstream(problem, j) | _downstream(problem, [j])
    yield replace(own, allowed=allowed, forced=own.allowed | {j})
    if problem.dependants[j] or problem.clashes[j] or j in problem.limits.users:
        yield replace(own, allowed=allowed, forced=_backups(own, problem) | {j})


def _drops(own: PlanRecipe, problem: Problem, j: int) -> Iterator[PlanRecipe]:
    """Drop a project alone, and with whatever was there only to serve it."""
    if j not in problem.mandatory:
        rest = own.allowed - {j}
        waits = frozenset(wait for wait in own.waits if not rest.isdisjoint(wait[1]))
        yield PlanRecipe(rest, rest, own.padded, waits)
        yield PlanRecipe(rest, _backups(own, problem) - _upstream(problem, j), own.padded, waits)


def _precautions(
    own: PlanRecipe, plan: PortfolioPlan, hit: int, padding: bool
) -> Iterator[PlanRecipe]:
    """Leave room for a delay, have a backup ready in time, or spend only once the news is in."""
    problem = plan.problem
    keep = replace(own, forced=own.allowed)
    if padding:
        yield replace(keep, padded=own.padded | {hit})
    for j in sorted(_downstream(problem, [hit]) & own.allowed):
        for clause in problem.needs[j]:
            for other in clause:
                if other == hit:
                    continue
                if hit in clause:
                    allowed = own.allowed | _upstream(problem, other)
                    yield replace(
                        keep, allowed=allowed, waits=own.waits | ahead_of(j, clause, other)
                    )
                if other in own.allowed and plan.starts[other] < problem.end(hit, plan.starts[hit]):
                    yield replace(keep, waits=own.waits | {(other, (hit,))})


def _backups(own: PlanRecipe, problem: Problem) -> frozenset[int]:
    """The forced projects that the NPV schedule would not keep for their own sake."""
    return frozenset(j for j in own.forced if problem.margins[j] <= 0 and problem.dependants[j])


def _upstream(problem: Problem, j: int) -> set[int]:
    return reach([j], lambda k: chain(*problem.needs[k]))


def _downstream(problem: Problem, projects: Iterable[int]) -> set[int]:
    return reach(projects, problem.dependants.__getitem__)
