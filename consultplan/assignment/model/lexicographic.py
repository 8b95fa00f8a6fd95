"""Lexicographic linear programming: ranked goals, solved one after another.

After each goal, complementary slackness says which variables and rows must stay at their limits
in every optimum. They are fixed, and the next goal starts from the same simplex basis.
"""

from collections.abc import Iterable

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, total
from consultplan.assignment.model.formulation import RANKED_GOALS, HoursModel
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.errors import SolverError
from consultplan.solver import Model, Run, Solution, WarmModel

_NO_PRICE = 1e-9  # a smaller dual or reduced cost is rounding, and fixes nothing
# Presolve would throw away the basis that makes re-solves quick; 0 lets HiGHS pick the simplex.
_WARM = {"presolve": "off", "simplex_strategy": 0}


class LexicographicLp:
    """An LP that gives up nothing of one goal for the next.

    It needs no weights or tolerances, which later goals would exploit.
    """

    def __init__(self, model: Model, run: Run) -> None:
        self.warm = WarmModel(model, options=_WARM)
        self.low, self.high = model.low.copy(), model.high.copy()
        self.prices = np.empty(0)
        """The last goal's change for each unit added to a row's limit."""
        self._model, self._run = model, run
        self._everything = np.arange(model.cost.size)

    def aim(self, cost: Floats) -> None:
        """Make `cost` the objective of the next solves."""
        self.warm.set_cost(self._everything, cost)

    def solve(self) -> Solution:
        """Re-solve from the last basis, within the time left."""
        return self.warm.solve(self._run.seconds_left)

    def minimise(self, goals: Iterable[Floats]) -> Floats | None:
        """The best values, or None if there are none or time ran out."""
        for cost in [goal for goal in goals if goal.any()] or [np.zeros(self.low.size)]:
            self.aim(normalised(cost))
            solution = self.solve()
            if solution.status != "optimal":
                return None
            self._keep_optima(normalised(cost), solution)
            self.prices = solution.duals * np.abs(cost).max(initial=0)
        return solution.values

    def must_minimise(self, goals: Iterable[Floats]) -> Floats:
        """`minimise` for a model that always has a solution, so that finding none is an error."""
        values = self.minimise(goals)
        if values is None:
            self._run.require_time()
            raise SolverError("HiGHS could not solve a linear programme that has a solution")
        return values

    def _keep_optima(self, cost: Floats, solution: Solution) -> None:
        row, variable, weight = self._model.terms()
        values, duals = solution.values, solution.duals
        reduced = cost - total(variable, weight * duals[row], cost.size)
        priced = np.flatnonzero(np.abs(reduced) > _NO_PRICE)
        self.low[priced] = self.high[priced] = values[priced]
        self.warm.set_bounds(priced, values[priced], values[priced])
        low, high = self._model.row_low, self._model.row_high
        tight = np.flatnonzero((np.abs(duals) > _NO_PRICE) & (low < high))
        limit = np.where(np.isfinite(high), high, low)[tight]
        self.warm.set_row_bounds(tight, limit, limit)


def normalised(cost: Floats) -> Floats:
    """The cost vector scaled so that its largest entry has size 1."""
    return cost / np.abs(cost).max() if cost.any() else cost


def best_hours(sub: Subproblem, hours: Floats, run: Run) -> Floats | None:
    """The best hours for the same teams, or None if they cannot keep the rules."""
    used = hours > NOISE
    if not used.any():
        return np.zeros(hours.size)
    part, places = sub.part(used, hours)
    form = HoursModel(part)
    form.model.high[form.hours[~used[places]]] = 0.0
    rows = form.model.rows("min_booking", len(part.seats), ">=", part.seats.least)
    form.model.add(rows[part.options.seat], form.hours)
    values = LexicographicLp(form.model, run).minimise(form.goal(goal) for goal in RANKED_GOALS)
    if values is None:
        return None
    result = np.zeros(hours.size)
    result[places] = values[form.hours]
    return sub.trimmed(result)
