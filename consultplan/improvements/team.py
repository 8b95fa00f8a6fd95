"""Skills that share people, and whether those people can cover a load."""

import math
from functools import cached_property

import numpy as np

from consultplan.errors import SolverError
from consultplan.improvements import sharing
from consultplan.solver import Model, Run, WarmModel

PRICES_CACHED = 64


class Team:
    """Loads are standard hours, by skill and scenario.

    A load is overbooked exactly when, at some prices per skill, it costs more than the team's
    time is worth (LP duality). Such prices hold in any period, so they are cached and tried first.
    """

    def __init__(self, skills: np.ndarray, efficiency: np.ndarray, hours: np.ndarray) -> None:
        """`efficiency` is people × the team's skills, and `hours` is people × periods."""
        self.skills = skills
        flexible = np.count_nonzero(efficiency, axis=1) > 1
        self.own = hours[~flexible].T @ efficiency[~flexible]
        """Standard hours of those with one skill, periods × skills."""
        best = efficiency[flexible].max(axis=1, keepdims=True, initial=0.0)
        # People whose efficiencies are in proportion act as one.
        self.efficiency, kind = np.unique(efficiency[flexible] / best, axis=0, return_inverse=True)
        self.shared = np.zeros((len(self.efficiency), hours.shape[1]))
        np.add.at(self.shared, kind.ravel(), hours[flexible] * best)
        self.tolerance = 1e-5 + 1e-12 * float(hours.sum(axis=0).max(initial=0.0))
        self.first_prices = np.unique(
            np.vstack([np.eye(skills.size), np.ones(skills.size)]), axis=0
        )
        self._prices, self._worth = self.first_prices, self.worth(self.first_prices)
        self._period = -1

    @property
    def shares_people(self) -> bool:
        return self.skills.size > 1

    def worth(self, prices: np.ndarray) -> np.ndarray:
        """The most that the team's time can earn under each price list: lists × periods."""
        earnings = np.array([(self.efficiency * row).max(axis=1) for row in prices])
        return prices @ self.own.T + earnings @ self.shared

    def add_cover(self, model: Model, period: int) -> tuple[np.ndarray, np.ndarray]:
        """Add a row of shared hours supplied for each skill, and a row for each person's time."""
        person, skill = np.nonzero(self.efficiency)
        work = model.variables("work", person.size)
        supplied = model.rows("supplied", self.skills.size, ">=", 0.0)
        time = model.rows("time", len(self.efficiency), "<=", self.shared[:, period])
        model.add(supplied[skill], work, self.efficiency[person, skill])
        model.add(time[person], work)
        return supplied, time

    def shortfall(self, period: int, load: np.ndarray) -> tuple[float, np.ndarray]:
        """The fewest hours of one load left uncovered, and the prices that prove it."""
        need = load - self.own[period]
        if not self.shares_people:
            return max(float(need[0]), 0.0), np.ones(1)
        programme, supplied, time = self._programme
        if period != self._period:
            programme.set_row_bounds(time, -math.inf, self.shared[:, period])
            self._period = period
        programme.set_row_bounds(supplied, need, math.inf)
        solution = programme.solve(math.inf)
        if solution.status != "optimal":
            raise SolverError("HiGHS could not tell whether a load can be covered")
        prices = solution.duals[supplied].clip(0.0, 1.0).round(12)
        if solution.objective > self.tolerance:
            self._remember(prices)
        return solution.objective, prices

    def least_shortfall(self, period: int, loads: np.ndarray) -> np.ndarray:
        """A lower bound on each load's shortfall, from the cached prices."""
        return (self._prices @ loads - self._worth[:, period, None]).max(axis=0).clip(min=0.0)

    def overbooked(self, period: int, loads: np.ndarray, run: Run) -> np.ndarray:
        over = self.least_shortfall(period, loads) > self.tolerance
        needs = (loads - self.own[period][:, None]).clip(min=0.0)
        rest = np.flatnonzero(~over & needs.any(axis=0))
        if self.shares_people and rest.size:
            # Won-or-lost deals of fixed size give the same few needs many times over.
            first, same_as = distinct(needs[:, rest])
            over[rest] = self._decide(period, needs[:, rest[first]], run)[same_as]
        return over

    def _decide(self, period: int, needs: np.ndarray, run: Run) -> np.ndarray:
        loads = needs + self.own[period][:, None]
        if self.shortfall(period, loads.max(axis=1))[0] <= self.tolerance:
            return np.zeros(needs.shape[1], dtype=bool)
        verdicts = sharing.settle(self.efficiency, self.shared[:, period], needs, self.tolerance)
        over, doubtful = verdicts == sharing.OVERBOOKED, verdicts == sharing.DOUBTFUL
        over[doubtful] = self._solve_doubtful(period, loads[:, doubtful], run)
        return over

    def _solve_doubtful(self, period: int, loads: np.ndarray, run: Run) -> np.ndarray:
        """One LP clears a whole group if its peak load is covered; otherwise the group splits."""
        over = np.zeros(loads.shape[1], dtype=bool)
        groups = [np.arange(over.size)]
        while groups:
            run.require_time()
            group = groups.pop()
            group = group[~over[group]]
            if not group.size:
                continue
            hours, prices = self.shortfall(period, loads[:, group].max(axis=1))
            if hours > self.tolerance:
                over |= prices @ loads > self._worth[-1, period] + self.tolerance
                over[group] |= group.size == 1
                groups += _parts(group, loads)
        return over

    def _remember(self, prices: np.ndarray) -> None:
        first = len(self.first_prices)
        kept = np.r_[:first, max(first, len(self._prices) - PRICES_CACHED) : len(self._prices)]
        self._prices = np.vstack([self._prices[kept], prices])
        self._worth = np.vstack([self._worth[kept], self.worth(prices[None])])

    @cached_property
    def _programme(self) -> tuple[WarmModel, np.ndarray, np.ndarray]:
        model = Model("shortfall")
        supplied, time = self.add_cover(model, 0)
        model.add(supplied, model.variables("uncovered", supplied.size, cost=1.0))
        return WarmModel(model, options={"presolve": "off"}), supplied, time


def distinct(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal columns, and which of those each column equals."""
    fingerprint = (np.sin(1.0 + np.arange(len(columns)))[:, None] * columns).sum(axis=0)
    order = np.argsort(fingerprint, kind="stable")
    ordered = columns[:, order]
    new = np.ones(order.size, dtype=bool)
    new[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    same_as = np.empty(order.size, dtype=int)
    same_as[order] = np.cumsum(new) - 1
    return order[new], same_as


def _parts(group: np.ndarray, loads: np.ndarray) -> list[np.ndarray]:
    """Split along the skill that varies most. The peak of a few unlike loads is rarely covered."""
    members = loads[:, group]
    ordered = group[np.argsort(members[np.ptp(members, axis=1).argmax()], kind="stable")]
    return np.array_split(ordered, group.size if group.size <= 32 else 4)
