"""The spread of the bill for outside help, by simulation."""

import numpy as np

from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.solver import Run
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan

_DRAWS, _SCENARIOS = 5_000_000, (2_000, 20_000)  # Draws in all fix the time taken.
_QUANTILES, _LEVELS = 300_000, (64, 4_096)  # Tabulated in all, and for one package.
_CHUNK = 500_000  # Draws held in memory at once.


def simulate_bills(problem: Problem, plan: StaffingPlan, seed: int, run: Run) -> np.ndarray:
    """The bill in each scenario, sorted. Deals are won or lost whole; variables are shared."""
    work = plan.work(problem)
    risky = np.flatnonzero(problem.bill.cost(work) > 0)
    scenarios = int(np.clip(_DRAWS // max(risky.size, 1), *_SCENARIOS))
    if not risky.size:
        return np.zeros(scenarios)
    table = _bills_by_level(problem, work, risky)
    futures = Futures(problem.firm, Luck(seed, Purpose.TEST, scenarios))

    def bills_of(part: np.ndarray) -> np.ndarray:
        level = (futures.levels(problem.packages.source[risky[part]]) * table.shape[1]).astype(int)
        projects, first = np.unique(problem.package_project[risky[part]], return_index=True)
        by_project = np.add.reduceat(table.take(part[:, None] * table.shape[1] + level), first)
        return (by_project * [futures.won(project) for project in projects.tolist()]).sum(axis=0)

    parts = np.array_split(np.arange(risky.size), 1 + scenarios * risky.size // _CHUNK)
    return np.sort(np.sum(run.map(bills_of, parts), axis=0))


def _bills_by_level(problem: Problem, work: np.ndarray, packages: np.ndarray) -> np.ndarray:
    """Each package's bill, if won, at evenly spaced quantiles: far quicker than fresh draws."""
    bill, work = problem.bill.take(packages), work[packages]
    levels = int(np.clip(_QUANTILES // packages.size, *_LEVELS))
    table = bill.outcome(work, bill.size.quantile((np.arange(levels)[None] + 0.5) / levels))
    # The top level stands for the whole tail beyond it, so the table's mean is the exact one.
    table[:, -1] += np.maximum(bill.cost(work) * levels - table.sum(axis=1), 0.0)
    return table / problem.win_probability[packages, None]
