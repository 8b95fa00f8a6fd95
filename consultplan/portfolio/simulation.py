"""The spread of NPV over random futures, each lived through with re-planning."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from consultplan.portfolio.effort import Allowance
from consultplan.portfolio.input.luck import KINDS, probability
from consultplan.portfolio.input.problem import Event, Problem, Story
from consultplan.portfolio.worst_case.plan import Plan

FEWEST_SCENARIOS = 20
MOST_SCENARIOS = 2_000


def simulate(
    plans: Sequence[Plan], count: int | None, seed: int, allowance: Allowance
) -> np.ndarray:
    """Realised NPVs as [future, plan]. All plans meet the same futures, so they compare fairly."""
    values: list[list[float]] = []
    for story in islice(_futures(plans[0].problem, seed), count or MOST_SCENARIOS):
        enough = count is None and len(values) >= FEWEST_SCENARIOS and allowance.over
        if enough or allowance.out_of_time:
            break
        allowance.meter.spent += 20 + 3 * len(story)
        values.append([plan.value_after(story) for plan in plans])
    return np.array(values).reshape(-1, len(plans))


def _futures(problem: Problem, seed: int) -> Iterator[Story]:
    generator = np.random.default_rng(seed)
    chances = [[probability(project, kind) for kind in KINDS] for project in problem.projects]
    fail, delay, both = np.array(chances).reshape(-1, len(KINDS)).T
    while True:
        draw = generator.random(len(fail))
        kind = np.select([draw < fail, draw < fail + both], [0, 2], 1)
        yield tuple(Event(int(j), KINDS[kind[j]]) for j in np.flatnonzero(draw < fail + delay))
