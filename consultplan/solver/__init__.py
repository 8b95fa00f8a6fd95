"""The only place that starts a solver: limits, status, bound and clean-up; and work budgets."""

from consultplan.solver.budget import WorkBudget, WorkMeter, work_count
from consultplan.solver.highs import WarmModel
from consultplan.solver.model import Model, Solution
from consultplan.solver.run import Run

__all__ = ["Model", "Run", "Solution", "WarmModel", "WorkBudget", "WorkMeter", "work_count"]
