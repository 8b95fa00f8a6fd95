"""The spread of the bill for outside help, by simulation."""

import numpy as np

from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan

# Draws in all, which fix the time taken, and the fewest and most scenarios that they are cut into.
_DRAWS, _SCENARIOS = 5_000_000, (2_000, 20_000)
# Quantiles tabulated in all, and the fewest and most for one package.
_QUANTILES, _LEVELS = 300_000, (64, 4_096)
# Draws held in memory at once.
_CHUNK = 500_000


def simulate_bills(problem: Problem, plan: StaffingPlan, seed: int) -> np.ndarray:
    """The bill in each scenario, sorted. Deals are won or lost whole; variables are shared."""
    work = plan.work(problem)
    risky = np.flatnonzero(problem.bill.cost(work) > 0)
    scenarios = int(np.clip(_DRAWS // max(risky.size, 1), *_SCENARIOS))
    bills = np.zeros(scenarios)
    if not risky.size:
        return bills
    table = _bills_by_level(problem, work, risky)
    draws, draw = np.unique(problem.packages.draw[risky], return_inverse=True)
    projects, first = np.unique(problem.package_project[risky], return_index=True)
    chance = problem.firm.projects.win_probability[projects, None]
    row = (np.arange(risky.size) * table.shape[1])[:, None]
    rng = np.random.default_rng(seed)
    for part in np.array_split(bills, min(1 + scenarios * risky.size // _CHUNK, scenarios)):
        level = rng.integers(table.shape[1], size=(draws.size, part.size), dtype=np.int16)
        by_project = np.add.reduceat(table.take(row + level[draw]), first)
        part[:] = (by_project * (rng.random(by_project.shape) < chance)).sum(axis=0)
    return np.sort(bills)


def _bills_by_level(problem: Problem, work: np.ndarray, packages: np.ndarray) -> np.ndarray:
    """Each package's bill, if won, at evenly spaced quantiles: far quicker than fresh draws."""
    bill, work = problem.bill.take(packages), work[packages]
    levels = int(np.clip(_QUANTILES // packages.size, *_LEVELS))
    table = bill.outcome(work, bill.size.quantile((np.arange(levels)[None] + 0.5) / levels))
    # The top level stands for the whole tail beyond it, so the table's mean is the exact one.
    table[:, -1] += np.maximum(bill.cost(work) * levels - table.sum(axis=1), 0.0)
    return table / problem.win_probability[packages, None]
