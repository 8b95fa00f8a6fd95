"""Projected L-BFGS on the unit cube.

SciPy's reaches the same prices in as many steps, but importing it takes longer than planning a
small firm does.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

_Smooth = Callable[[np.ndarray], tuple[float, np.ndarray]]
_Memory = deque[tuple[np.ndarray, np.ndarray, float]]
MEMORY = 10  # Past steps kept for curvature: more give better directions, at more work each.
BACKTRACKS = 10  # Tries, each a quarter as long as the last, before a direction is given up.


def minimise(
    function: _Smooth, point: np.ndarray, first_step: float, steps: int, stop: Callable[[], bool]
) -> np.ndarray:
    """Descend from `point` for at most `steps` iterations, or until `stop()`.

    `function` gives a convex value and its gradient. With no curvature known yet, a step moves no
    coordinate further than `first_step`.
    """
    value, slope = function(point)
    memory: _Memory = deque(maxlen=MEMORY)
    for _ in range(steps):
        free = ~(((point <= 0) & (slope > 0)) | ((point >= 1) & (slope < 0)))
        if stop() or not (slope * free).any():
            break
        direction = _direction(slope * free, memory, first_step) * free
        if (found := _line_search(function, point, value, slope, direction)) is None:
            if not memory:
                break
            memory.clear()
            continue
        moved, bent = found[0] - point, (found[2] - slope) * free
        if (curvature := float(moved @ bent)) > 1e-9 * np.sqrt((moved @ moved) * (bent @ bent)):
            memory.append((moved, bent, curvature))
        point, value, slope = found
    return point


def _direction(slope: np.ndarray, memory: _Memory, first_step: float) -> np.ndarray:
    """The two-loop recursion: the gradient times the remembered inverse Hessian."""
    if not memory:
        return slope * (first_step / np.abs(slope).max())
    weights = []
    for moved, bent, curvature in reversed(memory):
        weights.append(moved @ slope / curvature)
        slope = slope - weights[-1] * bent
    _, bent, curvature = memory[-1]
    slope = slope * (curvature / (bent @ bent))
    for (moved, bent, curvature), weight in zip(memory, reversed(weights), strict=True):
        slope = slope + (weight - bent @ slope / curvature) * moved
    return slope


def _line_search(
    function: _Smooth, point: np.ndarray, value: float, slope: np.ndarray, direction: np.ndarray
) -> tuple[np.ndarray, float, np.ndarray] | None:
    """Armijo backtracking along the projected direction; None if no step gains."""
    length = min(1.0, 1 / max(np.abs(direction).max(), 1e-300))
    for _ in range(BACKTRACKS):
        trial = np.clip(point - length * direction, 0.0, 1.0)
        trial_value, trial_slope = function(trial)
        if trial_value < value + 1e-4 * min(0.0, slope @ (trial - point)):
            return trial, trial_value, trial_slope
        length *= 0.25
    return None
