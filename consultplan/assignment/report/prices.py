"""The table of shadow prices."""

import numpy as np
import pandas as pd

from consultplan.assignment.columns import Ints
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.pooled import HourPrices, capacity_prices, demand_prices
from consultplan.firm.plans.allocations import named
from consultplan.solver import Run

# The LP minimises, and `max-profit` hands it the profit negated.
_SIGNS = {"max-profit": -1.0, "min-profit": 1.0, "min-cost": 1.0}


def prices_table(problem: Problem, run: Run) -> pd.DataFrame:
    """For the periods and skills that have demand left to cover."""
    firm, periods = problem.firm, np.flatnonzero(problem.need.any(axis=0))
    people, skills = np.arange(len(firm.people)), np.flatnonzero(problem.need.any(axis=1))
    capacity = _rows(problem, capacity_prices(problem, periods, run), people, periods)
    demand = _rows(problem, demand_prices(problem, periods, run), skills, periods)
    capacity.insert(0, "person", named(firm.people.names, people.repeat(periods.size)))
    capacity.insert(1, "skill", "")
    demand.insert(0, "person", "")
    demand.insert(1, "skill", named(firm.skills, skills.repeat(periods.size)))
    table = pd.concat([capacity, demand], ignore_index=True)
    table.insert(0, "kind", ["capacity"] * len(capacity) + ["demand"] * len(demand))
    return table


def _rows(problem: Problem, prices: HourPrices, which: Ints, periods: Ints) -> pd.DataFrame:
    sign = _SIGNS.get(problem.objective, np.nan)
    return pd.DataFrame(
        {
            **problem.firm.calendar.columns(np.tile(periods, which.size)),
            "price": (sign * prices.cost[which].ravel()).round(8) + 0.0,
            "shortfall_change": prices.shortfall[which].ravel().round(8) + 0.0,
        }
    )
