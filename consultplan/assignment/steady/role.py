"""One role: what it needs in each period, and who could hold it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints

HeldHours = Mapping[int, Floats]
"""Hours in each period of a role, by the holder's place in `Role.people`."""


class OpenWork(NamedTuple):
    """What a team leaves of a role, in standard hours. Less than a step is nothing."""

    by_period: Floats
    of_totals: tuple[float, ...]  # one for each flexible total
    hours: float  # in all
    excess: float  # delivered beyond the need of some period or total

    @property
    def pieces(self) -> int:
        """The periods and totals that have some of it."""
        return int(np.count_nonzero(self.by_period)) + sum(map(bool, self.of_totals))


@dataclass(frozen=True)
class RoleTerms:
    """The settings that bear on how any role is shared."""

    step: float  # hours are multiples of this
    forgiven: float  # less than this, left open, is no shortfall
    placement_hours: float  # the least that a new placement must cover
    crumb: float  # a smaller share of a period is made up to this, if a colleague can spare it
    max_people: float
    max_projects: float

    def floor(self, hours: Floats) -> Floats:
        """Hours rounded down to whole steps."""
        return np.floor(hours / self.step + NOISE) * self.step

    def ceil(self, hours: Floats) -> Floats:
        """Hours rounded up to whole steps."""
        return np.ceil(hours / self.step - NOISE) * self.step

    def hours_for(self, work: Floats, speed: Floats | float) -> Floats:
        """The hours that do this work to within a step, and no more than it if that can be."""
        hours = self.floor(work / speed)
        return hours + self.step * (work - hours * speed >= self.forgiven)


@dataclass(frozen=True)
class Role:
    """A project's need for one kind of work. Arrays by period run over `span` alone."""

    project: int
    kind: int
    span: slice
    cells: Ints  # [period]: the row of `WorkCells`, or -1
    need: Floats  # [period]: standard hours that cannot move
    totals: tuple[Floats, ...]  # each flexible total at its even pace; the earliest end first
    signed: bool
    pressing: bool  # signed work that is overdue or about to be, which goes before other work
    same_team: bool
    terms: RoleTerms

    people: Ints  # the candidates
    speed: Floats  # [candidate]: efficiency
    charge: Floats  # [candidate]: how unwelcome an hour of theirs is here
    reach: Floats  # [candidate, period]: hours held for each hour of `Roster.room`
    least: Floats  # [candidate, period]: the smallest booking
    rests: Floats  # [candidate, period]: the share of held hours that may rest
    away: Bools  # [candidate, period]: on a long absence, or gone

    fixed: HeldHours  # bookings, and the presence of those who must be on it
    previous: HeldHours  # the largest holder first
    duties: tuple[int, ...]  # who must hold it, and did not in the previous plan

    @cached_property
    def pace(self) -> Floats:
        """[period]: the whole need, with flexible totals spread evenly."""
        return self.need + sum(self.totals)

    @cached_property
    def size(self) -> float:
        """Standard hours in all."""
        return float(self.pace.sum())

    @cached_property
    def incumbents(self) -> tuple[int, ...]:
        """Those who are on the team before anybody is recruited, in order of precedence."""
        return tuple(dict.fromkeys([*self.duties, *self.fixed, *self.previous]))

    @cached_property
    def may_rest_whole_periods(self) -> Bools:
        """[candidate]: they are briefly away for all of some period of it."""
        return self.rests.max(axis=1, initial=0) > 1 - NOISE

    @cached_property
    def unstaffed(self) -> OpenWork:
        """What is open before anybody holds it."""
        return self.open_work(np.zeros(self.need.size))

    def matrix(self, hours: HeldHours, members: list[int]) -> Floats:
        """[member, period]: their hours, 0 for a member who has none."""
        rows = np.zeros((len(members), self.need.size))
        for place, member in enumerate(members):
            if member in hours:
                rows[place] = hours[member]
        return rows

    def open_work(self, delivered: Floats) -> OpenWork:
        """Work beyond a period's need goes to the flexible totals, by earliest deadline first."""
        forgiven, left = self.terms.forgiven, self.need - delivered
        spare, of_totals = np.maximum(-left, 0), []
        for pace in self.totals:
            usable = spare * (pace > 0)
            taken = np.clip(pace.sum() - (usable.cumsum() - usable), 0, usable)
            spare -= taken
            rest = float(pace.sum() - taken.sum())
            of_totals.append(rest if rest >= forgiven else 0.0)
        left *= left >= forgiven
        return OpenWork(left, tuple(of_totals), left.sum() + sum(of_totals), spare.max())

    def coverable(self, supply: Floats, work: OpenWork, forgiven: float = 0.0) -> Floats:
        """The most of the open work that each `supply`, as [..., period], could do.

        `forgiven` is first taken off each piece of the work.
        """
        given = np.minimum(supply, np.maximum(work.by_period - forgiven, 0))
        covered = given.sum(axis=-1)
        for pace, hours in zip(self.totals, work.of_totals, strict=True):
            covered += np.minimum((supply - given) @ (pace > 0), max(hours - forgiven, 0))
        return covered

    def swaps(self, members: list[int], hours: Floats) -> int:
        """Pairs of holders who each work at some time without the other, with nobody away."""
        on = hours > NOISE
        on = on & ~self.away[members][on.any(axis=1)].any(axis=0)
        without = (on[:, None] & ~on).any(axis=2)
        return int((without & without.T).sum()) // 2
