"""Who is booked on what, when hours can be reassigned later."""

from dataclasses import replace

import numpy as np

from consultplan.firm.futures.luck import Purpose
from consultplan.firm.sizes.distributions import Distributions
from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.reassign.scenarios import Scenarios
from consultplan.staffing.reassign.within_skill import BOOKING_LOTS, SkillLedger
from consultplan.staffing.replan.hours import StandingHours, restaff
from consultplan.staffing.roster.fixed_schedule import staff_schedule
from consultplan.staffing.settings import Settings

BOOKING = 2_000  # Futures on which hours are split between skills: enough to see the tails.


def roster_for(problem: Problem, period: np.ndarray, settings: Settings, run: Run) -> StaffingPlan:
    """Under `any`, people are pencilled in for mean sizes. Under `skill`, the bookings count."""
    wanted = problem.at_mean()
    if settings.reassign == "skill":
        work = _hours_by_skill(problem, period, settings.seed, run) + problem.bill.booked
        size = Distributions.triangular(work, work, work)
        wanted = replace(problem, bill=replace(problem.bill, size=size))
    if problem.earlier is None:
        return staff_schedule(wanted, period, run).plan
    standing = StandingHours.of(problem, problem.earlier, settings.move_cost)
    return restaff(wanted, period, standing, run)[0]


def _hours_by_skill(problem: Problem, period: np.ndarray, seed: int, run: Run) -> np.ndarray:
    """By package: its part of its skill's best booking, in proportion to its expected hours."""
    scenarios = Scenarios.draw(problem, seed, Purpose.TRIM, BOOKING)
    ledger, work = SkillLedger(scenarios, run, BOOKING_LOTS), np.zeros(problem.packages.step.size)
    package_period, expected = period[problem.packages.step], scenarios.hours[:, 0].mean(axis=1)
    ceiling = problem.bill.ceiling * (expected > 0)
    for when in np.unique(package_period).tolist():
        packages = np.flatnonzero(package_period == when)
        skill = problem.packages.skill[packages]
        most, whole = (
            total_by(skill, part[packages], problem.skills) for part in (ceiling, expected)
        )
        booked = ledger.booking(when, scenarios.load(packages), most)
        work[packages] = expected[packages] * (booked / np.where(whole > 0, whole, 1.0))[skill]
    return work
