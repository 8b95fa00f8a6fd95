"""The work ahead, as queues that it joins period by period.

A *queue* is one role's work of one sort: its totals, or its rates. A *cell* is the work that joins
a queue in one planned period.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from consultplan.firm.firm import Firm
from consultplan.firm.plans.pace import counted_paces
from consultplan.firm.work.demand import Demand
from consultplan.forecast.input.staffed import StaffedHours

_FITTING_ROUNDS = 200  # Leaves a phase within a few minutes of its total.


def summing(group: np.ndarray, groups: int, weight: ArrayLike = 1.0) -> csr_array:
    """The matrix that adds up rows by their group, each times its weight."""
    weights = np.broadcast_to(np.asarray(weight, dtype=float), group.shape)
    return csr_array((weights, (group, np.arange(group.size))), shape=(groups, group.size))


@dataclass(frozen=True)
class WorkQueues:
    """Queues are sorted by project, kind of work and sort. Hours are standard hours."""

    project: np.ndarray
    kind: np.ndarray
    rate: np.ndarray
    cell: np.ndarray
    """[queue, planned period]: its cell. The last period and the last cell stand for no work."""
    packages: np.ndarray
    """One package of `firm.demand` for each row: all of a row's packages share its luck."""
    by_row: csr_array
    """[cell, row]: mean hours."""
    bought_in: np.ndarray
    """[cell]: hours that the schedule expects to buy in."""
    pace: np.ndarray
    """[cell]: for a rate, the `ReplayTimeline.pace` that its hours were counted at; else 0."""
    runs_on: np.ndarray
    """[cell]: it holds a flexible total that has later periods."""
    by_project: csr_array
    """[project, queue]: adds up queues."""

    def __len__(self) -> int:
        return self.project.size

    @cached_property
    def mean(self) -> np.ndarray:
        """[cell]: mean hours."""
        return self.by_row.sum(axis=1)

    def queues(self, project: np.ndarray, kind: np.ndarray, rate: bool) -> np.ndarray:
        """Each of these roles' queue of that sort, or -1."""
        own = _codes(self.project, self.kind, self.rate)
        wanted = _codes(project, kind, rate)
        place = np.searchsorted(own, wanted)
        return np.where(np.append(own, -1)[place] == wanted, place, -1)


def _codes(project: np.ndarray, kind: np.ndarray, rate: np.ndarray | bool) -> np.ndarray:
    return (project.astype(np.int64) << 32) + 2 * kind + rate


def read_workload(firm: Firm, staffed: StaffedHours) -> WorkQueues:
    """All demand from period 0 on, that past the calendar included."""
    ahead = np.flatnonzero((firm.demand.period >= 0) & (firm.demand.size.mean > 0))
    demand = firm.demand[ahead]
    span = max(demand.period.max(initial=0) + 1, firm.calendar.periods) + 1
    _, head, queue = np.unique(_codes(demand.project, demand.skill, demand.rate), True, True)
    places, cell = np.unique(queue * span + demand.period, return_inverse=True)
    cells = np.full((head.size, span), places.size)
    cells.flat[places] = np.arange(places.size)
    _, first, row = np.unique(demand.row, True, True)
    hours = _at_planned_pace(firm, demand, row, staffed, span)
    return WorkQueues(
        project=demand.project[head],
        kind=demand.skill[head],
        rate=demand.rate[head],
        cell=cells,
        packages=ahead[first],
        by_row=csr_array((hours, (cell, row)), shape=(places.size + 1, first.size)),
        bought_in=np.bincount(cell, demand.bought_in, places.size + 1),
        pace=np.append(np.bincount(cell, counted_paces(firm, demand)) / np.bincount(cell), 0.0),
        runs_on=np.bincount(cell, demand.flexible & _has_later(demand, row), places.size + 1) > 0,
        by_project=summing(demand.project[head], len(firm.projects)),
    )


def _has_later(demand: Demand, row: np.ndarray) -> np.ndarray:
    last = np.zeros(len(demand), dtype=int)
    np.maximum.at(last, row, demand.period)
    return demand.period < last[row]


def _at_planned_pace(
    firm: Firm, demand: Demand, row: np.ndarray, staffed: StaffedHours, span: int
) -> np.ndarray:
    """[package]: mean hours, with each flexible total moved to the periods that the plan chose.

    What the plan leaves open keeps the even pace, and so does a row's part past the calendar.
    """
    mean = demand.size.mean
    movable = demand.flexible & (demand.period < firm.calendar.periods)
    if not (movable.any() and staffed.hours.size):
        return mean
    places = [
        (project * len(firm.kinds) + kind) * span + period
        for project, kind, period in (
            (demand.project, demand.skill, demand.period),
            (staffed.project, staffed.kind, staffed.period),
        )
    ]
    jobs, job = np.unique(np.concatenate(places), return_inverse=True)
    own, theirs = job[: len(demand)], job[len(demand) :]
    work = staffed.hours * firm.people.efficiency[staffed.person, staffed.kind]
    fixed = np.bincount(own, mean * ~movable - demand.bought_in, jobs.size)
    room = np.maximum(np.bincount(theirs, work, jobs.size) - fixed, 0)
    even = mean * movable
    placed = _shared_among_rows(room, own, even, row)
    whole, covered = (np.maximum(np.bincount(row, part), 1e-12)[row] for part in (even, placed))
    paced = placed * np.minimum(whole / covered, 1) + even * np.maximum(1 - covered / whole, 0)
    return np.where(movable, paced, mean)


def _shared_among_rows(
    room: np.ndarray, job: np.ndarray, even: np.ndarray, row: np.ndarray
) -> np.ndarray:
    """[package]: its part of its job's `room`, by iterative proportional fitting.

    Where two phases of a role meet in a period, each takes what brings it nearest to its total.
    """
    weight, whole = even, np.bincount(row, even)[row]
    shared = (np.bincount(job, even > 0)[job] > 1) & (even > 0)
    for _ in range(_FITTING_ROUNDS if shared.any() else 1):
        placed = room[job] * weight / np.maximum(np.bincount(job, weight)[job], 1e-12)
        lack = whole / np.maximum(np.bincount(row, placed)[row], 1e-12)
        weight = weight * np.where(shared, lack.clip(0.5, 2), 1.0)
        weight = weight / np.maximum(np.bincount(job, weight)[job], 1e-12)
    return placed
