"""Quick lower bounds on what a period would cost with other steps in it.

Every set of prices that an LP has ever returned bounds the period's cost from below, for any
steps. The best of the recent ones is usually exact, so few moves need an LP of their own.
"""

import numpy as np

from consultplan.staffing.arrays import total_by
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.roster.period_costs import NO_STEP, QUOTES_KEPT, CostLedger, PeriodQuote


class PeriodBound:
    """Benders cuts on one period's cost, valued for each slot that a group may move into it.

    The last column of its table stands for no slot.
    """

    def __init__(self, ledger: CostLedger, paths: Paths, slots: np.ndarray) -> None:
        self.ledger, self.slots, self.when = ledger, slots, int(paths.slot_period[slots[0]])
        steps = paths.slot_step[slots]
        self._place = {step: place for place, step in enumerate([*steps.tolist(), NO_STEP])}
        self._rank = paths.block_rank[paths.slot_choice[slots] // paths.shape[1]]
        self._owner, packages = ledger.problem.packages.of_steps(steps)
        self._skill = ledger.problem.packages.skill[packages]
        self._width = ledger.curves.width[packages]
        here = np.flatnonzero(ledger.period[steps] == self.when)
        self._held = np.full(paths.tails.size, slots.size)
        self._held[self._rank[here]] = here
        self._value = np.zeros((QUOTES_KEPT, slots.size + 1))
        self._total, self._next = np.zeros(QUOTES_KEPT), 0
        for quote in ledger.recent[self.when]:
            self._keep(quote)
        self.learn(ledger.quotes[self.when])

    def learn(self, quote: PeriodQuote) -> None:
        """Add the cut of a new LP solution, for this search and later ones."""
        self.ledger.recent[self.when].append(quote)
        self._keep(quote)

    def _keep(self, quote: PeriodQuote) -> None:
        row, self._next = self._next, (self._next + 1) % QUOTES_KEPT
        capped = self.ledger.curves.capped(quote.prices)
        values = np.einsum("jg,jg->j", self._width, capped[self._skill])
        self._value[row] = total_by(self._owner, values, self.slots.size + 1)
        self._total[row] = np.vdot(self.ledger.load[self.when], capped) - quote.earned

    def cost(self, leaving: int = NO_STEP, entering: int = NO_STEP) -> float:
        """A lower bound on the period's cost if one step left it and another came."""
        return float(self._after(leaving, entering).max())

    def extra_costs(self) -> np.ndarray:
        """What each slot adds to the period, once its project's present step is taken out."""
        others = self._total[:, None] - self._value.take(self._held[self._rank], axis=1)
        return (others + self._value[:, :-1]).max(axis=0) - others.max(axis=0)

    def swap(self, rank: int, leaving: int, entering: int) -> None:
        """Record that the project of this rank has swapped its step in the period."""
        self._total = self._after(leaving, entering)
        self._held[rank] = self._place[entering]

    def _after(self, leaving: int, entering: int) -> np.ndarray:
        value, place = self._value, self._place
        return self._total - value[:, place[leaving]] + value[:, place[entering]]
