"""Which periods and skills may sell, and which periods share one allowance of risk."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.improvements.full_price import FullPriceWork
from consultplan.improvements.hours.period_limits import Headroom
from consultplan.improvements.settings import Settings


@dataclass(frozen=True)
class RiskGroup:
    """Periods that share one allowance of overbooked scenarios: one, or under `joint` all open.

    Its rooms, one for each period, hold only the scenarios that do not already count against
    the risk.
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

    def live(self, work: FullPriceWork) -> np.ndarray:
        """The scenarios of another sample that its rooms would hold."""
        blocked = [work.blocked[room.period, room.sells] for room in self.rooms]
        return np.vstack(blocked).sum(axis=0) == 0


def allowance(settings: Settings, scenarios: int) -> int:
    """How many scenarios may be overbooked. One is always kept, or hours would have no limit."""
    if settings.covers_every_scenario:
        return 0
    return min(int(settings.risk * scenarios + 1e-6), scenarios - 1)


def may_sell(work: FullPriceWork, cover: Cover, settings: Settings) -> np.ndarray:
    """Periods × skills: where hours may be sold. The rest is too full.

    The safest open first, while the scenarios that they block together stay within the allowance.
    """
    allowed, (periods, skills, _) = allowance(settings, work.scenarios), work.loads.shape
    joint = settings.method == "joint"
    if settings.risk_of == "any":
        counts = work.overbooked.sum(axis=1)
        if joint:
            safest_first = np.argsort(counts, kind="stable")
            counts[safest_first] = np.logical_or.accumulate(work.overbooked[safest_first]).sum(1)
        return np.repeat(counts[:, None] <= allowed, skills, axis=1)
    staffed = np.array([cover.worth(period, np.eye(skills)) > 0 for period in range(periods)])
    if joint:
        blocked = work.blocked.reshape(periods * skills, -1)
        return _safest(blocked, staffed.ravel(), allowed).reshape(periods, skills)
    return np.array([_safest(*pair, allowed) for pair in zip(work.blocked, staffed, strict=True)])


def _safest(blocked: np.ndarray, candidates: np.ndarray, allowed: int) -> np.ndarray:
    chosen, together = np.zeros_like(candidates), np.zeros(blocked.shape[1], dtype=bool)
    for cell in np.argsort(blocked.sum(axis=1), kind="stable"):
        if candidates[cell] and np.count_nonzero(together | blocked[cell]) <= allowed:
            chosen[cell] = True
            together |= blocked[cell]
    return chosen


def risk_groups(
    cover: Cover, work: FullPriceWork, sells: np.ndarray, settings: Settings, preference: np.ndarray
) -> list[RiskGroup]:
    """Group the periods in which `sells` (periods × skills) has any skill open."""
    joint, allowed = settings.method == "joint", allowance(settings, work.scenarios)
    # If the horizon is over its risk already, selling must not add a scenario to that.
    over_risk = joint and settings.risk_of == "any" and not sells.all()
    protected = (work.overbooked.sum(axis=0) == 0) & over_risk
    periods = np.flatnonzero(sells.any(axis=1)).tolist()
    groups = []
    for members in [periods] if joint and periods else [[period] for period in periods]:
        live = work.blocked[members][sells[members]].sum(axis=0) == 0
        spare, kept = allowed - int((~live).sum()), slice(None) if live.all() else live
        rooms = [
            Headroom(cover, t, work.loads[t][:, kept], spare, protected[live], preference, sells[t])
            for t in members
        ]
        groups.append(RiskGroup(rooms, spare, protected[live]))
    return groups
