"""Plan the periods one after another, each staying close to the teams of the one before."""

from dataclasses import replace

import numpy as np

from consultplan.assignment.columns import Floats
from consultplan.assignment.fingerprint import fingerprint
from consultplan.assignment.layout import hours_on, lay_out, shifts_on
from consultplan.assignment.method import SMALL_PROBLEM, Method
from consultplan.assignment.plan import Plan, Stretch
from consultplan.assignment.pooled import even_shares
from consultplan.assignment.problem import Problem
from consultplan.assignment.relaxation import relax
from consultplan.assignment.teams import handovers
from consultplan.assignment.work import Shifts
from consultplan.solver import Run

_SEARCH_SHARE = 0.7  # of the time left; the rest is kept for the LPs of later periods


def busy_periods(problem: Problem) -> list[int]:
    return np.flatnonzero(problem.need.any(axis=0)).tolist()


def shares_for(problem: Problem, run: Run) -> Floats | None:
    """[person, period]: under `balance`, the hours to aim at."""
    if problem.objective != "balance":
        return None
    shares = np.zeros(problem.free.shape)
    for period in busy_periods(problem):
        shares[:, period] = even_shares(problem, period, run)
    return shares


def sweep(problem: Problem, method: Method, shares: Floats | None, run: Run) -> Plan:
    periods, hurried, planned = busy_periods(problem), set(), Shifts.joined([])
    stretches: dict[tuple[int, ...], Stretch] = {}
    for done, period in enumerate(periods):
        run.progress(f"Staffing {problem.firm.calendar.phrase(period)}", done / len(periods))
        board = lay_out(problem, [period], planned, shares)
        share = _SEARCH_SHARE / (len(periods) - done)
        if _is_unchanged(problem, period):
            stretch = method.keep(board, run, share)
        else:
            clock = run.share(share)
            stretch = method.plan(board, run, share)
            hurried |= {period} if clock.out_of_time and stretch.doubt else set()
        stretches[(period,)] = stretch
        planned = Shifts.joined([planned, stretch.shifts])
    plan = Plan(stretches, frozenset(hurried))
    if hurried:
        run.note("the time limit cut the search short, so a longer run may find a better plan")
    if method.size <= SMALL_PROBLEM and not problem.handover_cost and not problem.previous:
        return _steadier(problem, method, shares, plan, run)
    return plan


def _is_unchanged(problem: Problem, period: int) -> bool:
    previous = problem.previous
    if previous is None or not previous.fingerprints:
        return False
    return fingerprint(problem, period, previous.shifts) in previous.fingerprints


def _steadier(
    problem: Problem, method: Method, shares: Floats | None, plan: Plan, run: Run
) -> Plan:
    """Sweep back from the end, so that the people needed last can be there from the start."""
    before = handovers(problem, Shifts.joined([plan.shifts, problem.bookings])).sum()
    if not before or not plan.stretches:
        return plan
    *earlier, last = plan.stretches
    stretches, planned = dict(plan.stretches), plan.stretches[last].shifts
    for periods in reversed(earlier):
        if run.out_of_time:
            return plan
        board = lay_out(problem, list(periods), planned, shares, backwards=True)
        start = hours_on(board, plan.stretches[periods].shifts)
        hours = method.search(board, run).plan(board, relax(board, Run()), start)
        stretches[periods] = replace(stretches[periods], shifts=shifts_on(board, hours))
        planned = Shifts.joined([planned, stretches[periods].shifts])
    after = handovers(problem, Shifts.joined([planned, problem.bookings])).sum()
    return replace(plan, stretches=stretches) if after < before else plan
