"""Ruin and recreate, accepted by simulated annealing.

A step picks a role in trouble and somebody who could hold it, takes that role and theirs off the
plan, and recruits for each again. It has two manners. *Packing* gives each role to whoever has
least room to spare, and seeks cover and few placements. *Tidying* gives up neither, and seeks
unbroken stints, even utilisation and the right people.
"""

import math

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.steady.bound import RoleOutlook
from consultplan.assignment.steady.recruiting import recruit
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster
from consultplan.assignment.steady.scoring import (
    RoleScore,
    imbalance,
    moved_hours,
    role_score,
    typical_size,
)
from consultplan.solver import WorkBudget

# Energy is counted in placements. These were set on firm-90, with and without its deals.
_PACKING_HEAT, _TIDYING_HEAT = (0.25, 0.08), (0.004, 0.0002)  # at the start and at the end
_BLEMISH = 0.01  # small, so that no step trades a placement for tidiness
_OPEN_ROLE = 2.0  # a role with any hours open, so that the last few are covered too
_HOURS_A_PLACEMENT = 8.0  # the open hours that weigh as much as a placement
_SIGNED = 50.0  # how far signed hours outweigh a deal's, on the way to a plan that ranks them
_TROUBLED_SHARE = 0.7  # of steps start from a role in trouble; the rest shake the others up
_SIGNED_SHARE = 0.4  # of steps start from signed work that is open, while there is any
_MOST_EJECTED = 3  # roles taken from one person
_SECOND_PERSON = 0.35  # the chance that a step frees two people
_FOCUS_FIRST = 0.7  # the chance that the role in trouble gets first pick
_LOOKS = 3  # people drawn for each one freed; the one with most room is taken


class RosterAnnealing:
    """One run of the search from a plan. It counts placements made, so a seed repeats it."""

    def __init__(
        self,
        book: RoleBook,
        outlooks: list[RoleOutlook],
        teams: list[RoleTeam],
        rng: np.random.Generator,
        tidying: bool,
    ) -> None:
        self._book, self._roles, self._outlooks, self._rng = book, book.roles, outlooks, rng
        self._roster, self._tidying = Roster(book, teams), tidying
        self._typical = typical_size(book)
        self._replanning = any(role.previous for role in book.roles)
        self._scores = [self._score(number, team) for number, team in enumerate(teams)]
        self._troubled: dict[int, None] = {}
        self._signed_short: dict[int, None] = {}
        for number in range(len(teams)):
            self._file(number)
        self._moves_left = book.moves_allowed - sum(map(moved_hours, book.roles, teams))

    def run(self, budget: WorkBudget) -> list[RoleTeam]:
        """The best plan met before the budget is spent, or before no role is in trouble."""
        hot, cold = _TIDYING_HEAT if self._tidying else _PACKING_HEAT
        best, lead = self._roster.snapshot(), np.zeros(len(RoleScore._fields))
        while not budget.over and (focus := self._focus()) is not None:
            heat = hot * (cold / hot) ** (budget.spent / (budget.end - budget.start))
            ruined = self._ruin(focus)
            budget.spend(sum(max(self._scores[number].placements, 1) for number in ruined))
            change = self._recreate(ruined, -heat * math.log(1 - self._rng.random()))
            if change is not None:
                lead += change
                if next((by for by in lead.tolist() if abs(by) > 10 * DUST), 0) < 0:
                    best, lead = self._roster.snapshot(), 0 * lead
        return best

    def _focus(self) -> int | None:
        rng, troubled = self._rng, self._troubled
        if not self._roles or not (troubled or (self._tidying and not self._replanning)):
            return None
        if self._signed_short and rng.random() < _SIGNED_SHARE:
            return list(self._signed_short)[int(rng.random() * len(self._signed_short))]
        share = 0.0 if self._tidying else _TROUBLED_SHARE
        if self._replanning or rng.random() < share:
            return list(troubled)[int(rng.random() * len(troubled))]
        return int(rng.random() * len(self._roles))

    def _file(self, number: int) -> None:
        """Keep the two ordered sets of roles that steps start from."""
        short = self._scores[number].signed_short > self._outlooks[number].shortfall + DUST
        for roles, belongs in (
            (self._troubled, self._is_troubled(number)),
            (self._signed_short, short),
        ):
            roles.pop(number, None)
            if belongs:
                roles[number] = None

    def _is_troubled(self, number: int) -> bool:
        """It might do better. In re-planning, a role that is as it was is left alone."""
        score, outlook, role = self._scores[number], self._outlooks[number], self._roles[number]
        team = self._roster.teams[number]
        if team.left.hours > outlook.shortfall + DUST or score.unheld > outlook.unheld + DUST:
            return True
        if score.moved:
            return True
        if self._replanning:
            return any(member not in role.incumbents for member in team.members)
        return score.placements > outlook.placements

    def _ruin(self, focus: int) -> list[int]:
        """The roles to plan afresh, in the order in which they pick."""
        rng, role, ruined = self._rng, self._roles[focus], {focus: None}
        wanting = self._roster.teams[focus].left.hours or self._scores[focus].unheld
        for _ in range(1 + (rng.random() < _SECOND_PERSON) if role.people.size else 0):
            theirs = [
                number
                for number in self._roster.roles_of[self._person_to_free(focus)]
                if _overlap(role.span, self._roles[number].span)
                and (wanting or not self._replanning or number in self._troubled)
            ]
            theirs.sort(key=lambda _: rng.random())
            ruined |= dict.fromkeys(theirs[:_MOST_EJECTED])
        first = focus if rng.random() < _FOCUS_FIRST else -1
        return sorted(
            ruined,
            key=lambda n: (
                not self._roles[n].signed,
                n != first,
                -rng.random() * self._roles[n].size,
            ),
        )

    def _person_to_free(self, focus: int) -> int:
        role, chances = self._roles[focus], self._outlooks[focus].chances
        drawn = role.people[chances.searchsorted(self._rng.random(_LOOKS) * chances[-1])]
        if self._rng.random() < 1 / _LOOKS:
            return int(drawn[0])
        return int(drawn[self._roster.room[drawn, role.span].sum(axis=1).argmax()])

    def _recreate(self, ruined: list[int], tolerated: float) -> Floats | None:
        """Recruit for the roles again. Gives the change in each goal, or None if it is undone."""
        roster, load = self._roster, self._roster.load.copy()
        old = {number: roster.lift(number) for number in ruined}
        hoped = {n: self._energy(self._scores[n]) - self._least_energy(n) for n in ruined}
        scores, slack = {}, tolerated + sum(hoped.values()) + self._tidying
        for number in ruined:
            role = self._roles[number]
            room = roster.room_for(role)
            team = recruit(role, room, self._ranks(role, room))
            roster.place(number, team)
            scores[number] = self._score(number, team)
            slack -= self._energy(scores[number]) - self._least_energy(number)
            if slack < 0 and not self._replanning:
                break
        else:
            if (change := self._accepted(old, scores, load, tolerated)) is not None:
                return change
        for number in scores:
            roster.lift(number)
        for number, team in old.items():
            roster.place(number, team)
        return None

    def _accepted(
        self, old: dict[int, RoleTeam], new: dict[int, RoleScore], load: Floats, tolerated: float
    ) -> Floats | None:
        """Keep the new teams, and give the change in each goal, if they are good enough."""
        roster, was = self._roster, [self._scores[number] for number in new]
        change = np.subtract(list(new.values()), was).sum(axis=0)
        rise = sum(map(self._energy, new.values())) - sum(map(self._energy, was))
        if self._tidying:
            people = np.flatnonzero(np.abs(roster.load - load) > NOISE)
            loads = np.array([roster.load[people], load[people]])
            after, before = imbalance(self._book, people, loads, self._typical).sum(axis=1)
            change[-1] += after - before
            rise += _BLEMISH * (after - before)
        moves = 0.0
        if self._replanning:
            roles = self._roles
            moves = sum(
                moved_hours(roles[n], roster.teams[n]) - moved_hours(roles[n], old[n]) for n in new
            )
        if moves > max(self._moves_left, 0) + NOISE or not self._will_do(
            RoleScore(*change), rise, tolerated
        ):
            return None
        self._moves_left -= moves
        for number, score in new.items():
            self._scores[number] = score
            self._file(number)
        return change

    def _will_do(self, change: RoleScore, rise: float, tolerated: float) -> bool:
        """Only a fresh plan, while it is packed, may get worse in a goal above placements."""
        if not self._tidying and not self._replanning:
            return rise <= tolerated
        higher = next((by for by in change[:4] if abs(by) > DUST), 0.0)
        if higher < 0 and change.moved > DUST:
            return -higher >= self._roles[0].terms.placement_hours - NOISE
        return higher < 0 or (not higher and rise <= tolerated)

    def _ranks(self, role: Role, room: Floats) -> Floats:
        """[candidate]: lower for those who suit this manner of step, with some luck."""
        luck = self._rng.random(role.people.size)
        if not self._tidying:
            spare = room.sum(axis=1) * role.speed / max(role.size, NOISE)
            return luck + np.minimum(spare, 4) / 2
        load, hours = self._roster.load[role.people], role.size / role.speed
        after, before = imbalance(
            self._book, role.people, np.array([load + hours, load]), self._typical
        )
        return (after - before) * self._typical / max(role.size, NOISE) + role.charge + luck

    def _score(self, number: int, team: RoleTeam) -> RoleScore:
        return role_score(self._roles[number], team, self._typical if self._tidying else None)

    def _least_energy(self, number: int) -> float:
        return min(self._outlooks[number].placements, self._scores[number].placements)

    def _energy(self, score: RoleScore) -> float:
        signed, deals, unheld, _, placements, blemishes = score
        short = (_SIGNED * signed + deals + unheld) / _HOURS_A_PLACEMENT
        return short + _OPEN_ROLE * (signed + deals > 0) + placements + _BLEMISH * blemishes


def _overlap(one: slice, other: slice) -> bool:
    return one.start < other.stop and other.start < one.stop
