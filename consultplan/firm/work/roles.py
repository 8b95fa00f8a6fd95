"""Roles: a project's need for one skill at one grade, and the one that fits a person."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.work.demand import Demand


@dataclass(frozen=True)
class Roles:
    """Sorted by project, then by kind of work."""

    project: np.ndarray
    kind: np.ndarray
    hours: np.ndarray
    """Its mean standard hours, at any time."""
    first: np.ndarray
    last: np.ndarray
    """Its first and last period."""

    @classmethod
    def of(cls, demand: Demand, kinds: int) -> "Roles":
        """Every role that has a package."""
        codes, role = np.unique(demand.project * kinds + demand.skill, return_inverse=True)
        first, last = np.full(codes.size, np.inf), np.full(codes.size, -np.inf)
        np.minimum.at(first, role, demand.period)
        np.maximum.at(last, role, demand.period)
        hours = np.bincount(role, demand.size.mean, codes.size)
        return cls(codes // kinds, codes % kinds, hours, first.astype(int), last.astype(int))

    def __len__(self) -> int:
        return self.project.size

    def on(self, project: int) -> np.ndarray:
        """A project's roles."""
        return np.arange(*np.searchsorted(self.project, [project, project + 1]))


def levels_down(people: People, kinds: Kinds) -> np.ndarray:
    """[person, kind]: how many grades below their own the work is; 0 where either has none."""
    graded = (people.grade[:, None] >= 0) & (kinds.grade >= 0)
    return np.where(graded, np.maximum(kinds.grade - people.grade[:, None], 0), 0)


def nearest_grade(choices: np.ndarray, rank: int, kinds: Kinds) -> np.ndarray:
    """[choice]: the kind is the best fit for that rank: its own grade, any, or the next down."""
    grade = kinds.grade[choices]
    distance = np.where((grade < 0) | (rank < 0), 0.5, np.abs(grade - rank))
    return distance == distance.min(initial=np.inf)
