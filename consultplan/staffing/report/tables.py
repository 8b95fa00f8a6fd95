"""A checked plan as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from consultplan.firm.plans.allocations import SAVED_PRECISION, allocation_table, named
from consultplan.staffing.check import late_costs, periods_late
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.input.steps import Steps
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.reassign.measure import SampledBill
from consultplan.staffing.roster.advice import StaffingAdvice


def schedule_table(problem: Problem, steps: Steps, period: np.ndarray) -> pd.DataFrame:
    """A row for each step, with the period in which it runs."""
    project = named(problem.firm.projects.names, steps.project)
    when = problem.firm.calendar.columns(period)
    return pd.DataFrame({"project": project, "step": steps.number + 1, **when})


def staffing_table(problem: Problem, plan: StaffingPlan) -> pd.DataFrame:
    """Who works on what and when: the plan's hours and the firm's bookings together."""
    booked = problem.firm.bookings
    table = allocation_table(
        problem.firm,
        np.r_[plan.person, booked.person],
        np.r_[problem.package_project[plan.package], booked.project],
        np.r_[problem.pools.kind[problem.packages.skill[plan.package]], booked.skill],
        np.r_[plan.row_periods(problem), booked.period],
        np.r_[plan.hours, booked.hours],
        detail=True,
    )
    return table.drop(columns="task")


def external_table(
    problem: Problem, plan: StaffingPlan, sampled: SampledBill | None
) -> pd.DataFrame:
    """A row for each work package that may need outside help."""
    bill, step, work = problem.bill, problem.packages.step, plan.work(problem)
    covered, won = work + bill.booked, problem.win_probability
    hours, chance, cost = bill.size.shortfall(covered), bill.size.survival(covered), bill.cost(work)
    if sampled:
        share = np.where(won > 0, won, 1.0)
        hours, chance, cost = (
            sampled.hours / share,
            np.minimum(sampled.chance / share, 1),
            sampled.cost,
        )
    kind = problem.firm.kinds.columns(problem.pools.kind[problem.packages.skill])
    table = schedule_table(problem, problem.steps[step], plan.period[step]).assign(
        skill=kind["skill"],
        demand=bill.size.mean,
        work=covered,
        hours=hours,
        chance=chance,
        win_probability=won,
        expected_cost=cost,
        grade=kind["grade"],
    )
    return table[table["hours"] >= SAVED_PRECISION / 2].reset_index(drop=True)


def late_table(problem: Problem, plan: StaffingPlan) -> pd.DataFrame:
    """A row for each project that finishes past its due date."""
    late = periods_late(problem, plan)
    project = np.flatnonzero(late)
    finish, late = problem.links.finish.under(plan.period)[project] + 1, late[project].astype(int)
    return pd.DataFrame(
        {
            "project": named(problem.firm.projects.names, project),
            "due": finish - late,
            "finish": finish,
            "periods_late": late,
            "late_cost": late_costs(problem, plan)[project],
        }
    )


def hours_worked(
    problem: Problem, plan: StaffingPlan, sampled: SampledBill | None
) -> tuple[np.ndarray, np.ndarray]:
    """By person and period: hours booked, and those of them that are expected to be used."""
    bill, firm, booked = problem.bill, problem.firm, problem.firm.bookings
    covered = plan.work(problem) + bill.booked
    needed = bill.size.mean - bill.size.shortfall(covered)
    used = problem.win_probability * np.clip(needed / np.maximum(covered, 1e-300), 0.0, 1.0)
    # A booking that meets no demand is a commitment all the same, so it counts as used.
    by_job = dict(zip(problem.jobs(plan.period).tolist(), used.tolist(), strict=True))
    pool = problem.pools.find(booked.project, booked.skill)
    jobs = problem.job_key(booked.project, pool, booked.period).tolist()
    if sampled:
        used = sampled.used.take(problem.cells(plan.period))
    expected = plan.hours_by_person(problem, used[plan.package])
    in_use = booked.hours * [by_job.get(job, 1.0) for job in jobs]
    np.add.at(expected, (booked.person, booked.period), in_use)
    return plan.hours_by_person(problem) + booked.hours_by_person(firm.people), expected


def prices_table(problem: Problem, prices: np.ndarray) -> pd.DataFrame:
    """A row for each skill and period, with what one more hour would save."""
    prices = problem.pools.best_by_kind(prices)
    kind, period = np.divmod(np.arange(prices.size), problem.periods)
    skill, grade = problem.firm.kinds.columns(kind).values()
    when = problem.firm.calendar.columns(period)
    return pd.DataFrame({"skill": skill, **when, "price": prices.ravel(), "grade": grade})


def advice_table(problem: Problem, advice: Sequence[StaffingAdvice]) -> pd.DataFrame:
    """A row for each hire or training, with its saving."""
    names, kind = problem.firm.people.names, problem.firm.kinds.columns([i.kind for i in advice])
    return pd.DataFrame(
        {
            "action": ["hire" if idea.person is None else "train" for idea in advice],
            "person": ["" if idea.person is None else names[idea.person] for idea in advice],
            "skill": kind["skill"],
            **problem.firm.calendar.columns([idea.period for idea in advice]),
            "efficiency": [idea.efficiency for idea in advice],
            "hours": [idea.hours for idea in advice],
            "saving": [idea.saving for idea in advice],
            "grade": kind["grade"],
        }
    )
