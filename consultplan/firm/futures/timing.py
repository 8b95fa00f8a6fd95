"""Where a project's work falls once it has slipped and overrun."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from consultplan.firm.work.demand import Demand

CellHours = dict[tuple[int, int], np.ndarray]
"""Standard hours in each future, by period and skill."""


@dataclass(frozen=True)
class Timing:
    """One project's slip and overrun in each future, in whole periods."""

    slip: np.ndarray
    overrun: np.ndarray
    settled: int
    """Steps up to this period are booked or over, so only later ones can slip."""


def place(demand: Demand, sizes: np.ndarray, timing: Timing, periods: int) -> CellHours:
    """Lay `sizes` (packages × futures) onto the calendar; what falls outside is dropped."""
    work: CellHours = {}
    if not len(demand):
        return work
    moves = _moves(demand, timing, periods)
    furthest_back = min(moves)
    for package, period, hours in _packages(demand, sizes, timing.overrun, periods - furthest_back):
        settled = demand.period[package] <= timing.settled
        for shift, happens in ({0: None} if settled else moves).items():
            if 0 <= period + shift < periods:
                cell = period + shift, int(demand.skill[package])
                moved = hours if happens is None else hours * happens
                work[cell] = work[cell] + moved if cell in work else moved
    return work


def _moves(demand: Demand, timing: Timing, periods: int) -> dict[int, np.ndarray | None]:
    """Each slip that occurs, and in which futures; None for all of them."""
    # An early start cannot reach back into the past or before a booked step.
    unsettled = demand.period[demand.period > timing.settled]
    earliest = timing.settled + 1 - unsettled.min() if unsettled.size else 0
    slip = timing.slip.clip(earliest, periods)
    if slip.min() == slip.max():
        return {int(slip[0]): None}
    return {shift: slip == shift for shift in np.unique(slip).tolist()}


def _packages(
    demand: Demand, sizes: np.ndarray, overrun: np.ndarray, horizon: int
) -> Iterator[tuple[int, int, np.ndarray]]:
    """Each package with its period and in-house hours, then the repeats of the last step."""
    for package, (period, bought) in enumerate(zip(demand.period, demand.bought_in, strict=True)):
        yield (
            package,
            int(period),
            (sizes[package] - bought).clip(min=0.0) if bought else sizes[package],
        )
    # A wide sheet pads short projects with zeros, which are not their last step.
    real = demand.size.mean > 0
    last = int(demand.period[real].max()) if real.any() else horizon
    for period in range(max(last + 1, 0), min(last + int(overrun.max()) + 1, horizon)):
        for package in np.flatnonzero(demand.period == last).tolist():
            yield package, period, sizes[package] * (overrun >= period - last)
