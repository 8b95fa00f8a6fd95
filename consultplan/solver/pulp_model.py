"""A model as a PuLP problem: what CBC solves and `--write-model` saves."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from consultplan.solver.model import Model

_ROWS_BETWEEN_CHECKS = 2048
"""Often enough to keep the time limit in a big model, and seldom enough to cost nothing."""


def to_pulp(
    model: Model, minimise: bool = False, check_time: Callable[[], None] = lambda: None
) -> Any:
    """With `minimise`, a maximum is negated, as MPS files cannot say which is meant."""
    import pulp

    keeps_maximum = model.maximise and not minimise
    problem = pulp.LpProblem(model.name, pulp.LpMaximize if keeps_maximum else pulp.LpMinimize)
    kinds = np.where(model.integer, "Integer", "Continuous").tolist()
    lows, highs = (map(_finite, bounds.tolist()) for bounds in (model.low, model.high))
    variables = list(map(problem.add_variable, _names(model.variable_blocks), lows, highs, kinds))
    sign = -1.0 if model.maximise and minimise else 1.0
    objective = list(zip(variables, (sign * model.cost).tolist(), strict=True))
    if model.constant:
        # File formats drop constants, and the solver's relative gap needs this one.
        objective.append((problem.add_variable("constant", 1, 1), sign * model.constant))
    problem.setObjective(pulp.LpAffineExpression(objective))
    for number, (name, terms, low, high) in enumerate(_rows(model, variables)):
        if number % _ROWS_BETWEEN_CHECKS == 0:
            check_time()
        sense = pulp.LpConstraintEQ if low == high else pulp.LpConstraintLE
        sense = pulp.LpConstraintGE if high == math.inf else sense
        limit = float(np.clip(low if high == math.inf else high, -1e30, 1e30))
        problem.addConstraint(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, limit))
    return problem


def _rows(model: Model, variables: list[Any]) -> Iterator[tuple[str, list[Any], float, float]]:
    row, variable, weight = model.terms()
    terms = list(zip((variables[i] for i in variable.tolist()), weight.tolist(), strict=True))
    starts = np.searchsorted(row, np.arange(model.row_low.size + 1)).tolist()
    limits = zip(model.row_low.tolist(), model.row_high.tolist(), strict=True)
    for index, (name, (low, high)) in enumerate(zip(_names(model.row_blocks), limits, strict=True)):
        yield name, terms[starts[index] : starts[index + 1]], low, high


def _names(blocks: list[tuple[str, int]]) -> Iterator[str]:
    """Each name ends in its index in the model, which is how solutions find their way back."""
    first = 0
    for name, size in blocks:
        yield from (f"{name}_{index}" for index in range(first, first + size))
        first += size


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
