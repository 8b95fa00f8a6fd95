"""A checked plan as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from consultplan.firm.plans.allocations import SAVED_PRECISION, allocation_table, named
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.windows import Steps
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.roster.advice import StaffingAdvice


def schedule_table(problem: Problem, steps: Steps, period: np.ndarray) -> pd.DataFrame:
    """A row for each step, with the period in which it runs."""
    project = named(problem.firm.projects.names, steps.project)
    when = problem.firm.calendar.columns(period)
    return pd.DataFrame({"project": project, "step": steps.number + 1, **when})


def staffing_table(problem: Problem, plan: StaffingPlan) -> pd.DataFrame:
    """Who works on what and when: the plan's hours and the firm's bookings together."""
    booked = problem.firm.bookings
    return allocation_table(
        problem.firm,
        np.r_[plan.person, booked.person],
        np.r_[problem.package_project[plan.package], booked.project],
        np.r_[problem.packages.skill[plan.package], booked.skill],
        np.r_[plan.row_periods(problem), booked.period],
        np.r_[plan.hours, booked.hours],
    )


def external_table(problem: Problem, plan: StaffingPlan) -> pd.DataFrame:
    """A row for each work package that may need outside help."""
    bill, step, work = problem.bill, problem.packages.step, plan.work(problem)
    covered = work + bill.booked
    table = schedule_table(problem, problem.steps[step], plan.period[step]).assign(
        skill=named(problem.skills, problem.packages.skill),
        demand=bill.size.mean,
        work=covered,
        hours=bill.size.shortfall(covered),
        chance=bill.size.survival(covered),
        win_probability=problem.win_probability,
        expected_cost=bill.cost(work),
    )
    return table[table["hours"] >= SAVED_PRECISION / 2].reset_index(drop=True)


def hours_worked(problem: Problem, plan: StaffingPlan) -> tuple[np.ndarray, np.ndarray]:
    """By person and period: hours booked, and those of them that are expected to be used."""
    bill, firm, booked = problem.bill, problem.firm, problem.firm.bookings
    covered = plan.work(problem) + bill.booked
    needed = bill.size.mean - bill.size.shortfall(covered)
    used = problem.win_probability * np.clip(needed / np.maximum(covered, 1e-300), 0.0, 1.0)
    # A booking that meets no demand is a commitment all the same, so it counts as used.
    by_job = dict(zip(problem.jobs(plan.period).tolist(), used.tolist(), strict=True))
    jobs = problem.job_key(booked.project, booked.skill, booked.period).tolist()
    expected = plan.hours_by_person(problem, used[plan.package])
    in_use = booked.hours * [by_job.get(job, 1.0) for job in jobs]
    np.add.at(expected, (booked.person, booked.period), in_use)
    return plan.hours_by_person(problem) + booked.hours_by_person(firm.people), expected


def prices_table(problem: Problem, prices: np.ndarray) -> pd.DataFrame:
    """A row for each skill and period, with what one more hour would save."""
    skill, period = np.divmod(np.arange(prices.size), problem.periods)
    when = problem.firm.calendar.columns(period)
    return pd.DataFrame({"skill": named(problem.skills, skill), **when, "price": prices.ravel()})


def advice_table(problem: Problem, advice: Sequence[StaffingAdvice]) -> pd.DataFrame:
    """A row for each hire or training, with its saving."""
    names = problem.firm.people.names
    return pd.DataFrame(
        {
            "action": ["hire" if idea.person is None else "train" for idea in advice],
            "person": ["" if idea.person is None else names[idea.person] for idea in advice],
            "skill": [problem.skills[idea.skill] for idea in advice],
            **problem.firm.calendar.columns([idea.period for idea in advice]),
            "efficiency": [idea.efficiency for idea in advice],
            "hours": [idea.hours for idea in advice],
            "saving": [idea.saving for idea in advice],
        }
    )
