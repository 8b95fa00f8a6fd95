"""Whom to hire or train. Prices shortlist the ideas, and staffing again proves each saving."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.what_if.hires import possible_hires, trainee_efficiency, with_trainee
from consultplan.solver import Run
from consultplan.staffing.check import check_plan, negligible
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.staff import StaffSupply
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.roster.shadow_prices import shadow_prices

SHORTLIST = 4  # Ideas of each kind that are tried; each costs a whole staffing.
_MATERIAL = 0.25  # A hire starts in the first period that is worth this share of their peak.


@dataclass(frozen=True)
class StaffingAdvice:
    """One hire or training, and what it saves on its own."""

    person: int | None
    """Whom to train; None for a hire."""
    skill: int
    period: int
    efficiency: float
    hours: float
    saving: float = 0.0


def advise(problem: Problem, period: np.ndarray, run: Run) -> list[StaffingAdvice]:
    """The hires and trainings that save something, best first.

    The schedule stays as it is, so planning afresh could only save more.
    """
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
    """The people whom `--hire` would add, each from the period in which they are needed."""
    staff, (usual, able) = problem.staff, possible_hires(problem.firm)
    worth = usual * prices
    for skill in _best(worth.sum(axis=1)):
        start = _first_needed(worth[skill])
        hours = usual[skill] * (np.arange(problem.periods) >= start)
        hired = np.vstack([staff.capacity, hours]), np.vstack([staff.efficiency, able[skill]])
        yield StaffingAdvice(None, skill, start, 1.0, float(hours.sum())), StaffSupply(*hired)


def _trainings(
    problem: Problem, prices: np.ndarray
) -> Iterator[tuple[StaffingAdvice, StaffSupply]]:
    """For each skill, the person whose time would gain most by learning it."""
    staff, wages = problem.staff, problem.staff.wages(prices)
    if not staff.capacity.size:
        return
    novice, learners, gains = trainee_efficiency(problem.firm), [], []
    for skill, price in enumerate(prices):
        gain = np.maximum(novice[skill] * price - wages, 0.0) * staff.capacity
        gain[staff.efficiency[:, skill] > 0] = 0.0
        learners.append(int(gain.sum(axis=1).argmax()))
        gains.append(gain[learners[-1]])
    for skill in _best(np.sum(gains, axis=1)):
        person, start = learners[skill], _first_needed(gains[skill], share=0.0)
        efficiency = with_trainee(problem.firm, person, skill).people.efficiency
        idea = StaffingAdvice(person, skill, start, float(novice[skill]), np.nan)
        yield idea, StaffSupply(staff.capacity, efficiency)


def _best(gain: np.ndarray) -> list[int]:
    order = np.argsort(-gain, kind="stable")[:SHORTLIST]
    return order[gain[order] > 0].tolist()


def _first_needed(gain: np.ndarray, share: float = _MATERIAL) -> int:
    return int(np.argmax(gain > share * gain.max()))
