"""Branch and cut on a subproblem's whole mixed-integer model, to prove or improve a plan.

The solver takes one goal at a time, starts from the plan in hand, and may not worsen the
goals above.
"""

import numpy as np

from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.model.formulation import RANKED_GOALS, HoursModel
from consultplan.assignment.model.goals import GoalScore, score
from consultplan.assignment.model.layout import shifts_on
from consultplan.assignment.model.lexicographic import LexicographicLp, best_hours
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.model.team_rules import TeamBinaries, limit_fractionally
from consultplan.assignment.search.plan import PeriodPlan, doubt_about
from consultplan.solver import Model, Run, Solution

_SAME_SHARE = 2e-5  # the solver's own tolerances show at about this share of a goal
_RANK_WEIGHT = 100.0  # in the written model, how far each goal outweighs the next


def prove(
    sub: Subproblem, hours: Floats, bound: GoalScore, nodes: int, run: Run
) -> tuple[Floats, PeriodPlan]:
    """Solve for each goal in turn, from the first one that the LP's bound leaves in doubt."""
    doubted = GoalScore._fields.index(score(sub, hours).lags(bound))
    doubt, least, engine = None, bound._asdict(), "search"
    for goal in RANKED_GOALS[doubted:]:
        found, solution = improve_goal(goal, sub, hours, nodes, run)
        hours, engine = found, engine if found is hours else solution.engine
        value = getattr(score(sub, hours), goal)
        least[goal] = min(solution.bound, value)
        if value > solution.bound + DUST + _SAME_SHARE * abs(value):
            doubt = doubt_about(goal)
            break
    shortfall = max(least["shortfall"], bound.shortfall)
    moved = least["overrun"] + sub.allowance if least["overrun"] > 0 else 0.0
    cost = least["cost"] if doubt in (None, "cost") else -np.inf
    return hours, PeriodPlan(shifts_on(sub, hours), doubt, shortfall, moved, cost, engine)


def improve_goal(
    goal: str, sub: Subproblem, hours: Floats, nodes: int, run: Run
) -> tuple[Floats, Solution]:
    """Improve one goal without harming those above it."""
    form, now = HoursModel(sub), score(sub, hours)
    switches = TeamBinaries(form, count_options=goal == "friction")
    form.model.cost = form.goal(goal)
    if not form.model.cost.any():
        return hours, Solution("optimal", bound=0.0)
    for higher in GoalScore._fields[: GoalScore._fields.index(goal)]:
        if higher == "shortfall" and now.shortfall < DUST:
            switches.cover_everything()
        elif form.goal(higher).any():
            form.hold(higher, getattr(now, higher))
    start = switches.values_of(hours)
    # CBC settles ties better in a short tree; HiGHS is the faster on the ranked goals.
    solver = run if goal == "friction" else run.fastest()
    solution = solver.optimise(form.model, nodes=nodes, start=start)
    if solution.found:
        found = best_hours(sub, switches.hours_in(solution.values), run)
        if found is not None and score(sub, found).beats(now):
            return found, solution
    return hours, solution


def shortfall_floor(sub: Subproblem, run: Run) -> float:
    """A bound that sees more of the team rules than the pooled LP, at the cost of a larger one."""
    form = HoursModel(sub)
    limit_fractionally(form)
    values = LexicographicLp(form.model, run).minimise(
        [form.goal("overrun"), form.goal("shortfall")]
    )
    return 0.0 if values is None else float(values[form.short].sum())


def whole_model(sub: Subproblem, allow_shortfall: bool) -> Model:
    """One model with every rule, for other solvers to read. Weights stand in for ranked goals."""
    form = HoursModel(sub)
    TeamBinaries(form)
    dearest = 1 + np.abs(form.goal("cost")).max(initial=0)
    form.model.cost = form.goal("cost") + _RANK_WEIGHT * dearest * form.goal("moved")
    form.model.high[form.goal("overrun") > 0] = 0.0
    if allow_shortfall:
        short = form.goal("shortfall") + _RANK_WEIGHT * form.goal("signed_short")
        form.model.cost += _RANK_WEIGHT**2 * dearest * short
    else:
        form.model.high[form.short] = 0.0
    return form.model
