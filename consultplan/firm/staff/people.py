"""People: their hours in each period, their grade, and what they can do."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.time.attendance import Attendance
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables

STAFF_NEEDS = (Need("people", ("skills",)), Need("skills", ()), Need("abilities", ("efficiency",)))
"""What says who can do what."""


@dataclass(frozen=True)
class People:
    """Everyone on the staff, in the row order of the `people` table."""

    names: tuple[str, ...]
    available: np.ndarray
    """[person, period]: gross hours less leave."""
    capacity: np.ndarray
    """[person, period]: `available` times `max_utilisation`. Bookings are not taken off."""
    efficiency: np.ndarray
    """[person, kind]: standard hours per hour worked; 0 without the skill, or out of reach."""
    grade: np.ndarray
    """[person]: their rank, from 0 for the most senior; -1 for none."""
    tables: Tables
    scale: float = 1.0
    """The `--scale-capacity` that their hours have been multiplied by."""

    def __len__(self) -> int:
        return len(self.names)

    @property
    def target(self) -> np.ndarray:
        """[person]: the utilisation to aim at, or NaN."""
        return self.tables["people"]["target_utilisation"]

    @property
    def contractor(self) -> np.ndarray:
        """[person]: paid only for hours worked."""
        return self.tables["people"]["contractor"] == 1


def read_people(tables: Tables, attendance: Attendance, kinds: Kinds, scale: float) -> People:
    """The people, with their hours times `scale`."""
    available = attendance.hours()[1] * scale
    capacity = np.round(available * attendance.by_period("max_utilisation"), 9)
    grade = kinds.grades.ranks_in(tables["people"], tables)
    efficiency = efficiency_by_kind(tables, kinds)
    return People(tables.names("people"), available, capacity, efficiency, grade, tables, scale)


def efficiency_by_kind(tables: Tables, kinds: Kinds) -> np.ndarray:
    """[person, kind]. In one pool everyone has the skill, and only their grade counts."""
    grade = kinds.grades.ranks_in(tables["people"], tables)
    by_skill = None if kinds.pooled else efficiency_by_skill(tables)
    in_reach = kinds.grades.in_reach(grade, kinds.grade)
    return in_reach * (1.0 if by_skill is None else by_skill[:, kinds.skill])


def efficiency_by_skill(tables: Tables) -> np.ndarray | None:
    """[person, named skill]: 1 for each of their `skills`, unless `abilities` says otherwise.

    None where neither is given, so that everyone can do everything.
    """
    people = tables["people"]
    lists = "skills" in people.values and people.filled("skills").any()
    if not (lists or tables["abilities"].given):
        return None
    efficiency = by_ability(tables, "efficiency")
    for person, skills in enumerate(people.index("skills") if lists else ()):
        efficiency[person, list(skills)] = np.nan_to_num(efficiency[person, list(skills)], nan=1.0)
    return np.nan_to_num(efficiency)


def by_ability(tables: Tables, column: str) -> np.ndarray:
    """A column of `abilities` as a [person, named skill] grid, with NaN where it has no row."""
    abilities = tables["abilities"]
    grid = np.full((len(tables.names("people")), len(tables.names("skills"))), np.nan)
    grid[abilities.index("person"), abilities.index("skill")] = abilities[column]
    return grid
