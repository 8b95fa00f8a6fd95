"""`max_moved_hours`: the one rule that ties the periods together."""

from dataclasses import replace

import numpy as np

from consultplan.assignment.columns import DUST, Floats, total
from consultplan.assignment.layout import hours_on, lay_out
from consultplan.assignment.method import Method
from consultplan.assignment.plan import Plan
from consultplan.assignment.problem import Previous, Problem
from consultplan.assignment.work import Shifts
from consultplan.solver import Run


def moved_by_period(problem: Problem, previous: Previous, shifts: Shifts) -> Floats:
    """All that the previous plan had, less what stays; `shifts` are beyond the bookings."""
    periods, old = problem.firm.calendar.periods, previous.shifts
    now = Shifts.joined([shifts, problem.bookings]).hours_of(old.cell, old.person)
    stays = np.where(now > old.hours - DUST, old.hours, now)
    had = total(previous.rows.period, previous.rows.hours, periods)
    return had - total(problem.work.period[old.cell], stays, periods)


def within_cap(
    problem: Problem,
    previous: Previous,
    free: Plan,
    method: Method,
    shares: Floats | None,
    run: Run,
) -> tuple[Plan, float]:
    """The best plan under the cap, and the hours that are proven to have to move.

    When no plan is found under the cap, the one that moves least is given.
    """
    method = replace(method, must_cover=False)
    stillest, forced = _stillest(problem, previous, free, method, shares, run.share(0.6))
    least, most = (moved_by_period(problem, previous, plan.shifts) for plan in (stillest, free))
    spare = previous.max_moved_hours - least.sum()
    if spare < -DUST:
        return stillest, forced
    contested = np.flatnonzero(most > least + DUST).tolist()
    board = lay_out(problem, contested, stillest.shifts, shares)
    start = hours_on(board, stillest.shifts)
    board = replace(board, allowance=board.moved(start).sum() + max(spare, 0.0))
    stretch = method.plan(board, run, 0.8, start)
    if forced < least.sum() - DUST and stretch.doubt not in ("overrun", "shortfall"):
        # Other periods might have given up moves to these, so the proof does not carry over.
        floor = sum(free.stretches[(period,)].least_shortfall for period in contested)
        stretch = replace(stretch, doubt="shortfall", least_shortfall=floor)
    stretches = {key: kept for key, kept in free.stretches.items() if key[0] not in contested}
    return Plan({**stretches, tuple(contested): stretch}, free.held_back | set(contested)), forced


def _stillest(
    problem: Problem,
    previous: Previous,
    free: Plan,
    method: Method,
    shares: Floats | None,
    run: Run,
) -> tuple[Plan, float]:
    """Staying put comes first in every period, whatever is left uncovered."""
    stretches, moved = dict(free.stretches), moved_by_period(problem, previous, free.shifts)
    forced = moved.sum()
    periods = [period for (period,) in free.stretches if moved[period] > DUST]
    for done, period in enumerate(periods):
        board = replace(lay_out(problem, [period], free.shifts, shares), allowance=0.0)
        start = hours_on(board, free.stretches[(period,)].shifts)
        stretches[(period,)] = stretch = method.plan(board, run, 1 / (len(periods) - done), start)
        forced -= board.moved(start).sum() - stretch.least_moved
    return Plan(stretches), forced
