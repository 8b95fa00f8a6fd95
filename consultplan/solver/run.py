"""One run of a model: its clock, its solver, and what it tells the user on the way."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from consultplan.errors import OutOfTime, SolverError
from consultplan.notes import WarningNote, add_note
from consultplan.solver.cbc import cbc_is_named, solve_with_cbc
from consultplan.solver.highs import WarmModel
from consultplan.solver.model import Model, Solution, SolverLimits
from consultplan.solver.parallel import default_jobs, map_in_order
from consultplan.solver.process import CannotStart
from consultplan.solver.tasks import current_task, task_cancelled

if TYPE_CHECKING:
    from consultplan.settings import BaseSettings

Progress = Callable[[str, float | None], None]
_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


@dataclass
class Run:
    """A model's link to the outside: the deadline, the solver, progress and notes.

    The default has no deadline and reports to nobody.
    """

    deadline: float = math.inf
    """On the `time.monotonic` clock."""
    solver: str = "cbc"
    on_progress: Progress | None = None
    on_model: Callable[[Model], None] | None = None
    notes: list[str] = field(default_factory=list)
    jobs: int = 1
    """How many items of `map` may be worked on at once."""
    solver_given: bool = False
    """The user named the solver, so `fastest` keeps to it."""
    plan_only: bool = False
    """Another model wants the plan to build on, so advice and prices would go unread."""

    def __getstate__(self) -> dict[str, Any]:
        # In a helper process it keeps its deadline, as the clock is the system's, but is mute.
        return {**vars(self), "on_progress": None, "on_model": None, "notes": []}

    @classmethod
    def start(cls, settings: "BaseSettings", began: float | None = None) -> "Run":
        """A run that ends `time_limit` seconds after `began`, or after now."""
        began = time.monotonic() if began is None else began
        return cls(
            began + settings.time_limit,
            settings.solver,
            jobs=settings.jobs or default_jobs(),
            solver_given="solver" in settings.given,
        )

    @property
    def seconds_left(self) -> float:
        """The time to the deadline: never negative, and finite so that a solver can take it."""
        return 0.0 if task_cancelled() else min(max(self.deadline - time.monotonic(), 0.0), 1e8)

    @property
    def out_of_time(self) -> bool:
        """The deadline has passed, so a search should return the best that it has."""
        return time.monotonic() >= self.deadline or task_cancelled()

    def require_time(self) -> None:
        """For stages before the first plan exists."""
        if self.out_of_time:
            raise OutOfTime

    def share(self, fraction: float) -> "Run":
        """The same run, with only a fraction of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def fastest(self) -> "Run":
        """The same run on HiGHS, which is faster on most of our models, unless a solver was named.

        Limit its solves with `nodes=work_count(...)`, so that the plan does not hang on the clock.
        """
        return self if self.solver_given else replace(self, solver="highs")

    def map(
        self, function: Callable[[_Item], _Value], items: Iterable[_Item], processes: bool = False
    ) -> list[_Value]:
        """`[function(item) for item in items]`, on up to `jobs` cores.

        Values, notes and the first error come in the items' order. Items must share nothing that
        they change: each needs its own random generator, `WorkMeter` and `WarmModel`. Every item
        is called even past the deadline, and should watch `out_of_time` as usual.

        Threads suit solvers, `@compiled` loops and large array operations. Plain Python needs
        `processes`; then the function (a module's own, or a `partial` of one), the items and the
        values must pickle. A `Run` does. A `map` inside another is a plain loop.
        """
        outcomes = map_in_order(function, list(items), self.jobs, processes)
        for outcome in outcomes:
            for text in outcome.notes:
                self.note(text)
            if outcome.error:
                raise outcome.error
        return [outcome.value for outcome in outcomes]

    def progress(self, doing: str, done: float | None = None) -> None:
        """Tell the user what is going on and, if known, the share of it that is done."""
        if self.on_progress:
            self.on_progress(doing, done)

    def note(self, text: str) -> None:
        """Add a remark to the result's notes, once however often it is made."""
        task = current_task()
        add_note(task.notes if task else self.notes, text)

    def warn(self, text: str) -> None:
        """Add a note that changes what the answer means. The summary counts these."""
        self.note(WarningNote(text))

    def keep_model(self, build: Callable[[], Model]) -> None:
        """Offer the command's main model to `--write-model`; it is built only if wanted."""
        if self.on_model:
            self.on_model(build())

    def optimise(
        self,
        model: Model,
        gap: float = 0.0,
        nodes: int | None = None,
        start: np.ndarray | None = None,
        cbc_options: Sequence[str] = (),
        highs_options: Mapping[str, Any] | None = None,
    ) -> Solution:
        """Solve with the user's solver. The answer is never worse than a feasible `start`."""
        if start is not None and not model.allows(start):
            start = None
        limits = SolverLimits(self.seconds_left, gap, nodes)
        solution = Solution("unknown", bound=model.no_bound)
        if not self.out_of_time:
            solution = self._solve(model, limits, start, cbc_options, highs_options)
        return _rounded(model, _no_worse_than(start, solution, model))

    def _solve(
        self,
        model: Model,
        limits: SolverLimits,
        start: np.ndarray | None,
        options: Sequence[str],
        highs_options: Mapping[str, Any] | None,
    ) -> Solution:
        if self.solver == "cbc" and model.cost.size and model.row_low.size:
            try:
                solution = solve_with_cbc(model, limits, start, options)
                # CBC's preprocessing says "infeasible" of some feasible models, and whenever it is
                # stopped, so that verdict on a mixed-integer model needs a second opinion.
                if solution.status != "infeasible" or not model.integer.any():
                    return replace(solution, engine="cbc")
            except (SolverError, OSError, ValueError) as error:
                if self.solver_given or cbc_is_named() or not isinstance(error, CannotStart):
                    self.note(f"CBC failed ({error}), so HiGHS solved in its place")
        return WarmModel(model, options=highs_options).solve(
            self.seconds_left, limits.gap, limits.nodes, start
        )


def _no_worse_than(start: np.ndarray | None, solution: Solution, model: Model) -> Solution:
    if start is None:
        return solution
    sign, value = -1.0 if model.maximise else 1.0, model.value(start)
    slack = 1e-9 * (1 + abs(value))
    if solution.found and sign * solution.objective <= sign * value + slack:
        better = sign * solution.objective < sign * value - slack
        return solution if better else replace(solution, engine="search")
    # A bound that our own plan beats is no bound.
    holds = sign * solution.bound <= sign * value + slack
    proven = holds and solution.status == "optimal"
    bound = solution.bound if holds else model.no_bound
    return Solution("optimal" if proven else "feasible", start, value, bound)


def _rounded(model: Model, solution: Solution) -> Solution:
    if not solution.found:
        return solution
    values = np.where(model.integer, np.round(solution.values), solution.values)
    return replace(solution, values=np.clip(values, model.low, model.high) + 0.0)
