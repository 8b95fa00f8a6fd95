"""`max_moved_hours`: the one rule that ties the periods together.

First find the plan that moves least in each period. What that leaves of the cap is then spent on
all the periods that want more, planned as one subproblem.
"""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.columns import DUST, Floats, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.layout import hours_on, lay_out
from consultplan.assignment.search.method import PeriodMethod
from consultplan.assignment.search.plan import AssignmentPlan
from consultplan.solver import Run


def moved_by_period(problem: Problem, shifts: Shifts) -> Floats:
    """All that the previous plan had, less what stays; `shifts` are beyond the bookings."""
    periods = problem.firm.calendar.periods
    if problem.previous is None:
        return np.zeros(periods)
    rows, old = problem.previous.rows, problem.previous.shifts
    now = Shifts.joined([shifts, problem.bookings]).hours_of(old.cell, old.person)
    stays = np.where(now > old.hours - DUST, old.hours, now)
    had = total(rows.period, rows.hours, periods)
    return had - total(problem.work.period[old.cell], stays, periods)


def moved_in_all(problem: Problem, worked: Shifts) -> float:
    """The sum of the decreases from the previous plan; `worked` includes the bookings."""
    return float(moved_by_period(replace(problem, bookings=worked), Shifts.joined([])).sum())


def breaks_cap(problem: Problem, plan: AssignmentPlan) -> bool:
    """Whether the plan moves more than `max_moved_hours`."""
    return bool(moved_by_period(problem, plan.shifts).sum() > problem.max_moved_hours + DUST)


@dataclass(frozen=True)
class MoveCap:
    """Brings a plan that moves too much back under the cap."""

    problem: Problem
    free: AssignmentPlan  # the best plan without the cap, which it breaks
    method: PeriodMethod
    shares: Floats | None

    def best_plan(self, run: Run) -> tuple[AssignmentPlan, float]:
        """The best plan under the cap, and the hours that are proven to have to move.

        When no plan is found under the cap, the one that moves least is given.
        """
        problem, free = self.problem, self.free
        fewest_moves, forced = self._fewest_moves(run.share(0.6))
        if breaks_cap(problem, fewest_moves):
            return fewest_moves, forced
        least, most = (moved_by_period(problem, plan.shifts) for plan in (fewest_moves, free))
        contested = np.flatnonzero(most > least + DUST).tolist()
        sub = lay_out(problem, contested, fewest_moves.shifts, self.shares)
        start, spare = hours_on(sub, fewest_moves.shifts), problem.max_moved_hours - least.sum()
        sub = replace(sub, allowance=sub.moved(start).sum() + max(spare, 0.0))
        found = self.method.plan(sub, run, 0.8, start)
        if forced < least.sum() - DUST:
            # Other periods might have given up moves to these, so no proof carries over.
            floor = sum(free.spans[(period,)].least_shortfall for period in contested)
            found = replace(found, doubt="shortfall", least_shortfall=floor)
        spans = {key: kept for key, kept in free.spans.items() if key[0] not in contested}
        spans[tuple(contested)] = found
        return AssignmentPlan(spans, free.held_back | set(contested)), forced

    def _fewest_moves(self, run: Run) -> tuple[AssignmentPlan, float]:
        """Staying put comes first in every period, whatever is left uncovered."""
        problem, free = self.problem, self.free
        method = replace(self.method, must_cover=False)
        spans, moved = dict(free.spans), moved_by_period(problem, free.shifts)
        forced = moved.sum()
        periods = [period for (period,) in free.spans if moved[period] > DUST]
        for done, period in enumerate(periods):
            sub = replace(lay_out(problem, [period], free.shifts, self.shares), allowance=0.0)
            start = hours_on(sub, free.spans[(period,)].shifts)
            found = method.plan(sub, run, 1 / (len(periods) - done), start)
            spans[(period,)] = found
            forced -= sub.moved(start).sum() - found.least_moved
        return AssignmentPlan(spans), forced
