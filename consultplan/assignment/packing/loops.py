"""Ruin and recreate with simulated annealing, as compiled loops over `FlatRoles`.

A role's energy is its recruits, plus a charge for what it leaves open. A step takes off the plan a
role and some roles of one or two people who could hold it, and recruits for each again: whoever
can finish it alone with least room to spare, else such a pair, else whoever covers most.
"""

import math

import numpy as np

from consultplan.assignment.columns import Floats, Ints
from consultplan.assignment.packing.flat import FlatRoles, FlatScratch, FlatTeams
from consultplan.solver.compiled import compiled, inlined

# These were set on firm-90, with and without its deals.
_OPEN_ROLE = 24.0  # hours added to any that a role has open, so that the last few are covered too
_USUAL_WASTE, _WASTE_RANK = 0.08, 3.0
"""When people are scarce: the mean waste that a recruit may have, and its weight in their rank."""
_WORTHWHILE = 3.0  # the most energy that a partial holder is asked to save; each is asked at random
_DRAWS = 4  # of a role, to find one in trouble
_MOST_EJECTED = 3  # roles taken from one person
_SECOND_PERSON = 0.5  # the chance that a step frees two people
_FOCUS_FIRST = 0.7  # the chance that the role in trouble gets first pick
_SHUFFLED = 0.5  # the chance that a team takes its hours in a random order
_PAIRS_TRIED = 4  # first members of a pair; each is tried with everybody
_SURVEYED = 16  # candidates sampled for a role beside those just freed; keeps a large firm quick
_TINY = 1e-7
MOST_RUINED = 1 + 2 * _MOST_EJECTED


@compiled
def anneal(
    roles: FlatRoles,
    teams: FlatTeams,
    saved: FlatTeams,
    scratch: FlatScratch,
    steps: int,
    heat: float,
    seed: int,
) -> None:
    """Take so many steps at one temperature. `saved` has room for the teams of one step.

    A role that has no team yet has infinite energy, and gets one before any step is taken.
    """
    np.random.seed(seed)
    ruined, count = scratch.ruined, roles.first.size
    for step in range(-count * (teams.energy[0] == np.inf), steps):
        ruined[0] = step + count
        taken = 1 if step < 0 else _ruin(roles, teams, ruined)
        slack, done = -heat * math.log(1 - np.random.random()), 0
        for at in range(taken):
            _copy_team(roles, ruined[at], teams, ruined[at], saved, at)
            slack += max(saved.energy[at] - roles.fewest[ruined[at]], 0.0)
            _count(roles, teams, ruined[at], -1.0)
        _mark_freed(roles, saved, taken, scratch, True)
        while done < taken and slack >= 0:
            role = ruined[done]
            _recruit(roles, teams, role, scratch)
            slack -= teams.energy[role] - min(saved.energy[done], roles.fewest[role])
            done += 1
        _mark_freed(roles, saved, taken, scratch, False)
        for at in range(taken * (slack < 0)):
            if at < done:
                _count(roles, teams, ruined[at], -1.0)
            _copy_team(roles, ruined[at], saved, at, teams, ruined[at])
            _count(roles, teams, ruined[at], 1.0)


@inlined
def _mark_freed(
    roles: FlatRoles, saved: FlatTeams, taken: int, scratch: FlatScratch, freed: bool
) -> None:
    for at in range(taken):
        for place in range(saved.size[at]):
            scratch.freed[roles.person[saved.members[at, place]]] = freed


@inlined
def _copy_team(
    roles: FlatRoles, role: int, source: FlatTeams, row: int, target: FlatTeams, to: int
) -> None:
    target.size[to], target.energy[to] = source.size[row], source.energy[row]
    for place in range(source.size[row]):
        target.members[to, place] = source.members[row, place]
        for period in range(roles.first[role], roles.end[role]):
            target.hours[to, place, period] = source.hours[row, place, period]


@inlined
def _ruin(roles: FlatRoles, teams: FlatTeams, ruined: Ints) -> int:
    """Fill `ruined` with roles, in the order in which they pick, and say how many there are."""
    count, focus = roles.first.size, 0
    for _ in range(_DRAWS):
        focus = int(np.random.random() * count)
        if teams.energy[focus] > roles.fewest[focus]:
            break
    ruined[0], taken, begin, end = focus, 1, roles.offset[focus], roles.offset[focus + 1]
    for _ in range((1 + (np.random.random() < _SECOND_PERSON)) * (end > begin)):
        drawn, candidate = np.random.random() * roles.chances[end - 1], begin
        while roles.chances[candidate] < drawn:
            candidate += 1
        holds, before, seen = teams.holds[roles.person[candidate]], taken, 0
        for role in range(count):
            if (
                holds[role]
                and roles.first[role] < roles.end[focus]
                and roles.first[focus] < roles.end[role]
            ):
                known = False
                for at in range(before):
                    known |= ruined[at] == role
                # Reservoir sampling keeps each of their roles with the same chance.
                seen += not known
                place = seen - 1 if seen <= _MOST_EJECTED else int(np.random.random() * seen)
                if not known and place < _MOST_EJECTED:
                    ruined[before + place] = role
        taken += min(seen, _MOST_EJECTED)
    _shuffle(ruined, int(np.random.random() < _FOCUS_FIRST), taken)
    return taken


@inlined
def _shuffle(items: Ints, begin: int, end: int) -> None:
    for at in range(begin, end - 1):
        other = at + int(np.random.random() * (end - at))
        items[at], items[other] = items[other], items[at]


@inlined
def _count(roles: FlatRoles, teams: FlatTeams, role: int, sign: float) -> None:
    """Take a team's hours from its people's room or, with a `sign` of -1, give them back."""
    seats = teams.seats[roles.project[role]]
    for place in range(teams.size[role]):
        person = roles.person[teams.members[role, place]]
        teams.holds[person, role] = sign > 0
        for period in range(roles.first[role], roles.end[role]):
            hours = teams.hours[role, place, period]
            if hours > 0:
                reach = 1.0 if roles.rate[role, period] else roles.present[person, period]
                teams.room[person, period] -= sign * hours / reach
                teams.projects[person, period] -= seats[person, period] > 0
                seats[person, period] += int(sign)
                teams.projects[person, period] += seats[person, period] > 0


@inlined
def _recruit(roles: FlatRoles, teams: FlatTeams, role: int, scratch: FlatScratch) -> None:
    """Pick a team for a role that has none, share the hours out, and put it in place."""
    begin, members = roles.offset[role], teams.members[role]
    supply, left, rank = scratch.supply, scratch.left, scratch.rank
    _survey(roles, teams, role, scratch)
    for period in range(roles.first[role], roles.end[role]):
        left[period] = max(roles.need[role, period] - roles.forgiven, 0.0)
    size = 0
    while size < members.size:
        pick = size if size < roles.pinned[role] else _pick(roles, role, scratch)
        if pick < 0:
            break
        members[size], rank[pick], size = begin + pick, np.inf, size + 1
        for period in range(roles.first[role], roles.end[role]):
            piece = roles.piece[role, period]
            if piece >= 0:
                left[piece] = max(left[piece] - supply[pick, period], 0.0)
    _shuffle(members, size * (np.random.random() >= _SHUFFLED), size)
    for period in range(roles.first[role], roles.end[role]):
        left[period] = roles.need[role, period]
    kept, recruits, short = 0, 0, 0.0
    for place in range(size):
        members[kept] = members[place]
        if _pour(roles, teams, role, kept, supply[members[kept] - begin], left):
            recruits += members[kept] - begin >= roles.pinned[role]
            kept += 1
    for period in range(roles.first[role], roles.end[role]):
        short += left[period] * (left[period] >= roles.forgiven)
    teams.size[role] = kept
    teams.energy[role] = recruits + roles.weight[role] * (short + _OPEN_ROLE * (short > 0))
    _count(roles, teams, role, 1.0)


@inlined
def _survey(roles: FlatRoles, teams: FlatTeams, role: int, scratch: FlatScratch) -> None:
    """Each candidate's standard hours by period, and their rank: least room to spare, and luck."""
    supply, rank, freed = scratch.supply, scratch.rank, scratch.freed
    begin, seats, size = roles.offset[role], teams.seats[roles.project[role]], _TINY
    steps_an_hour, tolerated = 1 / roles.step, -_USUAL_WASTE * math.log(1 - np.random.random())
    for period in range(roles.first[role], roles.end[role]):
        size += roles.need[role, period]
    count = roles.offset[role + 1] - begin
    stride = max(count // _SURVEYED, 1) if teams.energy[role] < np.inf else 1
    sampled = int(np.random.random() * stride)
    for at in range(count):
        rank[at] = np.inf
        if at == sampled:
            sampled += stride
        elif at >= roles.pinned[role] and not freed[roles.person[begin + at]]:
            continue
        person, speed, offered = roles.person[begin + at], roles.speed[begin + at], 0.0
        speed *= roles.waste[begin + at] <= tolerated or at < roles.pinned[role]
        for period in range(roles.first[role], roles.end[role]):
            piece, work = roles.piece[role, period], 0.0
            seated = (
                teams.projects[person, period] < roles.max_projects or seats[person, period] > 0
            )
            if (
                piece >= 0
                and seated
                and (roles.places[role, period] > 0 or roles.on[begin + at, period])
            ):
                reach = 1.0 if roles.rate[role, period] else roles.present[person, period]
                hours = int(teams.room[person, period] * reach * steps_an_hour + 1e-5) * roles.step
                if (
                    hours >= roles.min_booking - _TINY
                    or hours * speed > roles.need[role, piece] - roles.forgiven
                ):
                    work = hours * speed
            supply[at, period] = work
            offered += work
        rank[at] = (
            np.random.random()
            + min(offered / size, 4.0) / 2
            + _WASTE_RANK * roles.waste[begin + at]
        )


@inlined
def _missing(
    roles: FlatRoles, role: int, left: Floats, one: Floats, other: Floats, limit: float
) -> float:
    """What two people's supply leaves of the work; counting stops once it is past `limit`."""
    missing, piece, owed = 0.0, -1, 0.0
    for period in range(roles.first[role], roles.end[role]):
        if roles.piece[role, period] >= 0 and roles.piece[role, period] != piece:
            missing += max(owed, 0.0)
            if missing > limit:
                return missing
            piece = roles.piece[role, period]
            owed = left[piece]
        owed -= one[period] + other[period]
    return missing + max(owed, 0.0)


@inlined
def _pick(roles: FlatRoles, role: int, scratch: FlatScratch) -> int:
    """The next recruit, or -1: one who finishes the role, else half of a pair, else the best."""
    supply, left, rank, missing = scratch.supply, scratch.left, scratch.rank, scratch.missing
    nobody = supply[-1]
    count, wanted = (
        roles.offset[role + 1] - roles.offset[role],
        _missing(roles, role, left, nobody, nobody, np.inf),
    )
    if wanted <= 0 or wanted < roles.placement_hours - roles.forgiven:
        return -1
    best, fallback, lowest, most = -1, -1, np.inf, 0.0
    for at in range(count):
        missing[at] = wanted
        if rank[at] < lowest:
            missing[at] = _missing(
                roles, role, left, supply[at], nobody, np.inf if best < 0 else 0.0
            )
            if missing[at] <= 0:
                best, lowest = at, rank[at]
            gain = (wanted - missing[at]) / (1 + rank[at] / 5)
            if gain > most and (fallback < 0 or missing[at] >= roles.placement_hours):
                fallback, most = at, gain
    if best < 0:
        best = _first_of_pair(roles, role, scratch, wanted)
    if best >= 0:
        return best
    worthwhile = max(roles.placement_hours, _WORTHWHILE * np.random.random() / roles.weight[role])
    return fallback if wanted - missing[fallback] >= worthwhile else -1


@inlined
def _first_of_pair(roles: FlatRoles, role: int, scratch: FlatScratch, wanted: float) -> int:
    """One of the best pair that finishes the role, or -1. Each must be worth a placement."""
    supply, rank, missing = scratch.supply, scratch.rank, scratch.missing
    count, best, lowest, tried = roles.offset[role + 1] - roles.offset[role], -1, np.inf, -1.0
    for _ in range(_PAIRS_TRIED):
        first, first_rank = -1, np.inf
        for at in range(count):
            if roles.placement_hours <= missing[at] <= wanted / 2 and tried < rank[at] < first_rank:
                first, first_rank = at, rank[at]
        for at in range(count * (first >= 0)):
            joint, needed = rank[at] + first_rank, missing[at] >= roles.placement_hours
            if (
                at != first
                and needed
                and joint < lowest
                and _missing(roles, role, scratch.left, supply[first], supply[at], 0.0) <= 0
            ):
                best, lowest = first, joint
        tried = first_rank
    return best


@inlined
def _pour(
    roles: FlatRoles, teams: FlatTeams, role: int, place: int, supply: Floats, left: Floats
) -> bool:
    """Give a member all that they can take of what is `left`. Says whether that is anything."""
    candidate, hours, step, worked = (
        teams.members[role, place],
        teams.hours[role],
        roles.step,
        False,
    )
    speed, piece, room = roles.speed[candidate], -1, 0.0
    for period in range(roles.first[role], roles.end[role]):
        hours[place, period] = 0.0
        if supply[period] <= 0 or left[roles.piece[role, period]] < roles.forgiven:
            continue
        if roles.piece[role, period] != piece:
            piece, room = roles.piece[role, period], 0.0
            for later in range(period, roles.end[role]):
                if roles.piece[role, later] > piece:
                    break
                room += supply[later]
        share, room = min(supply[period] / room, 1.0), room - supply[period]
        people = 0
        for other in range(place):
            people += hours[other, period] > 0 and not roles.on[teams.members[role, other], period]
        if people >= roles.places[role, period] and not roles.on[candidate, period]:
            continue
        wanted = int(left[piece] / speed / step + 1e-5) * step
        wanted += step * (left[piece] - wanted * speed >= roles.forgiven)
        least = min(roles.min_booking, int(roles.need[role, piece] / speed / step + 1e-5) * step)
        given = min(
            supply[period] / speed, max(math.ceil(wanted * share / step - 1e-5) * step, least)
        )
        if given > wanted + _TINY:
            # Too small for a booking: a colleague gives up the difference, if one can.
            given = 0.0
            for other in range(place):
                pace = roles.speed[teams.members[role, other]]
                spared = math.ceil((least * speed - left[piece]) / pace / step) * step
                if not given and hours[other, period] - spared >= roles.min_booking:
                    hours[other, period] -= spared
                    left[piece], given = left[piece] + spared * pace, least
        hours[place, period], left[piece] = given, left[piece] - given * speed
        worked |= given > 0
    return worked
