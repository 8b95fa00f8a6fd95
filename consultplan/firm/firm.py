"""The one picture of a firm that the models start from."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from consultplan.firm.estimates.history import NO_PAST_WORK, PastWork
from consultplan.firm.estimates.lesson import Lesson
from consultplan.firm.facts import FirmFacts
from consultplan.firm.progress.work_left import Progress
from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.staff.rates import RateCard
from consultplan.firm.staff.rules import StaffRules
from consultplan.firm.work.bookings import Bookings
from consultplan.firm.work.deadlines import Deadlines, read_deadlines
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.roles import Roles, levels_down
from consultplan.firm.work.rows import DemandRows
from consultplan.intake.instance import Instance


@dataclass(frozen=True)
class Firm(FirmFacts):
    """The facts, with people's hours, demand and bookings laid on the calendar.

    Commands on one loaded instance share these arrays: change a copy, never the array itself.
    """

    kinds: Kinds
    """The kinds of work, in the order of every array by skill."""
    people: People
    projects: Projects
    rows: DemandRows
    demand: Demand
    """Sorted by project, step and skill; elapsed steps and those past the horizon included.

    From period 0 on it holds the work that is left.
    """
    bookings: Bookings
    rules: StaffRules
    progress: Progress
    source: Instance = field(repr=False)
    """What it was read from, with the what-ifs applied."""
    history: PastWork = field(default=NO_PAST_WORK, repr=False, kw_only=True)
    """Its finished work, if the command can learn from it."""
    lesson: Lesson | None = field(default=None, repr=False, kw_only=True)
    """What was learnt, if any of `demand` follows it."""
    exact: frozenset[tuple[int, int, int]] = field(default=frozenset(), repr=False, kw_only=True)
    """Each person, project and period in which they are to work just what is booked."""
    looks_back: bool = field(default=False, repr=False, kw_only=True)
    """An earlier plan could tell it when some of its work began."""

    @property
    def skills(self) -> tuple[str, ...]:
        """[kind]: its skill's name, for a `skill` column. `kinds.labels` tells grades apart."""
        return self.kinds.names

    @cached_property
    def roles(self) -> Roles:
        """Each project's needs for one skill at one grade."""
        return Roles.of(self.demand, len(self.kinds))

    @cached_property
    def levels_down(self) -> np.ndarray:
        """[person, kind]: how many grades below their own the work is."""
        return levels_down(self.people, self.kinds)

    @cached_property
    def deadlines(self) -> Deadlines:
        """Due periods and late costs, for a firm that was read with `DUE_NEED`."""
        return read_deadlines(self.tables, self.calendar, self.source, self.projects.slid)

    @property
    def left_out(self) -> tuple[str, ...]:
        """Projects that `--lose` or `--from` took out before the firm was read."""
        return self.source.left_out

    @cached_property
    def rates(self) -> RateCard:
        """What an hour earns and costs."""
        return RateCard(self.tables, self.kinds, self.people, self.attendance)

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
