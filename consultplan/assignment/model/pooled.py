"""The paper's LP in its smallest form: people and skills, with projects added together.

It knows no team rule. It gives the least shortfall, the shadow prices, the even shares of
`balance`, and a bound on the objective.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.lexicographic import LexicographicLp
from consultplan.firm.coverage.supply import add_supply
from consultplan.solver import Model, Run

# At a kink the price of one more hour differs from that of one less; a nudge picks the former.
_NUDGE = 1e-4
_BINDING = 1e-9  # a row with a larger dual holds the level of utilisation up


class PooledLp:
    """Hours of each person in each skill, against each skill's demand in one period or several.

    `more_hours` is added to everyone's capacity, and `more_need` to every skill's demand.
    """

    def __init__(
        self, problem: Problem, periods: Ints | int, more_hours: float = 0, more_need: float = 0
    ):
        self.model = model = Model("assign_staff_pooled")
        free, need = problem.free[:, periods], problem.need[:, periods]
        self.supply = add_supply(model, problem.firm.people.efficiency, free + more_hours)
        self.short = model.variables("short", need.shape)
        self.demand_rows = model.rows("demand", need.shape, "==", need + more_need)
        self.supply.deliver(model, self.demand_rows)
        model.add(self.demand_rows, self.short)
        when = np.asarray(periods)[..., None]
        self._hourly = problem.hourly_cost(self.supply.person, self.supply.skill, when)

    def shortfall(self) -> Floats:
        """The cost vector that counts uncovered hours."""
        costs = np.zeros(self.model.cost.size)
        costs[self.short] = 1.0
        return costs

    def cost(self) -> Floats:
        """The cost vector of the objective."""
        costs = np.zeros(self.model.cost.size)
        costs[self.supply.hours.T] = self._hourly
        return costs


@dataclass(frozen=True)
class PeriodCover:
    """A way to cover the most of one period."""

    short: Floats  # [skill]
    hours: Floats  # [person, skill]


def best_cover(problem: Problem, period: int, run: Run) -> PeriodCover:
    """The most of a period's demand that could be covered without team rules."""
    pooled = PooledLp(problem, period)
    values = LexicographicLp(pooled.model, run).must_minimise([pooled.shortfall()])
    hours = np.zeros(problem.firm.people.efficiency.shape)
    hours[pooled.supply.person, pooled.supply.skill] = values[pooled.supply.hours]
    return PeriodCover(values[pooled.short], hours)


@dataclass(frozen=True)
class HourPrices:
    """What one more hour adds, by person or by skill, in each period."""

    shortfall: Floats
    cost: Floats


def capacity_prices(problem: Problem, periods: Ints, run: Run) -> HourPrices:
    """[person, period]: the shadow prices of one more hour of capacity."""
    found = np.zeros((2, len(problem.firm.people), periods.size))
    for column, period in enumerate(periods.tolist()):
        if problem.need[:, period].any():
            pooled = PooledLp(problem, period, more_hours=_NUDGE)
            found[:, :, column] = _duals(pooled, run)[:, pooled.supply.capacity_rows]
    return HourPrices(*found)


def demand_prices(problem: Problem, periods: Ints, run: Run) -> HourPrices:
    """[skill, period]: the shadow prices of one more standard hour of demand."""
    found = np.zeros((2, len(problem.firm.skills), periods.size))
    for column, period in enumerate(periods.tolist()):
        pooled = PooledLp(problem, period, more_need=_NUDGE)
        found[:, :, column] = _duals(pooled, run)[:, pooled.demand_rows]
    return HourPrices(*found)


def _duals(pooled: PooledLp, run: Run) -> Floats:
    lp, duals = LexicographicLp(pooled.model, run), []
    for goal in (pooled.shortfall(), pooled.cost()):
        lp.must_minimise([goal])
        duals.append(lp.prices)
    return np.array(duals)


def least_cost(problem: Problem, shortfall: Floats, run: Run) -> float | None:
    """No plan with at most this shortfall in each period costs less; the user's solver says so."""
    periods = np.flatnonzero(problem.need.any(axis=0))
    pooled = PooledLp(problem, periods)
    pooled.model.cost = pooled.cost()
    rows = pooled.model.rows("cover", periods.size, "<=", shortfall[periods])
    pooled.model.add(rows, pooled.short)
    solution = run.optimise(pooled.model)
    return solution.objective if solution.status == "optimal" else None


def even_shares(problem: Problem, period: int, run: Run) -> Floats:
    """[person]: hours beyond bookings when the busiest is as idle as can be, then the next.

    This is max-min fairness by progressive filling: minimise the highest utilisation, fix the
    people whose rows hold it up, and repeat with the rest.
    """
    pooled, people = PooledLp(problem, period), problem.firm.people
    model, available = pooled.model, people.available[:, period]
    load = model.variables("load", len(people))
    totals = model.rows("load", len(people), "==", 0.0)
    model.add(totals[pooled.supply.person], pooled.supply.hours)
    model.add(totals, load, -1.0)
    level = model.variables("level", 1)
    booked = people.capacity[:, period] - problem.free[:, period]
    under = model.rows("under_level", len(people), "<=", -booked)
    model.add(under, load)
    model.add(under, level, -available)

    lp = LexicographicLp(model, run)
    values = lp.must_minimise([pooled.shortfall()])
    lp.aim((np.arange(model.cost.size) == level).astype(float))
    rising = (people.efficiency[:, problem.need[:, period] > 0] > 0).any(axis=1)
    rising &= problem.free[:, period] > NOISE
    lp.warm.set_row_bounds(under[~rising], -np.inf, np.inf)
    while rising.any() and (solution := lp.solve()).status == "optimal":
        values = solution.values
        stuck = rising & (np.abs(solution.duals[under]) * available > _BINDING)
        if not stuck.any():
            break
        lp.warm.set_bounds(load[stuck], 0.0, values[load[stuck]] + _BINDING)
        lp.warm.set_row_bounds(under[stuck], -np.inf, np.inf)
        rising &= ~stuck
    return values[load]
