"""The whole mixed-integer model of a board, for the solver to prove or improve a plan."""

import numpy as np

from consultplan.assignment.board import Board
from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.formulation import RANKED_GOALS, Formulation
from consultplan.assignment.goals import Score, score
from consultplan.assignment.layout import shifts_on
from consultplan.assignment.ordered import OrderedLp, settled
from consultplan.assignment.plan import Stretch
from consultplan.assignment.team_rules import Switches, limit_fractionally
from consultplan.solver import Model, Run, Solution

_SAME_SHARE = 2e-5  # the solver's own tolerances show at about this share of a goal
_RANK_WEIGHT = 100.0


def prove(
    board: Board, hours: Floats, bound: Score, nodes: int, run: Run
) -> tuple[Floats, Stretch]:
    """Solve for each goal in turn, from the first one that the LP's bound leaves in doubt."""
    doubted = Score._fields.index(score(board, hours).lags(bound))
    doubt, least = None, bound._asdict()
    for goal in RANKED_GOALS[doubted:]:
        hours, solution = best_in(goal, board, hours, nodes, run)
        value = getattr(score(board, hours), goal)
        least[goal] = min(solution.bound, value)
        if value > solution.bound + DUST + _SAME_SHARE * abs(value):
            doubt = goal
            break
    shortfall = max(least["shortfall"], bound.shortfall)
    moved = least["overrun"] + board.allowance if least["overrun"] > 0 else 0.0
    return hours, Stretch(shifts_on(board, hours), doubt, shortfall, moved)


def best_in(
    goal: str, board: Board, hours: Floats, nodes: int, run: Run
) -> tuple[Floats, Solution]:
    """Improve one goal without harming those above it."""
    form, now = Formulation(board), score(board, hours)
    switches = Switches(form, count_options=goal == "friction")
    form.model.cost = form.goal(goal)
    if not form.model.cost.any():
        return hours, Solution("optimal", bound=0.0)
    for higher in Score._fields[: Score._fields.index(goal)]:
        if higher == "shortfall" and now.shortfall < DUST:
            switches.cover_everything()
        elif form.goal(higher).any():
            form.hold(higher, getattr(now, higher))
    start = switches.values_of(hours)
    solution = run.optimise(form.model, nodes=nodes, start=start)
    if solution.found:
        found = settled(board, switches.hours_in(solution.values), run)
        if found is not None and score(board, found).beats(now):
            return found, solution
    return hours, solution


def shortfall_floor(board: Board, run: Run) -> float:
    """A bound that sees more of the team rules than the pooled LP, at the cost of a larger one."""
    form = Formulation(board)
    limit_fractionally(form)
    values = OrderedLp(form.model, run).minimise([form.goal("overrun"), form.goal("shortfall")])
    return 0.0 if values is None else float(values[form.short].sum())


def whole_model(board: Board, allow_shortfall: bool) -> Model:
    """One model with every rule, for other solvers to read. Weights stand in for ranked goals."""
    form = Formulation(board)
    Switches(form)
    dearest = 1 + np.abs(form.goal("cost")).max(initial=0)
    form.model.cost = form.goal("cost") + _RANK_WEIGHT * dearest * form.goal("moved")
    form.model.high[form.goal("overrun") > 0] = 0.0
    if allow_shortfall:
        form.model.cost += _RANK_WEIGHT**2 * dearest * form.goal("shortfall")
    else:
        form.model.high[form.short] = 0.0
    return form.model
