"""Who may be asked to do which queues, grouped so that one array operation serves many."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.input.workload import summing


@dataclass(frozen=True)
class Holders:
    """Some seats, with the matrices that add their hours up."""

    seats: np.ndarray
    person: np.ndarray
    queue: np.ndarray
    efficiency: np.ndarray
    work: csr_array
    """[queue, seat]: standard hours for an hour worked."""
    load: csr_array
    """[person, seat]."""


@dataclass(frozen=True)
class Colleagues:
    """The people of one turn who qualify for some queues of one kind of work."""

    kind: int
    queues: np.ndarray
    people: np.ndarray
    efficiency: np.ndarray


@dataclass(frozen=True)
class Crew:
    """Everybody who may work on signed projects, or everybody who may work on deals."""

    queues: np.ndarray
    on_totals: Holders
    on_rates: Holders
    holders: Holders
    """Both of those."""
    colleagues: list[Colleagues]
    """In the order in which they are asked: by turn, and then the scarcest kind first."""
    asked_for: csr_array
    """[group of colleagues, queue]: 1 for their queues."""
    hours_of: csr_array
    """[group of colleagues, person]: their efficiency."""


def holders_of(problem: Problem, chosen: np.ndarray) -> Holders:
    """The seats on the `chosen` queues."""
    seats = np.flatnonzero(chosen[problem.seats.queue])
    person, queue = problem.seats.person[seats], problem.seats.queue[seats]
    efficiency = problem.workforce.efficiency[person, problem.work.kind[queue]]
    work, load = summing(queue, chosen.size, efficiency), summing(person, len(problem.workforce))
    return Holders(seats, person, queue, efficiency, work, load)


def crews_of(problem: Problem) -> list[Crew]:
    """Signed work's crew, and then that of the deals."""
    signed, qualified = problem.timetable.signed[problem.work.project], problem.qualified
    return [_crew(problem, own, qualified) for own in (signed, ~signed) if own.any()]


def _crew(problem: Problem, own: np.ndarray, qualified: np.ndarray) -> Crew:
    queues, rate = np.flatnonzero(own), problem.work.rate
    groups = _colleagues(problem, queues, qualified)
    asked_for = np.zeros((len(groups), own.size))
    hours_of = np.zeros((len(groups), len(problem.workforce)))
    for number, group in enumerate(groups):
        asked_for[number, group.queues] = 1.0
        hours_of[number, group.people] = group.efficiency
    totals, rates, both = (holders_of(problem, own & sort) for sort in (~rate, rate, own))
    return Crew(queues, totals, rates, both, groups, csr_array(asked_for), csr_array(hours_of))


def _colleagues(problem: Problem, queues: np.ndarray, qualified: np.ndarray) -> list[Colleagues]:
    alike: dict[tuple[int, bytes], list[int]] = defaultdict(list)
    for queue in queues.tolist():
        alike[int(problem.work.kind[queue]), qualified[:, queue].tobytes()].append(queue)
    people, ranked = problem.workforce, []
    for (kind, _), own in alike.items():
        able = np.flatnonzero(qualified[:, own[0]])
        for turn in np.unique(people.turn[able, kind]).tolist():
            asked = able[people.turn[able, kind] == turn]
            group = Colleagues(kind, np.array(own), asked, people.efficiency[asked, kind])
            ranked.append(((turn, able.size, kind), group))
    return [group for _, group in sorted(ranked, key=lambda entry: entry[0])]
