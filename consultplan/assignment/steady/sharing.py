"""Divide a role among a given team.

Each member in turn takes all that they have room for, so that the first holds the role and the
rest fill the gaps. Those who must hold it go first, and then everyone gets back what they had
before. A flexible total is spread by water-filling, which keeps its hours level.
"""

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats
from consultplan.assignment.input.rules import FINEST_STEP
from consultplan.assignment.steady.role import HeldHours, OpenWork, Role, RoleTerms


class RoleSharing:
    """One division of a role. `room` is [member, period]: the hours that each could add."""

    def __init__(self, role: Role, members: list[int], room: Floats, wished: HeldHours) -> None:
        self._role, self._members, self._terms = role, members, role.terms
        self._speed, self._least = role.speed[members], role.least[members]
        self._fixed = role.matrix(role.fixed, members)
        self._wished = role.matrix(wished, members) if wished else None
        self._most = self._fixed + room
        self._hours = self._fixed

    def shared(self, top_up: bool = True) -> tuple[Floats, OpenWork]:
        """Hours as [member, period], and what stays open. `top_up` goes beyond what is wished."""
        left = self._divide(top_up)
        if left.hours and top_up and len(self._members) > self._terms.max_people:
            self._most = np.where(self._crowded_out(left), self._fixed, self._most)
            left = self._divide(top_up)
        while (idle := self._resting_without_holding()) is not None:
            self._most = np.where(idle, self._fixed, self._most)
            left = self._divide(top_up)
        return self._hours, left

    def _divide(self, top_up: bool) -> OpenWork:
        self._hours = self._fixed.copy()
        left = self._left() if self._role.fixed else self._role.unstaffed
        for place in range(len(self._role.duties)):
            left = self._pour(place, self._most[place], left)
        if self._wished is not None:
            left = self._grant_wishes(self._wished, left)
        for place in range(len(self._members) * top_up):
            left = self._pour(place, self._most[place], left)
        return self._left() if self._mend_slivers() else left

    def _left(self) -> OpenWork:
        return self._role.open_work(self._speed @ self._hours)

    def _grant_wishes(self, wished: Floats, left: OpenWork) -> OpenWork:
        """As they stand if the role still has the work for them all; else one member at a time."""
        start = self._hours
        added = self._terms.floor(
            np.clip(wished + FINEST_STEP / 2, start, self._most + NOISE) - start
        )
        self._hours = granted = start + added
        after, people = self._left(), (granted > 0).sum(axis=0).max()
        overshoot = max(self._terms.step * (self._speed.max() - 1), DUST / 2)
        if after.excess <= overshoot and people <= self._terms.max_people:
            return after
        self._hours = start
        for place, ceiling in enumerate(granted):
            left = self._pour(place, ceiling, left)
        return left

    def _pour(self, place: int, ceiling: Floats, left: OpenWork) -> OpenWork:
        """Give one member as much of what is left as fits under their `ceiling`."""
        if not left.hours:
            return left
        terms, hours, speed = self._terms, self._hours[place], self._speed[place]
        seated: Bools | bool = True
        if len(self._members) > terms.max_people:
            seated = (hours > 0) | ((self._hours > 0).sum(axis=0) < terms.max_people)
        hours += np.minimum(
            np.maximum(ceiling - hours, 0) * seated, terms.hours_for(left.by_period, speed)
        )
        for number, pace in enumerate(self._role.totals):
            left = self._left()
            if work := left.of_totals[number]:
                room = np.where(pace > 0, terms.floor((ceiling - hours) * seated).clip(0), 0.0)
                wanted = float(terms.hours_for(np.array(work), speed))
                least = np.maximum(self._least[place], terms.crumb * (place > 0))
                held = np.maximum(hours - self._role.need / speed, 0)
                hours += spread(wanted, pace, room, held, np.maximum(least - hours, 0), terms)
        return self._left()

    def _mend_slivers(self) -> bool:
        """Make small shares up from colleagues' hours, and drop those that stay too small."""
        hours, fixed, least = self._hours, self._fixed, self._least
        decent = np.minimum(np.maximum(least, self._terms.crumb), self._most)
        if self._wished is not None:
            decent = np.where(self._wished > 0, least, decent)
        slivers = (hours > fixed + NOISE) & (hours < (decent if len(hours) > 1 else least) - NOISE)
        if not slivers.any():
            return False
        for place in np.flatnonzero(slivers.any(axis=1))[::-1].tolist():
            kept = np.maximum(decent, fixed)
            if self._wished is not None:
                kept = np.maximum(kept, self._wished)
            self._lift(place, decent[place], kept)
            self._lift(place, least[place], np.maximum(least, fixed))
            self._take_over(place)
        np.copyto(hours, fixed, where=hours < least - NOISE)
        return True

    def _lift(self, place: int, target: Floats, kept: Floats) -> None:
        """Raise a member to `target`, in the periods where the others keep what is `kept`."""
        hours, speed, terms = self._hours, self._speed, self._terms
        small = (hours[place] > self._fixed[place] + NOISE) & (hours[place] < target - NOISE)
        if not small.any():
            return
        trial, work = hours.copy(), speed @ hours
        trial[place] += terms.ceil(target - hours[place])
        for donor in reversed(range(len(hours))):
            if donor != place:
                owed = terms.ceil(np.maximum(speed @ trial - work, 0) / speed[donor])
                trial[donor] -= np.clip(terms.floor(hours[donor] - kept[donor]), 0, owed)
        small &= (speed @ trial <= work + NOISE) & (trial[place] <= self._most[place] + NOISE)
        hours[:, small] = trial[:, small]
        if not self._role.totals:
            # Rounding what the donors gave may have left a step open.
            more = terms.hours_for(self._left().by_period, speed[place])
            hours[place] += small * np.minimum(more, self._most[place] - hours[place])

    def _take_over(self, place: int) -> None:
        """Where a period is too small to split, a member with room for all of it does it alone."""
        hours, fixed = self._hours, self._fixed
        small = (hours[place] > fixed[place] + NOISE) & (hours[place] < self._least[place] - NOISE)
        if small.any():
            alone = fixed[place] + self._terms.floor(
                self._speed @ (hours - fixed) / self._speed[place]
            )
            small &= (alone <= self._most[place] + NOISE) & (alone >= self._least[place] - NOISE)
            hours[:, small] = fixed[:, small]
            hours[place, small] = alone[small]

    def _crowded_out(self, left: OpenWork) -> Bools:
        """Where the team is full and still short, its places go to those who can do most."""
        short = left.by_period > 0
        for pace, hours in zip(self._role.totals, left.of_totals, strict=True):
            short |= (pace > 0) & (hours > 0)
        worth = np.where(self._fixed > 0, np.inf, self._most * self._speed[:, None])
        rank = np.argsort(np.argsort(-worth, axis=0, kind="stable"), axis=0)
        return short & (rank >= self._terms.max_people)

    def _resting_without_holding(self) -> Bools | None:
        """Periods of absence that a member holds, without working just before or just after."""
        role, idle = self._role, None
        for place, member in enumerate(self._members):
            if not role.may_rest_whole_periods[member] or member in role.fixed:
                continue
            out, on = role.rests[member] > 1 - NOISE, self._hours[place] > 0
            present = np.flatnonzero(~out & (role.pace > 0))
            works, after = np.pad(on[present], 1), np.searchsorted(present, np.arange(on.size))
            unearned = out & on & ~works[after] & ~works[after + 1]
            if member in role.previous:
                unearned &= role.previous[member] == 0
            if unearned.any():
                idle = np.zeros(self._hours.shape, dtype=bool) if idle is None else idle
                idle[place] = unearned
        return idle


def spread(
    hours: float, pace: Floats, room: Floats, held: Floats, least: Floats, terms: RoleTerms
) -> Floats:
    """Water-filling: add `hours` so that, with those `held`, they follow `pace` if they can.

    A period gets its `least` or nothing, so a small total takes only its first few periods.
    """
    if room.sum() <= hours + NOISE:
        return room
    least = np.minimum(terms.ceil(least), room)
    for order in (np.lexsort((room <= 0, least > 0)), np.argsort(-room, kind="stable")):
        order = order[room[order] > 0]
        used = np.sort(order[: max(np.searchsorted(least[order].cumsum(), hours + NOISE), 1)])
        if room[used].sum() >= hours - NOISE:
            break
    pace, held, high, low = pace[used], held[used], room[used], np.minimum(least[used], hours)
    levels = np.sort(np.concatenate([(held + low) / pace, (held + high) / pace]))
    filled = np.clip(levels[:, None] * pace - held, low, high).sum(axis=1)
    exact = np.clip(np.interp(hours, filled, levels) * pace - held, low, high)
    given = terms.floor(exact)
    # Odd steps go to the periods that rounding cost most, and among equals to the earliest.
    lost = (exact - given).round(9)
    given[np.argsort(-lost, kind="stable")[: round(lost.sum() / terms.step)]] += terms.step
    added = np.zeros(room.size)
    added[used] = given
    return added
