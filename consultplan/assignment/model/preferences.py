"""A manager's preferences among plans that are equally good on paper, as small charges."""

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts, pair

_HANDOVER = 10.0  # outweighs the other charges, so that teams carry on
_MEMBER = 1.0  # anyone in a team, so that teams stay small
_STRANGER = 0.5  # someone who is nowhere else on the project
_SOON_AWAY = 1.0  # someone who would have to hand over within the next few periods
_PREFERRED = 0.2  # the share of those charges that falls on someone whom a rule prefers
_LOOK_AHEAD = 4  # periods in which leave counts as soon
_JUNIOR_WORK = 8.0  # a typical cell, done by someone whose best skill bills infinitely more
_DEAR = 0.5  # a typical cell, done by the dearest person in the firm


def joining_charges(
    problem: Problem, row: Ints, person: Ints, planned: Shifts, backwards: bool
) -> tuple[Bools, Floats]:
    """For people on cells: whether each is a hand-over, and the charge for it."""
    work = problem.work
    behind, ahead = (work.after, work.before) if backwards else (work.before, work.after)
    known = Shifts.joined([planned, problem.bookings])
    newcomer = known.newcomers(behind[row], person)
    if problem.previous:
        known = Shifts.joined([known, problem.previous.shifts])
    acquainted = np.isin(
        pair(work.project[row], person), pair(work.project[known.cell], known.person)
    )
    away, later = np.zeros(row.size, dtype=bool), row
    for _ in range(_LOOK_AHEAD):
        later = np.where(ahead[later] >= 0, ahead[later], later)
        away |= problem.free[person, work.period[later]] <= NOISE
    charges = _MEMBER + _HANDOVER * newcomer + _STRANGER * ~acquainted + _SOON_AWAY * away
    preferred = problem.firm.rules.prefer[person, work.project[row], work.skill[row]]
    return newcomer, charges * np.where(preferred, _PREFERRED, 1.0)


def grades(problem: Problem) -> Floats:
    """[person]: the bill rate of their best skill."""
    rates = np.nan_to_num(problem.firm.rates.bill) * (problem.firm.people.efficiency > 0)
    return rates.max(axis=1, initial=0.0)


def steps_down(problem: Problem) -> Floats:
    """[person, skill]: the share by which it bills less than their best skill."""
    grade = np.maximum(grades(problem), NOISE)[:, None]
    return np.nan_to_num(1 - problem.firm.rates.bill / grade).clip(0, 1)


def overqualification(problem: Problem) -> Floats:
    """[person, skill]: a charge by the hour. It is squared, so two short steps down beat a leap."""
    cost_rate = np.nan_to_num(problem.firm.rates.cost)
    dear = (cost_rate / max(cost_rate.max(initial=0), NOISE))[:, None]
    need = problem.work.need
    typical = need[need > 0].mean() if need.any() else 1.0
    return (_JUNIOR_WORK * steps_down(problem) ** 2 + _DEAR * dear) / typical
