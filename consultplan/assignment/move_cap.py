"""`max_moved_hours`: the one rule that ties the periods together."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.columns import DUST, Floats, total
from consultplan.assignment.layout import hours_on, lay_out
from consultplan.assignment.method import Method
from consultplan.assignment.plan import Plan
from consultplan.assignment.problem import Problem
from consultplan.assignment.work import Shifts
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


def breaks_cap(problem: Problem, plan: Plan) -> bool:
    return bool(moved_by_period(problem, plan.shifts).sum() > problem.max_moved_hours + DUST)


@dataclass(frozen=True)
class MoveCap:
    problem: Problem
    free: Plan  # the best plan without the cap, which it breaks
    method: Method
    shares: Floats | None

    def best_plan(self, run: Run) -> tuple[Plan, float]:
        """The best plan under the cap, and the hours that are proven to have to move.

        When no plan is found under the cap, the one that moves least is given.
        """
        problem, free = self.problem, self.free
        stillest, forced = self._stillest(run.share(0.6))
        if breaks_cap(problem, stillest):
            return stillest, forced
        least, most = (moved_by_period(problem, plan.shifts) for plan in (stillest, free))
        contested = np.flatnonzero(most > least + DUST).tolist()
        board = lay_out(problem, contested, stillest.shifts, self.shares)
        start, spare = hours_on(board, stillest.shifts), problem.max_moved_hours - least.sum()
        board = replace(board, allowance=board.moved(start).sum() + max(spare, 0.0))
        stretch = self.method.plan(board, run, 0.8, start)
        if forced < least.sum() - DUST:
            # Other periods might have given up moves to these, so no proof carries over.
            floor = sum(free.stretches[(period,)].least_shortfall for period in contested)
            stretch = replace(stretch, doubt="shortfall", least_shortfall=floor)
        stretches = {key: kept for key, kept in free.stretches.items() if key[0] not in contested}
        stretches[tuple(contested)] = stretch
        return Plan(stretches, free.held_back | set(contested)), forced

    def _stillest(self, run: Run) -> tuple[Plan, float]:
        """Staying put comes first in every period, whatever is left uncovered."""
        problem, free = self.problem, self.free
        method = replace(self.method, must_cover=False)
        stretches, moved = dict(free.stretches), moved_by_period(problem, free.shifts)
        forced = moved.sum()
        periods = [period for (period,) in free.stretches if moved[period] > DUST]
        for done, period in enumerate(periods):
            board = replace(lay_out(problem, [period], free.shifts, self.shares), allowance=0.0)
            start = hours_on(board, free.stretches[(period,)].shifts)
            stretch = method.plan(board, run, 1 / (len(periods) - done), start)
            stretches[(period,)] = stretch
            forced -= board.moved(start).sum() - stretch.least_moved
        return Plan(stretches), forced
