"""Upper bounds on what a setback can cost, whatever the re-plans before it have done.

A re-plan may always drop everything downstream of the setback, so it loses no more than the
project's own money and the best value of those projects. That holds for every later plan of the
group, which is what lets the worst-case search skip stories and still be a proof.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from consultplan.portfolio.input.problem import Problem, reach
from consultplan.portfolio.worst_case.group import ReplanGroup
from consultplan.portfolio.worst_case.state import GroupState


class LossBound(NamedTuple):
    """The most that one project's delay, its failure, and its loss as a deal can cost."""

    delay: float
    fail: float
    lost: float


def loss_bounds(group: ReplanGroup, state: GroupState) -> dict[int, LossBound]:
    """One ceiling for each project that bad luck can still reach."""
    problem = group.problem
    choices = group.choices(state)
    ends = {j: problem.end(j, s, j in state.delayed) for j, s in choices.begun.items()}
    ends = {j: end for j, end in ends.items() if j not in state.failed}
    safe = {j for j, end in ends.items() if end < state.now}
    waiting_on = _waiting_on(problem, choices.first, safe)
    stake = _stakes(problem, choices.first)
    everything = sum(problem.swings[j] for j in choices.first)

    def downstream(projects: Iterable[int]) -> float:
        reached = reach(projects, waiting_on.__getitem__)
        group.scheduler.meter.spent += 3 + len(reached)
        # A re-plan pays any price to keep a mandatory project, so it may not simply be dropped.
        return everything if reached & problem.mandatory else sum(stake[j] for j in reached)

    found = {}
    for j, start in {
        **{j: choices.begun[j] for j in ends if j not in safe},
        **choices.first,
    }.items():
        project = problem.projects[j]
        revenue = project.revenue * problem.discount ** problem.end(j, start, j in state.delayed)
        if j in ends:
            late = problem.value(j, start) - problem.value(j, start, delayed=True)
        else:
            late = _cost_of_delay(problem, j, start)
        after = waiting_on[j]
        rivals = [k for k in problem.clashes[j] if k in stake]
        lost = downstream([j]) if j in problem.deals and j in stake else 0.0
        found[j] = LossBound(late + downstream(after + rivals), revenue + downstream(after), lost)
    return found


def _cost_of_delay(problem: Problem, j: int, first: int) -> float:
    """The most that a delay takes from a project's own value, at any start from `first` on."""
    project, discount = problem.projects[j], problem.discount
    in_time = problem.end(j, project.last, delayed=True) <= problem.deadlines[j]
    revenue = project.revenue * (1 - in_time * discount**project.overrun_duration)
    at_end = revenue + project.late_cost * project.overrun_duration
    return (project.overrun_cost + at_end * discount**project.duration) * discount**first


def _waiting_on(problem: Problem, waiting: Iterable[int], safe: set[int]) -> dict[int, list[int]]:
    found = defaultdict(list)
    for j in waiting:
        for clause in problem.needs[j]:
            if safe.isdisjoint(clause):
                for provider in clause:
                    found[provider].append(j)
    return found


def _stakes(problem: Problem, first: Mapping[int, int]) -> dict[int, float]:
    return {j: max(problem.best_from.item(j, t), 0.0) for j, t in first.items()}
