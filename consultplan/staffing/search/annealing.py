"""Simulated annealing on Benders cuts.

Every price list that a period's LP has returned bounds that period's cost from below, for any
steps. So the compiled moves of `ruin_recreate` need no LP: they see only those cuts. A *round*
cools once. The ledger then costs its result, and teaches the cuts wherever they understated it.
The next round starts there, cooler if the cuts misled this one, and hotter if it found nothing.

Moving a long project whole crosses more periods than there are good cuts for. So where projects
are long, the first rounds are cold, and move a few periods at a time. After any round, the best
schedule takes over just those stretches of the calendar that gained.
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

# The least heat, and the most for projects that may pause and for those that may not. Set on
# lumpy-25 and staffing-50, whose steps slip past each other, and lumpy-40, whose projects jam.
LEAST_HEAT, MOST_HEAT_PAUSING, MOST_HEAT_UNBROKEN = 0.7, 1.2, 4.0
COOLER, HOTTER = 0.9, 1.15
# A round at heat 1 has so many moves for each choice, within limits. A hotter one needs more.
MOVES_A_CHOICE, MOVES = 2, (400, 3000)
MISLED = 0.1  # A result this share of the gap dearer than its cuts said has misled the round.
LENIENCY = 0.2  # A result further behind the best than this share of the gap is not built on.
# Projects with more steps than this, each free to pause, are long. A cold round's moves keep to a
# span of periods, and take these spans in turn.
LONG, COLD, COLD_MOVES, SPANS = 20, 0.05, 600, (2, 3, 2, 5)
COLD_ROUNDS, COLD_GAIN = 40, 0.005  # They end once so many have gained less of the gap than this.
# Work is counted, not timed, so that a seed always gives the same plan. A unit is about a
# microsecond. With more slots than this, the budget grows with their root.
WORK, WORK_SLOTS = 0.8e6, 4500
# A gap this wide means few, large projects, where search pays most: it gets this much more work.
WIDE_GAP, WIDE_GAP_WORK = 0.03, 4.0
LEAST_EFFORT, MOST_DOUBLINGS = 1 / 32, 40  # Below the first, there is no annealing.
# The search ends after this much work with no gain, times the square of its choices or of the
# fewest. lumpy-40 needs that long; lumpy-15 needs less, and so stops in time for its proof.
PATIENCE, FEWEST_CHOICES = 15, 70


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
        self._base, self._heat, self._gained_at = start, LEAST_HEAT, ledger.work
        self._cooler = Cooler(ledger, paths, choice_cost, np.random.default_rng(seed))
        self._is_cold = np.bincount(paths.block_rank)[paths.movable].mean() > LONG
        self._moves = np.clip(MOVES_A_CHOICE * paths.allowed.sum(), *MOVES)
        pauses = ledger.problem.steps.may_pause[paths.projects[paths.movable]]
        self._most_heat = float(np.where(pauses, MOST_HEAT_PAUSING, MOST_HEAT_UNBROKEN).mean())
        self._effort, self._cold_costs = LEAST_EFFORT, [self.cost]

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
                (self._cold_round if self._is_cold else self._round)()

    def _round(self) -> None:
        gap, moves = self.cost - self.bound, int(self._moves * self._heat)
        found, promised = self._cooler.cool(self._base, self._heat, moves, gap)
        cost = self.ledger.cost(found)
        if not self._gains_from(found):
            heat = self._heat * (COOLER if cost > promised + MISLED * gap else HOTTER)
            self._heat = min(max(heat, LEAST_HEAT), self._most_heat)
        if cost <= self.cost + LENIENCY * gap:
            self._base = found

    def _cold_round(self) -> None:
        costs, gap = self._cold_costs, self.cost - self.bound
        span = SPANS[len(costs) % len(SPANS)]
        share = span / self.ledger.problem.periods
        self._gains_from(self._cooler.cool(self.best, COLD, COLD_MOVES, share * gap, span)[0])
        costs.append(self.cost)
        if len(costs) > COLD_ROUNDS and costs[-1 - COLD_ROUNDS] - self.cost < COLD_GAIN * gap:
            self._is_cold, self._base = False, self.best

    def _gains_from(self, found: np.ndarray) -> bool:
        """Take into the best schedule whatever stretches of this one are cheaper."""
        child = spliced(self.ledger, self.best, found)
        if (cost := self.ledger.cost(child)) >= self.cost * (1 - 1e-9):
            return False
        self.best, self.cost, self._gained_at = child, cost, self.ledger.work
        return True
