"""How many scenarios a run draws, and how it makes do with fewer under a short time limit.

The full size is tried first, so a run with time enough never depends on the clock. If that falls
behind, the run starts again on a quarter as many.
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
SHRINK, ATTEMPT_SHARE = 4, 0.7
"""An attempt that fails leaves time enough for one on a quarter of its scenarios."""

_Value = TypeVar("_Value")


class SampleSizes(NamedTuple):
    """Scenarios to plan on, and fresh ones to measure the plan on."""

    plan: int
    test: int

    def shrunk(self) -> "SampleSizes":
        """The next sizes to try. The larger sample, which takes the time, shrinks first."""
        most = max(max(self) // SHRINK, FEWEST)
        return SampleSizes(min(self.plan, most), min(self.test, most))


def within_time(
    problem: Problem, settings: Settings, attempt: Callable[[SampleSizes, Run], _Value], run: Run
) -> _Value:
    """The outcome of the largest attempt that ends in time, with a warning if it is not full."""
    test = max(sample_size(problem, settings), settings.scenarios or 0)
    sizes = full = SampleSizes(planning_size(problem, settings), test)
    while True:
        last = sizes.shrunk() == sizes
        with suppress(*() if last else (OutOfTime,)):
            outcome = attempt(sizes, run if last else run.share(ATTEMPT_SHARE))
            if sizes != full:
                run.warn(_fewer(sizes, full, settings))
            return outcome
        sizes = sizes.shrunk()


def _fewer(sizes: SampleSizes, full: SampleSizes, settings: Settings) -> str:
    if sizes.plan == full.plan:
        what = f"measured on {sizes.test:,} scenarios, not {full.test:,}"
    else:
        what = f"made on {sizes.plan:,} scenarios, not {full.plan:,}"
    void = settings.covers_every_scenario and sizes.plan < full.plan
    effect = "the paper's guarantee does not hold" if void else "its risk is known less exactly"
    return f"to end within --time-limit, the plan was {what}, so {effect}"
