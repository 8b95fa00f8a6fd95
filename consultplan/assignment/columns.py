"""Tables as bundles of arrays, and sums and ranks within their groups."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

NOISE = 1e-6
"""Fewer hours than this are the solver's rounding, not an assignment."""
DUST = 5e-4
"""Hours this close are the same: a saved plan keeps only four decimals."""


@dataclass(frozen=True)
class Columns:
    """Arrays of one length, read as the columns of a table."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Bools) -> Self:
        """The same table with only these rows."""
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})


def total(group: Ints, values: Floats | Bools, groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, weights=values, minlength=groups).astype(np.float64)


def rank_within(group: Ints, key: Floats) -> Ints:
    """Each item's place in its group, from 0, by falling key."""
    order = np.lexsort((-key, group))
    rank = np.empty(len(group), dtype=np.int64)
    rank[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return rank


def looked_up(keys: Ints, values: Floats, wanted: Ints) -> Floats:
    """For each wanted key, the sum of the values under it; 0 where there are none."""
    distinct, which = np.unique(keys, return_inverse=True)
    sums = np.append(total(which, values, distinct.size), 0.0)
    at = np.searchsorted(distinct, wanted)
    return np.where(np.append(distinct, -1)[at] == wanted, sums[at], 0.0)
