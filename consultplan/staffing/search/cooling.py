"""One run of the compiled moves, from a schedule and a temperature, on the cuts known so far."""

import threading

import numpy as np

from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.period_costs import Ledger
from consultplan.staffing.search.cut_table import CutTable
from consultplan.staffing.search.ruin_recreate import MOST_RUINED, RUINED, anneal

COOLING = 0.25  # The last temperature, as a share of the first.


class Cooler:
    """Draws the moves, runs them, and counts their work in the ledger."""

    def __init__(
        self, ledger: Ledger, paths: Paths, choice_cost: np.ndarray, rng: np.random.Generator
    ) -> None:
        """`choice_cost` is at the bound's prices: projects with cheap alternatives move most."""
        self.ledger, self.paths, self.table, self._rng = ledger, paths, CutTable(ledger), rng
        through = paths.through(choice_cost)
        self._regret = through - through.min(axis=1, keepdims=True)
        self._regret[~paths.has_work] = np.inf
        slots = np.bincount(paths.block_rank[paths.slot_choice // paths.shape[1]])
        self._slots_a_project, self._is_loaded = float(slots[paths.movable].mean()), False

    def cool(
        self, start: np.ndarray, heat: float, moves: int, gap: float, span: int | None = None
    ) -> tuple[np.ndarray, float]:
        """The best schedule met, or the last if none gained, and what the cuts said it costs.

        `heat` is in *rooms*: the `gap` to the bound, shared among the projects that can move.
        With a `span`, the calendar is cut into blocks that long, and each move keeps to one.
        """
        table, problem, room = self.table, self.ledger.problem, gap / self.paths.movable.size
        now = table.position(start, gap)
        heats = heat * room * table.scale * np.geomspace(1, COOLING, moves)
        best, luck = now.delay.copy(), self._rng.integers(1, 2**31 - 1, size=1)
        scratch = np.zeros((4, best.size + MOST_RUINED + 1), dtype=int)
        reach = np.zeros((problem.steps.count.max(), self.paths.shape[1]))
        drawn = (self._picks(start, room, moves), self._spans(span, moves), heats, luck)
        gain = self._run_moves((table.board, table.links, now, *drawn, best, scratch, reach))
        work_of_move = 1.5 if span else 1.5 + 0.03 * self._slots_a_project
        self.ledger.work += 600 + 60 * problem.periods + 0.4 * best.size + moves * work_of_move
        found = table.board.undelayed + (best if gain < 0 else now.delay)
        promised = table.cost(found)
        table.position(found, gap)
        return found, promised

    def _run_moves(self, arguments: tuple) -> float:
        """The first call may have to compile for some seconds, which no deadline waits for."""
        if self._is_loaded:
            return anneal(*arguments)
        gains: list[float] = []
        worker = threading.Thread(target=lambda: gains.append(anneal(*arguments)), daemon=True)
        worker.start()
        while worker.is_alive():
            self.ledger.run.require_time()
            worker.join(0.1)
        self._is_loaded = True
        # If that failed, this raises its error in the caller's thread.
        return gains[0] if gains else anneal(*arguments)

    def _picks(self, start: np.ndarray, room: float, moves: int) -> np.ndarray:
        """Projects for each move to ruin, more often those whose next best path costs little."""
        paths, regret = self.paths, self._regret.copy()
        regret[np.arange(len(regret)), paths.delays_of(start)] = np.inf
        nearest = np.full(paths.tails.size, np.inf)
        np.minimum.at(nearest, paths.block_rank, regret.min(axis=1))
        weight = 1 / (nearest[paths.movable] + room / 2)
        projects = paths.projects[paths.movable]
        return self._rng.choice(projects, (moves, RUINED), p=weight / weight.sum())

    def _spans(self, span: int | None, moves: int) -> np.ndarray:
        """For each move: its first period, and the one after its last."""
        periods = self.ledger.problem.periods
        if span is None:
            return np.tile([0, periods], (moves, 1))
        # A period is left out between blocks, so that what each gains can be told apart.
        firsts = np.arange(self._rng.integers(-span, 1), periods, span + 1)
        return self._rng.choice(firsts, (moves, 1)) + np.array([0, span])
