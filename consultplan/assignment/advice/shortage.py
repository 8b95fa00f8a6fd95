"""Why demand cannot be covered: which skills compete for which people, or which rule forbids it.

A shortage of capacity is a violation of Hall's condition: a set of skills that need more than all
their people have. It is found by following alternating paths from a short skill in the LP.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.pooled import PeriodCover
from consultplan.firm.plans.allocations import named

CAPACITY = "capacity"


@dataclass(frozen=True)
class Shortage:
    """Skills that are `short` of the standard hours `needed` in a period, and their people."""

    period: int
    cause: str
    skills: tuple[str, ...]
    people: tuple[str, ...]
    needed: float
    short: float


def capacity_shortages(problem: Problem, covers: Mapping[int, PeriodCover]) -> Iterator[Shortage]:
    """Each is a proof that can be checked by hand: these people, fully used, are not enough."""
    for period, cover in covers.items():
        for skills in _competing(problem, period, cover):
            needed = problem.need[skills, period].sum()
            yield _shortage(problem, period, CAPACITY, skills, needed, cover.short[skills].sum())


def rule_shortages(
    problem: Problem, short: Floats, unavoidable: Floats, cause: str
) -> Iterator[Shortage]:
    """What is `short`, as [skill, period], beyond what is `unavoidable` in each period."""
    extra = short.sum(axis=0) - unavoidable
    for period in np.flatnonzero(extra > DUST).tolist():
        skills = short[:, period] > 0
        needed = problem.need[skills, period].sum()
        yield _shortage(problem, period, cause, skills, needed, extra[period])


def _competing(problem: Problem, period: int, cover: PeriodCover) -> list[Bools]:
    """From each short skill, follow its people to the other skills that they are busy with."""
    able = _able(problem, period)
    groups: list[Bools] = []
    for skill in np.flatnonzero(cover.short > DUST):
        skills = np.arange(cover.short.size) == skill
        while True:
            people = able[:, skills].any(axis=1)
            wider = skills | (cover.hours[people] > NOISE).any(axis=0)
            if (wider == skills).all():
                break
            skills = wider
        joined = [group for group in groups if (group & skills).any()]
        groups = [group for group in groups if not (group & skills).any()]
        groups.append(np.any([skills, *joined], axis=0))
    return groups


def _able(problem: Problem, period: int) -> Bools:
    return (problem.firm.people.efficiency > 0) & (problem.free[:, period, None] > NOISE)


def _shortage(
    problem: Problem, period: int, cause: str, skills: Bools, needed: float, short: float
) -> Shortage:
    firm, people = problem.firm, _able(problem, period)[:, skills].any(axis=1)
    names = (
        named(firm.kinds.labels, np.flatnonzero(skills)),
        named(firm.people.names, np.flatnonzero(people)),
    )
    return Shortage(period, cause, tuple(names[0]), tuple(names[1]), float(needed), float(short))
