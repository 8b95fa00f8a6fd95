"""Re-planning: a step or an hour of the previous plan moves only if that saves enough.

First hold the old projects where they were and fit the new ones in. Then let the tabu search move
any step, at a charge, and keep its schedule if it still wins once moved hours are charged too.
"""

from dataclasses import replace

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.previous import PreviousStaffing
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import lattice_of
from consultplan.staffing.method.pipeline import FEW_ARCS, BoundedPlan, search
from consultplan.staffing.method.stages import PricedProblem
from consultplan.staffing.pricing.lagrangian import exact_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.replan.hours import StandingHours, restaff
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule
from consultplan.staffing.search.move_charge import MoveCharge
from consultplan.staffing.settings import Settings

NEW = np.iinfo(np.int32).min
"""The previous period of a step that the previous plan did not have."""


def replan(
    problem: Problem, earlier: PreviousStaffing, settings: Settings, run: Run, share: float
) -> BoundedPlan:
    """The plan with the least cost plus charges found, and a bound on the cost of any plan."""
    allowed, before = run.share(share), previous_periods(problem, earlier)
    standing = StandingHours.of(problem, earlier, settings.move_cost)
    priced = PricedProblem.of(problem, allowed.share(0.2))
    held = search(_held(priced.paths, before), settings, run, share / 2)
    plan, total = restaff(problem, held.plan.period, standing, run)
    found = replace(held, plan=plan)
    charges = _move_charge(problem, before, settings.move_cost)
    period = priced.tabu_search(plan.period, charges, settings, allowed.share(0.4))
    if not np.array_equal(period, plan.period):
        # The search did not count the hours that other projects give up, so look again.
        rival, rival_total = restaff(problem, period, standing, run)
        if rival_total < total:
            found = replace(BoundedPlan.of(staff_schedule(problem, period, run), 0.0), plan=rival)
    return replace(found, bound=_bound(priced, found, settings, allowed.share(0.8)))


def _bound(priced: PricedProblem, found: BoundedPlan, settings: Settings, run: Run) -> float:
    """For all plans, however far from the previous one."""
    problem, plan = priced.paths.problem, found.best_staffed
    bound = max(priced.bound, exact_bound(priced.paths, found.prices))
    if (lattice := lattice_of(problem, FEW_ARCS)) is None:
        return bound
    staffed = StaffedSchedule(plan, plan.cost(problem), found.prices)
    return priced.lattice_proof(lattice, staffed, bound, settings, run)[1]


def previous_periods(problem: Problem, earlier: PreviousStaffing) -> np.ndarray:
    """The period of each step in the previous plan, or `NEW`."""
    steps = zip(problem.steps.project.tolist(), problem.steps.number.tolist(), strict=True)
    periods = [earlier.dates.get(project, {}).get(step, NEW) for project, step in steps]
    return np.array(periods, dtype=int)


def _held(paths: Paths, before: np.ndarray) -> Problem:
    """The problem with old projects as near to their old periods as their windows now allow."""
    steps, was = paths.problem.steps, before[paths.slot_step]
    distance = np.abs(paths.slot_period - was) * (was != NEW)
    upset = (distance > 0) + distance / (paths.problem.periods * steps.count.max())
    nearest = paths.periods_of(paths.cheapest(paths.costs(paths.slot_choice, upset)))
    old = np.isin(steps.project, steps.project[before != NEW])
    earliest, latest = (np.where(old, nearest, end) for end in (steps.earliest, steps.latest))
    return replace(paths.problem, steps=replace(steps, earliest=earliest, latest=latest))


def _move_charge(problem: Problem, before: np.ndarray, move_cost: float) -> MoveCharge:
    """Moving a step is charged on all its hours, since it upsets the client as well as the team."""
    worth = problem.rate[problem.packages.skill] * problem.bill.size.mean
    charge = move_cost * total_by(problem.packages.step, worth, before.size)
    return MoveCharge(before, charge * (before != NEW))
