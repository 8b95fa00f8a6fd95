"""HiGHS in this process: the second solver, and the engine for many small re-solves."""

import math
import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from consultplan.errors import SolverError
from consultplan.solver.model import MOST_NODES, Model, Solution
from consultplan.solver.tasks import POLL_SECONDS, task_cancelled

GRACE_SECONDS = 1.0
"""How long HiGHS may overrun its time limit to hand back a plan, before it is abandoned."""
_STOP_SECONDS = 0.3
"""How long HiGHS gets to stop once it is told to. After that it winds down by itself."""
# Smaller LPs finish at once, so they need no thread to keep signals and the deadline alive.
SMALL_LP_TERMS = 20_000
_FAILED_ENDINGS = ("kUnknown", "kSolveError", "kNotset")


class WarmModel:
    """A model held in memory, so that each re-solve starts from the last basis.

    Changes apply to this copy alone; the `Model` that it was made from stays as it was.
    """

    def __init__(
        self, model: Model, relax: bool = False, options: Mapping[str, Any] | None = None
    ) -> None:
        import highspy

        self._mixed = bool(model.integer.any()) and not relax
        self._no_bound, self._abandoned = model.no_bound, False
        self._highs = highspy.Highs()
        defaults = {"output_flag": False, "threads": 1, "mip_abs_gap": 1e-9}
        for name, value in {**defaults, **(options or {})}.items():
            self._highs.setOptionValue(name, value)
        self._pass(model, highspy)

    def _pass(self, model: Model, highspy: Any) -> None:
        row, variable, weight = model.terms()
        # HiGHS does not judge a model without variables, so one fixed at 0 stands in.
        self._size, padding = model.cost.size, int(model.cost.size == 0)
        cost, low, high = (np.pad(a, (0, padding)) for a in (model.cost, model.low, model.high))
        starts = np.searchsorted(row, np.arange(model.row_low.size + 1))
        status = self._highs.passModel(
            cost.size, model.row_low.size, weight.size,
            int(highspy.MatrixFormat.kRowwise), -1 if model.maximise else 1, model.constant,
            cost, low, high, model.row_low, model.row_high,
            starts.astype(np.int32), variable.astype(np.int32), weight,
            np.pad(model.integer & self._mixed, (0, padding)).astype(np.int32),
        )  # fmt: skip
        if status == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused the {model.name} model")

    def set_cost(self, variables: ArrayLike, cost: ArrayLike) -> None:
        """Give these variables new objective coefficients. The arguments broadcast."""
        self._highs.changeColsCost(*_flat(variables, cost))

    def set_bounds(self, variables: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Give these variables new bounds. The arguments broadcast."""
        self._highs.changeColsBounds(*_flat(variables, low, high))

    def set_row_bounds(self, rows: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Give these rows new limits, infinite for an open side. The arguments broadcast."""
        self._highs.changeRowsBounds(*_flat(rows, low, high))

    def solve(
        self,
        seconds: float,
        gap: float = 0.0,
        nodes: int | None = None,
        start: np.ndarray | None = None,
    ) -> Solution:
        """Solve as the model stands. `gap`, `nodes` and `start` apply only to a MIP.

        Once a solve has been interrupted or has overrun `seconds`, every later one is `unknown`.
        """
        if seconds <= 0 or self._abandoned:
            return Solution("unknown", bound=self._no_bound)
        self._limit(seconds, gap, nodes)
        if start is not None and self._mixed:
            self._highs.setSolution(*_flat(np.arange(start.size), start))
        if not self._mixed and self._highs.getNumNz() < SMALL_LP_TERMS:
            self._run()
        elif not self._run_watched(seconds):
            return Solution("unknown", bound=self._no_bound)
        iterations = self._highs.getInfo().simplex_iteration_count
        return replace(self._solution(), iterations=iterations, engine="highs")

    def _limit(self, seconds: float, gap: float, nodes: int | None) -> None:
        # The LP clock runs on across re-solves, while a MIP's starts afresh.
        used = 0.0 if self._mixed else self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", used + seconds)
        if self._mixed:
            self._highs.setOptionValue("mip_rel_gap", gap)
            nodes = MOST_NODES if nodes is None else max(nodes, 1)
            self._highs.setOptionValue("mip_max_nodes", nodes)

    def _run(self) -> None:
        # HiGHS fixes a thread's pool at first use, and refuses a model that asks for another size.
        # So the caller's own pool must not be there for us, nor ours for the caller.
        self._highs.resetThreadScheduler(False)
        try:
            self._highs.run()
            if not self._mixed and self._highs.getModelStatus().name in _FAILED_ENDINGS:
                # After many re-solves the old basis can go stale; a cold start gets through.
                self._highs.clearSolver()
                self._highs.run()
        finally:
            self._highs.resetThreadScheduler(False)

    def _run_watched(self, seconds: float) -> bool:
        """Python handles signals only between its own steps, so HiGHS gets another thread."""
        done, give_up = threading.Event(), time.monotonic() + seconds + GRACE_SECONDS

        def work() -> None:
            try:
                self._run()
            finally:
                done.set()

        try:
            threading.Thread(target=work, daemon=True).start()
            while not (done.wait(POLL_SECONDS) or task_cancelled() or time.monotonic() > give_up):
                pass
        finally:
            self._abandoned = not done.is_set()
            if self._abandoned:
                # HiGHS reads its limit as it goes. A callback would take Python's lock each time.
                self._highs.setOptionValue("time_limit", 0.0)
                done.wait(_STOP_SECONDS)
        return not self._abandoned

    def _solution(self) -> Solution:
        ending = self._highs.getModelStatus().name
        if ending in ("kInfeasible", "kUnboundedOrInfeasible"):
            return Solution("infeasible")
        if ending == "kUnbounded":
            return Solution("unbounded")
        info, proven = self._highs.getInfo(), ending == "kOptimal"
        objective = info.objective_function_value
        bound = info.mip_dual_bound if self._mixed else objective if proven else self._no_bound
        bound = bound if math.isfinite(bound) else self._no_bound
        if not proven and info.primal_solution_status != 2:
            return Solution("unknown", bound=bound)
        found = self._highs.getSolution()
        values = np.array(found.col_value)[: self._size]
        if self._mixed or not proven:
            return Solution("optimal" if proven else "feasible", values, objective, bound)
        return Solution("optimal", values, objective, bound, np.array(found.row_dual))


def _flat(indices: ArrayLike, *values: ArrayLike) -> tuple[Any, ...]:
    index, *rest = (array.ravel() for array in np.broadcast_arrays(indices, *values))
    return index.size, index.astype(np.int32), *(array.astype(float) for array in rest)
