"""What a method hands over to be checked and reported."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.reassign.measure import SampledBill
from consultplan.staffing.roster.advice import StaffingAdvice


@dataclass(frozen=True)
class MeanPlan:
    """The plan that takes every size at its mean."""

    plan: StaffingPlan
    forecast: float
    expected_cost: float


@dataclass(frozen=True)
class StaffingOutcome:
    """A plan and its bound, with the comparison and advice that were asked for."""

    plan: StaffingPlan
    bound: float
    """On the bill, and on the late costs that the schedule can change."""
    prices: np.ndarray
    """By skill and period."""
    on_means: MeanPlan | None
    engine: str = "search"
    advice: Sequence[StaffingAdvice] | None = None
    sampled: SampledBill | None = None
    """The bill when staff are reassigned. Without it, the exact one stands."""
