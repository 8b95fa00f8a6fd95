"""What a method hands over to be checked and reported."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.staffing.plan import Plan
from consultplan.staffing.roster.advice import Advice


@dataclass(frozen=True)
class MeanPlan:
    """The plan that takes every size at its mean."""

    plan: Plan
    forecast: float
    expected_cost: float


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    bound: float
    prices: np.ndarray
    """By skill and period."""
    on_means: MeanPlan | None
    advice: Sequence[Advice] | None = None
