"""The textbook model: a time-indexed MILP with piecewise-linear expected costs.

    minimise    Σ outside[skill, period] + Σ late cost · runs[block, delay]
    such that   each block runs once, a project's blocks run in order, and links hold
                Σ hours[person, skill, period] ≤ capacity[person, period]
                work[skill, period] = Σ efficiency · hours[person, skill, period]
                outside[skill, period] ≥ Σ intercept(λ) · runs − λ · work[skill, period]

A *block* is a step, or a whole project that may not pause. A package's expected cost is convex in
the work booked on it, so it lies above its tangent of slope −λ. The last row sums those tangents
over the packages that run there, for each of several λ. Tangents never overstate a cost, so the
solver's bound holds for the true problem.
"""

import numpy as np

from consultplan.firm.coverage.supply import add_sparse_supply
from consultplan.solver import Model
from consultplan.staffing.pricing.newsvendor import ladder, top_prices
from consultplan.staffing.pricing.paths import Paths


class TextbookMilp:
    """The MILP, as `model`, and the way back from its solution to a schedule."""

    def __init__(self, paths: Paths, allowed: np.ndarray, slopes: np.ndarray) -> None:
        """Keep to the `allowed` choices. `slopes` has a row of λ for each skill and period."""
        self.paths, self.allowed, self.model = paths, allowed, Model("staff_projects")
        self.runs = np.full(allowed.shape, -1)
        self.runs[allowed] = self.model.binaries("runs", int(allowed.sum()), paths.timing[allowed])
        self._entries = np.flatnonzero(allowed.take(paths.entry_choice))
        self._cells, self._cell = np.unique(paths.entry_cell[self._entries], return_inverse=True)
        self._each_block_runs_once()
        self._blocks_run_in_order()
        self._links_hold()
        self._outside_help_covers_the_rest(self._staff_work(), np.sort(slopes[self._cells]))

    def schedule_of(self, values: np.ndarray) -> np.ndarray:
        """The period of each step in a solution."""
        return self.paths.periods_of(np.where(self.allowed, values[self.runs], 0).argmax(axis=1))

    def _each_block_runs_once(self) -> None:
        once = self.model.rows("once", len(self.allowed), "==", 1.0)
        self.model.add(once[np.nonzero(self.allowed)[0]], self.runs[self.allowed])

    def _blocks_run_in_order(self) -> None:
        """A block is delayed by at most d only if the one before it is."""
        earlier, later = self.paths.neighbours()
        delays = np.arange(self.allowed.shape[1])
        last = (self.allowed * delays).max(axis=1)
        pair, limit = np.nonzero(self.allowed[later] & (delays < last[earlier, None]))
        rows = self.model.rows("in_order", pair.size, "<=", 0.0)
        for block, sign in ((later[pair], 1.0), (earlier[pair], -1.0)):
            row, delay = np.nonzero(self.allowed[block] & (delays <= limit[:, None]))
            self.model.add(rows[row], self.runs[block[row], delay], sign)

    def _links_hold(self) -> None:
        links, choice = self.paths.link_rows
        rows, open_ = (
            self.model.rows("link", links.limit.size, "<=", links.limit),
            self.allowed.take(choice),
        )
        self.model.add(rows[links.row[open_]], self.runs.take(choice[open_]), links.weight[open_])

    def _staff_work(self) -> np.ndarray:
        model, staff = self.model, self.paths.problem.staff.merged
        people = add_sparse_supply(model, staff.efficiency, staff.capacity, self._cells)
        work = model.variables("work", self._cells.size)
        supplied = model.rows("supplied", self._cells.size, "==", 0.0)
        model.add(supplied, work)
        people.deliver(model, supplied, -1.0)
        return work

    def _outside_help_covers_the_rest(self, work: np.ndarray, slopes: np.ndarray) -> None:
        model, problem, cell = self.model, self.paths.problem, self._cell
        bill = problem.bill.take(self.paths.entry_package[self._entries])
        intercept = bill.value(slopes[cell], problem.staff.most_work.take(self._cells)[cell, None])
        outside = model.variables("outside", len(slopes), cost=1.0)
        distinct = np.diff(slopes, prepend=-np.inf) > 1e-6 * slopes[:, -1:]
        tangents = np.full(slopes.shape, -1)
        tangents[distinct] = model.rows("tangent", int(distinct.sum()), ">=", 0.0)
        owner = np.nonzero(distinct)[0]
        model.add(tangents[distinct], outside[owner])
        model.add(tangents[distinct], work[owner], slopes[distinct])
        entry, piece = np.nonzero(distinct[cell])
        runs = self.runs.take(self.paths.entry_choice[self._entries[entry]])
        model.add(tangents[cell[entry], piece], runs, -intercept[entry, piece])


def even_slopes(paths: Paths, pieces: int, tails: bool = False) -> np.ndarray:
    """For each skill and period: slopes from 0 to its top rate. `tails` adds very flat ones."""
    problem = paths.problem
    return np.repeat(top_prices(problem), problem.periods)[:, None] * ladder(problem, pieces, tails)
