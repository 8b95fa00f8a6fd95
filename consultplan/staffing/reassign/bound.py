"""A total cost that no schedule beats on a sample of futures, by Lagrangian relaxation.

Any weights on the loads prove one: the projects' cheapest paths at those weights, less what the
staff earn. Good weights are those of the best *mixture* of schedules, which Frank–Wolfe finds by
moving each time a little towards the cheapest paths. Its weights swing from step to step, so their
running mean, which is as valid, proves far more. Links count only through the windows.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.reassign.scenarios import SampledLedger

# Step k goes 2 / (k + this) of the way. Short steps suit a start that is already a good schedule.
CAUTION = 24


class SampleBound(NamedTuple):
    """A bound, and each choice's cost at its weights."""

    value: float
    cost: np.ndarray


def _as_mixture(paths: Paths, delays: np.ndarray) -> np.ndarray:
    """By choice: its share, which is 0 or 1 for one schedule."""
    return 1.0 * (delays[:, None] == np.arange(paths.shape[1]))


def sample_bound(
    ledger: SampledLedger,
    paths: Paths,
    period: np.ndarray,
    limits: tuple[int, float],
    slack: float,
    known: float = 0.0,
) -> SampleBound:
    """The highest bound met from a schedule, within `limits` on the steps and the work.

    No weights prove more than a mixture costs. So it stops once one is within `slack` of this
    bound, or of one that is already `known`.
    """
    mixture, (steps, work) = _as_mixture(paths, paths.delays_of(period)), limits
    end, (values, earned) = ledger.work + work, _cut(ledger, paths, mixture)
    mean_values, mean_earned = values, earned
    best = _bound(paths, values, earned)
    with suppress(OutOfTime):
        for step in range(steps if paths.movable.size else 0):
            cost = paths.costs(values)
            ceiling = float(cost[paths.allowed] @ mixture[paths.allowed]) - earned
            if ledger.work > end or ceiling <= max(best.value, known) + slack:
                break
            towards = _as_mixture(paths, paths.cheapest(cost))
            mixture = mixture + (towards - mixture) * 2 / (step + CAUTION)
            values, earned = _cut(ledger, paths, mixture)
            mean_values = mean_values + (values - mean_values) * 2 / (step + 3)
            mean_earned += (earned - mean_earned) * 2 / (step + 3)
            rival = _bound(paths, mean_values, mean_earned)
            best = max(best, rival, key=lambda bound: bound.value)
    return best


def _bound(paths: Paths, values: np.ndarray, earned: float) -> SampleBound:
    cost = paths.costs(values)
    return SampleBound(float(paths.least(cost).sum()) - earned, cost)


def _cut(ledger: SampledLedger, paths: Paths, mixture: np.ndarray) -> tuple[np.ndarray, float]:
    """Each entry's value at the weights of a mixture, and what the staff earn at them."""
    scenarios, values, earned = ledger.scenarios, np.zeros(paths.entry_cell.size), 0.0
    entry_period, share = paths.slot_period[paths.entry_slot], mixture.take(paths.entry_choice)
    for when in np.unique(entry_period).tolist():
        ledger.run.require_time()
        entries = np.flatnonzero(entry_period == when)
        packages = paths.entry_package[entries]
        weights, wages = ledger.weigh(when, scenarios.load(packages, share[entries]))
        values[entries], earned = scenarios.values(weights, packages), earned + wages
        ledger.work += 200 + 0.004 * packages.size * weights[0].size
    return values, earned
