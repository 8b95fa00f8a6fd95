"""Cutting a history in time order, so that no forecast sees its own outcome."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.estimates.doubts import THIN
from consultplan.firm.estimates.history import PastWork

MOST_FOLDS = 150  # Each is a fit; beyond this, several months share one.
_UNDATED_FOLDS = 10


@dataclass(frozen=True)
class Folds:
    """When each piece of work began and when its outcome was known, on any one clock."""

    begun: np.ndarray
    known: np.ndarray
    cuts: np.ndarray
    """Each fold runs from one of these to the next. The first has enough history before it."""
    dated: bool
    """The clock counts days. If not, it counts rows, which are taken to be in time order."""

    @classmethod
    def of(cls, past: PastWork) -> "Folds":
        """By calendar month if most rows have a date; then the rest are left out."""
        undated = np.isnat(past.begun)
        dated = bool(undated.mean() < 0.5)
        if dated:
            begun, known = (
                np.where(undated, np.nan, day.astype(float)) for day in (past.begun, past.known)
            )
            known = np.maximum(known, begun)
            starts = np.unique(past.month[~undated]).astype("M8[D]").astype(float)
        else:
            begun = known = np.arange(len(past), dtype=float)
            starts = np.unique(np.linspace(0, len(past), _UNDATED_FOLDS, endpoint=False).round())
        starts = starts[np.searchsorted(np.sort(known), starts) >= THIN]
        return cls(begun, known, starts[:: starts.size // MOST_FOLDS + 1], dated)

    def fold_of(self, times: np.ndarray) -> np.ndarray:
        """The fold that holds each time; -1 before the first, and for NaN."""
        return np.where(np.isnan(times), -1, np.searchsorted(self.cuts, times, side="right") - 1)
