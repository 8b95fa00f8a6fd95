"""The table of shadow prices."""

import numpy as np
import pandas as pd

from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.pooled import capacity_prices, demand_prices
from consultplan.solver import Run

# The LP minimises, and `max-profit` hands it the profit negated.
_SIGNS = {"max-profit": -1.0, "min-profit": 1.0, "min-cost": 1.0}


def prices_table(problem: Problem, run: Run) -> pd.DataFrame:
    """For the periods and skills that have demand left to cover."""
    firm, periods = problem.firm, np.flatnonzero(problem.need.any(axis=0))
    skills, sign = np.flatnonzero(problem.need.any(axis=1)), _SIGNS.get(problem.objective, np.nan)
    capacity, demand = capacity_prices(problem, periods, run), demand_prices(problem, periods, run)
    rows = [("capacity", name, "") for name in firm.people.names]
    rows += [("demand", "", firm.skills[skill]) for skill in skills]
    cost = np.vstack([capacity.cost, demand.cost[skills]]).ravel()
    short = np.vstack([capacity.shortfall, demand.shortfall[skills]]).ravel()
    kinds = np.append(np.full(len(firm.people), -1), skills)
    names = [row for row in rows for _ in periods]
    return pd.DataFrame(names, columns=["kind", "person", "skill"]).assign(
        **firm.calendar.columns(np.tile(periods, len(rows))),
        price=(sign * cost).round(8) + 0.0,
        shortfall_change=short.round(8) + 0.0,
        grade=firm.kinds.columns(kinds.repeat(periods.size))["grade"],
    )
