"""Very large-scale neighbourhood search, for small firms whose projects only fit if several move.

Ten projects at a time may each shift any of their steps by one period. The lattice finds the best
of those billions of schedules in a few passes.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import WorkBudget
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.windows import Steps
from consultplan.staffing.lattice.graph import lattice_of
from consultplan.staffing.lattice.prove import work_of_pass
from consultplan.staffing.roster.period_costs import CostLedger

PROJECTS, MOST_ARCS = 10, 3e5  # Freed at once; one fewer whenever the lattice is too large.
# The budget, and the work of building a lattice for each period, in the tabu search's units.
WORK, WORK_PER_LATTICE_PERIOD = 1.2e6, 400
PATIENCE = 40  # Neighbourhoods in a row that may fail before the search ends early.


def shift_search(
    ledger: CostLedger,
    prices: np.ndarray,
    period: np.ndarray,
    enough: float,
    effort: float,
    seed: int,
) -> np.ndarray:
    """A schedule no worse than `period`. The search stops once the cost is `enough`."""
    problem, rng = ledger.problem, np.random.default_rng(seed)
    size, budget, failures = PROJECTS, WorkBudget.of(WORK, effort, ledger.run), 0
    with suppress(OutOfTime):
        ledger.reset(period)
        cost = ledger.cost
        while cost > enough and not budget.over and failures < effort * PATIENCE and size:
            budget.progress("Improving the schedule")
            nearby = replace(problem, steps=_nearby(problem.steps, period, size, rng))
            if (lattice := lattice_of(nearby, MOST_ARCS)) is None:
                size -= 1
                continue
            budget.spend(WORK_PER_LATTICE_PERIOD * problem.periods)
            failures += 1
            ledger.reset(period)
            lattice.cut(prices)
            while not budget.over and lattice.cut(ledger.prices):
                budget.spend(work_of_pass(lattice))
                # Cuts are exact and the ledger's costs a little low, hence the slack.
                ledger.reset(lattice.shortest(cost * 1.0003)[1])
                if ledger.cost < cost * (1 - 1e-9):
                    period, cost, failures = ledger.period, ledger.cost, 0
    return period


def _nearby(steps: Steps, period: np.ndarray, size: int, rng: np.random.Generator) -> Steps:
    """Windows that let some projects go a period earlier, or later where there is more room."""
    projects = steps.may_pause.size
    width = total_by(steps.project, steps.latest - steps.earliest, projects)
    free = np.isin(steps.project, rng.permutation(np.flatnonzero(width))[:size])
    room = total_by(steps.project, steps.latest - period, projects)
    later = (rng.random(projects) * width < room)[steps.project]
    earliest = np.maximum(period - (free & ~later), steps.earliest)
    latest = np.minimum(period + (free & later), steps.latest)
    return replace(steps, earliest=earliest, latest=latest)
