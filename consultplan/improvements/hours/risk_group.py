"""Which periods may sell, and which of them share one allowance of overbooked scenarios."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.improvements.hours.period_limits import Headroom
from consultplan.improvements.settings import Settings


@dataclass(frozen=True)
class RiskGroup:
    """Periods that share one allowance of overbooked scenarios: one, or under `joint` all open.

    Its rooms, one for each period, hold only the scenarios that full-price work does not already
    overbook.
    """

    rooms: list[Headroom]
    spare: int
    """How many of those scenarios selling may overbook."""
    protected: np.ndarray
    """Which of them it may not."""

    @property
    def periods(self) -> list[int]:
        """The period of each room, in order."""
        return [room.period for room in self.rooms]


def allowance(settings: Settings, scenarios: int) -> int:
    """How many scenarios may be overbooked. One is always kept, or hours would have no limit."""
    if settings.method == "scenario":
        return 0
    return min(int(settings.risk * scenarios + 1e-6), scenarios - 1)


def open_periods(overbooked: np.ndarray, allowed: int, joint: bool) -> np.ndarray:
    """Those that may sell, given which periods × scenarios are overbooked with nothing sold.

    Under `joint` the safest open first, for as long as together they stay within the allowance.
    """
    counts = overbooked.sum(axis=1)
    if not joint:
        return counts <= allowed
    safest_first = np.argsort(counts, kind="stable")
    together = np.logical_or.accumulate(overbooked[safest_first]).sum(axis=1)
    return np.isin(np.arange(counts.size), safest_first[together <= allowed])


def risk_groups(
    cover: Cover,
    loads: np.ndarray,
    overbooked: np.ndarray,
    settings: Settings,
    preference: np.ndarray,
) -> list[RiskGroup]:
    """Group the periods that may sell. Those that are too full are in no group.

    `loads` is periods × skills × scenarios, and `overbooked` (periods × scenarios) marks where
    full-price work alone cannot be covered.
    """
    joint, allowed = settings.method == "joint", allowance(settings, loads.shape[2])
    is_open = open_periods(overbooked, allowed, joint)
    # If the horizon is over its risk already, selling must not add a scenario to that.
    protected = (overbooked.sum(axis=0) == 0) & (joint and not is_open.all())
    periods = np.flatnonzero(is_open).tolist()
    groups = []
    for members in [periods] if joint and periods else [[period] for period in periods]:
        live = ~overbooked[members].any(axis=0)
        spare = allowed - int((~live).sum())
        rooms = [
            Headroom(
                cover,
                t,
                loads[t] if live.all() else loads[t][:, live],
                spare,
                protected[live],
                preference,
            )
            for t in members
        ]
        groups.append(RiskGroup(rooms, spare, protected[live]))
    return groups
