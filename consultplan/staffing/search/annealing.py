"""Simulated annealing on Benders cuts.

Every price list that a period's LP has returned bounds that period's cost from below, for any
steps. So the compiled moves of `ruin_recreate` need no LP: they see only those cuts. A *round*
cools once. The ledger then costs its result, and teaches the cuts wherever they understated it.
The next round starts there, cooler if the cuts misled this one, and hotter if it found nothing.
"""

import math
import threading
from contextlib import suppress

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.staffing.check import slight_cost
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.period_costs import Ledger
from consultplan.staffing.search.cut_table import CutTable
from consultplan.staffing.search.ruin_recreate import MOST_RUINED, RUINED, anneal

# Temperatures are in *rooms*: the gap to the bound, shared among the projects that can move. A
# round ends at `COOLING` times its first. Set on lumpy-25 and staffing-50, which need it cool, and
# lumpy-40, which needs it hot.
FIRST_HEAT, HEATS, COOLING = 0.5, (0.15, 4.0), 0.15
COOLER, HOTTER = 0.9, 1.15
MOVES_AT_HEAT_1, FEWEST_MOVES = 600, 150  # A hotter round needs more moves to settle.
MISLED = 0.1  # A result this share of the gap dearer than its cuts said has misled the round.
LENIENCY = 0.3  # A result further behind the best than this share of the gap is not built on.
WORTH_A_CUT = 0.02  # Smaller errors, as a share of a period's part of the gap, are let be.
# Work is counted, not timed, so that a seed always gives the same plan. A unit is about a
# microsecond. With more slots than this, the budget grows with their root.
WORK, WORK_SLOTS = 0.8e6, 4500
# A gap this wide means few, large projects, where search pays most: it gets this much more work.
WIDE_GAP, WIDE_GAP_WORK = 0.03, 4.0
LEAST_EFFORT, MOST_DOUBLINGS = 1 / 32, 40  # Below the first, there is no annealing.
# The search ends after this much work with no gain, times the square of its choices or of the
# fewest. lumpy-40 needs that long; lumpy-15 needs less, and so stops in time for its proof.
PATIENCE, FEWEST_CHOICES = 15, 100


def efforts_up_to(effort: float) -> list[float]:
    """The effort of each pass: 1, 2, 4 and so on, to the nearest power of two; or that alone."""
    last = round(math.log2(effort))
    return [2.0**power for power in range(min(last, 0), min(last, MOST_DOUBLINGS) + 1)]


class Annealer:
    """One chain of rounds. `best` is its cheapest schedule so far, and `cost` the ledger's for it.

    The chain is the same whatever the effort, which only says where it stops.
    """

    def __init__(
        self,
        ledger: Ledger,
        paths: Paths,
        start: np.ndarray,
        bound: float,
        choice_cost: np.ndarray,
        seed: tuple[int, int],
    ) -> None:
        """`choice_cost` is at the bound's prices: projects with cheap alternatives move most."""
        self.ledger, self.paths, self.bound = ledger, paths, bound
        self.best, self.cost = start, ledger.cost(start)
        self._base, self._heat, self._gained_at = start, FIRST_HEAT, ledger.work
        self._rng, self._table = np.random.default_rng(seed), CutTable(ledger)
        through = paths.through(choice_cost)
        self._regret = through - through.min(axis=1, keepdims=True)
        self._regret[~paths.has_work] = np.inf
        slots = np.bincount(paths.block_rank[paths.slot_choice // paths.shape[1]])
        self._work_of_move = 2.5 + 0.045 * float(slots[paths.movable].mean())
        self._is_loaded, self._effort = False, LEAST_EFFORT

    def advance(self, aim: float, effort: float) -> list[tuple[float, np.ndarray]]:
        """Go on to this effort; give the best cost and schedule at each power of two up to it."""
        records = {}
        while self._effort <= effort:
            self._go_on(aim, self._effort)
            records[self.cost], self._effort = self.best, 2 * self._effort
        return list(records.items())

    def _go_on(self, aim: float, effort: float) -> None:
        """Until the gap is within `aim`, this effort's work is done, or rounds stop paying."""
        ledger, paths, slight = self.ledger, self.paths, slight_cost(self.ledger.problem)
        patience = effort * PATIENCE * max(int(paths.allowed.sum()), FEWEST_CHOICES) ** 2
        size = max(math.sqrt(paths.slot_step.size / WORK_SLOTS), 1.0)
        with suppress(OutOfTime):
            while (gap := (self.cost - self.bound) / max(self.cost, slight, 1e-300)) > aim:
                allowed = effort * WORK * max(size, WIDE_GAP_WORK if gap > WIDE_GAP else 1.0)
                if ledger.work >= min(allowed, self._gained_at + patience):
                    break
                ledger.run.require_time()
                ledger.run.progress("Improving the schedule", ledger.work / allowed)
                self._round()

    def _round(self) -> None:
        ledger, gap = self.ledger, self.cost - self.bound
        tolerance = WORTH_A_CUT * gap / ledger.problem.periods
        found, promised = self._cool(gap / self.paths.movable.size, tolerance)
        cost = ledger.cost(found)
        self._table.position(found, tolerance)
        if cost < self.cost * (1 - 1e-9):
            self.best, self.cost, self._gained_at = found, cost, ledger.work
        else:
            self._heat *= COOLER if cost > promised + MISLED * gap else HOTTER
            self._heat = float(np.clip(self._heat, *HEATS))
        if cost <= self.cost + LENIENCY * gap:
            self._base = found

    def _cool(self, room: float, tolerance: float) -> tuple[np.ndarray, float]:
        """The best schedule of one cooling, or its last if none gained, and its cuts' cost."""
        table, problem = self._table, self.ledger.problem
        now, moves = table.position(self._base, tolerance), int(MOVES_AT_HEAT_1 * self._heat)
        moves = max(moves, FEWEST_MOVES)
        heats = self._heat * room * table.scale * np.geomspace(1, COOLING, moves)
        best, luck = now.delay.copy(), self._rng.integers(1, 2**31 - 1, size=1)
        scratch = np.zeros((2, best.size + MOST_RUINED + 1), dtype=int)
        reach = np.zeros((problem.steps.count.max(), self.paths.shape[1]))
        arguments = (table.board, table.links, now, self._picks(room, moves), heats, luck)
        gain = self._run_moves((*arguments, best, scratch, reach))
        self.ledger.work += (
            600 + 60 * problem.periods + 0.4 * best.size + moves * self._work_of_move
        )
        found = table.board.undelayed + (best if gain < 0 else now.delay)
        return found, table.cost(found)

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

    def _picks(self, room: float, moves: int) -> np.ndarray:
        """Projects for each move to ruin, more often those whose next best path costs little."""
        paths, regret = self.paths, self._regret.copy()
        regret[np.arange(len(regret)), paths.delays_of(self._base)] = np.inf
        nearest = np.full(paths.tails.size, np.inf)
        np.minimum.at(nearest, paths.block_rank, regret.min(axis=1))
        weight = 1 / (nearest[paths.movable] + room / 2)
        projects = paths.projects[paths.movable]
        return self._rng.choice(projects, (moves, RUINED), p=weight / weight.sum())
