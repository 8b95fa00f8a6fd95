"""Lagrangian relaxation: a bound on the hours that periods sharing one allowance can sell.

Charge a toll for each scenario risked, and split it between the periods that could overbook that
scenario. Each period then chooses alone how many of its tightest scenarios to pay for. For any
toll and split, what they keep plus the toll on the whole allowance is a bound (Lagrangian
duality); the steps below only make it tighter.
"""

import math

import numpy as np

from consultplan.improvements.hours.risk_group import RiskGroup
from consultplan.solver import Run

STEPS = 40
"""Updates of the toll. They prove Firm X's joint plan within 0.3%, against 3% without them."""


def lagrangian_bound(group: RiskGroup, most: np.ndarray, found: float, run: Run) -> float:
    """An upper bound on the group's total hours, on the planning scenarios.

    `most` bounds each room's total alone, and `found` is the total of a good plan.
    """
    scenario, hours = _tightest(group, most)
    toll = max(most.sum() - found, 1e-9) / group.spare
    split, best = np.ones(scenario.shape), math.inf
    softness = 0.03 * np.ptp(hours, axis=1, keepdims=True) + 1e-9
    for step in range(STEPS):
        if run.out_of_time:
            break
        split /= np.bincount(scenario.ravel(), split.ravel())[scenario]
        kept = hours - toll * np.pad(split.cumsum(axis=1), ((0, 0), (1, 0)))
        best = min(best, kept.max(axis=1).sum() + toll * group.spare)
        paying = _chance_of_paying(kept, softness * 0.95**step)
        # Raise the toll if too many scenarios are paid for, and shift it to the rooms that pay.
        toll *= math.exp(0.3 * min((split * paying).sum() / group.spare - 1, 1.0))
        split = split * np.exp(paying) + 1e-6
    return best


def _tightest(group: RiskGroup, most: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each room's tightest scenarios, and the most it can sell if it risks the first 0, 1, 2..."""
    scenarios, hours = [], []
    for room, ceiling in zip(group.rooms, most, strict=True):
        capacity = room.cover.worth(room.period, np.ones((1, room.cover.skills)))
        free = capacity - room.loads.sum(axis=0)
        tightest = np.argsort(free, kind="stable")[: group.spare + 1]
        scenarios.append(tightest[:-1])
        hours.append(np.minimum(free[tightest], ceiling))
    return np.array(scenarios), np.array(hours)


def _chance_of_paying(kept: np.ndarray, softness: np.ndarray) -> np.ndarray:
    """For each scenario, if rooms chose at random in favour of keeping more."""
    odds = np.exp(((kept - kept.max(axis=1, keepdims=True)) / softness).clip(min=-50.0))
    return 1 - odds.cumsum(axis=1)[:, :-1] / odds.sum(axis=1, keepdims=True)
