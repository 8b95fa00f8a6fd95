"""Two array idioms that this package leans on."""

import numpy as np


def expand_ranges(starts: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Lay the ranges `start .. start + length - 1` end to end.

    Returns, for each value, the number of its range, and the values themselves.
    """
    owner = np.repeat(np.arange(lengths.size), lengths)
    return owner, np.arange(owner.size) + (starts - np.cumsum(lengths) + lengths)[owner]


def total_by(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    """The sum of the values, or of the rows of values, in each group."""
    if values.ndim == 1:
        return np.bincount(group, values, minlength=groups).astype(float, copy=False)
    width = values.shape[1]
    flat = (group[:, None] * width + np.arange(width)).ravel()
    return total_by(flat, values.ravel(), groups * width).reshape(groups, width)
