"""The paper's goal programme: min d1 + Σ d2 − ε Σ x.

x is the hours sold, d1 the shortfall from the utilisation target, and d2 each period's overload. It
is a small LP, as the search has already found the scenario that binds in each period.
"""

import numpy as np

from consultplan.improvements.input.problem import Problem
from consultplan.solver import Model, Run

EPSILON = 1e-4
"""Rewards selling beyond the utilisation target, too little to outweigh an hour of overload."""


def meet_goals(
    problem: Problem, room: np.ndarray, overload: np.ndarray, wanted: float, run: Run
) -> tuple[np.ndarray, Model]:
    """The hours to sell, given the mean utilisation that is still `wanted` from selling.

    Of the paper's rows `x + load − d2 ≤ capacity`, one for each scenario, only the tightest kept
    one can bind. It leaves `room` in an open period and `−overload` in one that is too full.
    """
    model = Model("improvements")
    too_full = overload[:, None] > 0
    sell = model.variables("sell", room.shape, high=np.where(too_full, 0.0, np.inf), cost=-EPSILON)
    d1 = model.variables("d1", 1, cost=1.0)
    # Risk comes first, so no period may buy utilisation with more overload than it has anyway.
    d2 = model.variables("d2", overload.size, high=overload, cost=1.0)
    covered = model.rows("covered", room.shape, "<=", room - overload[:, None])
    model.add(covered, sell)
    model.add(covered, d2[:, None], -1.0)
    utilised = model.rows("utilised", 1, ">=", wanted)
    model.add(utilised, sell, problem.mean_utilisation(np.eye(len(room)))[:, None])
    model.add(utilised, d1)
    start = np.r_[
        room.ravel(), max(wanted - problem.mean_utilisation(room.sum(axis=1)), 0.0), overload
    ]
    solution = run.optimise(model, start=start)
    return _rounded_down(np.minimum(solution.values[sell], room)), model


def _rounded_down(hours: np.ndarray) -> np.ndarray:
    """To the four decimals that files keep, as rounding up could overbook a sure load."""
    return np.floor(hours * 1e4 + 1e-3) / 1e4
