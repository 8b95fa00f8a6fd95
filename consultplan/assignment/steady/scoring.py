"""What makes one steady plan better than another."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats, Ints
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster

# Blemishes are weighed so that giving a typical role to the wrong person counts about 1.
_BREAK = 3.0  # someone leaves a role while they are in, and comes back to it
_CHANGE_OF_HOURS = 0.7  # someone's hours change although neither the need nor their week does
RESTING = 3.0  # by the hour, so that of two who could hold a role the one who is in gets it
_IDLE, _IDLE_BELOW = 20.0, 0.15  # for somebody with no work, falling to 0 at this utilisation
_SAME_TEAM_MOVES = 10.0  # an hour moved on a `same_team` project counts as this many


class RoleScore(NamedTuple):
    """A team's part in each goal, the highest goal first. Lower is better in all."""

    signed_short: float
    deals_short: float
    unheld: float  # hours that somebody who must hold it leaves to others; or, if pressing, open
    moved: float
    placements: float
    blemishes: float


class RosterScore(NamedTuple):
    """A plan's value: `RoleScore` summed, below the hours moved beyond `max_moved_hours`."""

    overrun: float
    signed_short: float
    deals_short: float
    unheld: float
    moved: float
    placements: float
    blemishes: float

    @property
    def shortfall(self) -> float:
        """Standard hours that nobody holds."""
        return self.signed_short + self.deals_short

    def covers_more_than(self, other: "RosterScore", hours: float) -> bool:
        """Whether this covers at least so many hours more: of signed work, or else in all."""
        signed, least = other.signed_short - self.signed_short, max(hours - NOISE, DUST)
        return signed > -DUST and max(signed, other.shortfall - self.shortfall) >= least

    def beats(self, other: "RosterScore") -> bool:
        """Whether this is better in the highest goal on which the two differ."""
        for mine, theirs in zip(self, other, strict=True):
            if abs(mine - theirs) > 10 * DUST:
                return mine < theirs
        return False


def moved_hours(role: Role, team: RoleTeam) -> float:
    """Hours that the team takes from those who held them in the previous plan."""
    if not role.previous:
        return 0.0
    held = role.matrix(team.by_member, list(role.previous))
    lost = np.array(list(role.previous.values())) - held
    return float(lost[lost > DUST].sum())


def move_weight(role: Role) -> float:
    """What an hour that is moved from this role counts for."""
    return _SAME_TEAM_MOVES if role.same_team else 1.0


def role_score(role: Role, team: RoleTeam, typical: float | None) -> RoleScore:
    """Blemishes are counted only when the size of a `typical` role is given."""
    short = float(team.left.hours)
    unheld = short * role.pressing
    if role.duties:
        theirs = np.isin(team.members, role.duties) * role.speed[team.members]
        unheld = float(role.open_work(theirs @ team.hours).hours)
    return RoleScore(
        short * role.signed,
        short * (not role.signed),
        unheld,
        moved_hours(role, team) * move_weight(role),
        len(team.members),
        _blemishes(role, team, typical) if typical and team.members else 0.0,
    )


def _blemishes(role: Role, team: RoleTeam, typical: float) -> float:
    members, hours = team.members, team.hours
    by_hour = role.charge[members, None] + RESTING * role.rests[members]
    charges = float((by_hour * hours).sum()) / typical
    if len(members) == 1 and not role.totals and not team.left.hours:
        return charges
    for member, row in zip(members, hours, strict=True):
        usual = (role.pace > 0) & ~role.away[member] & (role.reach[member] > 1 - NOISE)
        row, pace = row[usual], role.pace[usual]
        on = row > 0
        stints = np.count_nonzero(on[1:] & ~on[:-1]) + on[:1].sum()
        changes = (
            (np.abs(row[1:] - row[:-1]) > max(role.terms.step, DUST) + NOISE) & on[1:] & on[:-1]
        )
        changes &= np.abs(pace[1:] - pace[:-1]) < DUST
        charges += _BREAK * max(stints - 1, 0) + _CHANGE_OF_HOURS * np.count_nonzero(changes)
    return float(charges)


def typical_size(book: RoleBook) -> float:
    """The mean standard hours of a role, by which charges by the hour are scaled."""
    return max(sum(role.size for role in book.roles) / max(len(book.roles), 1), 1.0)


def imbalance(book: RoleBook, people: Ints | slice, load: Floats, typical: float) -> Floats:
    """[person]: the squared distance of a `load` from their target, and a charge for idling."""
    available = np.maximum(book.available[people], NOISE)
    share, target = load / available, book.target[people]
    distance = np.where(np.isnan(target), 0.0, available * (share - target) ** 2 / typical)
    return distance + _IDLE * book.needs_work[people] * np.maximum(1 - share / _IDLE_BELOW, 0)


def roster_score(book: RoleBook, teams: Iterable[RoleTeam]) -> RosterScore:
    """Every goal of a whole plan."""
    roster, typical = Roster(book, teams), typical_size(book)
    pairs = list(zip(book.roles, roster.snapshot(), strict=True))
    sums = np.reshape([role_score(*pair, typical) for pair in pairs], (-1, 6)).sum(axis=0)
    sums[-1] += imbalance(book, slice(None), roster.load, typical).sum()
    overrun = sum(moved_hours(*pair) for pair in pairs) - book.moves_allowed
    return RosterScore(max(overrun, 0.0), *sums.tolist())
