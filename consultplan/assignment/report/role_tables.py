"""The tables of whole roles: who holds each, what rests, and what is open."""

import numpy as np
import pandas as pd

from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.columns import NOISE, Floats, Ints, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts, pair
from consultplan.firm.plans.allocations import SAVED_PRECISION, named


def placements_table(problem: Problem, checked: CheckedShifts) -> pd.DataFrame:
    """One row for each person in each role, by project and role, the main holder first."""
    firm, work = problem.firm, problem.work
    held = Shifts.joined([checked.shifts, checked.resting])
    before = held.hours_of(work.before[held.cell], held.person) * (work.before[held.cell] >= 0)
    rows = pd.DataFrame(
        {
            "role": work.role[held.cell],
            "person": held.person,
            "cell": held.cell,
            "starts": before == 0,
            "held": held.hours.round(4),
            "hours": checked.shifts.hours_of(held.cell, held.person),
        }
    )
    each = rows.groupby(["role", "person"], as_index=False).agg(
        first=("cell", "min"),
        last=("cell", "max"),
        stints=("starts", "sum"),
        usual=("held", "median"),
        held=("held", "sum"),
        hours=("hours", "sum"),
    )
    each = each.sort_values(["role", "held"], ascending=[True, False], kind="stable")
    first, last, person = (each[name].to_numpy(dtype=int) for name in ("first", "last", "person"))
    return pd.DataFrame(
        {
            "person": named(firm.people.names, person),
            **_role_columns(problem, first, last),
            "stints": each["stints"].to_numpy(dtype=int),
            "usual_hours": each["usual"].to_numpy(dtype=float),
            "hours": each["hours"].to_numpy(dtype=float),
            "resting_hours": (each["held"] - each["hours"]).to_numpy(dtype=float).round(3).clip(0),
            "reason": _reasons(problem, work.role[first], first, person),
        }
    )


def roles_table(problem: Problem, checked: CheckedShifts) -> pd.DataFrame:
    """One row for each role with demand or a booking."""
    work, shifts = problem.work, checked.shifts
    roles, first = np.unique(work.role, return_index=True)
    last = len(work) - 1 - np.unique(work.role[::-1], return_index=True)[1]

    def summed(of_cells: Floats) -> Floats:
        return total(work.role, of_cells, roles.size)

    held = Shifts.joined([shifts, checked.resting])
    hours = pd.Series(held.hours).groupby([work.role[held.cell], held.person]).sum()
    teams: list[list[str]] = [[] for _ in roles]
    for role, person in hours.sort_values(ascending=False, kind="stable").index:
        teams[role].append(problem.firm.people.names[person])
    return pd.DataFrame(
        {
            **_role_columns(problem, first, last),
            "demand_hours": summed(work.demand),
            "hours": summed(total(shifts.cell, shifts.hours, len(work))),
            "resting_hours": summed(problem.covered(checked.resting)),
            "shortfall_hours": summed(checked.uncovered),
            "placements": np.array(list(map(len, teams)), dtype=int),
            "people": ["; ".join(team) for team in teams],
        }
    )


def resting_table(problem: Problem, resting: Shifts) -> pd.DataFrame:
    """One row for each holder, role and period in which hours rest."""
    firm, cells = problem.firm, problem.work.take(resting.cell)
    return pd.DataFrame(
        {
            "person": named(firm.people.names, resting.person),
            "project": named(firm.projects.names, cells.project),
            **firm.kinds.columns(cells.skill),
            **firm.calendar.columns(cells.period),
            "hours": resting.hours,
        }
    )


def pace_table(problem: Problem, checked: CheckedShifts) -> pd.DataFrame:
    """How far this plan, and those before it, put each role ahead of an even pace."""
    firm, work, cell = problem.firm, problem.work, np.unique(problem.flexible.cell)
    held = Shifts.joined([checked.shifts, checked.resting])
    ahead = problem.covered(held) + checked.uncovered + work.bought_in - work.demand
    own = work.project[cell], work.skill[cell], work.period[cell], ahead[cell]
    project, kind, period, hours = map(np.concatenate, zip(firm.progress.pace, own, strict=True))
    sums = pd.Series(hours).groupby([project, kind, period]).sum()
    sums = sums[sums.abs() >= SAVED_PRECISION]
    project, kind, period = (sums.index.get_level_values(n).to_numpy(dtype=int) for n in range(3))
    return pd.DataFrame(
        {
            "project": named(firm.projects.names, project),
            **firm.kinds.columns(kind),
            **firm.calendar.columns(period),
            "hours_ahead": sums.to_numpy(),
        }
    )


def _role_columns(problem: Problem, first: Ints, last: Ints) -> dict[str, np.ndarray]:
    firm, work = problem.firm, problem.work
    return {
        "project": named(firm.projects.names, work.project[first]),
        **firm.kinds.columns(work.skill[first]),
        **firm.calendar.columns(work.period[first]),
        **firm.calendar.columns(work.period[last], "last_period"),
    }


def _reasons(problem: Problem, role: Ints, cell: Ints, person: Ints) -> list[str]:
    """Why the planner had no choice, for each placement."""
    work, bookings = problem.work, problem.bookings
    own = bookings.hours > problem.presence.hours_of(bookings.cell, bookings.person) + NOISE
    own |= bool(problem.steady)
    booked = np.isin(pair(role, person), pair(work.role[bookings.cell], bookings.person)[own])
    duties = {(d.person, d.project, d.kind): "lead" if d.lead else "must" for d in problem.duties}
    keys = zip(person.tolist(), work.project[cell].tolist(), work.skill[cell].tolist(), strict=True)
    return [
        duties.get(key, "booked" * kept) for key, kept in zip(keys, booked.tolist(), strict=True)
    ]
