"""A linear model built in blocks of arrays, and what a solver says about it."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Sense = Literal["<=", ">=", "=="]
BlockShape = int | tuple[int, ...]
FEASIBILITY_TOLERANCE = 1e-5
"""The relative miss that `Model.allows` forgives: looser than the solvers' own tolerances."""
MOST_NODES = 2**31 - 1
"""Both solvers count nodes in 32 bits."""


class Model:
    """Variables and rows are known by index, so users' text never reaches a solver."""

    def __init__(self, name: str, maximise: bool = False) -> None:
        self.name, self.maximise = name, maximise
        self.constant = 0.0
        self.cost, self.low, self.high = np.empty(0), np.empty(0), np.empty(0)
        self.integer = np.empty(0, dtype=bool)
        self.row_low, self.row_high = np.empty(0), np.empty(0)
        self.variable_blocks: list[tuple[str, int]] = []
        self.row_blocks: list[tuple[str, int]] = []
        self._terms = [(np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0))]

    def variables(
        self,
        name: str,
        shape: BlockShape,
        low: ArrayLike = 0.0,
        high: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> np.ndarray:
        """Add a block of variables and return their indices in the given shape."""
        indices = _next_indices(self.cost.size, shape)
        self.low = _extended(self.low, low, indices)
        self.high = _extended(self.high, high, indices)
        self.cost = _extended(self.cost, cost, indices)
        self.integer = _extended(self.integer, integer, indices)
        self.variable_blocks.append((name, indices.size))
        return indices

    def binaries(self, name: str, shape: BlockShape, cost: ArrayLike = 0.0) -> np.ndarray:
        """Add a block of 0-or-1 variables and return their indices in the given shape."""
        return self.variables(name, shape, high=1.0, cost=cost, integer=True)

    def rows(self, name: str, shape: BlockShape, sense: Sense, limit: ArrayLike) -> np.ndarray:
        """Add a block of rules `terms sense limit`, for `add` to fill, and return their indices."""
        indices = _next_indices(self.row_low.size, shape)
        self.row_low = _extended(self.row_low, -math.inf if sense == "<=" else limit, indices)
        self.row_high = _extended(self.row_high, math.inf if sense == ">=" else limit, indices)
        self.row_blocks.append((name, indices.size))
        return indices

    def add(self, rows: ArrayLike, variables: ArrayLike, weights: ArrayLike = 1.0) -> None:
        """Add `weights × variables` to `rows`. The three broadcast; repeats add up."""
        row, variable, weight = (a.ravel() for a in np.broadcast_arrays(rows, variables, weights))
        self._terms.append((row.astype(np.int64), variable.astype(np.int64), weight.astype(float)))

    def terms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Row, variable and weight of each non-zero, sorted by row and then variable."""
        row, variable, weight = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        width = max(self.cost.size, 1)
        cells, cell_of = np.unique(row * width + variable, return_inverse=True)
        total = np.bincount(cell_of, weight, minlength=cells.size).astype(float)
        kept = total != 0
        return cells[kept] // width, cells[kept] % width, total[kept]

    def value(self, values: np.ndarray) -> float:
        """The objective at these values, its constant included."""
        return float(self.cost @ values + self.constant)

    def allows(self, values: np.ndarray) -> bool:
        """Whether the values keep every rule, whatever the solver claimed."""
        row, variable, weight = self.terms()
        parts = weight * values[variable]
        activity = np.bincount(row, parts, minlength=self.row_low.size)
        scale = 1 + np.bincount(row, np.abs(parts) + np.abs(weight), minlength=self.row_low.size)
        outside = np.maximum(self.row_low - activity, activity - self.row_high) / scale
        beyond = np.maximum(self.low - values, values - self.high) / (1 + np.abs(values))
        fraction = np.abs(values - np.round(values))[self.integer]
        return all(np.all(miss <= FEASIBILITY_TOLERANCE) for miss in (outside, beyond, fraction))

    @property
    def no_bound(self) -> float:
        """The bound that proves nothing: infinity, on the side that the objective aims for."""
        return math.inf if self.maximise else -math.inf


def _next_indices(first: int, shape: BlockShape) -> np.ndarray:
    return first + np.arange(int(np.prod(shape))).reshape(shape)


def _extended(array: np.ndarray, values: ArrayLike, block: np.ndarray) -> np.ndarray:
    return np.concatenate([array, np.broadcast_to(values, block.shape).ravel().astype(array.dtype)])


@dataclass(frozen=True)
class Solution:
    """`optimal` is proven within the gap asked for; `unknown` is a limit reached with no plan."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    objective: float = math.nan
    bound: float = math.nan
    """No plan beats this; infinite where the solver proved nothing."""
    duals: np.ndarray = field(default_factory=lambda: np.empty(0))
    """For a solved LP, the objective's change per unit added to each row's limit."""
    iterations: int = 0
    """HiGHS's simplex iterations: a measure of work that does not depend on the clock."""
    engine: str = "search"
    """`cbc` or `highs`; `search` where the solver did no better than the start it was given."""

    @property
    def found(self) -> bool:
        """There is a plan in `values`, proven best or not."""
        return self.status in ("optimal", "feasible")


@dataclass(frozen=True)
class SolverLimits:
    """When a solver should stop: after so many seconds or nodes, or within a relative gap."""

    seconds: float
    gap: float = 0.0
    nodes: int | None = None
