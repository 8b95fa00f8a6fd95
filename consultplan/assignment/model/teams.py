"""Team sizes and hand-overs, read off a plan that includes its bookings."""

import pandas as pd

from consultplan.assignment.columns import Bools
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts


def handovers(problem: Problem, shifts: Shifts) -> Bools:
    """The shifts of people who join a project's skill that others staffed just before."""
    return shifts.newcomers(problem.work.before[shifts.cell], shifts.person)


def team_sizes(problem: Problem, shifts: Shifts) -> pd.Series:
    """People by project and period."""
    work = problem.work
    keys = [work.project[shifts.cell], work.period[shifts.cell]]
    return pd.Series(shifts.person).groupby(keys).nunique()
