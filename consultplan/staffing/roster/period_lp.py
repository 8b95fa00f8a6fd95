"""One period's staffing as an LP that stays in memory between solves."""

import numpy as np

from consultplan.errors import OutOfTime, SolverError
from consultplan.firm.coverage.supply import add_supply
from consultplan.solver import Model, Run, WarmModel
from consultplan.staffing.input.staff import StaffSupply

# These LPs are small and hot-started, so set-up work costs more than it saves.
_OPTIONS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 0}


class PeriodLP:
    """Each skill's demand is a row of lots, each with a size and a saving per standard hour."""

    def __init__(self, staff: StaffSupply, period: int, savings: np.ndarray, scale: float) -> None:
        """`scale` is a typical saving, which keeps the solver's tolerances free of the currency."""
        present, model = staff.capacity[:, period] > 0, Model("period", maximise=True)
        self._present, self._scale = present[staff.abilities[0]], scale / 1000
        self._lots = model.variables("lots", savings.shape, high=0.0, cost=savings / self._scale)
        self._balance = model.rows("balance", len(savings), "==", 0.0)
        model.add(self._balance[:, None], self._lots)
        self._supply = add_supply(model, staff.efficiency[present], staff.capacity[present, period])
        self._supply.deliver(model, self._balance, -1.0)
        self._model = WarmModel(model, options=_OPTIONS)
        self._values = np.zeros(model.cost.size)

    def set_savings(self, savings: np.ndarray) -> None:
        """Replace what an hour of each lot saves, by skill and lot."""
        self._model.set_cost(self._lots, savings / self._scale)

    def solve(self, sizes: np.ndarray, run: Run) -> np.ndarray:
        """Staff lots of these sizes, and return the price of each skill."""
        self._model.set_bounds(self._lots, 0.0, np.maximum(sizes, 0.0))
        solution = self._model.solve(run.seconds_left)
        if solution.status != "optimal":
            if run.seconds_left < 0.1:
                raise OutOfTime
            raise SolverError(f"a period's staffing ended as {solution.status}")
        self._values = solution.values
        return np.maximum(solution.duals[self._balance], 0.0) * self._scale

    @property
    def hours(self) -> np.ndarray:
        """Hours worked in the last solve, for each of `StaffSupply.abilities`."""
        hours = np.zeros(self._present.size)
        hours[self._present] = np.maximum(self._values[self._supply.hours], 0.0)
        return hours

    @property
    def served(self) -> np.ndarray:
        """By skill: the standard hours of lots that the last solve filled."""
        return self._values[self._lots].sum(axis=1)
