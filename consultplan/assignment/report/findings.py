"""All that the planner found out, ready to be reported."""

from collections.abc import Set
from dataclasses import dataclass

import pandas as pd

from consultplan.assignment.advice.advise import ShortageAdvice
from consultplan.assignment.check import CheckedShifts


@dataclass(frozen=True)
class AssignmentFindings:
    """A checked plan of any objective, with what is proven about it and what would help."""

    checked: CheckedShifts
    doubts: Set[str | None]  # the goals in which it is not proven best
    least_shortfall: float
    shortfall_without_rules: float
    bound: float | None  # on profit or cost; under `steady`, on placements
    engine: str
    fingerprints: list[str]  # [period]
    advice: ShortageAdvice
    prices: pd.DataFrame | None
    refused: bool  # there is a shortfall, and it is not allowed
