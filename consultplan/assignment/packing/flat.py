"""Roles and their teams as flat arrays.

A role's work comes in *pieces*: a single period, or the periods of a flexible total. A total that
overlaps other work is held to its even pace. The hours of those who must hold a role, and whole
`same_team` roles, are taken as they stand.
"""

from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.steady.role import HeldHours, Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster

_SPARE_PLACES = 4  # in each team, beyond the largest team of the starting plan
_DEAREST = 10.0  # caps the price of an hour of somebody who can hardly do the work


class FlatRoles(NamedTuple):
    """What the search never changes. A *candidate* is a person who could hold one role."""

    first: Ints  # [role]: its first period
    end: Ints  # [role]: the period after its last
    project: Ints
    weight: Floats  # [role]: the energy of an open hour
    fewest: Ints  # [role]: a bound on its recruits
    piece: Ints  # [role, period]: the first period of the piece that holds it; -1 for no work
    need: Floats  # [role, first period of a piece]
    rate: Bools  # [role, period]: it may rest
    places: Floats  # [role, period]: further people allowed
    offset: Ints  # [role + 1]: where its candidates begin; those already on it come first
    pinned: Ints  # [role]: how many are already on it
    person: Ints  # [candidate]
    speed: Floats  # [candidate]; 0 if they may not do more
    chances: Floats  # [candidate]: cumulative weights within a role, for drawing one to free
    waste: Floats  # [candidate]: cover lost elsewhere for an hour of this work, beyond the least
    on: Bools  # [candidate, period]: they already have hours
    present: Floats  # [person, period]: the share that no short absence takes
    step: float
    forgiven: float
    min_booking: float
    placement_hours: float
    max_projects: float


class FlatTeams(NamedTuple):
    """What the search changes."""

    size: Ints  # [role]: members with added hours
    members: Ints  # [role, place]: candidates
    hours: Floats  # [role, place, period]: added hours
    energy: Floats  # [role]
    room: Floats  # [person, period]
    projects: Floats  # [person, period]
    seats: Ints  # [project, person, period]: roles held
    holds: Bools  # [person, role]


class FlatScratch(NamedTuple):
    """Working space for one step."""

    ruined: Ints
    freed: Bools  # [person]: they held one of the ruined roles
    supply: Floats  # [candidate of the role, period]: standard hours; the last row stays 0
    left: Floats  # [first period of a piece]
    rank: Floats  # [candidate of the role]: lower is better; infinite once on the team
    missing: Floats  # [candidate of the role]: what they would leave open


class FlatProblem:
    """The arrays of a book, and the way back from them."""

    def __init__(
        self,
        book: RoleBook,
        teams: list[RoleTeam],
        fewest: list[int],
        chances: list[Floats],
        weights: Floats,
        scarcity: Floats,
    ) -> None:
        self._book, self._width = book, max(len(team.members) for team in teams) + _SPARE_PLACES
        self._kept = kept = list(map(_kept_part, book.roles, teams))
        self._orders = [
            np.concatenate(
                [own.members, np.delete(np.arange(role.people.size), own.members)]
            ).astype(int)
            for role, own in zip(book.roles, kept, strict=True)
        ]
        self._roster, terms, roles = Roster(book, kept), book.roles[0].terms, book.roles
        shape = len(roles), book.room.shape[1]
        offset = np.cumsum([0, *(role.people.size for role in roles)])
        pinned = np.array([len(own.members) for own in kept])
        self.roles = FlatRoles(
            first=np.array([role.span.start for role in roles]),
            end=np.array([role.span.stop for role in roles]),
            project=np.array([role.project for role in roles]),
            weight=weights,
            fewest=np.maximum(np.array(fewest) - pinned, 0),
            piece=np.full(shape, -1),
            need=np.zeros(shape),
            rate=np.zeros(shape, dtype=bool),
            places=np.full(shape, float(terms.max_people)),
            offset=offset,
            pinned=pinned,
            person=self._in_order([role.people for role in roles]),
            speed=self._in_order([role.speed * role.reach.any(axis=1) for role in roles]),
            chances=np.concatenate(
                [
                    np.diff(own, prepend=0)[order].cumsum()
                    for own, order in zip(chances, self._orders, strict=True)
                ]
            ),
            waste=self._in_order([_waste(role, scarcity) for role in roles]),
            on=np.zeros((offset[-1], shape[1]), dtype=bool),
            present=1 - book.rests,
            step=float(terms.step),
            forgiven=float(terms.forgiven),
            min_booking=float(max(role.least.max(initial=0) for role in roles)),
            placement_hours=float(terms.placement_hours),
            max_projects=float(terms.max_projects),
        )
        for number, (role, own) in enumerate(zip(roles, kept, strict=True)):
            self._lay_out(number, role, own)

    def empty_teams(self) -> FlatTeams:
        """A plan of its own for one chain, with nobody recruited yet."""
        roles, (people, periods) = len(self._kept), self._book.room.shape
        seats = np.zeros((self.roles.project.max() + 1, people, periods), dtype=np.int16)
        for role, own in zip(self._book.roles, self._kept, strict=True):
            seats[role.project, own.people, role.span] += own.hours > 0
        return FlatTeams(
            size=np.zeros(roles, dtype=np.int64),
            members=np.zeros((roles, self._width), dtype=np.int64),
            hours=np.zeros((roles, self._width, periods)),
            energy=np.full(roles, np.inf),
            room=self._roster.room.copy(),
            projects=(seats > 0).sum(axis=0).astype(float),
            seats=seats,
            holds=np.zeros((people, roles), dtype=bool),
        )

    def working_space(self, teams: FlatTeams, ruined: int) -> tuple[FlatTeams, FlatScratch]:
        """Room to save so many teams, and to recruit for one role."""
        rows = {
            name: np.zeros((ruined, *column.shape[1:]), column.dtype)
            for name, column in zip(FlatTeams._fields[:4], teams, strict=False)
        }
        most, periods = np.diff(self.roles.offset).max() + 1, teams.room.shape[1]
        arrays = (np.zeros(shape) for shape in ((most, periods), periods, most, most))
        freed = np.zeros(len(teams.room), dtype=bool)
        return teams._replace(**rows), FlatScratch(np.zeros(ruined, dtype=np.int64), freed, *arrays)

    def hours_of(self, teams: FlatTeams) -> list[HeldHours]:
        """Each role's hours, with those that were taken as they stood."""
        found: list[HeldHours] = []
        for number, (role, own) in enumerate(zip(self._book.roles, self._kept, strict=True)):
            hours = dict(own.by_member)
            for place in range(teams.size[number]):
                candidate = teams.members[number, place] - self.roles.offset[number]
                member = int(self._orders[number][candidate])
                hours[member] = hours.get(member, 0.0) + teams.hours[number, place, role.span]
            found.append(hours)
        return found

    def _in_order(self, values: list[np.ndarray]) -> np.ndarray:
        return np.concatenate([own[order] for own, order in zip(values, self._orders, strict=True)])

    def _lay_out(self, number: int, role: Role, own: RoleTeam) -> None:
        flat, span, begin = self.roles, role.span, self.roles.offset[number]
        flat.rate[number, span] = role.rests.any(axis=0)
        flat.places[number, span] -= (own.hours > 0).sum(axis=0)
        flat.on[begin : begin + len(own.members), span] = own.hours > 0
        if role.same_team:
            return
        need, piece = own.left.by_period.copy(), np.arange(span.start, span.stop)
        wanted = need > 0
        for pace, hours in zip(role.totals, own.left.of_totals, strict=True):
            periods = np.flatnonzero(pace)
            wanted[periods] |= hours > 0
            if np.abs(role.pace - pace)[periods[0] : periods[-1] + 1].max() < NOISE:
                piece[periods], need[periods[0]] = piece[periods[0]], hours
            else:
                need += pace * hours / pace.sum()
        flat.piece[number, span], flat.need[number, span] = np.where(wanted, piece, -1), need


def _waste(role: Role, scarcity: Floats) -> Floats:
    price = np.minimum(scarcity[role.people, role.span].mean(axis=1) / role.speed, _DEAREST)
    return price - price.min(initial=_DEAREST)


def _kept_part(role: Role, team: RoleTeam) -> RoleTeam:
    if role.same_team:
        return team
    held = {**role.fixed, **{m: hours for m, hours in team.by_member.items() if m in role.duties}}
    hours = role.matrix(held, members := list(held))
    return RoleTeam.of(role, members, hours, role.open_work(role.speed[members] @ hours))
