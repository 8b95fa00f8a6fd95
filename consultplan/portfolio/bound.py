"""A ceiling on every plan's worst case: nobody beats a planner who is told the failures first."""

import math
from collections.abc import Iterable

from consultplan.portfolio.choices import Choices
from consultplan.portfolio.effort import Allowance
from consultplan.portfolio.knots import Knots, TooTangled
from consultplan.portfolio.luck import SLACK, bits
from consultplan.portfolio.problem import Story


def foresight_bound(
    knots: Knots, budget: float, stories: Iterable[Story], allowance: Allowance
) -> float:
    """The least NPV with foresight, over the failures of each story topped up greedily.

    Take the failed projects out of what any plan ends up doing: the rest is a schedule without
    them, and is worth no less. Limits and mandatory projects are waived, which keeps it a ceiling.
    """
    problem = knots.problem
    prices = {j: bits(project, "fail") for j, project in enumerate(problem.projects)}
    values: dict[frozenset[int], float] = {}

    def value(failed: frozenset[int]) -> float:
        if failed not in values and not allowance.over:
            values[failed] = _with_foresight(knots, failed)
        return values.get(failed, math.inf)

    seeds = [frozenset(j for j, kind in story if kind == "fail") for story in [*stories, ()]]
    for failed in sorted(dict.fromkeys(seeds), key=value):
        while not allowance.over:
            left = budget + SLACK - sum(prices[j] for j in failed)
            wider = [failed | {j} for j in prices if j not in failed and prices[j] <= left]
            if not wider:
                break
            failed = min(wider, key=value)
    return min(values.values(), default=math.inf)


def _with_foresight(knots: Knots, failed: frozenset[int]) -> float:
    problem = knots.problem
    begun = problem.under_way
    ends = {j: problem.end(j, start) for j, start in begun.items()}
    failed -= {j for j, end in ends.items() if end <= 0}
    waiting = problem.in_order(set(range(len(problem.projects))) - failed - begun.keys())
    choices = Choices(problem, begun, {}, (), problem.durations)
    try:
        starts = knots.best(choices.open(waiting, 0, ends, failed, problem.needs), {})
    except TooTangled:
        return math.inf
    return sum(problem.value(j, start, failed=j in failed) for j, start in starts.items())
