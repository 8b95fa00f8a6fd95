"""Re-planning: a step or an hour of the previous plan moves only if that saves enough.

First hold the old projects where they were and fit the new ones in. Then let the annealer move
any step, at a charge, and keep its schedule if it still wins once moved hours are charged too.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.previous import PreviousStaffing
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import lattice_of
from consultplan.staffing.method.pipeline import FEW_ARCS, BoundedPlan, Passes, search
from consultplan.staffing.pricing.lagrangian import exact_bound
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.replan.hours import StandingHours, restaff
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule
from consultplan.staffing.settings import Settings

NEW = np.iinfo(np.int32).min
"""The previous period of a step that the previous plan did not have."""


def replan(
    problem: Problem, earlier: PreviousStaffing, settings: Settings, run: Run, share: float
) -> BoundedPlan:
    """The plan with the least cost plus charges found, and a bound on the cost of any plan."""
    standing = StandingHours.of(problem, earlier, settings.move_cost)
    allowed, charged = run.share(share), with_move_charges(problem, earlier, settings.move_cost)
    found = held_schedule(charged, settings, run, share / 2)
    plan, total = restaff(problem, found.plan.period, standing, run)
    passes = Passes(charged, settings, run, allowed.share(0.5))
    passes.best = StaffedSchedule(found.plan, found.plan.total_cost(charged), found.prices)
    passes.run_all(settings.target_gap)
    if not np.array_equal(period := passes.best.plan.period, plan.period):
        # The search did not count the hours that other projects give up, so look again.
        with suppress(OutOfTime):
            rival, rival_total = restaff(problem, period, standing, run)
            if rival_total < total:
                found, plan = BoundedPlan.of(passes.best, 0.0), rival
    bound = _bound(problem, found, settings, allowed.share(0.8))
    return replace(found, plan=plan, bound=bound, schedules=[])


def _bound(problem: Problem, found: BoundedPlan, settings: Settings, run: Run) -> float:
    """For all plans, however far from the previous one."""
    passes, plan = Passes(problem, settings, run, run), found.best_staffed
    if (lattice := lattice_of(problem, FEW_ARCS)) is not None:
        passes.best = StaffedSchedule(plan, plan.total_cost(problem), found.prices)
        passes.prove(lattice, max(settings.effort, 1.0))
    return max(passes.bound, exact_bound(passes.paths, found.prices))


def previous_periods(problem: Problem, earlier: PreviousStaffing) -> np.ndarray:
    """The period of each step in the previous plan, or `NEW`."""
    steps = zip(problem.steps.project.tolist(), problem.steps.number.tolist(), strict=True)
    periods = [earlier.dates.get(project, {}).get(step, NEW) for project, step in steps]
    return np.array(periods, dtype=int)


def with_move_charges(problem: Problem, earlier: PreviousStaffing, move_cost: float) -> Problem:
    """Moving a step is charged on all its hours, since it upsets the client as well as the team."""
    before = previous_periods(problem, earlier)
    worth = problem.rate[problem.packages.skill] * problem.bill.size.mean
    charge = move_cost * total_by(problem.packages.step, worth, before.size) * (before != NEW)
    return replace(problem, timing=replace(problem.timing, previous=before, move_charge=charge))


def held_schedule(charged: Problem, settings: Settings, run: Run, share: float) -> BoundedPlan:
    """Old projects as near to their old periods as their windows allow, and new ones fitted in.

    If that would break a link, the linked projects are free to move, at their charges.
    """
    paths, steps, before = Paths(charged), charged.steps, charged.timing.previous
    was = before[paths.slot_step]
    distance = np.abs(paths.slot_period - was) * (was != NEW)
    upset = (distance > 0) + distance / (charged.periods * steps.count.max())
    nearest = paths.periods_of(paths.cheapest(paths.sums(paths.slot_choice, upset)))
    old = np.isin(steps.project, steps.project[before != NEW])
    if not charged.links.kept_by(np.where(old, nearest, charged.soonest)):
        old &= ~np.isin(steps.project, list(charged.links.of_project))
    earliest, latest, soonest = (
        np.where(old, nearest, end) for end in (steps.earliest, steps.latest, charged.soonest)
    )
    held = replace(charged, steps=replace(steps, earliest=earliest, latest=latest), soonest=soonest)
    return search(held, settings, run, share)
