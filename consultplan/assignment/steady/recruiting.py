"""Pick a role's team: greedy set cover, looking two people ahead.

Whoever can finish the role alone is taken; failing that, a pair that can; failing that, whoever
covers most, and so on. A ranking of the candidates settles the choice among those who would do.
"""

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.steady.role import HeldHours, Role
from consultplan.assignment.steady.roster import RoleTeam
from consultplan.assignment.steady.sharing import RoleSharing

_FIRST_OF_PAIR, _SECOND_OF_PAIR = 8, 32
"""Candidates tried for a pair, by what they cover; caps the cost of a step in a large firm."""
_REFUSALS = 3  # recruits who turn out not to help, after which a role is left as it is
_RANK_WEIGHT = 0.1  # of the hours covered: how far rank may outweigh cover among partial holders


def team_of(
    role: Role, members: list[int], room: Floats, wished: HeldHours, top_up: bool = True
) -> RoleTeam:
    """The role shared among these members, who have `room` as [candidate, period]."""
    if not members:
        return RoleTeam.fixed(role)
    hours, left = RoleSharing(role, members, room[members], wished).shared(top_up)
    return RoleTeam.of(role, members, hours, left)


def breaks_same_team(role: Role, team: RoleTeam) -> bool:
    """Whether somebody is swapped, beyond what the bookings do by themselves."""
    if not role.same_team or len(team.members) < 2:
        return False
    fixed = list(role.fixed)
    return role.swaps(team.members, team.hours) > role.swaps(fixed, role.matrix(role.fixed, fixed))


def lawful_team(
    role: Role, members: list[int], room: Floats, wished: HeldHours, top_up: bool = True
) -> RoleTeam:
    """`team_of`, with the last members held to their fixed hours if `same_team` demands it."""
    team, last = team_of(role, members, room, wished, top_up), len(members)
    while breaks_same_team(role, team):
        last, room = last - 1, room.copy()
        room[members[last]] = 0.0
        team = team_of(role, members, room, wished, top_up)
    return team


def recruit(role: Role, room: Floats, rank: Floats, start: RoleTeam | None = None) -> RoleTeam:
    """The incumbents, and as few more as will cover the role. Lower `rank` is preferred.

    The members of a `start` team keep their hours.
    """
    members, wished, refusals = list(role.incumbents), role.previous, 0
    if start:
        members, wished = list(dict.fromkeys(members + start.members)), start.by_member
    team = lawful_team(role, members, room, wished)
    supply = room * role.speed[:, None]
    supply[members] = 0.0
    while team.left.hours and refusals < _REFUSALS:
        if not (recruits := _recruits(role, team, supply, rank, pairs=not refusals)):
            break
        larger = team_of(role, members + recruits, room, wished)
        gain = team.left.hours - larger.left.hours
        worthwhile = gain >= max(len(recruits) * role.terms.placement_hours - NOISE, DUST)
        if worthwhile and not breaks_same_team(role, larger):
            members, team = members + recruits, larger
            supply[recruits] = 0.0
        else:
            supply[recruits[0]] *= len(recruits) > 1
            refusals += 1
    return team


def _recruits(role: Role, team: RoleTeam, supply: Floats, rank: Floats, pairs: bool) -> list[int]:
    """One or two people who finish the role, or else the one who does most of it."""
    left, forgiven = team.left, role.terms.forgiven
    if len(team.members) >= role.terms.max_people:
        # In a full period a recruit takes the place of the smallest holder.
        work = np.where(team.hours > 0, team.hours * role.speed[team.members, None], np.inf)
        full = (team.hours > 0).sum(axis=0) >= role.terms.max_people
        supply = np.maximum(supply - np.where(full, work.min(axis=0), 0), 0)
    enough = left.hours - forgiven * left.pieces - NOISE / 10
    gain = role.coverable(supply, left, forgiven)
    if not gain.size or (most := gain.max()) <= 0:
        return []
    if most >= enough:
        return [int(np.where(gain >= enough, rank, np.inf).argmin())]
    order = np.argsort(gain * (_RANK_WEIGHT * rank.clip(-3, 3) - 1), kind="stable")
    if pairs and 2 * most >= enough and role.terms.max_people > 1:
        first, second = order[:_FIRST_OF_PAIR, None], order[:_SECOND_OF_PAIR]
        both = role.coverable(supply[first] + supply[second], left, forgiven)
        needed = enough - gain >= role.terms.placement_hours - forgiven * left.pieces
        fits = (both >= enough) & (first != second) & needed[first] & needed[second]
        ranks = np.where(fits, rank[first] + rank[second], np.inf)
        one, other = divmod(int(ranks.argmin()), second.size)
        if ranks[one, other] < np.inf:
            return sorted((int(order[one]), int(order[other])), key=lambda member: -gain[member])
    return [int(order[0])]


def without_passengers(role: Role, team: RoleTeam, room: Floats) -> RoleTeam:
    """The team less each recruit who covers under `placement_hours` that would stay open."""
    for member in reversed([m for m in team.members if m not in role.incumbents]):
        others = [m for m in dict.fromkeys([*role.incumbents, *team.members]) if m != member]
        smaller = lawful_team(role, others, room, team.by_member)
        if smaller.left.hours - team.left.hours < max(role.terms.placement_hours - NOISE, DUST):
            return without_passengers(role, smaller, room)
    return team
