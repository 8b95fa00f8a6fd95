"""How many scenarios a run draws, and how it makes do with fewer under a short time limit.

The full size is tried first, so a run with time enough never depends on the clock. If that falls
behind, the run makes sure of a plan on the fewest, and then tries as many as the time left buys.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar

from consultplan.errors import OutOfTime
from consultplan.improvements.input.problem import Problem, planning_size, sample_size
from consultplan.improvements.settings import Settings
from consultplan.solver import Run

FEWEST = 400
"""Measures a risk of 20% to within 2 points. Fewer would say too little."""
FULL_SHARE = 0.7
"""Of the time, for the full size. The rest is kept for a plan on the fewest."""
SHRINK = 4
"""After a size has failed, the next is this many times smaller, or more."""

_Value = TypeVar("_Value")


class SampleSizes(NamedTuple):
    """Scenarios to plan on, and fresh ones to measure the plan on."""

    plan: int
    test: int

    def at_most(self, most: int) -> "SampleSizes":
        """With neither sample larger than that."""
        return SampleSizes(min(self.plan, most), min(self.test, most))


def within_time(
    problem: Problem, settings: Settings, attempt: Callable[[SampleSizes, Run], _Value], run: Run
) -> _Value:
    """The outcome of the largest attempt that ends in time, with a warning if it is not full."""
    test = max(sample_size(problem, settings), settings.scenarios or 0)
    full = SampleSizes(planning_size(problem, settings), test)
    with suppress(OutOfTime):
        return attempt(full, run.share(FULL_SHARE))
    sizes, before = full.at_most(FEWEST), run.seconds_left
    outcome = attempt(sizes, run)
    affordable = FEWEST * run.seconds_left / max(before - run.seconds_left, 1e-9)
    most = int(min(affordable, max(full) // SHRINK))
    while most > FEWEST and not run.out_of_time:
        with suppress(OutOfTime):
            outcome, sizes = attempt(full.at_most(most), run), full.at_most(most)
            break
        most //= SHRINK
    run.warn(_fewer(sizes, full, settings))
    return outcome


def _fewer(sizes: SampleSizes, full: SampleSizes, settings: Settings) -> str:
    if sizes.plan == full.plan:
        what = f"measured on {sizes.test:,} scenarios, not {full.test:,}"
    else:
        what = f"made on {sizes.plan:,} scenarios, not {full.plan:,}"
    void = settings.covers_every_scenario and sizes.plan < full.plan
    effect = "the paper's guarantee does not hold" if void else "its risk is known less exactly"
    return f"to end within --time-limit, the plan was {what}, so {effect}"
