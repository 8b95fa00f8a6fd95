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
    """The most that one project's delay, and its failure, can cost."""

    delay: float
    fail: float


def loss_bounds(group: ReplanGroup, state: GroupState) -> dict[int, LossBound]:
    """One ceiling for each project that bad luck can still reach."""
    problem = group.problem
    choices = group.choices(state)
    ends = {j: problem.end(j, s, j in state.delayed) for j, s in choices.begun.items()}
    ends = {j: end for j, end in ends.items() if j not in state.failed}
    safe = {j for j, end in ends.items() if end < state.now}
    waiting_on = _waiting_on(problem, choices.first, safe)
    stake = _stakes(problem, choices.first)
    everything = sum(abs(problem.margins[j]) for j in choices.first)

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
        else:  # A later plan may leave it no room to overrun.
            late = revenue + project.overrun_cost * problem.discount**start
        after = waiting_on[j]
        rivals = [k for k in problem.clashes[j] if k in stake]
        found[j] = LossBound(late + downstream(after + rivals), revenue + downstream(after))
    return found


def _waiting_on(problem: Problem, waiting: Iterable[int], safe: set[int]) -> dict[int, list[int]]:
    found = defaultdict(list)
    for j in waiting:
        for clause in problem.needs[j]:
            if safe.isdisjoint(clause):
                for provider in clause:
                    found[provider].append(j)
    return found


def _stakes(problem: Problem, first: Mapping[int, int]) -> dict[int, float]:
    return {j: max(problem.margins[j], 0.0) * problem.discount**t for j, t in first.items()}
