"""The solver's part in a steady plan: the whole model, the best hours for teams, and a rescue."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.check_steady import check_steady, settled
from consultplan.assignment.columns import DUST
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.layout import hours_on, lay_out
from consultplan.assignment.model.lexicographic import LexicographicLp
from consultplan.assignment.plain.roles import GOALS, RolesModel
from consultplan.assignment.search.method import PeriodMethod
from consultplan.assignment.settings import Settings
from consultplan.assignment.steady.book import held_by_role
from consultplan.assignment.steady.resting import worked_and_resting
from consultplan.assignment.steady.role import HeldHours
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, held_shifts
from consultplan.solver import Run, Solution

_GOAL_SHARE = 0.7  # of the time left, for each goal; the first ones seldom need it


@dataclass(frozen=True)
class SolvedRoles:
    """What the solver made of the whole model."""

    hours: list[HeldHours] | None
    bounds: dict[str, float]  # for each goal, given the values that it found for those above
    engine: str


def solve_whole(
    book: RoleBook,
    run: Run,
    nodes: int | None = None,
    gap: float = 0.0,
    proven: dict[str, float] | None = None,
) -> SolvedRoles:
    """Minimise each goal in turn, and settle the ties. The `proven` goals are only held."""
    best: Solution | None = None
    form, bounds, proven = RolesModel(book), dict[str, float](), proven or {}
    model, exact = form.model, True
    for goal in GOALS:
        model.cost, model.constant = form.goal(goal), form.constants[goal]
        value = bound = proven.get(goal, model.constant)
        if goal not in proven and (model.cost.any() or (goal == GOALS[-1] and best is None)):
            start = None if best is None else best.values
            found = run.share(_GOAL_SHARE).optimise(model, gap * (goal == GOALS[-1]), nodes, start)
            bounds |= {goal: found.bound} if exact and np.isfinite(found.bound) else {}
            if not found.found:
                break
            best = found if best is None or found.engine != "search" else best
            value, bound = found.objective, found.bound
        elif exact:
            bounds[goal] = bound
        exact &= value <= bound + DUST
        form.hold(goal, value)
    if best is None:
        return SolvedRoles(None, bounds, "search")
    values = best.values
    if nodes is None:
        model.low[form.placed] = model.high[form.placed] = values[form.placed]
        form.add_ties()
        model.cost, model.constant = form.goal("ties"), 0.0
        tied = run.share(0.5).optimise(model, gap=0.01, nodes=100)
        values = tied.values if tied.found else values
    return SolvedRoles(form.hours_in(values), bounds, best.engine)


def best_hours_for(book: RoleBook, teams: list[RoleTeam], run: Run) -> list[HeldHours] | None:
    """The hours that cover most with these very teams, and are then as level as can be."""
    form = RolesModel(book, teams)
    form.add_ties()
    values = LexicographicLp(form.model, run).minimise(map(form.goal, (*GOALS, "ties")))
    return None if values is None else form.hours_in(values)


def covering_by_period(
    problem: Problem, settings: Settings, book: RoleBook, teams: list[RoleTeam], run: Run
) -> list[HeldHours]:
    """The plan with each short period covered by the search by period, moving few hours.

    That search follows chains of any length, but knows nothing of rests or rounding.
    """
    worked, resting = worked_and_resting(problem, held_shifts(book, teams))
    checked = check_steady(problem, worked, resting)
    by_period = replace(settled(problem, checked), previous=None).with_presence_booked()
    by_period = replace(by_period, duties=())
    method = PeriodMethod.sized_for(by_period, replace(settings, effort=1.0))
    method.proving = False
    short = np.unique(problem.work.period[checked.uncovered > 0])
    kept = [
        resting,
        *(s.take(np.isin(problem.work.period[s.cell], short)) for s in [by_period.bookings]),
    ]
    kept.append(worked.take(~np.isin(problem.work.period[worked.cell], short)))
    for done, period in enumerate(short.tolist()):
        sub = lay_out(by_period, [period], worked)
        start = np.maximum(hours_on(sub, worked) - hours_on(sub, by_period.bookings), 0)
        sub = replace(sub, options=replace(sub.options, previous=start))
        kept.append(method.plan(sub, run, 1 / (short.size - done), sub.trimmed(start)).shifts)
    return held_by_role(book, problem, Shifts.joined(kept))
