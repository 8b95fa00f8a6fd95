"""Pulling projects forward where that is free: with hours to spare, many schedules tie."""

from contextlib import suppress

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.staffing.arrays import expand_ranges
from consultplan.staffing.check import negligible, slight_cost
from consultplan.staffing.roster.period_costs import Ledger

WORK = 0.3e6  # In the ledger's units: enough to try every project of a firm of ninety.


def pulled_forward(ledger: Ledger, period: np.ndarray, share: float = 0.0) -> np.ndarray:
    """A schedule in which no project waits for nothing, as far as work allows.

    Its cost is the same, or within `share` of it.
    """
    problem, end = ledger.problem, ledger.work + WORK
    with suppress(OutOfTime):
        steps, cost, before = problem.steps, ledger.cost(period), None
        tie = max(negligible(problem) / 4, share * max(cost, slight_cost(problem)))
        if cost <= ledger.floor + tie and ledger.cost(problem.soonest) <= cost + tie:
            return problem.soonest
        # A project that moves may leave room for one that waits for it.
        while before is not period:
            before, (value, slot) = period, _slot_values(ledger, period)
            for project in np.unique(steps.project[period > steps.earliest]).tolist():
                own = steps.head[project] + np.arange(steps.count[project])
                for delay in range((period - steps.earliest)[own].max()):
                    trial = period.copy()
                    trial[own] = np.minimum(period[own], steps.earliest[own] + delay)
                    # Only a move that is free at today's prices is worth an LP.
                    change = (value[slot[own] + trial[own]] - value[slot[own] + period[own]]).sum()
                    if abs(change) > tie or ledger.work > end or not problem.links.kept_by(trial):
                        continue
                    if abs(ledger.cost(trial) - cost) <= tie:
                        period = trial
                        break
    return period


def _slot_values(ledger: Ledger, period: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each slot's cost at a schedule's prices, and by step what turns a period into a slot."""
    steps = ledger.problem.steps
    width = steps.latest - steps.earliest + 1
    step, when = expand_ranges(steps.earliest, width)
    value = ledger.problem.timing.at(step, when)
    for number, quote in enumerate(ledger.quotes(period)):
        value[when == number] += ledger.values(quote.prices, step[when == number])
    return value, np.cumsum(width) - width - steps.earliest
