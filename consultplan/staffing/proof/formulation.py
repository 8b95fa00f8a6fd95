"""The whole problem as a MILP of price cuts, which never overstates a plan's cost.

With z the schedule and X the standard hours supplied to a skill in a period, the cost there obeys
θ ≥ Σ z·φ(λ) − λ·X at every price λ, and the highest of these cuts is exact.
"""

import numpy as np

from consultplan.firm.coverage.supply import add_sparse_supply
from consultplan.solver import Model
from consultplan.staffing.arrays import total_by
from consultplan.staffing.pricing.paths import Paths


class PriceCutModel:
    """The MILP, as `model`, and the way back from its solution to a schedule."""

    def __init__(self, paths: Paths, allowed: np.ndarray, prices: np.ndarray) -> None:
        """Keep to the `allowed` choices, and cut at `prices`: a row for each skill and period."""
        self.paths, self.problem, self.allowed = paths, paths.problem, allowed
        self.model = Model("staff_projects")
        self._open = allowed.sum(axis=1) > 1
        self._entries = np.flatnonzero(allowed.take(paths.entry_choice))
        self._cells, self._cell = np.unique(paths.entry_cell[self._entries], return_inverse=True)
        self._add_schedule()
        self._add_staffing()
        self._add_cuts(np.sort(prices[self._cells]))

    def _add_schedule(self) -> None:
        """`late[block, d]` is 1 when the block is delayed by d periods or more."""
        model, allowed = self.model, self.allowed[self._open]
        delay = np.arange(allowed.shape[1] + 1)
        self._least = self.allowed.argmax(axis=1)
        self._row_of = np.cumsum(self._open) - 1
        sure = delay <= self._least[self._open, None]
        possible = delay < allowed.shape[1] - allowed[:, ::-1].argmax(axis=1)[:, None]
        self._late = model.variables("late", sure.shape, sure, possible, integer=True)
        free = (possible & ~sure)[:, :-1] & possible[:, 1:]
        this, further = self._late[:, :-1], self._late[:, 1:]
        self._at_least("one_period", this[free], further[free])
        self._at_least("ruled_out", further[free & ~allowed], this[free & ~allowed])
        # A neighbour that cannot move has already narrowed the allowed choices.
        earlier, later = self.paths.neighbours()
        both = self._open[earlier] & self._open[later]
        earlier, later = self._row_of[earlier[both]], self._row_of[later[both]]
        binds = possible[earlier] & ~sure[later]
        self._at_least("in_order", self._late[later][binds], self._late[earlier][binds])

    def _at_least(self, name: str, greater: np.ndarray, lesser: np.ndarray) -> None:
        rows = self.model.rows(name, greater.size, ">=", 0.0)
        self.model.add(rows, greater)
        self.model.add(rows, lesser, -1.0)

    def _add_staffing(self) -> None:
        model, staff = self.model, self.problem.staff
        people = add_sparse_supply(model, staff.efficiency, staff.capacity, self._cells)
        self._supply = model.variables("supply", self._cells.size)
        supplied = model.rows("supplied", self._cells.size, "==", 0.0)
        model.add(supplied, self._supply)
        people.deliver(model, supplied, -1.0)

    def _add_cuts(self, prices: np.ndarray) -> None:
        model, paths, cell = self.model, self.paths, self._cell
        bill = self.problem.bill.take(paths.entry_package[self._entries])
        value = bill.value(prices[cell], self.problem.staff.most_work.take(self._cells)[cell, None])
        block, delay = np.divmod(paths.entry_choice[self._entries], paths.shape[1])
        moves = self._open[block]
        settled = total_by(cell[~moves], value[~moves], len(prices))
        distinct = np.diff(prices, prepend=-np.inf) > 1e-6 * prices[:, -1:]
        cost = model.variables("cost", len(prices), cost=1.0)
        cuts = np.full(prices.shape, -1)
        cuts[distinct] = model.rows("cut", int(distinct.sum()), ">=", settled[distinct])
        cut_cell = np.nonzero(distinct)[0]
        model.add(cuts[distinct], cost[cut_cell])
        model.add(cuts[distinct], self._supply[cut_cell], prices[distinct])
        entry, rung = np.nonzero(distinct[cell] & moves[:, None])
        rows, late = cuts[cell[entry], rung], self._row_of[block[entry]]
        model.add(rows, self._late[late, delay[entry]], -value[entry, rung])
        model.add(rows, self._late[late, delay[entry] + 1], value[entry, rung])

    def schedule_of(self, values: np.ndarray) -> np.ndarray:
        """The period of each step in a solution."""
        delays = self._least.copy()
        delays[self._open] = values[self._late].round().sum(axis=1) - 1
        return self.paths.periods_of(delays)
