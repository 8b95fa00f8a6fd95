"""The north-west corner rule: match amounts offered to amounts wanted, group by group."""

from typing import NamedTuple

import numpy as np

from consultplan.staffing.arrays import total_by

_DUST = 1e-14  # Pieces below this share of the whole are rounding error.
_Side = tuple[np.ndarray, np.ndarray]
"""The group and the amount of each item."""


def pair_up(offered: _Side, wanted: _Side) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The giver, the taker and the amount of each piece.

    Both sides queue up next to each other, so few items of either are split.
    """
    sides = (offered, wanted)
    groups = max(int(group.max(initial=0)) for group, _ in sides) + 1
    room = np.maximum(*(total_by(g[amount > 0], amount[amount > 0], groups) for g, amount in sides))
    givers, takers = (_Queue.of(group, amount, np.cumsum(room) - room) for group, amount in sides)
    edges = np.unique(np.r_[givers.start, givers.end, takers.start, takers.end])
    middle, length = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    giver, taker = givers.at(middle), takers.at(middle)
    real = np.flatnonzero((giver >= 0) & (taker >= 0) & (length > _DUST * room.sum()))
    real = real[offered[0][giver[real]] == wanted[0][taker[real]]]
    return giver[real], taker[real], length[real]


class _Queue(NamedTuple):
    """Amounts laid end to end on one line, each group's from that group's own origin."""

    item: np.ndarray
    start: np.ndarray
    end: np.ndarray

    @classmethod
    def of(cls, group: np.ndarray, amount: np.ndarray, origin: np.ndarray) -> "_Queue":
        item = np.flatnonzero(amount > 0)
        item = item[np.argsort(group[item], kind="stable")]
        group, amount = group[item], amount[item]
        before = np.cumsum(amount) - amount
        start = before - before[np.searchsorted(group, group)] + origin[group]
        return cls(item, start, start + amount)

    def at(self, places: np.ndarray) -> np.ndarray:
        """The item at each place, or -1."""
        index = np.searchsorted(self.start, places, side="right") - 1
        inside = places < np.append(self.end, -np.inf)[index]
        return np.where(inside, np.append(self.item, -1)[index], -1)
