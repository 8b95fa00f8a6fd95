"""Good schedules without proof, by the serial schedule generation scheme (list scheduling).

Projects are placed one by one at their first free start, in an order found by local search. These
schedules start the solver, and stand in for it where limits are too tight for it to keep up.
"""

import random
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from consultplan.portfolio.input.choices import Choices, Precedence
from consultplan.portfolio.input.problem import NEVER, Starts
from consultplan.solver import WorkBudget, WorkMeter


class SerialGenerator:
    """Turns an order of projects into a schedule, and searches for a good order."""

    def __init__(self, choices: Choices, meter: WorkMeter) -> None:
        self.choices, self.meter = choices, meter
        self.needs: dict[int, list[Precedence]] = {j: [] for j in choices.first}
        self.served_by: dict[int, list[Precedence]] = {j: [] for j in choices.first}
        for need in choices.needs:
            self.needs[need.project].append(need)
            for provider in need.providers:
                self.served_by[provider].append(need)

    def schedule(self, order: Sequence[int]) -> Starts:
        """A schedule that keeps every rule. Prerequisites that `order` lacks are drawn in."""
        limits = self.choices.problem.limits
        while True:
            known = len(limits.resources())
            starts = _PartialSchedule(self).fill(order)
            if limits.fit(starts):
                return starts
            # The check has found a new staff bottleneck to respect, or rounding is to blame.
            if len(limits.resources()) == known:
                return self.choices.begun

    def improved(self, starts: Starts, tries: int, allowance: WorkBudget) -> Starts:
        """Move, add or remove one project of the order at a time, keeping what is no worse."""
        choices, chance = self.choices, random.Random(0)
        projects = list(choices.first)
        order = self.in_order(starts)
        rank = choices.rank(starts)
        for _ in range(tries if projects else 0):
            if allowance.over:
                break
            j = chance.choice(projects)
            trial = [k for k in order if k != j]
            if len(trial) == len(order) or chance.random() < 0.85:
                trial.insert(chance.randint(0, len(trial)), j)
            found = self.schedule(trial)
            if (found_rank := choices.rank(found)) <= rank:
                starts, rank = found, found_rank
                order = [k for k in trial if k in found]
        return starts

    def justified(self, order: Sequence[int]) -> Starts:
        """The schedule of an order after forward-backward improvement, which closes gaps in chains.

        The projects are packed as late as they can go, and scheduled again in that order.
        """
        found = self.schedule(order)
        late = _PartialSchedule(self).packed_late(found)
        return min(self.schedule(self.in_order(late)), found, key=self.choices.rank)

    def in_order(self, starts: Starts) -> list[int]:
        """The open projects of a schedule, by start."""
        return sorted(starts.keys() & self.choices.first.keys(), key=lambda j: (starts[j], j))


class _PartialSchedule:
    """A schedule being filled, with what is left of each resource."""

    def __init__(self, serial: SerialGenerator) -> None:
        self._serial, self._choices = serial, serial.choices
        self._problem = serial.choices.problem
        self._usage, capacity = self._problem.limits.stacked(self._problem.horizon)
        self._steps = self._usage.shape[2]
        # Work outside the calendar is not limited.
        self._left = np.full((len(capacity), self._problem.horizon + 2 * self._steps), np.inf)
        self._left[:, self._steps : -self._steps] = capacity * (1 + 1e-8)
        self._windows = sliding_window_view(self._left, self._steps, axis=1)[:, self._steps :]
        self._tried: set[int] = set()
        self.starts: dict[int, int] = {}
        for j, start in self._choices.begun.items():
            self._put(j, start)

    def fill(self, order: Sequence[int]) -> Starts:
        choices, problem = self._choices, self._problem
        self._serial.meter.spent += 150 + 45 * len(order) + 8 * len(choices.begun)
        for j in order:
            self._draw_in(j)
        for j in sorted(self.starts.keys() - choices.begun.keys(), key=lambda j: -self.starts[j]):
            if problem.values.item(j, self.starts[j]) < 0:
                self._postpone(j)
        return min(self.starts, choices.begun, key=choices.rank)

    def packed_late(self, starts: Starts) -> Starts:
        """Each project as late as those after it allow, and none past the present last end."""
        durations = self._choices.durations
        ends = {j: starts[j] + durations[j] for j in starts if j in self._choices.first}
        self._serial.meter.spent += 150 + 45 * len(ends)
        for j in ends:
            self._put(j, starts[j])
        finish = max(ends.values(), default=0)
        for j in sorted(ends, key=lambda j: -ends[j]):
            start = self._take(j)
            latest = min(self._needed_by(j), finish) - durations[j]
            self._put(j, max([start, *(t for t in self._free_starts(j, start) if t <= latest)]))
        return self.starts

    def _draw_in(self, target: int) -> None:
        """Place a project at its first free start, after a provider for each of its needs."""
        stack = [target]
        while stack:
            j = stack[-1]
            self._tried.add(j)
            unmet = [need for need in self._serial.needs[j] if self._ready(need) >= NEVER]
            untried = [i for i in unmet[0].providers if i not in self._tried] if unmet else []
            if untried:
                stack.append(min(untried, key=lambda i: -self._problem.margins[i]))
                continue
            stack.pop()
            if j not in self.starts and not unmet:
                ready = max([self._choices.first[j], *map(self._ready, self._serial.needs[j])])
                for start in self._free_starts(j, ready)[:1]:
                    self._put(j, start)

    def _postpone(self, j: int) -> None:
        """A loss is best dropped, and failing that, put at the best start that holds nothing up."""
        start = self._take(j)
        if (needed_by := self._needed_by(j)) < NEVER or j in self._choices.wanted:
            latest = needed_by - self._choices.durations[j]
            later = [start, *(t for t in self._free_starts(j, start) if t <= latest)]
            self._put(j, max(later, key=lambda t: (self._problem.values.item(j, t), t)))

    def _needed_by(self, j: int) -> int:
        """The first start that would lack a prerequisite without `j`, which has been taken off."""
        starts = (
            (need, self.starts.get(need.project, NEVER)) for need in self._serial.served_by[j]
        )
        return min((start for need, start in starts if self._ready(need) > start), default=NEVER)

    def _ready(self, need: Precedence) -> int:
        durations = self._choices.durations
        return min(
            [need.ready, *(self.starts.get(i, NEVER) + durations[i] for i in need.providers)]
        )

    def _free_starts(self, j: int, first: int) -> list[int]:
        durations = self._choices.durations
        room = self._windows[:, first : self._choices.last(j) + 1]
        free = (room >= self._usage[j][:, None, :] - 1e-10).all(axis=(0, 2))
        for i in self._problem.clashes[j]:
            if i in self.starts:
                clear_from = self.starts[i] + durations[i] - first
                free[max(self.starts[i] - durations[j] + 1 - first, 0) : max(clear_from, 0)] = False
        return list((free.nonzero()[0] + first).tolist())

    def _put(self, j: int, start: int) -> None:
        self.starts[j] = start
        if start > -self._steps:
            self._left[:, self._steps + start : 2 * self._steps + start] -= self._usage[j]

    def _take(self, j: int) -> int:
        start = self.starts.pop(j)
        self._left[:, self._steps + start : 2 * self._steps + start] += self._usage[j]
        return start
