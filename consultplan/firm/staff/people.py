"""People: their hours in each period, and what they can do."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.time.attendance import Attendance
from consultplan.intake.table import Tables

POOL = "all"
"""The one skill of a firm that names none."""


@dataclass(frozen=True)
class People:
    """Everyone on the staff, in the row order of the `people` table."""

    names: tuple[str, ...]
    available: np.ndarray
    """[person, period]: gross hours less leave."""
    capacity: np.ndarray
    """[person, period]: `available` times `max_utilisation`. Bookings are not taken off."""
    efficiency: np.ndarray
    """[person, skill]: standard hours delivered per hour worked; 0 where they cannot do it."""
    scale: float = 1.0
    """The `--scale-capacity` that their hours have been multiplied by."""

    def __len__(self) -> int:
        return len(self.names)


def read_people(
    tables: Tables, attendance: Attendance, skills: int, pooled: bool, scale: float
) -> People:
    """The people, with their hours times `scale`. In a `pooled` firm all have the one skill."""
    available = attendance.hours()[1] * scale
    capacity = np.round(available * attendance.by_period("max_utilisation"), 9)
    efficiency = np.ones((len(available), skills))
    if not pooled and tables["abilities"].given:
        efficiency = by_ability(tables, "efficiency", 0.0)
    return People(tables.names("people"), available, capacity, efficiency, scale)


def by_ability(tables: Tables, column: str, absent: float = np.nan) -> np.ndarray:
    """A column of `abilities` as a [person, skill] grid."""
    abilities = tables["abilities"]
    grid = np.full((len(tables.names("people")), len(tables.names("skills"))), absent)
    grid[abilities.index("person"), abilities.index("skill")] = abilities[column]
    return grid
