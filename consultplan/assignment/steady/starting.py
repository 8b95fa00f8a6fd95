"""First plans: built greedily, or fitted from hours that were planned elsewhere."""

from collections.abc import Sequence

import numpy as np

from consultplan.assignment.columns import NOISE
from consultplan.assignment.steady.recruiting import lawful_team, recruit, without_passengers
from consultplan.assignment.steady.role import HeldHours
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster
from consultplan.assignment.steady.scoring import role_score, typical_size


def fitted(book: RoleBook, wished: Sequence[HeldHours]) -> list[RoleTeam]:
    """As much of each role's wished hours as the rules allow. Duties come first, and in full."""
    roster = Roster(book)
    for number in _by_precedence(book):
        role = book.roles[number]
        members = list(dict.fromkeys([*role.incumbents, *wished[number]]))
        room = roster.room_for(role)
        roster.place(number, lawful_team(role, members, room, wished[number], top_up=False))
    return roster.snapshot()


def completed(book: RoleBook, teams: list[RoleTeam]) -> list[RoleTeam]:
    """The plan with open work given to the present teams, or to recruits. Nobody loses hours."""
    roster = Roster(book, teams)
    for number in _by_precedence(book):
        if roster.teams[number].left.hours:
            role, team = book.roles[number], roster.lift(number)
            room = roster.room_for(role)
            spare = room.sum(axis=1) * role.speed / max(role.size, NOISE)
            found = recruit(role, room, role.charge + np.minimum(spare, 4) / 2, team)
            roster.place(number, found if found.left.hours < team.left.hours else team)
    return roster.snapshot()


def pruned(book: RoleBook, teams: list[RoleTeam]) -> list[RoleTeam]:
    """The plan without the placements that cover less than `placement_hours` of their own."""
    roster = Roster(book, teams)
    for number, role in enumerate(book.roles):
        team = roster.lift(number)
        roster.place(number, without_passengers(role, team, roster.room_for(role)))
    return roster.snapshot()


def levelled(book: RoleBook, teams: list[RoleTeam]) -> list[RoleTeam]:
    """The plan with each role shared afresh, the main holder first, wherever that is better."""
    roster, typical = Roster(book, teams), typical_size(book)
    for number, role in enumerate(book.roles):
        if len(roster.teams[number].members) > 1 or role.totals:
            team = roster.lift(number)
            by_size = [
                team.members[at] for at in np.argsort(-team.hours.sum(axis=1), kind="stable")
            ]
            members = list(dict.fromkeys([*role.duties, *by_size, *role.incumbents]))
            shared = lawful_team(role, members, roster.room_for(role), role.previous)
            roster.place(number, min(team, shared, key=lambda own: role_score(role, own, typical)))
    return roster.snapshot()


def _by_precedence(book: RoleBook) -> list[int]:
    def key(number: int) -> tuple[bool, bool, bool, bool, float]:
        role = book.roles[number]
        return not role.duties, not role.signed, not role.pressing, not role.same_team, -role.size

    return sorted(range(len(book.roles)), key=key)
