"""Schedules that the faster methods cannot prove, by branch and cut with row generation.

The model holds the staff bottlenecks known so far. When its answer overloads a new one, that row is
added and it is solved again. A second solve breaks ties in NPV by the fewest changes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import NEVER, Starts
from consultplan.portfolio.schedule.formulation import ScheduleModel
from consultplan.solver import Model, Solution

Optimiser = Callable[[Model, np.ndarray], Solution]
"""Solves a model, from a start that it may not allow."""
# Our start is already good, so the solver's time is better spent on the proof.
LEAN_CBC = ("-cuts", "off", "-heuristics", "off", "-strong", "0")
LEAN_HIGHS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


class SolvedSchedule(NamedTuple):
    """The best schedule that the solver found, and whether it is proven the best."""

    starts: Starts
    proven: bool
    bound: float = math.inf
    """No schedule with all the wanted projects has a greater NPV."""
    engine: str = "search"


def npv_model(choices: Choices, insist: bool = True) -> ScheduleModel:
    """The MILP for the best NPV. Wanted projects are required, or else outweigh all the money."""
    problem = choices.problem
    prize = 0.0 if insist else 1 + sum(problem.swings[j] for j in choices.first)
    form = ScheduleModel(
        choices,
        lambda j, t: problem.values[j, t] + prize * (j in choices.wanted),
    )
    form.model.constant = problem.npv(choices.begun)
    if insist:
        form.model.low[[form.selection_of(j) for j in choices.first if j in choices.wanted]] = 1
    return form


def solve_schedule(
    choices: Choices, optimise: Optimiser, known: Starts, break_ties: bool
) -> SolvedSchedule:
    """The best schedule, and never one worse than `known`, which keeps every rule."""
    insist = True
    while True:
        form = npv_model(choices, insist)
        solution = optimise(form.model, form.values(known))
        if solution.status == "infeasible" and insist:
            insist = False
            continue
        bound = solution.bound if insist else math.inf
        if not solution.found:
            return SolvedSchedule(known, False, bound)
        starts = form.starts(solution.values)
        resources = len(choices.problem.limits.resources())
        if break_ties and solution.status == "optimal" and choices.problem.limits.fit(starts):
            starts = _least_disruption(form, starts, optimise)
        if choices.problem.limits.fit(starts):
            best = min(known, starts, key=choices.rank)
            engine = "search" if best is known else solution.engine
            return SolvedSchedule(best, solution.status == "optimal", bound, engine)
        # Checking has found a new staff bottleneck for the next model, or rounding is to blame.
        if len(choices.problem.limits.resources()) == resources:
            return SolvedSchedule(known, False, bound)


def _least_disruption(form: ScheduleModel, starts: Starts, optimise: Optimiser) -> Starts:
    """Among schedules of the same value, the fewest changes, then the earliest starts."""
    choices, model = form.choices, form.model
    if not choices.may_tie:
        return starts
    horizon = choices.problem.horizon
    change = len(choices.first) * horizon

    def calm(j: int, times: np.ndarray) -> np.ndarray:
        previous = choices.previous.get(j, NEVER)
        return change * ((times == previous) - float(previous == NEVER)) + horizon - times

    values = form.values(starts)
    keep_value = model.rows(
        "same_value", 1, ">=", model.cost @ values - 1e-9 * abs(model.cost).sum()
    )
    model.add(keep_value, np.arange(model.cost.size), model.cost)
    model.cost = form.weights(calm)
    solution = optimise(model, values)
    return min(starts, form.starts(solution.values), key=choices.rank) if solution.found else starts
