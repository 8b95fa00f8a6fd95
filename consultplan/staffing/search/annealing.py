"""Simulated annealing on Benders cuts.

Every price list that a period's LP has returned bounds that period's cost from below, for any
steps. So the compiled moves of `ruin_recreate` need no LP: they see only those cuts. A *round*
cools once. The ledger then costs its result, and teaches the cuts wherever they understated it.
A result that looked good only by their fault is cooled again briefly. The next round starts there,
cooler if the cuts misled this one, and hotter if it found nothing.

Moving a long project whole crosses more periods than there are good cuts for. So where projects
are long, rounds are cold, move a few periods at a time, and keep only the stretches that gained.
"""

import math
from contextlib import suppress

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.staffing.check import slight_cost
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.period_costs import Ledger
from consultplan.staffing.search.cooling import Cooler
from consultplan.staffing.search.splicing import spliced

# Set on lumpy-25 and staffing-50, which need it cool, and lumpy-40, which needs it hot.
FIRST_HEAT, HEATS = 0.7, (0.7, 4.0)
COOLER, HOTTER = 0.9, 1.15
MOVES_AT_HEAT_1, FEWEST_MOVES = 3000, 200  # A hotter round needs more moves to settle.
MISLED = 0.1  # A result this share of the gap dearer than its cuts said has misled the round.
LENIENCY = 0.3  # A result further behind the best than this share of the gap is not built on.
# So many brief coolings may follow a round, while the cuts promise a cost near the best and miss
# the true one. Both are shares of the gap.
REPAIRS, REPAIR_HEAT, NEAR, MISSED = 6, 0.15, 0.1, 0.02
# Projects with more steps than this, each free to pause, are long. Then a round has these many
# cold moves, each within so many periods.
LONG, COLD, COLD_MOVES, SPAN = 20, 0.002, 400, 3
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
        self._cooler = Cooler(ledger, paths, choice_cost, np.random.default_rng(seed))
        self._is_long = np.bincount(paths.block_rank)[paths.movable].mean() > LONG
        self._effort = LEAST_EFFORT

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
                (self._cold_round if self._is_long else self._round)()

    def _round(self) -> None:
        gap, moves = self.cost - self.bound, max(int(MOVES_AT_HEAT_1 * self._heat), FEWEST_MOVES)
        found, promised = self._cooler.cool(self._base, self._heat, moves, gap)
        is_misled = self.ledger.cost(found) > promised + MISLED * gap
        found = self._repaired(found, promised, gap)
        if self.ledger.cost(found) <= self.cost + LENIENCY * gap:
            self._base = found
        if not self._gains_from(found):
            self._heat = float(np.clip(self._heat * (COOLER if is_misled else HOTTER), *HEATS))

    def _repaired(self, found: np.ndarray, promised: float, gap: float) -> np.ndarray:
        ledger, tried = self.ledger, [found]
        for _ in range(REPAIRS):
            if promised > self.cost + NEAR * gap or ledger.cost(found) < promised + MISSED * gap:
                break
            found, promised = self._cooler.cool(found, REPAIR_HEAT, FEWEST_MOVES, gap)
            tried.append(found)
        return min(tried, key=ledger.cost)

    def _cold_round(self) -> None:
        gap = self.cost - self.bound
        self._gains_from(self._cooler.cool(self.best, COLD, COLD_MOVES, gap, SPAN)[0])

    def _gains_from(self, found: np.ndarray) -> bool:
        """Take into the best schedule whatever stretches of this one are cheaper."""
        child = spliced(self.ledger, self.best, found)
        if (cost := self.ledger.cost(child)) >= self.cost * (1 - 1e-9):
            return False
        self.best, self.cost, self._gained_at = child, cost, self.ledger.work
        return True
