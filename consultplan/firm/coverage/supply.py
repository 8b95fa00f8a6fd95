"""People's hours as a block of a linear model: the supply side of a transportation problem."""

from dataclasses import dataclass

import numpy as np

from consultplan.solver import Model


@dataclass(frozen=True)
class Supply:
    """Hours worked by each ability (a person in a skill), within each person's capacity."""

    person: np.ndarray
    skill: np.ndarray
    efficiency: np.ndarray
    hours: np.ndarray
    """Variables, as [ability] or [ability, period]."""
    capacity_rows: np.ndarray
    """Rows, in the shape of the capacity given."""

    def deliver(self, model: Model, rows: np.ndarray, sign: float = 1.0) -> None:
        """Add the standard hours supplied to rows laid out as [skill] or [skill, period]."""
        model.add(rows[self.skill].T, self.hours.T, sign * self.efficiency)


def add_supply(model: Model, efficiency: np.ndarray, capacity: np.ndarray) -> Supply:
    """Add every ability in `efficiency`, for a `capacity` by [person] or [person, period]."""
    person, skill = np.nonzero(efficiency)
    return _add(model, person, skill, efficiency[person, skill], capacity)


def add_sparse_supply(
    model: Model, efficiency: np.ndarray, capacity: np.ndarray, cells: np.ndarray
) -> Supply:
    """Add only those who are in and can serve `cells`, sorted flat indices of [skill, period].

    The result's `skill` is a place in `cells`, and its `person` one in `capacity_rows`.
    """
    person, skill = np.nonzero(efficiency)
    periods = capacity.shape[1]
    cell = skill[:, None] * periods + np.arange(periods)
    ability, when = np.nonzero(np.isin(cell, cells) & (capacity[person] > 0))
    shifts, shift = np.unique(person[ability] * periods + when, return_inverse=True)
    serves = np.searchsorted(cells, cell[ability, when])
    return _add(model, shift, serves, efficiency[person, skill][ability], capacity.take(shifts))


def _add(
    model: Model, person: np.ndarray, skill: np.ndarray, rate: np.ndarray, capacity: np.ndarray
) -> Supply:
    hours = model.variables("hours", (person.size, *capacity.shape[1:]))
    capacity_rows = model.rows("capacity", capacity.shape, "<=", capacity)
    model.add(capacity_rows[person], hours)
    return Supply(person, skill, rate, hours, capacity_rows)


def pool_alike(efficiency: np.ndarray, capacity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Merge people of equal abilities: they cover exactly the same loads, in a smaller model."""
    kinds, kind_of = np.unique(efficiency, axis=0, return_inverse=True)
    pooled = np.zeros((len(kinds), capacity.shape[1]))
    np.add.at(pooled, kind_of.ravel(), capacity)
    return kinds, pooled
