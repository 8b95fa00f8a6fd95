"""Frank–Wolfe staffing (§3.4.1), in both of the paper's forms and with both of its step rules.

Each iteration finds, for everyone, the package where an hour of their time saves most, and moves
part of their time there. Algorithm 1 moves everyone together; Algorithm 2 moves one person at a
time. So the first has one *crew* and the second has a crew for each person.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from consultplan.firm.sizes.distributions import Distributions
from consultplan.solver import Run
from consultplan.staffing.arrays import expand_ranges, total_by
from consultplan.staffing.baselines.batch import BatchStaffing, PeriodBatch
from consultplan.staffing.input.bill import Bill

GOLDEN = (5**0.5 - 1) / 2
SECTIONS = 20  # Narrows a step down to 1 part in 15,000.
# Certain sizes are spread by this share of their mean, over the root of the iteration count.
BLUR = 1.5


class FrankWolfe:
    """The conditional gradient method on a whole batch, from a feasible start."""

    def __init__(
        self, batch: PeriodBatch, start: BatchStaffing, in_turn: bool, golden: bool, iterations: int
    ) -> None:
        self.batch, self.golden, self.done = batch, golden, 0
        self.work = start.work.copy()
        person, skill, efficiency = batch.staff.abilities
        supply = total_by(skill, efficiency[:, None] * start.hours, batch.shape[0]).take(batch.cell)
        part = np.divide(start.work, supply, out=np.zeros(supply.size), where=supply > 0)
        everyone = np.arange(person.size)
        teams = np.split(everyone, np.flatnonzero(np.diff(person)) + 1) if in_turn else [everyone]
        field_of = cache(partial(_Field, batch, _smoothed(batch.bill, iterations)))
        self._crews = [
            _Crew(field_of(tuple(np.unique(skill[team]))), team, start.hours[team], part)
            for team in teams
            if team.size
        ]

    def advance(self, until: int, run: Run) -> None:
        """Iterate up to number `until`. Every iterate is valid, so the clock may stop it."""
        while self.done < until:
            self.done += 1
            for crew in self._crews:
                if run.out_of_time:
                    return
                self._move(crew)

    def _move(self, crew: "_Crew") -> None:
        field = crew.field
        work = self.work[field.entries]
        chosen, target = crew.best_use(field.bill.saving(work))
        direction = target - crew.work
        if self.golden:
            step = golden_section(partial(field.costs_along, work, direction), self.batch.size)
        else:
            step = np.full(self.batch.size, 2 / (self.done + 2))
        change = step[field.sitting] * direction
        crew.shift(chosen, step, change)
        self.work[field.entries] = np.maximum(work + change, 0.0)

    def staffing(self) -> BatchStaffing:
        """The current iterate."""
        hours = [crew.hours for crew in self._crews] or [np.zeros((0, self.batch.size))]
        return BatchStaffing(self.work, np.concatenate(hours))

    def floors(self) -> np.ndarray:
        """By sitting, a cost that no staffing beats: cost is convex, so it lies above a tangent."""
        batch, saving = self.batch, self.batch.bill.saving(self.work)
        prices = np.zeros(batch.shape)
        np.maximum.at(prices, (batch.skill, batch.sitting), saving)
        best = (batch.capacity * batch.staff.wages(prices)).sum(axis=0)
        now = total_by(batch.sitting, saving * self.work, batch.size)
        return np.maximum(batch.costs(self.work) + now - best, 0.0)


def _smoothed(bill: Bill, iterations: int) -> Bill:
    """The bill to steer by. Frank–Wolfe stalls at the kink in the cost of a certain size."""
    size, mean = bill.size, bill.size.mean
    reach = mean * min(BLUR / iterations**0.5, 1.0)
    sharp = size.quantile(0.99) - size.quantile(0.01) < reach
    blurred = Distributions.triangular(mean - reach, mean, mean + reach)
    return replace(bill, size=size.unless(sharp, blurred))


class _Field:
    """The entries that need one of a crew's skills, with a row of `grid` for each cell."""

    def __init__(self, batch: PeriodBatch, bill: Bill, skills: tuple[int, ...]) -> None:
        self.batch, self.skills = batch, np.array(skills)
        wanted = np.flatnonzero(np.isin(batch.skill, self.skills))
        self.entries = wanted[np.argsort(batch.cell[wanted], kind="stable")]
        self.sitting, self.bill = batch.sitting[self.entries], bill.take(self.entries)
        self.cell = self.skills.searchsorted(batch.skill[self.entries]) * batch.size + self.sitting
        self.grid = _grid(self.cell, len(skills) * batch.size)

    def costs_along(self, work: np.ndarray, direction: np.ndarray, step: np.ndarray) -> np.ndarray:
        moved = np.maximum(work + step[self.sitting] * direction, 0.0)
        return total_by(self.sitting, self.bill.cost(moved), self.batch.size)


class _Crew:
    """People who move together, with their hours by ability and their work by entry."""

    def __init__(
        self, field: _Field, abilities: np.ndarray, hours: np.ndarray, part: np.ndarray
    ) -> None:
        batch = field.batch
        person, skill, efficiency = (column[abilities] for column in batch.staff.abilities)
        people, member = np.unique(person, return_inverse=True)
        skill = field.skills.searchsorted(skill)
        supply = total_by(skill, efficiency[:, None] * hours, field.skills.size)
        self.field, self.work = field, part[field.entries] * supply.take(field.cell)
        # One more ability, of no efficiency, pads the rows of people with fewer skills.
        self._hours = np.vstack([hours, np.zeros(batch.size)])
        self._skill, self._efficiency = np.append(skill, 0), np.append(efficiency, 0.0)
        self._abilities, self._capacity = _grid(member, people.size), batch.capacity[people]
        self._members, self._sittings = np.arange(people.size)[:, None], np.arange(batch.size)
        self._cells = np.arange(len(field.grid))

    @property
    def hours(self) -> np.ndarray:
        return self._hours[:-1]

    def best_use(self, saving: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The ability that each would use all the time, and the work that each entry would get."""
        grid, saving = self.field.grid, np.append(saving, 0.0)
        neediest = grid[self._cells, saving[grid].argmax(axis=1)].reshape(-1, self._sittings.size)
        worth = self._efficiency[:, None] * saving[neediest][self._skill]
        chosen = self._abilities[self._members, worth[self._abilities].argmax(axis=1)]
        entry = neediest[self._skill[chosen], self._sittings]
        work = self._capacity * self._efficiency[chosen]
        return chosen, np.bincount(entry.ravel(), work.ravel(), saving.size)[:-1]

    def shift(self, chosen: np.ndarray, step: np.ndarray, change: np.ndarray) -> None:
        self.work += change
        self._hours *= 1 - step
        self._hours[chosen, self._sittings] += step * self._capacity


def _grid(group: np.ndarray, groups: int) -> np.ndarray:
    """The positions of each group's items as a row, padded with the position after the last.

    Every row starts with padding, which so wins when nothing in the row is worth anything.
    """
    sizes = np.bincount(group, minlength=groups)
    grid = np.full((groups, sizes.max() + 1), group.size)
    grid[expand_ranges(np.ones_like(sizes), sizes)] = np.arange(group.size)
    return grid


def golden_section(costs: Callable[[np.ndarray], np.ndarray], count: int) -> np.ndarray:
    """The step from 0 to 1 that minimises each of `count` convex costs (Kiefer 1953)."""
    near, far = np.zeros(count), np.ones(count)
    best = np.full(count, GOLDEN)
    least = costs(best)
    for _ in range(SECTIONS):
        # `best` is at the golden point from `near` to `far`, which may lie either way round.
        trial = near + GOLDEN * (best - near)
        cost = costs(trial)
        better = cost < least
        near, far = np.where(better, near, far), np.where(better, best, trial)
        best, least = np.where(better, trial, best), np.minimum(cost, least)
    return best
