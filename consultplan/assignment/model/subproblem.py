"""The open choices: who could work on what, and how much room the rules leave.

One period, several periods and a handful of people within a period are all subproblems, so one
formulation and one search serve them all. A plan of a subproblem is an array, always called
`hours`, with one entry for each option.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Columns, Floats, Ints, rank_within, total


@dataclass(frozen=True)
class Slots(Columns):
    """A person in a period."""

    person: Ints
    period: Ints
    free: Floats  # hours not yet promised
    projects_left: Floats  # further projects allowed; infinite without the rule
    available: Floats  # the hours that utilisation is measured against
    share: Floats  # further hours that an even spread would give; infinite unless balancing


@dataclass(frozen=True)
class Cells(Columns):
    """A project's demand for a skill in a period."""

    demand: Ints  # row of Problem.demand
    pool: Ints  # the same for cells of one skill and period that are open to the same people
    urgent: Bools  # signed work, in a plan that has deals too
    need: Floats  # standard hours not yet covered
    places_left: Floats  # further people allowed; infinite without the rule


@dataclass(frozen=True)
class Seats(Columns):
    """A person on a project in a period."""

    slot: Ints
    least: Floats  # the fewest further hours that make a proper booking
    booked: Bools  # already counted among the person's projects


@dataclass(frozen=True)
class WorkOptions(Columns):
    """A person who could work on a cell. A plan gives each option its hours."""

    slot: Ints
    cell: Ints
    seat: Ints
    efficiency: Floats
    cost: Floats  # of an hour worked, in the objective's terms; lower is better
    previous: Floats  # hours in the previous plan, beyond bookings
    booked: Bools  # already counted in the cell's team
    newcomer: Bools  # using it hands running work over to someone who was not on it
    joining: Floats  # tie-break charge for using the option at all
    overqualified: Floats  # tie-break charge for each hour


@dataclass(frozen=True)
class Subproblem:
    """Slots supply hours, cells need them, options join the two, and seats carry team rules."""

    slots: Slots
    cells: Cells
    seats: Seats
    options: WorkOptions
    allowance: float = np.inf  # hours that may move from the previous plan
    handover_cost: float = 0.0

    def by_slot(self, values: Floats | Bools) -> Floats:
        """Sum a value of each option for each person and period."""
        return total(self.options.slot, values, len(self.slots))

    def by_cell(self, values: Floats | Bools) -> Floats:
        """Sum a value of each option for each piece of demand."""
        return total(self.options.cell, values, len(self.cells))

    def by_seat(self, values: Floats | Bools) -> Floats:
        """Sum a value of each option for each person, project and period."""
        return total(self.options.seat, values, len(self.seats))

    def uncovered(self, hours: Floats) -> Floats:
        """[cell]: standard hours that the plan leaves open."""
        return np.maximum(self.cells.need - self.by_cell(hours * self.options.efficiency), 0)

    def moved(self, hours: Floats) -> Floats:
        """[option]: hours that the plan takes away from the previous plan."""
        return np.maximum(self.options.previous - hours, 0)

    def new_seats(self, hours: Floats) -> Bools:
        """[seat]: the plan puts the person on the project, and no booking did."""
        return (self.by_seat(hours) > NOISE) & ~self.seats.booked

    def new_members(self, hours: Floats) -> Bools:
        """[option]: the plan puts the person in the cell's team, and no booking did."""
        return (hours > NOISE) & ~self.options.booked

    def projects_left(self, hours: Floats) -> Floats:
        """[slot]: further projects allowed; below 0 where the plan has too many."""
        taken = total(self.seats.slot, self.new_seats(hours), len(self.slots))
        return self.slots.projects_left - taken

    def places_left(self, hours: Floats) -> Floats:
        """[cell]: further people allowed; below 0 where the plan has too many."""
        return self.cells.places_left - self.by_cell(self.new_members(hours))

    def slivers(self, hours: Floats) -> Bools:
        """Seats that are used, but for less than the smallest booking."""
        given = self.by_seat(hours)
        return (given > NOISE) & (given < self.seats.least - NOISE)

    def trimmed(self, hours: Floats) -> Floats:
        """The plan less its smallest bookings, as far as the team rules demand."""
        options, seats = self.options, self.seats
        hours = np.where(hours > NOISE, hours, 0.0)
        place = rank_within(options.cell, np.where(options.booked, 0, hours * options.efficiency))
        hours = hours * (options.booked | (place < self.cells.places_left[options.cell]))
        hours = hours * ~self.slivers(hours)[options.seat]
        place = rank_within(seats.slot, np.where(seats.booked, 0, self.by_seat(hours)))
        return hours * (seats.booked | (place < self.slots.projects_left[seats.slot]))[options.seat]

    @property
    def is_balancing(self) -> bool:
        """Whether the objective is `balance`, the only one that sets shares."""
        return bool(np.isfinite(self.slots.share).any())

    @cached_property
    def has_team_rules(self) -> bool:
        """Whether any rule is in force that an LP cannot state."""
        limits = np.concatenate([self.slots.projects_left, self.cells.places_left])
        return bool(np.isfinite(limits).any() or (self.seats.least > 0).any())

    @cached_property
    def ceiling(self) -> Floats:
        """The most hours each option could get: none where a rule excludes it outright."""
        options, seats = self.options, self.seats
        free, need = self.slots.free, self.cells.need
        most = np.minimum(free[options.slot], need[options.cell] / options.efficiency)
        most *= options.booked | (self.cells.places_left[options.cell] > 0)
        reachable = np.minimum(self.by_seat(most), free[seats.slot]) >= seats.least - NOISE
        allowed = seats.booked | (self.slots.projects_left[seats.slot] > 0)
        return np.where((reachable & allowed)[options.seat] & (most > NOISE), most, 0.0)

    def part(self, chosen: Bools, hours: Floats | None = None) -> tuple["Subproblem", Ints]:
        """The subproblem of the chosen options' seats, with all other `hours` held fixed.

        Also gives the position here of each option of the part.
        """
        inside = self.by_seat(chosen)[self.options.seat] > 0
        rest = self if hours is None else self._holding(np.where(inside, 0.0, hours), ~inside)
        options = self.options.take(inside)
        slots, slot = np.unique(options.slot, return_inverse=True)
        cells, cell = np.unique(options.cell, return_inverse=True)
        seats, seat = np.unique(options.seat, return_inverse=True)
        part = replace(
            rest,
            slots=rest.slots.take(slots),
            cells=rest.cells.take(cells),
            seats=replace(
                self.seats.take(seats), slot=np.searchsorted(slots, self.seats.slot[seats])
            ),
            options=replace(options, slot=slot, cell=cell, seat=seat),
        )
        return part, np.flatnonzero(inside)

    def _holding(self, held: Floats, outside: Bools) -> "Subproblem":
        busy = self.by_slot(held)
        slots = replace(
            self.slots,
            free=np.maximum(self.slots.free - busy, 0),
            projects_left=self.projects_left(held),
            share=self.slots.share - busy,
        )
        cells = replace(self.cells, need=self.uncovered(held), places_left=self.places_left(held))
        allowance = self.allowance - self.moved(held)[outside].sum()
        return replace(self, slots=slots, cells=cells, allowance=allowance)
