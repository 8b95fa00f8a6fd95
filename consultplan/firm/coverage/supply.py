"""Who can cover which load, as a block of a linear model."""

from dataclasses import dataclass

import numpy as np

from consultplan.solver import Model


@dataclass(frozen=True)
class Supply:
    """Hours worked by each ability (a person in a skill) in each period."""

    person: np.ndarray
    skill: np.ndarray
    efficiency: np.ndarray
    hours: np.ndarray
    """Variables, as [ability, period]."""
    capacity_rows: np.ndarray
    """Rows, as [person, period]."""

    def deliver(self, model: Model, rows: np.ndarray, sign: float = 1.0) -> None:
        """Add the standard hours supplied to rows laid out as [skill, period]."""
        model.add(rows[self.skill], self.hours, sign * self.efficiency[:, None])


def add_supply(model: Model, efficiency: np.ndarray, capacity: np.ndarray) -> Supply:
    """Nobody is counted twice: a person's hours in all skills share one capacity."""
    person, skill = np.nonzero(efficiency)
    hours = model.variables("hours", (person.size, capacity.shape[1]))
    capacity_rows = model.rows("capacity", capacity.shape, "<=", capacity)
    model.add(capacity_rows[person], hours)
    return Supply(person, skill, efficiency[person, skill], hours, capacity_rows)


def pool_alike(efficiency: np.ndarray, capacity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Merge people of equal abilities: they cover exactly the same loads, in a smaller model."""
    kinds, kind_of = np.unique(efficiency, axis=0, return_inverse=True)
    pooled = np.zeros((len(kinds), capacity.shape[1]))
    np.add.at(pooled, kind_of.ravel(), capacity)
    return kinds, pooled
