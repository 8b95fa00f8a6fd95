"""Why demand cannot be covered: which skills compete for which people, or which rule forbids it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats
from consultplan.assignment.pooled import Cover
from consultplan.assignment.problem import Problem
from consultplan.firm.plans.allocations import named

CAPACITY = "capacity"


@dataclass(frozen=True)
class Shortage:
    period: int
    cause: str
    skills: tuple[str, ...]
    people: tuple[str, ...]
    needed: float
    short: float


def capacity_shortages(problem: Problem, covers: Mapping[int, Cover]) -> Iterator[Shortage]:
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


def shortage_table(problem: Problem, shortages: list[Shortage]) -> pd.DataFrame:
    rows = sorted(shortages, key=lambda shortage: shortage.period)
    return pd.DataFrame(
        {
            **problem.firm.calendar.columns([row.period for row in rows]),
            "cause": [row.cause for row in rows],
            "skills": ["; ".join(row.skills) for row in rows],
            "people": ["; ".join(row.people) for row in rows],
            "hours_needed": [row.needed for row in rows],
            "hours_available": [row.needed - row.short for row in rows],
            "shortfall_hours": [row.short for row in rows],
        }
    )


def uncovered_table(problem: Problem, uncovered: Floats) -> pd.DataFrame:
    firm, cells = problem.firm, problem.work.take(uncovered > 0)
    return pd.DataFrame(
        {
            "project": named(firm.projects.names, cells.project),
            "skill": named(firm.skills, cells.skill),
            **firm.calendar.columns(cells.period),
            "demand_hours": cells.demand,
            "shortfall_hours": uncovered[uncovered > 0],
        }
    )


def _competing(problem: Problem, period: int, cover: Cover) -> list[Bools]:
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
        named(firm.skills, np.flatnonzero(skills)),
        named(firm.people.names, np.flatnonzero(people)),
    )
    return Shortage(period, cause, tuple(names[0]), tuple(names[1]), float(needed), float(short))
