"""The few hires and trainees that are worth a replay."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.what_if.hires import trainable
from consultplan.forecast.report.findings import Forecast

_KINDS, _TRAINEES = 3, 2
"""How many of each are replayed. One replay costs about 0.1 s on a firm of 45."""
_FEWEST_HOURS = 16.0
"""A smaller shortage is no reason to hire or train."""
_MOST_OVERPAID = 1.25
"""Work with no grade is beneath those who cost this many times its dearest holder."""


class HireCandidate(NamedTuple):
    """One more person for a kind of work, from a period."""

    kind: int
    period: int
    hours_short: float


class TraineeCandidate(NamedTuple):
    """Somebody who could learn a kind of work."""

    person: int
    kind: int
    idle_hours: float


def hours_to_be_had(forecast: Forecast, period: int) -> np.ndarray:
    """[kind, period from that one on]: mean hours short. Work that waits then counts at once."""
    kinds, futures = forecast.outcomes.kinds, forecast.outcomes.size
    short = kinds.short[:, period:] / futures
    if period and short.size:
        short[:, 0] += kinds.waiting[:, period - 1] / futures
    return short


def hire_candidates(forecast: Forecast, notice: int) -> Iterator[HireCandidate]:
    """For the kinds that are shortest: a start as soon as may be, and one when the need sets in.

    None starts in the calendar's second half, unless notice runs so long. They would seem to pay
    only because most of their salary falls past its end.
    """
    short = hours_to_be_had(forecast, notice)
    last = max(forecast.problem.firm.calendar.periods // 2 - notice, 0)
    for kind in np.argsort(-short.sum(axis=1), kind="stable")[:_KINDS].tolist():
        if (hours := short[kind].sum()) >= _FEWEST_HOURS:
            sets_in = int(np.argmax(short[kind] >= short[kind].mean() / 2))
            yield HireCandidate(kind, notice, hours)
            if later := min(sets_in, last):
                hours = hours_to_be_had(forecast, notice + later)[kind].sum()
                yield HireCandidate(kind, notice + later, hours)


def trainee_candidates(forecast: Forecast, learnt: int) -> Iterator[TraineeCandidate]:
    """Those whose idle hours best meet a shortage, from the period `learnt`; one for each kind."""
    short, idle = hours_to_be_had(forecast, learnt), _idle_hours(forecast)[:, learnt:]
    suited = suited_to_learn(forecast.problem.firm)
    met = np.zeros(suited.shape)
    for kind in np.flatnonzero(suited.any(axis=0)).tolist():
        met[:, kind] = np.minimum(idle, short[kind]).sum(axis=1) * suited[:, kind]
    for _ in range(_TRAINEES):
        person, kind = divmod(int(met.argmax()), len(short))
        if met[person, kind] >= _FEWEST_HOURS:
            yield TraineeCandidate(person, kind, idle[person].sum())
        met[person], met[:, kind] = 0.0, 0.0


def suited_to_learn(firm: Firm) -> np.ndarray:
    """[person, kind]: an employee, the work at their own grade, and a skill next to one of theirs.

    Two skills are neighbours if somebody holds both. Where nobody holds two, all are.
    """
    able, skill, people = firm.people.efficiency > 0, firm.kinds.skill, firm.people
    holds = able @ (skill[:, None] == np.arange(skill.max(initial=0) + 1))
    together = holds.T @ holds
    near = (holds @ together)[:, skill] if (holds.sum(axis=1) > 1).any() else True
    # Work that names no grade is at the grades, and about the pay, of those who do it today.
    peers = (people.grade[:, None] == people.grade) @ able
    cost = np.nan_to_num(firm.rates.cost)[:, None]
    peers &= cost <= _MOST_OVERPAID * (cost * able).max(axis=0, initial=0)
    own_grade = np.where(firm.kinds.grade >= 0, people.grade[:, None] == firm.kinds.grade, peers)
    return trainable(firm) & own_grade & near & ~holds[:, skill] & ~people.contractor[:, None]


def _idle_hours(forecast: Forecast) -> np.ndarray:
    """[person, period]: capacity that the plan gives to no role."""
    problem = forecast.problem
    idle, seats = problem.firm.free_capacity.copy(), problem.seats
    np.subtract.at(idle, seats.person, seats.planned[:, : idle.shape[1]])
    return np.maximum(idle, 0)
