"""Whom to hire or train. Prices shortlist the ideas, and staffing again proves each saving."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.what_if.hires import (
    possible_hires,
    trainable,
    trainee_efficiency,
    with_trainee,
)
from consultplan.solver import Run
from consultplan.staffing.check import negligible
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.staff import StaffSupply

SHORTLIST = 4  # Ideas of each kind that are tried; each costs a whole staffing.
_MATERIAL = 0.25  # A hire starts in the first period that is worth this share of their peak.


@dataclass(frozen=True)
class StaffingAdvice:
    """One hire or training, and what it saves on its own."""

    person: int | None
    """Whom to train; None for a hire."""
    kind: int
    """Of work: a skill at a grade."""
    period: int
    efficiency: float
    hours: float
    saving: float = 0.0


def advise(
    problem: Problem, prices: np.ndarray, cost: Callable[[Problem], float], run: Run
) -> list[StaffingAdvice]:
    """The hires and trainings that save something, best first.

    `cost` is the bill of one schedule under a problem's staff, so planning afresh could only save
    more. `prices` are that schedule's.
    """
    proved: list[StaffingAdvice] = []
    try:
        today = cost(problem)
        ideas = [*_hires(problem, prices), *_trainings(problem, prices)]
        for number, (idea, staff) in enumerate(ideas):
            run.progress("Trying hires and training", number / len(ideas))
            saving = today - cost(replace(problem, staff=staff))
            if saving > max(negligible(problem), 1e-5 * today):
                proved.append(replace(idea, saving=saving))
    except OutOfTime:
        run.note("the time limit cut the advice short")
    return sorted(proved, key=lambda idea: -idea.saving)


def _hires(problem: Problem, prices: np.ndarray) -> Iterator[tuple[StaffingAdvice, StaffSupply]]:
    """The people whom `--hire` would add, each from the period in which they are needed."""
    staff, pools, (usual, able) = problem.staff, problem.pools, possible_hires(problem.firm)
    worth = usual * pools.best_by_kind(prices)
    for kind in _best(worth.sum(axis=1)):
        start = _first_needed(worth[kind])
        hours = usual[kind] * (np.arange(problem.periods) >= start)
        efficiency = np.vstack([staff.efficiency, able[kind, pools.kind]])
        hired = StaffSupply(np.vstack([staff.capacity, hours]), efficiency)
        yield StaffingAdvice(None, kind, start, 1.0, float(hours.sum())), hired


def _trainings(
    problem: Problem, prices: np.ndarray
) -> Iterator[tuple[StaffingAdvice, StaffSupply]]:
    """For each kind of work, the person whose time would gain most by learning it."""
    firm, staff, pools = problem.firm, problem.staff, problem.pools
    if not staff.capacity.size:
        return
    wages, may_learn = staff.wages(prices), trainable(firm)
    novice, learners, gains = trainee_efficiency(firm), [], []
    for kind, price in enumerate(pools.best_by_kind(prices)):
        gain = np.maximum(novice[kind] * price - wages, 0.0) * staff.capacity
        gain[~may_learn[:, kind]] = 0.0
        learners.append(int(gain.sum(axis=1).argmax()))
        gains.append(gain[learners[-1]])
    # A skill is learnt for every grade in reach, so each counts once.
    totals, skill = np.sum(gains, axis=1), firm.kinds.skill
    leads = [kind == (totals * (skill == skill[kind])).argmax() for kind in range(skill.size)]
    for kind in _best(totals * leads):
        person, start = learners[kind], _first_needed(gains[kind], share=0.0)
        efficiency = pools.open_to(with_trainee(firm, person, kind).people.efficiency)
        idea = StaffingAdvice(person, kind, start, float(novice[kind]), np.nan)
        yield idea, StaffSupply(staff.capacity, efficiency)


def _best(gain: np.ndarray) -> list[int]:
    order = np.argsort(-gain, kind="stable")[:SHORTLIST]
    return order[gain[order] > 0].tolist()


def _first_needed(gain: np.ndarray, share: float = _MATERIAL) -> int:
    return int(np.argmax(gain > share * gain.max()))
