"""From prices to a first schedule, by best-response sweeps (block coordinate descent).

At the bound's prices many projects tie between paths, and left alone they all jump the same way. So
they choose in turn, each against the true cost of the hours that the others have left over.
"""

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.pricing.lagrangian import DualPrices
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths, cheapest_path

MOST_SWEEPS = 8  # Caps the passes over all projects; the tabu search finds what is left to gain.


def first_schedule(paths: Paths, curves: ValueCurves, duals: DualPrices, run: Run) -> np.ndarray:
    """The period of each step, once no project gains by moving or the sweeps run out."""
    sweeps = _Sweeps(paths, curves, duals)
    movable = paths.movable.tolist()
    for sweep in range(MOST_SWEEPS):
        run.progress("Placing projects", sweep / MOST_SWEEPS)
        if not sum(sweeps.respond(rank) for rank in movable if not run.out_of_time):
            break
    return paths.periods_of(sweeps.delays)


class _Sweeps:
    def __init__(self, paths: Paths, curves: ValueCurves, duals: DualPrices) -> None:
        self.paths, self.curves = paths, curves
        self.delays = paths.cheapest(duals.cost)
        self.block, self.delay = np.divmod(paths.entry_choice, paths.shape[1])
        self.starts = np.searchsorted(paths.block_rank[self.block], np.arange(paths.tails.size + 1))
        # With supply fixed, a cell costs the most that this reaches over the rungs.
        self.net = -duals.supply.reshape(-1, 1) * curves.prices.repeat(paths.problem.periods, 0)
        taken = self.delay == self.delays[self.block]
        values = curves.value[paths.entry_package[taken]]
        self.net += total_by(paths.entry_cell[taken], values, len(self.net))

    def respond(self, rank: int) -> bool:
        """Give one project its best path, and say whether that is a new one."""
        paths, mine = self.paths, slice(self.starts[rank], self.starts[rank + 1])
        blocks, block, delay = paths.blocks_of(rank), self.block[mine], self.delay[mine]
        cell, value = paths.entry_cell[mine], self.curves.value[paths.entry_package[mine]]
        taken = delay == self.delays[block]
        np.subtract.at(self.net, cell[taken], value[taken])
        others = self.net[cell]
        extra = (others + value).max(axis=1) - others.max(axis=1)
        allowed = paths.allowed[blocks]
        choice = np.searchsorted(blocks, block) * allowed.shape[1] + delay
        cost = total_by(choice, extra, allowed.size).reshape(allowed.shape)
        path = cheapest_path(np.where(allowed, cost, np.inf))
        moved = cost[np.arange(blocks.size), path].sum() < extra[taken].sum() * (1 - 1e-9)
        if moved:
            self.delays[blocks] = path
            taken = delay == self.delays[block]
        np.add.at(self.net, cell[taken], value[taken])
        return bool(moved)
