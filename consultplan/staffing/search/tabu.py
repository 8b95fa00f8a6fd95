"""Tabu search over whole paths of a group of projects.

A move gives one project a new path. Moves are ranked by the lower bounds of `move_bounds`, and only
the leaders are costed by LP. The best is made even if it costs more, and the periods that the
project left are then banned to it for a few turns, so that the search climbs out of a local
optimum.
"""

from typing import NamedTuple

import numpy as np

from consultplan.staffing.pricing.paths import Paths, cheapest_path
from consultplan.staffing.roster.period_costs import NO_STEP, CostLedger
from consultplan.staffing.search.move_bounds import PeriodBound
from consultplan.staffing.search.move_charge import MoveCharge

TENURE = (4, 12)  # Turns that a ban lasts, drawn at random so that the search does not cycle.
MOST_CHECKS = 8  # Moves costed by LP in one turn: caps its work when the lower bounds are poor.


class _Move(NamedTuple):
    change: float
    rank: int
    path: np.ndarray
    swaps: dict[int, list[int]]
    """By period: the step that leaves and the step that enters."""


class TabuSearch:
    """One run of tabu search, which changes the ledger's schedule in place."""

    def __init__(
        self, ledger: CostLedger, paths: Paths, charges: MoveCharge, rng: np.random.Generator
    ) -> None:
        self.ledger, self.paths, self.charges, self.rng = ledger, paths, charges, rng
        self.delays = paths.delays_of(ledger.period)
        order = np.argsort(paths.slot_period, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(paths.slot_period[order])) + 1)
        estimates = (PeriodBound(ledger, paths, slots) for slots in groups)
        self.estimates = {estimate.when: estimate for estimate in estimates}
        self.stale = set(self.estimates)
        self.charge = charges.by_slot(paths)
        self.extra = np.zeros(self.charge.size)
        self.blocks, self.idle = np.arange(paths.shape[0]), ~paths.has_work
        step_rank = paths.block_rank[paths.step_block]
        self.places = np.searchsorted(step_rank, np.arange(paths.tails.size + 1))
        self.banned_until = np.zeros(paths.shape, dtype=int)
        self.turn = self.scans = 0
        self.negligible = 1e-7 * abs(ledger.cost)

    def step(self) -> None:
        """Make the best move that is not banned, even if it costs more."""
        self.turn += 1
        best = None
        for _ in range(MOST_CHECKS):
            if (hope := self._most_promising()) is None:
                break
            if best is not None and best.change <= hope[0].change + 100 * self.negligible:
                break
            move, runner_up = self._checked(hope[0], best.change if best else np.inf), hope[1]
            best = move or best
            if best is not None and best.change <= runner_up + 100 * self.negligible:
                break
        if best is not None:
            self._make(best)

    def _most_promising(self) -> tuple[_Move, float] | None:
        """The move with the lowest estimate, and the lowest estimate of any other project."""
        paths, cost = self.paths, self._relative_costs()
        through = paths.through(cost)
        through[self.blocks, self.delays] = through[self.idle] = np.inf
        block, delay = divmod(int(through.argmin()), paths.shape[1])
        if (change := float(through[block, delay])) == np.inf:
            return None
        rank = int(paths.block_rank[block])
        blocks = paths.blocks_of(rank)
        cost[block, :delay] = cost[block, delay + 1 :] = through[blocks] = np.inf
        path = cheapest_path(cost[blocks])
        return _Move(change, rank, path, self._swaps(rank, path)), float(through.min())

    def _relative_costs(self) -> np.ndarray:
        self.scans += 1
        for when in self.stale:
            self.extra[self.estimates[when].slots] = self.estimates[when].extra_costs()
        self.stale.clear()
        cost = self.paths.costs(self.paths.slot_choice, self.extra + self.charge)
        cost -= cost[self.blocks, self.delays][:, None]
        cost[self.banned_until > self.turn] = np.inf
        return cost

    def _swaps(self, rank: int, path: np.ndarray) -> dict[int, list[int]]:
        mine = slice(self.places[rank], self.places[rank + 1])
        steps = self.paths.steps[mine]
        old, new = self.ledger.period[steps], self.paths.undelayed[mine] + path
        swaps: dict[int, list[int]] = {}
        for step, before, after in zip(steps.tolist(), old.tolist(), new.tolist(), strict=True):
            if before != after:
                swaps.setdefault(before, [NO_STEP, NO_STEP])[0] = step
                swaps.setdefault(after, [NO_STEP, NO_STEP])[1] = step
        return swaps

    def _checked(self, move: _Move, to_beat: float) -> _Move | None:
        """The move with its true change in cost, unless it turns out no better than `to_beat`."""
        change = move.change
        for when, swap in move.swaps.items():
            quote, estimate = self.ledger.quote(when, *swap), self.estimates[when]
            if (missed := quote.cost - estimate.cost(*swap)) > self.negligible:
                estimate.learn(quote)
                self.stale.add(when)
                change += missed
            if change >= to_beat:
                return None
        return move._replace(change=change)

    def _make(self, move: _Move) -> None:
        for when, swap in move.swaps.items():
            self.ledger.swap(when, *swap)
            estimate = self.estimates[when]
            estimate.swap(move.rank, *swap)
            if estimate.cost() < self.ledger.quotes[when].cost - self.negligible:
                estimate.learn(self.ledger.quotes[when])
        self.stale.update(move.swaps)
        blocks = self.paths.blocks_of(move.rank)
        left = blocks[self.delays[blocks] != move.path]
        self.banned_until[left, self.delays[left]] = self.turn + self.rng.integers(*TENURE)
        self.delays[blocks] = move.path
