"""The one picture of a firm that the models start from."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from consultplan.firm.facts import FirmFacts
from consultplan.firm.staff.people import People
from consultplan.firm.staff.rates import RateCard
from consultplan.firm.work.bookings import Bookings
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.projects import Projects
from consultplan.intake.instance import Instance


@dataclass(frozen=True)
class Firm(FirmFacts):
    """The facts, with people's hours, demand and bookings laid on the calendar.

    Commands on one loaded instance share these arrays: change a copy, never the array itself.
    """

    skills: tuple[str, ...]
    """In the order of every array by skill. Demand that names none leaves one, the pool."""
    people: People
    projects: Projects
    demand: Demand
    """Sorted by project, step and skill; elapsed steps and those past the horizon included."""
    bookings: Bookings
    source: Instance = field(repr=False)
    """What it was read from, with the what-ifs applied."""

    @property
    def left_out(self) -> tuple[str, ...]:
        """Projects that `--lose` or `--from` took out before the firm was read."""
        return self.source.left_out

    @cached_property
    def rates(self) -> RateCard:
        """What an hour earns and costs."""
        return RateCard(self.tables, self.skills)

    @property
    def free_capacity(self) -> np.ndarray:
        """[person, period]: capacity less bookings."""
        return np.maximum(self.people.capacity - self.bookings.hours_by_person(self.people), 0.0)

    @cached_property
    def unbooked(self) -> np.ndarray:
        """[package]: its mean size less the work booked on it, if it stays in its period."""
        demand, mean = self.demand, self.demand.size.mean
        booked = self.bookings.work_on(demand.project, demand.skill, demand.period, mean)
        return np.maximum(mean - booked, 0.0)
