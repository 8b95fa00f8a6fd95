"""Moves on the starts themselves: schedules with less NPV that may take bad luck better."""

import math
from collections.abc import Iterator
from itertools import product

from consultplan.portfolio.input.problem import NEVER, LuckStory, Problem, Starts, reach
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PortfolioPlan


def shifts(plan: PortfolioPlan, story: LuckStory) -> Iterator[PlanRecipe]:
    """One project moved, alone or with all that follows it: a little, as far as it can go, or to
    just before or after some bad news."""
    problem, starts = plan.problem, plan.starts
    news = [problem.end(j, starts[j]) for j, _ in story if j in starts]
    for j, start in starts.items():
        project = problem.projects[j]
        marks = [project.first, project.last, project.last - project.overrun_duration, start]
        marks += [*news, *(time - project.duration for time in news)]
        times = {mark + step for mark in marks for step in (-1, 0, 1)} - {start}
        later = [k for k in reach([j], problem.dependants.__getitem__) if k in starts]
        for time in sorted(t for t in times if project.first <= t <= project.last):
            for moved in ([j], later)[: 1 + (len(later) > 1)]:
                trial = {**starts, **{k: starts[k] + time - start for k in moved}}
                if feasible(problem, trial, moved):
                    yield PlanRecipe.exactly(trial)


def tidied(problem: Problem, starts: Starts) -> Starts:
    """Each project at its best and earliest start that fits, with the others where they are.

    Where money does not fade, a search or a solver leaves projects at any start that ties.
    """
    for j in sorted(starts.keys() - problem.under_way.keys(), key=lambda j: (starts[j], j)):
        project, value = problem.projects[j], problem.money_steps[j]
        times = sorted(range(project.first, project.last + 1), key=lambda t: (-value[t], t))
        trials = ({**starts, j: time} for time in times[: times.index(starts[j])])
        starts = next((trial for trial in trials if feasible(problem, trial, [j])), starts)
    return starts


def count_schedules(problem: Problem) -> int:
    """How many ways there are to choose the starts, before any rule is applied."""
    return math.prod(len(_options(problem, j)) for j in range(len(problem.projects)))


def every_schedule(problem: Problem) -> Iterator[Starts]:
    """Every schedule that keeps the rules, by enumeration."""
    for picks in product(*(_options(problem, j) for j in range(len(problem.projects)))):
        starts = {j: start for j, start in enumerate(picks) if start < NEVER}
        if feasible(problem, starts, list(starts)):
            yield starts


def _options(problem: Problem, j: int) -> list[int]:
    project = problem.projects[j]
    return [*range(project.first, project.last + 1), *([] if project.mandatory else [NEVER])]


def feasible(problem: Problem, starts: Starts, moved: list[int]) -> bool:
    """Whether a schedule keeps every rule, given that only the moved projects could break one."""
    problem.limits.meter.spent += 5 + 3 * len(moved)
    touched = [*moved, *(k for j in moved for k in problem.dependants[j] if k in starts)]
    return all(_fits(problem, starts, j) for j in touched) and problem.limits.fit(starts)


def _fits(problem: Problem, starts: Starts, j: int) -> bool:
    project, start = problem.projects[j], starts[j]

    def ended(i: int) -> bool:
        return starts.get(i, NEVER) + problem.durations[i] <= start

    if not project.first <= start <= project.last:
        return False
    end = start + project.duration
    return start < 0 or (
        all(any(map(ended, clause)) for clause in problem.needs[j])
        and all(ended(i) or starts.get(i, NEVER) >= end for i in problem.clashes[j])
    )
