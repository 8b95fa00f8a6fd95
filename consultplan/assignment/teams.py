"""Team sizes, hand-overs and the bench, read off a plan that includes its bookings."""

import numpy as np
import pandas as pd

from consultplan.assignment.columns import NOISE, Bools, Floats
from consultplan.assignment.problem import Problem
from consultplan.assignment.work import Shifts
from consultplan.firm.plans.allocations import named

_BENCHED_BELOW = 0.5  # of capacity


def handovers(problem: Problem, shifts: Shifts) -> Bools:
    """The shifts of people who join a project's skill that others staffed just before."""
    return shifts.newcomers(problem.work.before[shifts.cell], shifts.person)


def team_sizes(problem: Problem, shifts: Shifts) -> pd.Series:
    """People by project and period."""
    work = problem.work
    keys = [work.project[shifts.cell], work.period[shifts.cell]]
    return pd.Series(shifts.person).groupby(keys).nunique()


def teams_table(problem: Problem, shifts: Shifts) -> pd.DataFrame:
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
        "; ".join(named(firm.skills, np.flatnonzero(row))) for row in firm.people.efficiency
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
