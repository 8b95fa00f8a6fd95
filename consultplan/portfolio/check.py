"""Recomputes feasibility and value from the plan alone, sharing nothing with the searches."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from consultplan.errors import BrokenPlan
from consultplan.portfolio.input.luck import SLACK, story_bits
from consultplan.portfolio.input.problem import LuckStory, Problem, Starts
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.state import GroupState


def checked_npv(problem: Problem, starts: Starts) -> float:
    """A schedule's NPV, recomputed. Raises `BrokenPlan` if it breaks a rule."""
    missing = [f"{problem.projects[j].name} is left out" for j in problem.mandatory - starts.keys()]
    _require_none([*missing, *_broken_rules(problem, starts, (), ())])
    return _worth(problem, starts, (), ())


def checked_value_after(plan: PortfolioPlan, story: LuckStory, budget: float = math.inf) -> float:
    """The NPV that a story ends in. Raises `BrokenPlan` if any response breaks a rule."""
    problem = plan.problem
    if story_bits(problem, story) > budget + 2 * SLACK:
        raise BrokenPlan("the worst case uses more bad luck than the budget")
    starts, delayed, failed = dict(plan.starts), set[int](), set[int]()
    for group, part in plan.split(story).items():
        states = [group.opening, *(state for _, state in group.replay(part))]
        _require_none(_rewritten_history(problem, states))
        lost = states[-1].lost & states[-1].starts.keys()
        _require_none([f"{problem.projects[j].name} is lost, and still done" for j in lost])
        starts = {j: s for j, s in starts.items() if j not in group.starts} | dict(
            states[-1].starts
        )
        delayed |= states[-1].delayed
        failed |= states[-1].failed
    added = [f"{problem.projects[j].name} was never selected" for j in starts.keys() - plan.starts]
    _require_none([*added, *_broken_rules(problem, starts, delayed, failed)])
    return _worth(problem, starts, delayed, failed)


def _worth(
    problem: Problem, starts: Starts, delayed: Collection[int], failed: Collection[int]
) -> float:
    return math.fsum(problem.value(j, s, j in delayed, j in failed) for j, s in starts.items())


def _broken_rules(
    problem: Problem, starts: Starts, delayed: Collection[int], failed: Collection[int]
) -> Iterator[str]:
    ends = {j: problem.end(j, start, j in delayed) for j, start in starts.items()}
    for j, start in starts.items():
        project = problem.projects[j]
        if not project.first <= start <= project.last:
            yield f"{project.name} starts outside its window"
        if start < 0:
            continue
        if start + project.duration > problem.deadlines[j]:
            yield f"{project.name} is planned to end past the horizon"
        for clause in problem.needs[j]:
            if not any(i in ends and i not in failed and ends[i] <= start for i in clause):
                yield f"{project.name} starts without a prerequisite"
        if any(i in ends and starts[i] < ends[j] and start < ends[i] for i in problem.clashes[j]):
            yield f"{project.name} runs beside a project that it must not"
    if breach := problem.limits.breach(starts):
        yield f"{breach.resource.name} is over its limit in period {breach.time + 1}"


def _rewritten_history(problem: Problem, states: Sequence[GroupState]) -> Iterator[str]:
    for before, after in pairwise(states):
        for j, start in before.starts.items() ^ after.starts.items():
            if start < after.now:
                yield f"a response changes the past of {problem.projects[j].name}"


def _require_none(faults: Iterator[str] | Sequence[str]) -> None:
    if found := list(faults):
        raise BrokenPlan(f"the portfolio failed its check: {'; '.join(found[:5])}")
