"""Plans that see all periods at once, on the plain model of hours.

Planning by period cannot see that a cheap person now means a hand-over later. So under
`handover_cost` a large-neighbourhood search follows: it frees a few projects that draw on the same
people, over all their periods, and gives that part to the solver.
"""

from dataclasses import replace

import numpy as np

from consultplan.assignment.columns import Bools, Floats, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.goals import GoalScore
from consultplan.assignment.model.layout import hours_on, lay_out, shifts_on
from consultplan.assignment.model.lexicographic import best_hours
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.model.teams import handovers
from consultplan.assignment.plain.hours import PlainHoursModel
from consultplan.assignment.search.move_cap import moved_by_period
from consultplan.assignment.search.plan import AssignmentPlan, PeriodPlan, doubt_about
from consultplan.errors import OutOfTime
from consultplan.solver import Run, WorkBudget

# Sizes are counted in options. These were set on firm-25 with hand-overs at 2,000.
_PART, _LARGEST_PART = 450, 1500  # projects are added up to the first; one past the second is left
_WORK, _WORK_AN_OPTION = 6000, 6  # in all parts, for a unit of effort; less in a tiny firm
_NODES = 10  # nearly all the gain comes at the root


def all_periods(problem: Problem, shares: Floats | None) -> Subproblem:
    """The whole problem as one subproblem, with what is left of the cap on moves."""
    nothing = Shifts.joined([])
    sub = lay_out(problem, problem.busy_periods, nothing, shares)
    unplaced = moved_by_period(problem, nothing).sum() - sub.options.previous.sum()
    return replace(sub, allowance=problem.max_moved_hours - unplaced)


def plain_plan(problem: Problem, shares: Floats | None, gap: float, run: Run) -> AssignmentPlan:
    """`--method plain`. Raises `OutOfTime` if the solver finds no plan."""
    if not problem.busy_periods:
        return AssignmentPlan({})
    sub = all_periods(problem, shares)
    hours, bounds, doubt, engine = PlainHoursModel(problem, sub).solve(run, gap)
    if hours is None:
        raise OutOfTime
    found = PeriodPlan(
        shifts_on(sub, _exact(sub, hours, Run())),
        doubt and doubt_about(doubt),
        least_shortfall=max(bounds.get("shortfall", 0.0), bounds.get("signed_short", 0.0), 0.0),
        least_moved=problem.max_moved_hours + bounds["overrun"] if "overrun" in bounds else 0.0,
        least_cost=-np.inf if problem.handover_cost else bounds.get("cost", -np.inf),
        engine=engine,
    )
    periods = problem.busy_periods
    return AssignmentPlan({tuple(periods): found}, frozenset(periods if run.out_of_time else ()))


def true_score(problem: Problem, shifts: Shifts) -> GoalScore:
    """The goals of a whole plan under a money objective, with hand-overs counted as they fall."""
    short, cells = problem.uncovered(shifts), problem.work.take(shifts.cell)
    changes = handovers(problem, Shifts.joined([shifts, problem.bookings])).sum()
    cost = shifts.hours @ problem.hourly_cost(shifts.person, cells.skill, cells.period)
    moved = moved_by_period(problem, shifts).sum()
    signed = float(short @ problem.work.signed) * problem.mixes_deals
    return GoalScore(
        0.0, signed, short.sum(), moved, cost + problem.handover_cost * changes, changes
    )


def with_fewer_handovers(
    problem: Problem, plan: AssignmentPlan, effort: float, rng: np.random.Generator, run: Run
) -> AssignmentPlan:
    """The plan after the search over projects; never a worse one."""
    work, shifts, engine = problem.work, plan.shifts, "search"
    able = (problem.firm.people.efficiency > 0).sum(axis=0)
    sizes = total(work.project, able[work.skill] * (work.need > 0), len(problem.firm.projects))
    budget = WorkBudget.of(min(_WORK, _WORK_AN_OPTION * sizes.sum()), effort, run)
    best, solver = true_score(problem, shifts), run.fastest()
    while not budget.over and (projects := _related(problem, shifts, sizes, rng)).any():
        budget.progress("Saving hand-overs")
        budget.spend(sizes[projects].sum())
        found = _replanned(problem, shifts, projects, solver)
        if (value := true_score(problem, found)).beats(best):
            shifts, best, engine = found, value, solver.solver
    spans = {
        periods: replace(
            span,
            shifts=shifts.take(np.isin(work.period[shifts.cell], periods)),
            engine=min(span.engine, engine),
        )
        for periods, span in plan.spans.items()
    }
    return replace(plan, spans=spans)


def _related(problem: Problem, shifts: Shifts, sizes: Floats, rng: np.random.Generator) -> Bools:
    """A project with hand-overs, and others that keep its candidates busy at the same time."""
    work, cells = problem.work, problem.work.take(shifts.cell)
    fits = (sizes > 0) & (sizes <= _LARGEST_PART)
    changes = total(cells.project, handovers(problem, shifts), sizes.size) * fits
    if not changes.any():
        return changes > 0
    focus = int(((changes + 0.3 * fits) / rng.exponential(size=sizes.size)).argmax())
    own = work.take(work.project == focus)
    wanted = np.zeros((len(problem.firm.skills), problem.firm.calendar.periods))
    wanted[own.skill, own.period] = 1.0
    rivalry = ((problem.firm.people.efficiency > 0) @ wanted)[shifts.person, cells.period]
    weight = total(cells.project, shifts.hours * rivalry, sizes.size) * fits / np.maximum(sizes, 1)
    weight[focus] = np.inf
    order = np.argsort(-weight / rng.exponential(size=sizes.size), kind="stable")
    order = order[weight[order] > 0]
    return np.isin(
        np.arange(sizes.size), order[: np.searchsorted(sizes[order].cumsum(), _PART) + 1]
    )


def _replanned(problem: Problem, shifts: Shifts, projects: Bools, run: Run) -> Shifts:
    """The other projects' hours stand as bookings while these are planned again."""
    work, inside = problem.work, projects[problem.work.project[shifts.cell]]
    others = shifts.take(~inside)
    part = replace(
        problem,
        work=replace(work, demand=work.demand * projects[work.project]),
        bookings=Shifts.joined([problem.bookings, others]),
    )
    sub = lay_out(part, part.busy_periods, others)
    start = hours_on(sub, shifts)
    hours = PlainHoursModel(part, sub).improve(start, run, _NODES)
    if hours is start:
        return shifts
    return Shifts.joined([others, shifts_on(sub, _exact(sub, hours, run))])


def _exact(sub: Subproblem, hours: Floats, run: Run) -> Floats:
    """A solver's hours keep the rules only to its tolerance; an LP on the same teams is exact."""
    # The LP does not count hand-overs, and would drop those who stay on to save one.
    exact = None if sub.handover_cost else best_hours(sub, hours, run)
    return sub.trimmed(hours) if exact is None else exact
