"""Staffing a schedule when taking an hour off the previous plan has a price.

Each period is one LP on piecewise-linear costs, which earns the charge back for each old hour kept.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.coverage.supply import add_supply
from consultplan.firm.plans.allocations import SAVED_PRECISION
from consultplan.solver import Model, Run, WarmModel
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.previous import PreviousStaffing
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.pairing import pair_up
from consultplan.staffing.plan import HourPool, StaffingPlan
from consultplan.staffing.pricing.newsvendor import booking_ladder, top_prices

RUNGS = 16  # Half the usual ladder, as this LP has lots for each package and not each skill.


@dataclass(frozen=True)
class StandingHours:
    """The previous plan's hours that could still be worked, less today's bookings."""

    person: np.ndarray
    skill: np.ndarray
    period: np.ndarray
    job: np.ndarray
    hours: np.ndarray
    charge: np.ndarray
    """For each hour that is taken off."""

    @classmethod
    def of(cls, problem: Problem, earlier: PreviousStaffing, move_cost: float) -> "StandingHours":
        """Charge `move_cost` times the outside rate of the work that each hour delivers."""
        old, booked, people = earlier.hours, problem.firm.bookings, len(problem.staff.capacity)
        known = (old.person >= 0) & (old.project >= 0) & (old.skill >= 0)
        who, project, kind, when = (
            np.r_[getattr(old, name)[known], getattr(booked, name)]
            for name in ("person", "project", "skill", "period")
        )
        jobs = problem.job_key(project, problem.pools.find(project, kind), when)
        distinct, row = np.unique(jobs * people + who, return_inverse=True)
        hours = total_by(row, np.r_[old.hours[known], -booked.hours], distinct.size)
        job, person = np.divmod(distinct, max(people, 1))
        skill, period = job // problem.periods % problem.skills, job % problem.periods
        efficiency = problem.staff.efficiency[person, skill]
        charge = move_cost * problem.rate[skill] * efficiency
        kept = (hours > SAVED_PRECISION / 2) & (efficiency > 0)
        return cls(*(part[kept] for part in (person, skill, period, job, hours, charge)))


def restaff(
    problem: Problem, period: np.ndarray, old: StandingHours, run: Run
) -> tuple[StaffingPlan, float]:
    """The plan, and its total cost plus the charges for hours that moved."""
    run.progress("Keeping to the previous plan")
    lots = _Lots(problem, period, old)
    work, kept = np.zeros(lots.job.size), np.zeros(old.hours.size)
    added = np.zeros((problem.staff.abilities[0].size, problem.periods))
    package_period = period[problem.packages.step]
    for when in np.unique(package_period).tolist():
        packages = np.flatnonzero(package_period == when)
        rows = np.flatnonzero((old.period == when) & (lots.old_job >= 0))
        work[packages], kept[rows], added[:, when] = _solve(lots, when, packages, rows, run)
    efficiency = problem.staff.efficiency[old.person, old.skill]
    row, package, amount = pair_up((lots.old_job, kept * efficiency), (lots.job, work))
    left = work - total_by(package, amount, work.size)
    new = StaffingPlan.share_out(problem, period, left, HourPool.of_abilities(problem, added))
    plan = StaffingPlan(
        period,
        np.r_[old.person[row], new.person],
        np.r_[package, new.package],
        np.r_[amount / efficiency[row], new.hours],
    )
    return plan, plan.total_cost(problem) + float(old.charge @ (old.hours - kept))


class _Lots:
    """Each package's cost as chords, with a corner where the previous plan left it."""

    def __init__(self, problem: Problem, period: np.ndarray, old: StandingHours) -> None:
        self.problem, self.old = problem, old
        bill, top = problem.bill, top_prices(problem)
        jobs, self.job = np.unique(problem.jobs(period), return_inverse=True)
        self.old_job = np.where(np.isin(old.job, jobs), np.searchsorted(jobs, old.job), -1)
        old_work = old.hours * problem.staff.efficiency[old.person, old.skill]
        had = total_by(self.old_job + 1, old_work, jobs.size + 1)[1:]
        share = bill.size.mean / total_by(self.job, bill.size.mean, jobs.size)[self.job]
        corners = bill.booking(top[problem.packages.skill, None] * booking_ladder(problem, RUNGS))
        corners = np.sort(np.c_[corners, np.minimum(had[self.job] * share, corners[:, 0])])
        self.sizes = np.diff(corners)
        savings = -np.diff(bill.cost(corners)) / np.maximum(self.sizes, 1e-300)
        # Across a sliver, the slope at its end is safer than a ratio of rounding errors.
        sliver = self.sizes < 1e-6 * bill.size.mean[:, None]
        self.savings = np.where(sliver, bill.saving(corners[:, :-1]), savings)
        self.scale = float(top.max()) / 1000


def _solve(
    lots: _Lots, when: int, packages: np.ndarray, rows: np.ndarray, run: Run
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One period's work by package, hours kept by row, and hours added by ability."""
    problem, old, model = lots.problem, lots.old, Model("restaff", maximise=True)
    jobs, first, job = np.unique(lots.job[packages], return_index=True, return_inverse=True)
    owner, lot = np.nonzero(lots.sizes[packages] > 0)
    size, saving = lots.sizes[packages[owner], lot], lots.savings[packages[owner], lot]
    filled = model.variables("filled", size.size, high=size, cost=saving / lots.scale)
    # Even at no charge, a tie goes to the hours that are already there.
    reward = old.charge[rows] / lots.scale + 1e-4
    kept = model.variables("kept", rows.size, high=old.hours[rows], cost=reward)
    added = add_supply(model, problem.staff.efficiency, problem.staff.capacity[:, when])
    model.add(added.capacity_rows[old.person[rows]], kept)
    topped_up = model.variables("top_up", jobs.size)

    covered = model.rows("covered", jobs.size, "==", 0.0)
    model.add(covered[job[owner]], filled, -1.0)
    model.add(covered, topped_up)
    kept_efficiency = problem.staff.efficiency[old.person[rows], old.skill[rows]]
    model.add(covered[np.searchsorted(jobs, lots.old_job[rows])], kept, kept_efficiency)

    pooled = model.rows("pooled", problem.skills, "==", 0.0)
    added.deliver(model, pooled)
    model.add(pooled[problem.packages.skill[packages[first]]], topped_up, -1.0)

    solution = WarmModel(model, options={"presolve": "off"}).solve(run.seconds_left)
    if solution.status != "optimal":
        raise OutOfTime
    values = np.maximum(solution.values, 0.0)
    return total_by(owner, values[filled], packages.size), values[kept], values[added.hours]
