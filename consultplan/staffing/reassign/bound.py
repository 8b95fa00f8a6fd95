"""A total cost that no schedule beats on a sample of futures, by Lagrangian relaxation.

Any weights on the loads prove one: the projects' cheapest paths at those weights, less what the
staff earn. Good weights are those of the best *mixture* of schedules, which Frank–Wolfe finds by
moving each time a little towards the cheapest paths. Links count only through the windows.
"""

from typing import NamedTuple

import numpy as np

from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.reassign.scenarios import SampledLedger

STEPS, WORK = 30, 1.5e6  # Frank–Wolfe ends at either; the work is in the ledger's units.


class SampleBound(NamedTuple):
    """A bound, with each choice's cost at its weights and its share in their mixture."""

    value: float
    cost: np.ndarray
    mixture: np.ndarray


def bound_at(ledger: SampledLedger, paths: Paths, mixture: np.ndarray) -> SampleBound:
    """The bound on the ledger's futures, at the weights of a mixture of schedules."""
    scenarios, values, earned = ledger.scenarios, np.zeros(paths.entry_cell.size), 0.0
    entry_period, share = paths.slot_period[paths.entry_slot], mixture.take(paths.entry_choice)
    for when in np.unique(entry_period).tolist():
        ledger.run.require_time()
        entries = np.flatnonzero(entry_period == when)
        packages = paths.entry_package[entries]
        weights, wages = ledger.weigh(when, scenarios.load(packages, share[entries]))
        values[entries], earned = scenarios.values(weights, packages), earned + wages
        ledger.work += 200 + 0.004 * packages.size * weights[0].size
    cost = paths.costs(values)
    return SampleBound(float(paths.least(cost).sum()) - earned, cost, mixture)


def best_bound(ledger: SampledLedger, paths: Paths, period: np.ndarray) -> SampleBound:
    """The highest bound that Frank–Wolfe meets on its way from this schedule."""
    columns, end = np.arange(paths.shape[1]), ledger.work + WORK
    best = last = bound_at(ledger, paths, 1.0 * (paths.delays_of(period)[:, None] == columns))
    for step in range(STEPS if paths.movable.size else 0):
        if ledger.work > end:
            break
        # Short steps, as the schedule is already a good one.
        towards = paths.cheapest(last.cost)[:, None] == columns
        last = bound_at(ledger, paths, last.mixture + (towards - last.mixture) * 2 / (step + 8))
        best = max(best, last, key=lambda bound: bound.value)
    return best
