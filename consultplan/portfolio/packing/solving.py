"""A whole schedule from the solver: by the plain model, or by its sparser form for many links."""

import math

import numpy as np

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import NEVER, Starts
from consultplan.portfolio.schedule.milp import LEAN_CBC, LEAN_HIGHS, SolvedSchedule, solve_schedule
from consultplan.portfolio.schedule.plain import PlainModel
from consultplan.solver import Model, Run, Solution, WarmModel, work_count

MOST_STARTS = 5_000
"""Past this even the first node takes minutes, so the bound is the LP relaxation's."""
SPARSE_NODES = 25
"""Nodes of the sparse model for each of the plain one, whose LPs hold every person."""


def solve_plain(
    choices: Choices, known: Starts, run: Run, gap: float, nodes: int
) -> SolvedSchedule:
    """The plain model on the faster solver, from `known`, and never worse than that."""
    problem = choices.problem
    plain = PlainModel(problem, problem.mandatory)
    relaxed = WarmModel(plain.model, relax=True)
    if choices.size > MOST_STARTS:
        bound = relaxed.solve(run.seconds_left)
        return SolvedSchedule(known, False, bound.bound if bound.found else math.inf)
    # The solver's start needs everyone's hours as well, which an LP fills in.
    for j, (times, x) in enumerate(zip(plain.times, plain.x, strict=True)):
        relaxed.set_bounds(x, *[times == known.get(j, NEVER)] * 2)
    filled = relaxed.solve(run.seconds_left)
    start = filled.values if filled.found else None
    lean = (LEAN_CBC, LEAN_HIGHS) if filled.found else ((), None)
    solution = run.fastest().optimise(plain.model, gap, nodes, start, *lean)
    if solution.status == "infeasible":
        return solve_sparse(choices, known, run, gap, nodes)  # It finds whom to give up.
    if not solution.found or not problem.limits.fit(starts := plain.starts(solution.values)):
        return SolvedSchedule(known, False, solution.bound)
    return SolvedSchedule(starts, solution.status == "optimal", solution.bound, solution.engine)


def solve_sparse(
    choices: Choices, known: Starts, run: Run, gap: float, nodes: int
) -> SolvedSchedule:
    """The model in step variables. CBC without its cuts is the faster solver for this one."""
    options = LEAN_CBC if choices.problem.limits.users else ()

    def optimise(model: Model, start: np.ndarray) -> Solution:
        return run.optimise(model, gap, work_count(nodes, SPARSE_NODES), start, options, LEAN_HIGHS)

    return solve_schedule(choices, optimise, known, break_ties=True)
