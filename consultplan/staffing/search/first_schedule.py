"""From prices to a first schedule, by best-response sweeps (block coordinate descent).

At the bound's prices many projects tie between paths, and left alone they all jump the same way. So
they choose in turn, each against the true cost of the hours that the others have left over.
Linked projects start from the soonest schedule, and each keeps to the room that the others leave.
"""

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.links import OUTSIDE
from consultplan.staffing.pricing.lagrangian import DualPrices
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths, cheapest_path

MOST_SWEEPS = 8  # Caps the passes over all projects; annealing finds what is left to gain.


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
        self.links = paths.problem.links
        linked = np.isin(paths.projects, list(self.links.of_project))[paths.block_rank]
        soonest = paths.delays_of(paths.problem.soonest)
        self.delays = np.where(linked, soonest, paths.cheapest(duals.cost))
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
        cost, every = paths.timing[blocks], np.arange(blocks.size)
        choice = np.searchsorted(blocks, block) * cost.shape[1] + delay
        cost += total_by(choice, extra, cost.size).reshape(cost.shape)
        self._keep_links(int(paths.projects[rank]), cost)
        path = cheapest_path(cost)
        moved = cost[every, path].sum() < cost[every, self.delays[blocks]].sum() * (1 - 1e-9)
        if moved:
            self.delays[blocks] = path
            taken = delay == self.delays[block]
        np.add.at(self.net, cell[taken], value[taken])
        return bool(moved)

    def _keep_links(self, project: int, cost: np.ndarray) -> None:
        """Bar the delays that would start the project too soon, or end it too late."""
        if project not in self.links.of_project:
            return
        steps, links = self.paths.problem.steps, self.links
        first, last = links.room(project, self.paths.periods_of(self.delays))
        period = steps.earliest[steps.head[project]] + np.arange(cost.shape[1])
        if links.start.step[project] != OUTSIDE:
            cost[0, period < first] = np.inf
        if links.finish.step[project] != OUTSIDE:
            cost[-1, period + steps.count[project] - 1 + links.finish.offset[project] > last] = (
                np.inf
            )
