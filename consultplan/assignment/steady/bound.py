"""Lower bounds on placements and on the shortfall.

For placements each role stands by itself, with everyone's whole room to draw on. Singles and pairs
are enumerated; for more, each period is given its roomiest people, which can only flatter a team.
For the shortfall an LP shares people's room among the roles, without team rules.
"""

from collections import defaultdict

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam
from consultplan.solver import Model, Run, WarmModel


def fewest_placements(role: Role, room: Floats, shortfall: float) -> int:
    """No team that leaves at most `shortfall` of the role open is smaller.

    `room` is [candidate, period], with no other role planned.
    """
    supply, pinned = room * role.speed[:, None], list(role.fixed)
    left, forgiven = RoleTeam.fixed(role).left, role.terms.forgiven
    base, others = supply[pinned].sum(axis=0), np.delete(supply, pinned, axis=0)
    enough = left.hours - forgiven * left.pieces - shortfall - NOISE

    def suffices(more: Floats) -> bool:
        return bool(np.max(role.coverable(base + more, left, forgiven)) >= enough)

    if suffices(0 * base) or not len(others):
        return len(pinned)
    if suffices(others):
        return len(pinned) + 1
    if any(suffices(first + others[place + 1 :]) for place, first in enumerate(others[:-1])):
        return len(pinned) + 2
    roomiest = np.sort(others, axis=0)[::-1].cumsum(axis=0)
    more = next((count for count, most in enumerate(roomiest, 1) if suffices(most)), len(others))
    return len(pinned) + max(more, min(3, len(others)))


def least_work(role: Role, work: Floats) -> Floats:
    """The least that covers each piece of open work, once rounding is forgiven."""
    if role.terms.step < DUST:
        return work
    if (role.speed == 1).all():
        return role.terms.floor(work + DUST)
    return np.maximum(work - role.terms.forgiven, 0)


def least_shortfall(book: RoleBook, run: Run) -> float:
    """No plan leaves fewer hours open. Roles that draw on the same people share their variables."""
    model, pools = Model("assign_staff_cover"), defaultdict(list)
    for role in book.roles:
        pools[role.kind, role.people.tobytes(), role.reach.any(axis=1).tobytes()].append(role)
    capacity = model.rows("capacity", book.room.shape, "<=", book.room)
    for roles in pools.values():
        _add_pool(model, capacity, book, roles)
    solution = WarmModel(model).solve(run.seconds_left)
    return solution.objective if solution.status == "optimal" and solution.objective > DUST else 0.0


def _add_pool(model: Model, capacity: np.ndarray, book: RoleBook, roles: list[Role]) -> None:
    """Layer 0 is work that must be done, and layer 1 is rates, which may rest."""
    need, totals = np.zeros((2, book.room.shape[1])), []
    for role in roles:
        left, periods = RoleTeam.fixed(role).left, np.arange(role.span.start, role.span.stop)
        need[role.rests.any(axis=0).astype(int), periods] += least_work(role, left.by_period)
        hours = least_work(role, np.array(left.of_totals))
        totals += [(periods[pace > 0], h) for pace, h in zip(role.totals, hours, strict=True)]
    rows, wanted = model.rows("demand", need.shape, "==", need), need > 0
    model.add(rows, model.variables("short", need.shape, high=need, cost=1.0))
    for periods, hours in totals:
        put, row = model.variables("put", periods.size), model.rows("total", 1, "==", hours)
        model.add(rows[0, periods], put, -1.0)
        model.add(row, np.append(put, model.variables("short", 1, cost=1.0)))
        wanted[0, periods] = True
    able = roles[0].reach.any(axis=1)
    people, speed = roles[0].people[able, None], roles[0].speed[able, None]
    layer, period = np.nonzero(wanted)
    reach = np.where(layer, 1.0, 1 - book.rests[people, period])
    used = model.variables("room_used", reach.shape)
    model.add(capacity[people, period], used)
    model.add(rows[layer, period], used, speed * reach)
