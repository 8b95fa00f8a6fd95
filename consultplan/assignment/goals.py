"""What makes one plan better than another: a list of goals, each outranking the next."""

from typing import NamedTuple

import numpy as np

from consultplan.assignment.board import Board
from consultplan.assignment.columns import NOISE, Floats

_BAND_STARTS = np.array([0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6])
BAND_CHARGES = np.arange(1.0, _BAND_STARTS.size + 1)[:, None]
"""Under `balance`, utilisation above the even share is charged in ever dearer bands."""

_SAME_HOURS = 1e-4
_SAME_SHARE = 1e-8


class Score(NamedTuple):
    """Lower is better in every goal."""

    overrun: float  # hours moved beyond `max_moved_hours`
    shortfall: float
    moved: float
    cost: float  # the objective, as something to minimise
    friction: float  # hand-overs, large teams and seniors on junior work

    def differs_in(self, other: "Score") -> str | None:
        """The highest goal on which the two scores differ."""
        for goal, mine, theirs in zip(self._fields, self, other, strict=True):
            if abs(mine - theirs) > _SAME_HOURS + _SAME_SHARE * abs(mine):
                return goal
        return None

    def beats(self, other: "Score") -> bool:
        goal = self.differs_in(other)
        return goal is not None and getattr(self, goal) < getattr(other, goal)

    def lags(self, bound: "Score") -> str:
        """The highest goal that may still improve. Ties have no bound, so they always may."""
        return (self.differs_in(bound) or "friction") if bound.beats(self) else "friction"


def score(board: Board, hours: Floats) -> Score:
    options, used = board.options, hours > NOISE
    moved = board.moved(hours).sum()
    handovers = np.count_nonzero(used & options.newcomer)
    return Score(
        overrun=max(moved - board.allowance, 0.0),
        shortfall=board.uncovered(hours).sum(),
        moved=moved,
        cost=float(hours @ options.cost)
        + _unevenness(board, hours)
        + board.handover_cost * handovers,
        friction=float(used @ options.joining + hours @ options.overqualified),
    )


def better_of(board: Board, held: Floats, challenger: Floats) -> Floats:
    return challenger if score(board, challenger).beats(score(board, held)) else held


def uneven_bands(board: Board) -> Floats:
    """[band, slot]: the hours that each band holds."""
    return np.diff(_BAND_STARTS, append=np.inf)[:, None] * board.slots.available


def above_share(board: Board, hours: Floats) -> Floats:
    """[band, slot]: hours beyond the even share, which fill the bands in turn."""
    starts = board.slots.share + _BAND_STARTS[:, None] * board.slots.available
    return np.clip(board.by_slot(hours) - starts, 0, uneven_bands(board))


def is_balancing(board: Board) -> bool:
    return bool(np.isfinite(board.slots.share).any())


def _unevenness(board: Board, hours: Floats) -> float:
    if not is_balancing(board):
        return 0.0
    return float((above_share(board, hours) * BAND_CHARGES).sum())
