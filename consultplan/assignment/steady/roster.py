"""A plan in the making: each role's team, and the room that they leave."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.steady.role import HeldHours, OpenWork, Role


@dataclass(frozen=True)
class RoleBook:
    """The steady problem. Arrays are by [person, period], with fixed hours taken off."""

    roles: tuple[Role, ...]
    room: Floats  # capacity, with that lost to short absences put back
    rests: Floats  # the share of that which is lost
    seats: dict[int, Ints]  # by project: how many of its roles hold the person
    available: Floats  # [person]: the hours that utilisation is measured against
    target: Floats  # [person]: the utilisation to aim at; NaN for none
    needs_work: Bools  # [person]: on the payroll, and some role is of their own grade
    load: Floats  # [person]: fixed hours
    moves_allowed: float  # of the previous hours that the roles list


@dataclass(frozen=True)
class RoleTeam:
    """Who holds a role, and for how long in each period. Fixed hours are included."""

    members: list[int]  # places in `Role.people`
    people: Ints
    hours: Floats  # [member, period]
    added: Floats  # [member, period]: the hours that are not fixed
    left: OpenWork

    @property
    def by_member(self) -> HeldHours:
        """Each member's hours."""
        return dict(zip(self.members, self.hours, strict=True))

    @classmethod
    def of(cls, role: Role, members: list[int], hours: Floats, left: OpenWork) -> "RoleTeam":
        """The team of those members who have hours."""
        if not (working := hours.sum(axis=1) > 0).all():
            members = [member for member, works in zip(members, working, strict=True) if works]
            hours = hours[working]
        added = hours - role.matrix(role.fixed, members) if role.fixed else hours
        return cls(members, role.people[members], hours, added, left)

    @classmethod
    def fixed(cls, role: Role) -> "RoleTeam":
        """The team before anything is planned."""
        members = list(role.fixed)
        hours = role.matrix(role.fixed, members)
        return cls.of(role, members, hours, role.open_work(role.speed[members] @ hours))


class Roster:
    """The teams that are in place. A role without one has only its fixed hours."""

    def __init__(self, book: RoleBook, teams: Iterable[RoleTeam] = ()) -> None:
        self.book, self.teams = book, dict[int, RoleTeam]()
        self.room, self.load = book.room.copy(), book.load.copy()
        self.roles_of: list[dict[int, None]] = [{} for _ in self.load]
        """[person]: the roles that they hold, as an ordered set."""
        self._seats = {project: seats.copy() for project, seats in book.seats.items()}
        self._projects = sum(
            (seats > 0 for seats in self._seats.values()), np.zeros_like(self.room)
        )
        for number, team in enumerate(teams):
            self.place(number, team)

    def snapshot(self) -> list[RoleTeam]:
        """Every role's team, in the order of the roles."""
        return [self.teams[number] for number in range(len(self.book.roles))]

    def room_for(self, role: Role) -> Floats:
        """[candidate, period]: the hours that each could add to a role without a team."""
        people, span = role.people, role.span
        room = role.terms.floor(self.room[people, span] * role.reach + NOISE / 1000)
        usable = room >= role.least - NOISE
        for member, hours in role.fixed.items():
            usable[member] = room[member] + hours >= role.least[member] - NOISE
        if self._seats:
            seated = self._seats[role.project][people, span] > 0
            usable &= seated | (self._projects[people, span] < role.terms.max_projects)
        return room * usable

    def place(self, number: int, team: RoleTeam) -> None:
        """Put a team in place on a role that has none."""
        self.teams[number] = team
        self._count(self.book.roles[number], team, 1)
        for person in team.people.tolist():
            self.roles_of[person][number] = None

    def lift(self, number: int) -> RoleTeam:
        """Take a role's team off the plan, and give its people their room back."""
        team = self.teams.pop(number)
        self._count(self.book.roles[number], team, -1)
        for person in team.people.tolist():
            del self.roles_of[person][number]
        return team

    def _count(self, role: Role, team: RoleTeam, sign: int) -> None:
        span = role.span
        for member, person, added in zip(
            team.members, team.people.tolist(), team.added, strict=True
        ):
            self.room[person, span] -= sign * added / np.maximum(role.reach[member], NOISE)
            self.load[person] += sign * added.sum()
            if self._seats:
                seats, projects = (
                    self._seats[role.project][person, span],
                    self._projects[person, span],
                )
                projects -= seats > 0
                seats += sign * (added > NOISE)
                projects += seats > 0


def held_shifts(book: RoleBook, teams: Iterable[RoleTeam]) -> Shifts:
    """The teams' held hours as shifts, fixed hours included."""
    parts = []
    for role, team in zip(book.roles, teams, strict=True):
        place, period = np.nonzero(team.hours)
        parts.append(Shifts(role.cells[period], team.people[place], team.hours[place, period]))
    return Shifts.joined(parts)
