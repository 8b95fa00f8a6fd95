"""Work gathered into pools, each of one kind and open to the same people."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm


@dataclass(frozen=True)
class WorkPools:
    """Roles share a pool unless a `never` rule sets them apart."""

    of_role: dict[tuple[int, int], int]
    """By project and kind."""
    kind: np.ndarray
    efficiency: np.ndarray
    """[person, pool]: 0 for those who may not do it."""

    def __len__(self) -> int:
        return self.kind.size

    @classmethod
    def of(cls, firm: Firm, projects: np.ndarray) -> "WorkPools":
        """The pools of the roles of these projects, given as a mask."""
        roles, found, of_role, columns = firm.roles, {}, {}, list[np.ndarray]()
        for project, kind in zip(roles.project.tolist(), roles.kind.tolist(), strict=True):
            if projects[project]:
                able = firm.people.efficiency[:, kind] * ~firm.rules.never[:, project, kind]
                if (key := (kind, able.tobytes())) not in found:
                    found[key] = len(columns)
                    columns.append(able)
                of_role[project, kind] = found[key]
        efficiency = np.reshape(columns, (len(columns), len(firm.people))).T
        return cls(of_role, np.array([kind for kind, _ in found], dtype=int), efficiency)

    def find(self, project: np.ndarray, kind: np.ndarray) -> np.ndarray:
        """The pool of each role, or -1."""
        roles = zip(project.tolist(), kind.tolist(), strict=True)
        return np.array([self.of_role.get(role, -1) for role in roles], dtype=int)


@dataclass(frozen=True)
class PooledWork:
    """Standard hours to be done."""

    fixed: np.ndarray
    """[pool, period]: those that are tied to a period."""
    rate: np.ndarray
    """[pool, period]: the part of them that may rest during a short absence."""
    totals: dict[tuple[int, int, int], float]
    """By pool, first and last period: those that may fall anywhere between."""


def signed_work(firm: Firm, pools: WorkPools) -> PooledWork:
    """What bookings and the `--from` schedule's outside help leave of signed work."""
    demand = firm.demand
    wanted = demand.within(firm.calendar) & firm.projects.signed[demand.project]
    wanted &= demand.size.mean > 0
    own, booked = demand[wanted], dict(firm.bookings.by_job)
    hours = np.maximum(own.size.mean - own.bought_in, 0)
    first, last = row_extents(own.row, own.period, own.flexible)
    # A booking meets the work that is tied to its period first, and then the total due soonest.
    is_booked = np.isin(own.project, firm.bookings.project)
    for package in np.lexsort((last, first < last)).tolist():
        for period in range(first[package], last[package] + 1) if is_booked[package] else ():
            job = int(own.project[package]), int(own.skill[package]), period
            if met := min(booked.get(job, 0.0), hours[package]):
                booked[job] -= met
                hours[package] -= met
    pool = pools.find(own.project, own.skill)
    return pooled(pool, (first, last), hours, own.rate, (len(pools), firm.calendar.periods))


def row_extents(
    row: np.ndarray, period: np.ndarray, flexible: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first and last period in which each piece of work may be done."""
    rows, row = np.unique(row, return_inverse=True)
    first, last = np.full(rows.size, np.iinfo(int).max), np.full(rows.size, -1)
    np.minimum.at(first, row, period)
    np.maximum.at(last, row, period)
    return np.where(flexible, first[row], period), np.where(flexible, last[row], period)


def pooled(
    pool: np.ndarray,
    extents: tuple[np.ndarray, np.ndarray],
    hours: np.ndarray,
    rate: np.ndarray,
    shape: tuple[int, int],
) -> PooledWork:
    """Pieces of work added up by pool and by the periods that are open to them."""
    (first, last), (fixed, rates) = extents, np.zeros((2, *shape))
    tied, totals = first == last, dict[tuple[int, int, int], float]()
    np.add.at(fixed, (pool[tied], first[tied]), hours[tied])
    np.add.at(rates, (pool[tied], first[tied]), (hours * rate)[tied])
    loose = (part[~tied].tolist() for part in (pool, first, last, hours))
    for which, begins, ends, amount in zip(*loose, strict=True):
        totals[which, begins, ends] = totals.get((which, begins, ends), 0.0) + amount
    return PooledWork(fixed, rates, totals)
