"""What a policy is shown on a Monday, and what it hands back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.mondays.firms import Absence, Person, Project, Role

Range = tuple[float, float, float]
"""One future in ten is below the first, half are below the second, and one is above the third."""
SPANS = (1, 4, 8)
"""Weeks ahead over which revenue is forecast."""


class Entry(NamedTuple):
    """A line of a timesheet."""

    week: int
    person: str
    role: Role
    hours: float


class Engagement(NamedTuple):
    project: Project
    status: str
    """`open`, `signed`, `done` or `lost`."""
    start: int
    """As agreed or, for an open deal, as expected."""


@dataclass(frozen=True)
class Known:
    """It holds no true effort, no undecided outcome and no illness to come."""

    week: int
    people: list[Person]
    absences: list[Absence]
    engagements: list[Engagement]
    timesheets: list[Entry]
    finished: frozenset[Role]
    history: list[tuple[Role, float]]


@dataclass(frozen=True)
class WeekPlan:
    hours: dict[tuple[int, str, Role], float]
    """By week, person and role."""
    revenue: dict[int, float] = field(default_factory=dict)
    """Expected, by span."""
    revenue_ranges: dict[int, Range] = field(default_factory=dict)
    finish_ranges: dict[str, Range] = field(default_factory=dict)
    """Weeks, by signed project."""
    ranges_with_slip: dict[int, Range] = field(default_factory=dict)
    """Of revenue, from a second forecast that is told how far deals tend to slip."""
