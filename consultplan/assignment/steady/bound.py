"""Lower bounds on placements and on the shortfall.

For placements each role stands by itself, with everyone's whole room to draw on. Singles and pairs
are enumerated; for more, each period is given its roomiest people, which can only flatter a team.
For the shortfall an LP shares people's room among the roles, without team rules.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster
from consultplan.assignment.steady.scoring import RosterScore
from consultplan.solver import Model, Run, WarmModel


@dataclass(frozen=True)
class RoleOutlook:
    """What could be done for a role if no other competed for its people."""

    placements: int  # the fewest that cover what can be covered
    shortfall: float  # what stays open even so
    unheld: float  # what those who must hold it cannot; or, of a pressing role, anybody
    chances: Floats  # [candidate]: cumulative weights for drawing somebody to free for it


def outlook_of(role: Role, room: Floats) -> RoleOutlook:
    """`room` is [candidate, period], with no other role planned."""
    left, supply = RoleTeam.fixed(role).left, room * role.speed[:, None]
    most = room + role.matrix(role.fixed, list(range(len(room))))
    short, duties = role.open_work(role.speed @ most).hours, list(role.duties)
    unheld = short * role.pressing
    if duties:
        unheld = role.open_work(role.speed[duties] @ most[duties]).hours
    share = role.coverable(supply, left) / max(left.hours, NOISE)
    chances = np.cumsum(share**3 + 3 * (share > 0.999) + NOISE)
    return RoleOutlook(fewest_placements(role, room, short), short, unheld, chances)


class SteadyBounds:
    """All that is known of the best plan. Each bound is worked out when it is first needed."""

    def __init__(self, book: RoleBook, run: Run) -> None:
        self._book, self._run, empty = book, run, Roster(book)
        self._rooms = [empty.room_for(role) for role in book.roles]
        self.options = sum(map(np.count_nonzero, self._rooms))
        """People who could work on a role in a period: the size of the whole model."""
        self.solved: dict[str, float] = {}
        """The solver's bound on each goal, for plans that are best in those above."""

    @cached_property
    def outlooks(self) -> list[RoleOutlook]:
        """Each role by itself."""
        return list(map(outlook_of, self._book.roles, self._rooms))

    @cached_property
    def cover(self) -> "CoverBound":
        """The LP of cover."""
        return cover_bound(self._book, self._run)

    def may_cover_more(self, score: RosterScore) -> bool:
        """Whether the LP leaves room for more cover, in all or of signed work."""
        short = score.shortfall
        return short > 0 and (short > self.cover.shortfall + DUST or 0 < score.signed_short < short)

    def least_shortfall(self, score: RosterScore) -> float:
        """No plan that covers as much signed work leaves less open."""
        least = self._least(score)
        return max(
            least["signed_short"] + least["deals_short"],
            self.cover.shortfall if score.shortfall else 0,
        )

    def least_placements(self, score: RosterScore, teams: list[RoleTeam]) -> int:
        """No plan that covers as much of each role, and moves as little, has fewer."""
        open_hours = [team.left.hours for team in teams]
        fewest = sum(map(fewest_placements, self._book.roles, self._rooms, open_hours))
        if "moved" in self.proven(score):
            fewest = max(fewest, math.ceil(self._least(score)["placements"] - DUST))
        return fewest

    def proven(self, score: RosterScore) -> dict[str, float]:
        """The plan's highest goals with their values, as far as it meets the bound in each."""
        least = self._least(score)
        met = takewhile(lambda goal: getattr(score, goal) <= least[goal] + 10 * DUST, least)
        return {goal: getattr(score, goal) for goal in met}

    def _least(self, score: RosterScore) -> dict[str, float]:
        """For each goal in order, the least that a plan has if it is as good in those above."""
        outlooks, roles = self.outlooks, self._book.roles
        short = self.cover.shortfall if score.shortfall else 0.0
        alone = sum(outlook.shortfall for outlook in outlooks)
        own = {
            "signed_short": short * all(role.signed for role in roles),
            "deals_short": max(short - score.signed_short, 0),
            "unheld": sum(outlook.unheld for outlook in outlooks),
            "moved": 0.0,
            "placements": sum(o.placements for o in outlooks) * (score.shortfall <= alone + DUST),
        }
        return {goal: max(bound, self.solved.get(goal, bound)) for goal, bound in own.items()}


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


class CoverBound(NamedTuple):
    """What the LP says of cover."""

    shortfall: float  # no plan leaves fewer hours open
    scarcity: (
        Floats  # [person, period]: the standard hours that one more hour of theirs would cover
    )


def cover_bound(book: RoleBook, run: Run) -> CoverBound:
    """Roles that draw on the same people share their variables, which keeps the LP small."""
    model, pools = Model("assign_staff_cover"), defaultdict(list)
    for role in book.roles:
        pools[role.kind, role.people.tobytes(), role.reach.any(axis=1).tobytes()].append(role)
    capacity = model.rows("capacity", book.room.shape, "<=", book.room)
    for roles in pools.values():
        _add_pool(model, capacity, book, roles)
    solution = WarmModel(model).solve(run.seconds_left)
    if solution.status != "optimal" or solution.objective < DUST:
        return CoverBound(0.0, np.zeros(book.room.shape))
    return CoverBound(solution.objective, -solution.duals[capacity])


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
