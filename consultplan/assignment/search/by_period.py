"""Decomposition by period: plan each in turn, close to the teams of the one before.

On a small problem a backward pass then plans each period close to the one after, and is kept if
it saves hand-overs.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from consultplan.assignment.columns import Floats
from consultplan.assignment.input.fingerprint import fingerprint
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.layout import hours_on, lay_out, shifts_on
from consultplan.assignment.model.pooled import even_shares
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.model.teams import handovers
from consultplan.assignment.search.method import SMALL_PROBLEM, PeriodMethod
from consultplan.assignment.search.plan import AssignmentPlan, PeriodPlan
from consultplan.assignment.search.relaxation import relax
from consultplan.assignment.search.rounds import rounds_of
from consultplan.assignment.search.whole_horizon import true_score, with_fewer_handovers
from consultplan.errors import OutOfTime
from consultplan.solver import Run

_SEARCH_SHARE = 0.7  # of the time left; the rest is kept for the LPs of later periods


def shares_for(problem: Problem, run: Run) -> Floats | None:
    """[person, period]: under `balance`, the hours to aim at."""
    if problem.objective != "balance":
        return None
    shares = np.zeros(problem.free.shape)
    for period in problem.busy_periods:
        shares[:, period] = even_shares(problem, period, run)
    return shares


def plan_in_rounds(
    problem: Problem, method: PeriodMethod, shares: Floats | None, run: Run
) -> AssignmentPlan:
    """The best plan found with no cap on moves. Rounds beyond the usual stop once it is proven."""
    settings, best = method.settings, None
    efforts = rounds_of(settings.effort)
    if method.is_tiny:
        efforts = islice(rounds_of(max(settings.effort, 1.0)), 1, None)
    for number, effort in enumerate(efforts):
        if best and (
            run.out_of_time or (effort > 1 and not best.doubts and not problem.handover_cost)
        ):
            break
        own = PeriodMethod.sized_for(problem, replace(settings, effort=effort))
        own.must_cover = method.must_cover
        plan = plan_by_period(problem, own, shares, run, best)
        if (
            best
            and problem.handover_cost
            and true_score(problem, best.shifts).beats(true_score(problem, plan.shifts))
        ):
            plan = best
        if problem.handover_cost and effort >= 1 and not _all_unchanged(problem):
            rng = np.random.default_rng([settings.seed, number])
            plan = with_fewer_handovers(problem, plan, effort, rng, run.share(0.8))
        best = plan
    assert best
    return best


def plan_by_period(
    problem: Problem,
    method: PeriodMethod,
    shares: Floats | None,
    run: Run,
    earlier: AssignmentPlan | None = None,
) -> AssignmentPlan:
    """One round, from the plan of an `earlier` one. Unchanged periods keep the previous plan."""
    periods, hurried, planned = problem.busy_periods, set(), Shifts.joined([])
    spans: dict[tuple[int, ...], PeriodPlan] = {}
    for done, period in enumerate(periods):
        run.progress(f"Staffing {problem.firm.calendar.phrase(period)}", done / len(periods))
        sub = lay_out(problem, [period], planned, shares)
        share = _SEARCH_SHARE / (len(periods) - done)
        if _is_unchanged(problem, period):
            found = (
                earlier.spans[(period,)]
                if earlier and run.out_of_time
                else method.keep(sub, run, share)
            )
        else:
            clock = run.share(share)
            found = _planned(sub, method, run, share, earlier.spans[(period,)] if earlier else None)
            hurried |= {period} if clock.out_of_time and found.doubt else set()
        spans[(period,)] = found
        planned = Shifts.joined([planned, found.shifts])
    plan = AssignmentPlan(spans, frozenset(hurried))
    small = method.size <= SMALL_PROBLEM and method.settings.effort >= 1
    if small and not problem.handover_cost and not problem.previous:
        return _backward_pass(problem, method, shares, plan, run)
    return plan


def _planned(
    sub: Subproblem, method: PeriodMethod, run: Run, share: float, earlier: PeriodPlan | None
) -> PeriodPlan:
    if earlier is None:
        return method.plan(sub, run, share)
    try:
        return method.plan(sub, run, share, hours_on(sub, earlier.shifts))
    except OutOfTime:
        return earlier


def _all_unchanged(problem: Problem) -> bool:
    return all(_is_unchanged(problem, period) for period in problem.busy_periods)


def _is_unchanged(problem: Problem, period: int) -> bool:
    previous = problem.previous
    if previous is None or not previous.fingerprints:
        return False
    return fingerprint(problem, period, previous.shifts) in previous.fingerprints


def _backward_pass(
    problem: Problem, method: PeriodMethod, shares: Floats | None, plan: AssignmentPlan, run: Run
) -> AssignmentPlan:
    """Sweep back from the end, so that the people needed last can be there from the start."""
    before = handovers(problem, Shifts.joined([plan.shifts, problem.bookings])).sum()
    if not before or not plan.spans:
        return plan
    *earlier, last = plan.spans
    spans, planned = dict(plan.spans), plan.spans[last].shifts
    for periods in reversed(earlier):
        if run.out_of_time:
            return plan
        sub = lay_out(problem, list(periods), planned, shares, backwards=True)
        start = hours_on(sub, plan.spans[periods].shifts)
        hours = method.search(sub, run).plan(sub, relax(sub, Run()), start)
        spans[periods] = replace(spans[periods], shifts=shifts_on(sub, hours))
        planned = Shifts.joined([planned, spans[periods].shifts])
    after = handovers(problem, Shifts.joined([planned, problem.bookings])).sum()
    return replace(plan, spans=spans) if after < before else plan
