"""The annealer's picture of the problem: slots, links and each period's cuts, as flat arrays."""

import numpy as np

from consultplan.staffing.arrays import expand_ranges, total_by
from consultplan.staffing.input.links import OUTSIDE
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.roster.period_costs import Ledger, PeriodQuote
from consultplan.staffing.search.ruin_recreate import Board, LinkTable, Position

CUTS_KEPT = 128  # For each period. More slow every move; lumpy-25 learns about this many.
WORTH_A_CUT = 0.02  # Smaller errors, as a share of a period's part of the gap, are let be.
WORK_OF_CUT = 70  # In the ledger's units.
_AT_ONCE = 32  # Cuts that the processor compares in one turn of a loop.
_LARGEST = 2**30  # What a period's dearest total is scaled to, within 32 bits.


class CutTable:
    """The cuts that a ledger has given for each period, valued for every slot in it.

    A *slot* is a step in one of its periods. Money is multiplied by `scale`. Cut 0 stays at 0.
    """

    def __init__(self, ledger: Ledger) -> None:
        problem = self.problem = ledger.problem
        steps, self.ledger = problem.steps, ledger
        width = steps.latest - steps.earliest + 1
        self._step, period = expand_ranges(steps.earliest, width)
        order = np.argsort(period, kind="stable")
        self._slots = np.split(order, np.searchsorted(period[order], np.arange(1, problem.periods)))
        # No cut's values add up to more than this, and its staff earn no more than its values.
        dearest = total_by(period, ledger.top_values()[self._step], problem.periods).max()
        self.scale = _LARGEST / (float(dearest) or 1.0)
        self.value = np.zeros((period.size, CUTS_KEPT), dtype=np.int32)
        self._constant = np.zeros((problem.periods, CUTS_KEPT), dtype=np.int32)
        self._used, self._turn = np.zeros_like(self._constant), 0
        head = steps.head[steps.project]
        undelayed = steps.earliest[head] + np.arange(head.size) - head
        least, most = steps.earliest - undelayed, steps.latest - undelayed
        self.board = Board(
            *(steps.head, steps.count, steps.may_pause, undelayed, least, most),
            np.cumsum(width) - width - least,
            problem.timing.at(self._step, period) * self.scale,
        )
        self.links = _link_table(problem, undelayed)

    def position(self, period: np.ndarray, gap: float) -> Position:
        """Lay out a schedule, and learn the cut of each period that is much understated."""
        quotes, totals = self.ledger.quotes(period), self._totals(period)
        self._turn += 1
        tolerance = WORTH_A_CUT * gap / len(totals)
        highest = totals.max(axis=1) / self.scale
        self._used[np.arange(len(totals)), totals.argmax(axis=1)] = self._turn
        short = [
            when for when, quote in enumerate(quotes) if quote.cost > highest[when] + tolerance
        ]
        for when in short:
            self._learn(when, quotes[when])
        delay, totals = period - self.board.undelayed, self._totals(period) if short else totals
        removed = np.zeros(self.board.head.size, dtype=bool)
        cuts = ((self._used[:, 1:] > 0).sum(axis=1) // _AT_ONCE + 1) * _AT_ONCE
        highest = totals.max(axis=1).astype(np.int64)
        return Position(delay, removed, self.value, totals, highest, cuts)

    def cost(self, period: np.ndarray) -> float:
        """What a schedule costs by the cuts known so far."""
        by_cuts = self._totals(period).max(axis=1).sum(dtype=float) / self.scale
        return self.ledger.floor + by_cuts + self.problem.timing.total(period)

    def _totals(self, period: np.ndarray) -> np.ndarray:
        taken = self.value[self.board.slot + period - self.board.undelayed]
        return self._constant + total_by(period, taken, len(self._constant)).astype(np.int32)

    def _learn(self, when: int, quote: PeriodQuote) -> None:
        """The new cut takes the place of the one that has gone longest without being highest."""
        slots, cut = self._slots[when], 1 + self._used[when, 1:].argmin()
        self._used[when, cut] = self._turn
        values = self.ledger.values(quote.prices, self._step[slots])
        self.value[slots, cut] = np.rint(values * self.scale)
        self._constant[when, cut] = -round(quote.earned * self.scale)
        self.ledger.work += WORK_OF_CUT


def _link_table(problem: Problem, undelayed: np.ndarray) -> LinkTable:
    links, projects = problem.links, problem.steps.head.size
    ends = (links.start, links.finish)
    orders = [
        (project, *order, order == clause[-1])
        for project in sorted(links.of_project)
        for clause in links.of_project[project]
        for order in clause
    ]
    table = np.array(orders, dtype=int).reshape(-1, 4)
    return LinkTable(
        np.column_stack([end.step != OUTSIDE for end in ends]).astype(int),
        np.column_stack([end.under(undelayed) for end in ends]),
        np.searchsorted(table[:, 0], np.arange(projects + 1)),
        table[:, 1:].copy(),
    )
