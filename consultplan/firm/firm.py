"""The shared picture of a firm: calendar, people, projects, demand and bookings."""

from dataclasses import dataclass, field

import numpy as np

from consultplan.firm.staff.people import People
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.bookings import Bookings
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.projects import Projects
from consultplan.intake.table import Tables


@dataclass(frozen=True)
class Firm:
    calendar: Calendar
    skills: tuple[str, ...]
    people: People
    projects: Projects
    demand: Demand
    """Sorted by project, step and skill; elapsed steps and those past the horizon included."""
    bookings: Bookings
    tables: Tables = field(repr=False)
    left_out: tuple[str, ...] = ()
    """Projects that `--lose` or `--from` took out before the firm was read."""

    def by_skill(self, column: str) -> np.ndarray:
        """A column of `skills` in the firm's order, NaN where it is not given."""
        table = self.tables["skills"]
        same = tuple(table["skill"]) == self.skills
        return table[column] if same else np.full(len(self.skills), np.nan)

    @property
    def free_capacity(self) -> np.ndarray:
        """[person, period]: capacity less bookings."""
        return np.maximum(self.people.capacity - self.bookings.hours_by_person(self.people), 0.0)
