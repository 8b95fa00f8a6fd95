"""A plan's feasibility and cost, from the plan alone."""

from collections.abc import Iterator

import numpy as np

from consultplan.errors import BrokenPlan
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan

TOLERANCE = 1e-6  # Overbooking by this share of a person's hours is only rounding.
_DUST = 1e-9  # Costs below this share of buying everything in are the solvers' rounding.
_SLIGHT = 0.01  # A firm whose bill is below this share has hours to spare.


def check_plan(problem: Problem, plan: StaffingPlan) -> float:
    """Raise `BrokenPlan` if the plan breaks a rule; otherwise return its exact expected bill."""
    for rules in (_schedule_rules, _staffing_rules):
        if broken := [rule for rule, kept in rules(problem, plan) if not np.all(kept)]:
            raise BrokenPlan(f"the plan breaks a rule: {'; '.join(broken)}")
    cost = plan.cost(problem)
    return cost if cost > negligible(problem) else 0.0


def periods_late(problem: Problem, plan: StaffingPlan) -> np.ndarray:
    """By project: how late it finishes. One that is over, lost or has no work is never late."""
    projects, finish = problem.firm.projects, problem.links.finish.under(plan.period)
    has_work = projects.among(problem.firm.demand.project)
    return problem.firm.deadlines.lateness(finish) * (has_work & (finish >= 0) & ~projects.lost)


def late_costs(problem: Problem, plan: StaffingPlan) -> np.ndarray:
    """By project: what its lateness costs, times its chance of being won."""
    firm = problem.firm
    return periods_late(problem, plan) * firm.deadlines.late_cost * firm.projects.win_probability


def negligible(problem: Problem) -> float:
    """The amount of money below which two costs differ only by the solvers' rounding."""
    return _DUST * _all_bought_in(problem)


def slight_cost(problem: Problem) -> float:
    """A bill so small that the firm has hours to spare.

    The searches measure the gap of a smaller bill against this one, since a share of next to
    nothing is not worth chasing.
    """
    return _SLIGHT * _all_bought_in(problem)


def _all_bought_in(problem: Problem) -> float:
    return float(problem.bill.extra_rate[:, 0] @ problem.bill.size.mean)


def gap_between(problem: Problem, cost: float, bound: float) -> float:
    """How far `cost` is above `bound`, as a share of `cost`; 0 if the difference is rounding."""
    return (cost - bound) / cost if cost - max(bound, 0.0) > negligible(problem) else 0.0


def _schedule_rules(problem: Problem, plan: StaffingPlan) -> Iterator[tuple[str, np.ndarray]]:
    steps, period = problem.steps, plan.period
    yield "steps run in their windows", (steps.earliest <= period) & (period <= steps.latest)
    follows = np.diff(steps.project) == 0
    yield "steps run in order", np.diff(period)[follows] >= 1
    unbroken = follows & ~steps.may_pause[steps.project[1:]]
    yield "projects pause only if they may", np.diff(period)[unbroken] == 1
    start, finish = problem.links.start.under(period), problem.links.finish.under(period)
    held = [any(finish[b] < start[a] for b, a in clause) for clause in problem.links.clauses]
    yield "links hold", np.array(held)


def _staffing_rules(problem: Problem, plan: StaffingPlan) -> Iterator[tuple[str, np.ndarray]]:
    staff = problem.staff
    yield "hours are not negative", plan.hours >= 0
    skill = problem.packages.skill[plan.package]
    yield "people work in their own skills", staff.efficiency[plan.person, skill] > 0
    job = plan.person, problem.package_project[plan.package], problem.pools.kind[skill]
    yield "nobody works where a rule bars them", ~problem.firm.rules.never[job]
    over = plan.hours_by_person(problem) - staff.capacity
    yield "nobody is overbooked", over <= TOLERANCE * (1 + staff.capacity)
