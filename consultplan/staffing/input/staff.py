"""The people as suppliers of hours: each sells their time in the skill that pays most."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.coverage.supply import pool_alike
from consultplan.staffing.arrays import total_by


@dataclass(frozen=True)
class StaffSupply:
    """The hours that people have free, and what those hours earn at given prices."""

    capacity: np.ndarray
    """By person and period: hours that are left after bookings."""
    efficiency: np.ndarray
    """By person and skill; 0 where they cannot do it."""

    @cached_property
    def abilities(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Person, skill and efficiency of everything that somebody can do."""
        person, skill = np.nonzero(self.efficiency)
        return person, skill, self.efficiency[person, skill]

    @cached_property
    def _ranks(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Everyone's first ability, then everyone's second, and so on."""
        person, skill, efficiency = self.abilities
        rank = np.arange(person.size) - np.searchsorted(person, person)
        parts = (np.flatnonzero(rank == place) for place in range(rank.max(initial=-1) + 1))
        return [(person[part], skill[part], efficiency[part, None]) for part in parts]

    @cached_property
    def most_work(self) -> np.ndarray:
        """By skill and period: standard hours if everyone with the skill did nothing else."""
        return self.efficiency.T @ self.capacity

    @cached_property
    def merged(self) -> "StaffSupply":
        """People whose efficiencies are in proportion, as one: the same work in smaller LPs."""
        best = self.efficiency.max(axis=1, keepdims=True, initial=0.0)
        scaled = self.efficiency / np.where(best > 0, best, 1.0)
        efficiency, capacity = pool_alike(scaled, self.capacity * best)
        return StaffSupply(capacity, efficiency)

    def wages(self, prices: np.ndarray) -> np.ndarray:
        """By person: what an hour of their time is worth at each column of prices by skill."""
        wages = np.zeros((len(self.capacity), prices.shape[1]))
        for person, skill, efficiency in self._ranks:
            wages[person] = np.maximum(wages[person], efficiency * prices[skill])
        return wages

    def earnings(self, prices: np.ndarray, period: int) -> float:
        """What everyone's time in one period is worth at these prices by skill."""
        return float((self.efficiency * prices).max(axis=1, initial=0.0) @ self.capacity[:, period])

    def offer(self, prices: np.ndarray, softness: float) -> tuple[float, np.ndarray]:
        """Earnings with each person's best skill chosen by softmax, and their gradient.

        The gradient is the standard hours offered, by skill and period.
        """
        person, skill, efficiency = self.abilities
        wages = self.wages(prices)
        behind = efficiency[:, None] * prices[skill] - wages[person]
        liking = np.exp(np.maximum(behind / softness, -60.0))
        whole = np.maximum(total_by(person, liking, len(wages)), 1.0)
        work = liking * (self.capacity / whole)[person] * efficiency[:, None]
        earned = (self.capacity * (wages + softness * np.log(whole))).sum()
        return float(earned), total_by(skill, work, len(prices))
