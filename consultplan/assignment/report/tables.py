"""The tables of a plan: assignments, periods, teams and the bench."""

import numpy as np
import pandas as pd

from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.columns import NOISE, Floats, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.teams import handovers, team_sizes
from consultplan.assignment.report.role_tables import (
    pace_table,
    placements_table,
    resting_table,
    roles_table,
)
from consultplan.firm.plans.allocations import allocation_table, changes_table, named
from consultplan.firm.plans.utilisation import utilisation_table

Tables = dict[str, pd.DataFrame]
_BENCHED_BELOW = 0.5  # of capacity


def assignments_table(problem: Problem, checked: CheckedShifts) -> pd.DataFrame:
    """Who works how long on what, bookings included."""
    shifts = checked.shifts
    cells = problem.work.take(shifts.cell)
    return allocation_table(
        problem.firm,
        shifts.person,
        cells.project,
        cells.skill,
        cells.period,
        shifts.hours,
        detail=True,
    )


def periods_table(problem: Problem, checked: CheckedShifts, codes: list[str]) -> pd.DataFrame:
    """Demand and cover by period, with each period's fingerprint."""
    calendar, work = problem.firm.calendar, problem.work
    return pd.DataFrame(
        {
            **calendar.columns(np.arange(calendar.periods)),
            "demand_hours": total(work.period, work.demand, calendar.periods),
            "bought_in_hours": total(work.period, work.bought_in, calendar.periods),
            "shortfall_hours": total(work.period, checked.uncovered, calendar.periods),
            "capacity": problem.firm.people.capacity.sum(axis=0),
            "hours": checked.load.sum(axis=0),
            "fingerprint": codes,
            "resting_hours": total(work.period, problem.covered(checked.resting), calendar.periods),
        }
    )


def teams_table(problem: Problem, shifts: Shifts) -> pd.DataFrame:
    """Each project's people, team sizes, hand-overs and hours."""
    rows = pd.DataFrame(
        {"person": shifts.person, "handover": handovers(problem, shifts), "hours": shifts.hours}
    ).groupby(problem.work.project[shifts.cell])
    sizes, people = team_sizes(problem, shifts).groupby(level=0), rows["person"].nunique()
    return pd.DataFrame(
        {
            "project": named(problem.firm.projects.names, people.index.to_numpy(dtype=int)),
            "people": people.to_numpy(),
            "mean_team_size": sizes.mean().to_numpy(),
            "largest_team": sizes.max().to_numpy(),
            "handovers": rows["handover"].sum().to_numpy(),
            "hours": rows["hours"].sum().to_numpy(),
        }
    )


def bench_table(problem: Problem, load: Floats) -> pd.DataFrame:
    """Spells on the bench, the earliest first, and among those the longest."""
    firm, capacity = problem.firm, problem.firm.people.capacity
    benched = (load < _BENCHED_BELOW * capacity - NOISE).astype(np.int8)
    edges = np.diff(benched, axis=1, prepend=0, append=0)
    (person, first), (_, end) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    idle_until = np.pad(np.cumsum(capacity - load, axis=1), ((0, 0), (1, 0)))
    idle = idle_until[person, end] - idle_until[person, first]
    order = np.lexsort((-idle.round(6), first))
    skills = tuple(
        "; ".join(dict.fromkeys(named(firm.skills, np.flatnonzero(row))))
        for row in firm.people.efficiency
    )
    return pd.DataFrame(
        {
            "person": named(firm.people.names, person[order]),
            "skills": named(skills, person[order]),
            **firm.calendar.columns(first[order]),
            **firm.calendar.columns(end[order] - 1, "last_period"),
            "idle_hours": idle[order],
        }
    )


def plan_tables(
    problem: Problem, checked: CheckedShifts, codes: list[str], prices: pd.DataFrame | None
) -> Tables:
    """Every table of a plan, in the order in which they are written."""
    firm, assignments = problem.firm, assignments_table(problem, checked)
    tables = {
        "assignments": assignments,
        "utilisation": utilisation_table(firm, checked.load),
        "teams": teams_table(problem, checked.shifts),
        "bench": bench_table(problem, checked.load),
        "periods": periods_table(problem, checked, codes),
    }
    tables["placements"] = placements_table(problem, checked)
    tables["roles"] = roles_table(problem, checked)
    if len(checked.resting):
        tables["resting"] = resting_table(problem, checked.resting)
    if problem.steady and len(pace := pace_table(problem, checked)):
        tables["pace"] = pace
    if prices is not None:
        tables["prices"] = prices
    if problem.previous:
        tables["changes"] = changes_table(firm, problem.previous.rows, assignments)
    return tables
