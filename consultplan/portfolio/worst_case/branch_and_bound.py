"""The exact worst case of one group, by depth-first branch and bound over setbacks in time order.

A node is the group's state after some setbacks and the re-plans that met them. It is pruned when
its loss so far, plus a knapsack bound on what the remaining bits can add, cannot beat the worst
story in hand. A setback is first priced by the simple repair, and re-planned only if it could still
matter.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.portfolio.input.luck import KINDS, SLACK, bits
from consultplan.portfolio.input.problem import NEVER
from consultplan.portfolio.worst_case.group import ReplanGroup
from consultplan.portfolio.worst_case.later_losses import LossByBits, Risk, later_losses, moment_of
from consultplan.portfolio.worst_case.loss_bounds import LossBound, loss_bounds
from consultplan.portfolio.worst_case.loss_curve import LossCurve, LossPoint
from consultplan.portfolio.worst_case.repair import repaired_value
from consultplan.portfolio.worst_case.state import GroupState, Setback
from consultplan.solver import WorkBudget

CELLS = 128
"""Bounds round bits down to this many steps of the budget, which keeps them valid."""


class _Stop(Exception):
    pass


@dataclass
class WorstCaseSearch:
    """Adds a group's worst stories to `curve`.

    With `others`, the curve of all other groups, it seeks only the worst joint story, and stops
    at one that loses `enough`. Without, it finds the group's worst loss at every budget.
    `trust` below 1 scales the ceilings down: a quick look that proves nothing.
    """

    group: ReplanGroup
    budget: float
    curve: LossCurve
    allowance: WorkBudget
    others: LossCurve | None = None
    enough: float = math.inf
    trust: float = 1.0

    def __post_init__(self) -> None:
        projects = self.group.problem.projects
        self._bits = {j: [bits(projects[j], kind) for kind in KINDS] for j in self.group.members}
        self._cheapest = min(
            min(fail, delay, both - delay if both < math.inf else both)
            for fail, delay, both in self._bits.values()
        )
        deals = sorted(self.group.problem.deals.intersection(self.group.members))
        self._deals = [
            (Setback(projects[j].first, j, False, True), bits(projects[j], "lost")) for j in deals
        ]
        self._cheapest = min([self._cheapest, *(price for _, price in self._deals)])
        self._cell = max(self.budget, 1e-3) / CELLS
        self._tolerance = SLACK * sum(projects[j].revenue for j in self.group.members)

    def run(self) -> bool:
        """Search, and say whether it finished."""
        opening = self.group.opening
        try:
            self._update_thresholds()
            # An explicit stack, as free events (probability 1) make stories of any length.
            stack = [self._branches(opening, Setback(0, -1, False), 0.0, {})]
            while stack:
                branch = next(stack[-1], None)
                if branch is None:
                    stack.pop()
                else:
                    stack.append(self._branches(*branch))
        except _Stop:
            return False
        return True

    def _branches(
        self, state: GroupState, last: Setback, used: float, known: dict[int, LossBound]
    ) -> Iterator[tuple[GroupState, Setback, float, dict[int, LossBound]]]:
        """Try each next setback, and yield those that more bad luck could make the worst."""
        group, meter = self.group, self.allowance.meter
        start_value = group.opening.value
        setbacks = self._setbacks(state, last, self.budget - used)
        meter.spent += 10 + len(state.starts) + len(setbacks)
        later: dict[object, LossByBits] = {}
        if not known or used + 2 * self._cheapest <= self.budget + SLACK:
            known = loss_bounds(group, state)
            later = later_losses(
                self._risks(state, last, known), self._cells(used), self._cell, self.trust
            )
            self.allowance.spend(8 * len(known))
        tries = []
        for setback, price in setbacks:
            if (own := known.get(setback.project)) is None:
                continue  # A deal that no plan can hold any more.
            ceiling = start_value - state.value + (own.lost if setback.lost else own[setback.fails])
            if self._could_matter(ceiling, used + price, later.get(moment_of(setback))):
                if self.allowance.out_of_time:
                    raise _Stop
                meter.spent += 25
                hit = state.after(group.problem, setback)
                repaired = start_value - repaired_value(group.problem, hit, setback)
                ceiling = min(ceiling, repaired)
                pace = (ceiling - start_value + state.value) / (price + SLACK)
                tries.append((-pace, setback, used + price, ceiling))
        for _, setback, total, ceiling in sorted(tries):
            if self._could_matter(ceiling, total, later.get(moment_of(setback))):
                if self.allowance.over:
                    raise _Stop
                after = group.replan_after(state, setback)
                loss = start_value - after.value
                self._record(after, total, loss)
                more = total + self._cheapest <= self.budget + SLACK
                if more and self._could_matter(loss, total, later.get(moment_of(setback))):
                    yield after, setback, total, known

    def _setbacks(
        self, state: GroupState, last: Setback, left: float
    ) -> list[tuple[Setback, float]]:
        """The setbacks that can follow `last`, with their price in bits."""
        problem, found = self.group.problem, []
        left += SLACK
        for j, start in state.starts.items():
            late = j in state.delayed
            end = problem.end(j, start, True) if late else start + problem.durations[j]
            if end < max(last.time, 1) or end > problem.horizon or j in state.failed:
                continue
            if end == last.time and j < last.project:
                continue
            fail, delay, both = self._bits[j]
            if late:
                fail, delay = both - delay, math.inf
            if fail <= left:
                found.append((Setback(end, j, True), fail))
            if delay <= left:
                found.append((Setback(end, j, False), delay))
        return found + [
            (deal, price) for deal, price in self._deals if deal > last and price <= left
        ]

    def _risks(self, state: GroupState, last: Setback, known: dict[int, LossBound]) -> list[Risk]:
        """What can still go wrong with each project, and when the present plan would hear of it."""
        problem, risks = self.group.problem, []
        for j, own in known.items():
            fail, delay, both = self._bits[j]
            options = [(fail, own.fail), (delay, own.delay), (both, own.delay + own.fail)]
            if j in state.delayed:
                options = [(both - delay, own.fail)]
            elif both < math.inf and j in state.starts:
                # The setback being tried may be this project's delay, leaving only its failure.
                options.append((both - delay, own.fail))
            start = state.starts.get(j)
            end = NEVER if start is None else problem.end(j, start, j in state.delayed)
            risks.append(Risk(Setback(end, j, False), options))
        return risks + [
            Risk(deal, [(price, known[deal.project].lost)])
            for deal, price in self._deals
            if deal > last and deal.project in known
        ]

    def _cells(self, used: float) -> int:
        """The steps of the budget that can be left after one more setback."""
        return int((max(self.budget - used - self._cheapest, 0.0) + 2 * SLACK) / self._cell) + 1

    def _could_matter(self, loss: float, used: float, later: LossByBits | None) -> bool:
        cell = min(int(used / self._cell), CELLS)
        left = self.budget + SLACK - used
        if later is None or left < self._cheapest:
            return loss > self._thresholds[cell]
        count = min(int(left / self._cell) + 1, len(later), CELLS + 1 - cell)
        if self._thresholds[cell] == self._thresholds[-1]:
            return bool(loss + later[count - 1] > self._thresholds[cell])
        return bool((loss + later[:count] > self._thresholds[cell : cell + count]).any())

    def _record(self, state: GroupState, used: float, loss: float) -> None:
        if loss > self.curve.within(used - SLACK).loss:
            self.curve.add(LossPoint(used, loss, state.story))
            self._update_thresholds()

    def _update_thresholds(self) -> None:
        """The loss that a story must pass to matter, by the bits it uses."""
        self.allowance.spend(2 * CELLS)
        edges = [cell * self._cell for cell in range(CELLS + 1)]
        if self.others is None:
            bar = [self.curve.within(edge - SLACK).loss for edge in edges]
        else:
            rest = self.others.within
            worst = max(p.loss + rest(self.budget - p.bits).loss for p in self.curve.points)
            if worst >= self.enough:
                raise _Stop
            bar = [worst - rest(self.budget - edge).loss for edge in edges]
        self._thresholds = [loss + self._tolerance for loss in bar]
