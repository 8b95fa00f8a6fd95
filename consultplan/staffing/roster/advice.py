"""Whom to hire or train. Prices shortlist the ideas, and staffing again proves each saving."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import check_plan, negligible
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.staff import StaffSupply
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.shadow_prices import shadow_prices

SHORTLIST = 4
# A change is needed from the first period in which it is worth this share of its peak.
_MATERIAL = 0.25


@dataclass(frozen=True)
class StaffingAdvice:
    person: int | None
    """Whom to train; None for a hire."""
    skill: int
    period: int
    efficiency: float
    hours: float
    saving: float = 0.0


def advise(problem: Problem, period: np.ndarray, run: Run) -> list[StaffingAdvice]:
    """Best first. The schedule stays as it is, so planning afresh could only save more."""
    proved: list[StaffingAdvice] = []
    try:
        today = staff_schedule(problem, period, run)
        prices = shadow_prices(problem, today.plan)
        ideas = [*_hires(problem, prices), *_trainings(problem, prices)]
        for number, (idea, staff) in enumerate(ideas):
            run.progress("Trying hires and training", number / len(ideas))
            changed = replace(problem, staff=staff)
            cost = check_plan(changed, staff_schedule(changed, period, run).plan)
            if today.cost - cost > max(negligible(problem), 1e-5 * today.cost):
                proved.append(replace(idea, saving=today.cost - cost))
    except OutOfTime:
        run.note("the time limit cut the advice short")
    return sorted(proved, key=lambda idea: -idea.saving)


def _hires(problem: Problem, prices: np.ndarray) -> Iterator[tuple[StaffingAdvice, StaffSupply]]:
    staff, skills = problem.staff, len(problem.skills)
    usual = np.array([_usual_hours(problem, skill) for skill in range(skills)])
    for skill in _best((usual * prices).sum(axis=1)):
        start = _first_needed(usual[skill] * prices[skill])
        hours = usual[skill] * (np.arange(problem.periods) >= start)
        able = np.arange(skills) == skill
        hired = StaffSupply(np.vstack([staff.capacity, hours]), np.vstack([staff.efficiency, able]))
        yield StaffingAdvice(None, skill, start, 1.0, float(hours.sum())), hired


def _usual_hours(problem: Problem, skill: int) -> np.ndarray:
    """By period: the upper median among those with the skill, which sees past leave."""
    people = problem.firm.people
    peers = people.capacity[people.efficiency[:, skill] > 0]
    peers = peers if len(peers) > 2 else people.capacity
    return np.sort(peers, axis=0)[len(peers) // 2] if len(peers) else np.zeros(problem.periods)


def _trainings(
    problem: Problem, prices: np.ndarray
) -> Iterator[tuple[StaffingAdvice, StaffSupply]]:
    """For each skill, the best person to learn it. They are as slow as its slowest holder."""
    staff, wages = problem.staff, problem.staff.wages(prices)
    if not staff.capacity.size:
        return
    novice = np.where(staff.efficiency > 0, staff.efficiency, 1.0).min(axis=0, initial=1.0)
    learners, gains = [], []
    for skill, price in enumerate(prices):
        gain = np.maximum(novice[skill] * price - wages, 0.0) * staff.capacity
        gain[staff.efficiency[:, skill] > 0] = 0.0
        learners.append(int(gain.sum(axis=1).argmax()))
        gains.append(gain[learners[-1]])
    for skill in _best(np.sum(gains, axis=1)):
        person, start = learners[skill], _first_needed(gains[skill], share=0.0)
        efficiency = staff.efficiency.copy()
        efficiency[person, skill] = novice[skill]
        idea = StaffingAdvice(person, skill, start, float(novice[skill]), np.nan)
        yield idea, StaffSupply(staff.capacity, efficiency)


def _best(gain: np.ndarray) -> list[int]:
    order = np.argsort(-gain, kind="stable")[:SHORTLIST]
    return order[gain[order] > 0].tolist()


def _first_needed(gain: np.ndarray, share: float = _MATERIAL) -> int:
    return int(np.argmax(gain > share * gain.max()))
