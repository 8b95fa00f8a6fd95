"""What makes one plan better than another: a list of goals, each outranking the next."""

from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import NOISE, Floats
from consultplan.assignment.model.subproblem import Subproblem

_BAND_STARTS = np.array([0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6])
BAND_CHARGES = np.arange(1.0, _BAND_STARTS.size + 1)[:, None]
"""Under `balance`, utilisation above the even share is charged in ever dearer bands."""

COVER_GOALS = ("signed_short", "shortfall")

_SAME_HOURS = 1e-4  # scores this close are a tie, so that rounding never passes for progress
_SAME_SHARE = 1e-8  # the same, as a share of a large score


class GoalScore(NamedTuple):
    """A plan's value in each goal, the highest goal first. Lower is better in all."""

    overrun: float  # hours moved beyond `max_moved_hours`
    signed_short: float  # counted only in a plan that has deals too
    shortfall: float
    moved: float
    cost: float  # the objective, as something to minimise
    friction: float  # hand-overs, large teams and seniors on junior work

    def differs_in(self, other: "GoalScore") -> str | None:
        """The highest goal on which the two scores differ."""
        for goal, mine, theirs in zip(self._fields, self, other, strict=True):
            if abs(mine - theirs) > _SAME_HOURS + _SAME_SHARE * abs(mine):
                return goal
        return None

    def beats(self, other: "GoalScore") -> bool:
        """Whether this score is better in the highest goal on which the two differ."""
        goal = self.differs_in(other)
        return goal is not None and getattr(self, goal) < getattr(other, goal)

    def lags(self, bound: "GoalScore") -> str:
        """The highest goal that may still improve. Ties have no bound, so they always may."""
        return (self.differs_in(bound) or "friction") if bound.beats(self) else "friction"


def score(sub: Subproblem, hours: Floats) -> GoalScore:
    """Work out every goal from the plan's hours."""
    options, used = sub.options, hours > NOISE
    moved, uncovered = sub.moved(hours).sum(), sub.uncovered(hours)
    handovers = np.count_nonzero(used & options.newcomer)
    return GoalScore(
        overrun=max(moved - sub.allowance, 0.0),
        signed_short=float(uncovered @ sub.cells.urgent),
        shortfall=uncovered.sum(),
        moved=moved,
        cost=float(hours @ options.cost) + _unevenness(sub, hours) + sub.handover_cost * handovers,
        friction=float(used @ options.joining + hours @ options.overqualified),
    )


def better_of(sub: Subproblem, held: Floats, challenger: Floats) -> Floats:
    """The better plan; a tie goes to the one that is `held`."""
    return challenger if score(sub, challenger).beats(score(sub, held)) else held


def uneven_bands(sub: Subproblem) -> Floats:
    """[band, slot]: the hours that each band holds."""
    return np.diff(_BAND_STARTS, append=np.inf)[:, None] * sub.slots.available


def above_share(sub: Subproblem, hours: Floats) -> Floats:
    """[band, slot]: hours beyond the even share, which fill the bands in turn."""
    starts = sub.slots.share + _BAND_STARTS[:, None] * sub.slots.available
    return np.clip(sub.by_slot(hours) - starts, 0, uneven_bands(sub))


def _unevenness(sub: Subproblem, hours: Floats) -> float:
    if not sub.is_balancing:
        return 0.0
    return float((above_share(sub, hours) * BAND_CHARGES).sum())
