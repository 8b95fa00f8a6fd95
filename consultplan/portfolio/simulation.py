"""The spread of a plan's NPV, by Monte Carlo simulation with common random numbers.

Each future draws every project's fate independently, and the plan lives through it, re-planning.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from consultplan.firm.futures.luck import Aspect, Luck, Purpose
from consultplan.portfolio.input.luck import EVERY_KIND, probability
from consultplan.portfolio.input.problem import Event, LuckStory, Problem
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.solver import WorkBudget

FEWEST_SCENARIOS = 20
"""Simulated even when the work has run out, so that the mean has a usable standard error."""
MOST_SCENARIOS = 2_000
"""The default stops here, where the mean's standard error is about 2% of the NPV's deviation."""


def simulate(
    plans: Sequence[PortfolioPlan], count: int | None, seed: int, allowance: WorkBudget
) -> np.ndarray:
    """Realised NPVs as [future, plan]. All plans meet the same futures, so they compare fairly."""
    values: list[list[float]] = []
    for story in _futures(plans[0].problem, Luck(seed, Purpose.TEST, count or MOST_SCENARIOS)):
        enough = count is None and len(values) >= FEWEST_SCENARIOS and allowance.over
        if enough or allowance.out_of_time:
            break
        allowance.spend(20 + 3 * len(story))
        values.append([plan.value_after(story) for plan in plans])
    return np.array(values).reshape(-1, len(plans))


def _futures(problem: Problem, luck: Luck) -> Iterator[LuckStory]:
    chances = [[probability(project, kind) for kind in EVERY_KIND] for project in problem.projects]
    fail, delay, both, lost = np.array(chances).reshape(-1, len(EVERY_KIND)).T
    for draw in luck.one_by_one([project.name for project in problem.projects], Aspect.SETBACK):
        kind = np.select([draw < fail, draw < fail + both, draw < fail + delay], [0, 2, 1], 3)
        hit = np.flatnonzero(draw < fail + delay + lost)
        yield tuple(Event(int(j), EVERY_KIND[kind[j]]) for j in hit)
