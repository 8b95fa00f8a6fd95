"""What the planner decides."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class HoursFound(NamedTuple):
    """Hours to sell by period and skill, a bound on their total, and the engine that found them."""

    hours: np.ndarray
    bound: float
    engine: str = "search"


@dataclass(frozen=True)
class SalesPlan:
    """The hours or offers to sell, and the periods that are too full to sell in."""

    sellable: np.ndarray
    """Periods × skills: the standard hours that can be sold freely."""
    starts: dict[int, int] | None
    """With offers, the first period of each one sold. They then take the place of `sellable`."""
    is_open: np.ndarray
    """The periods that may sell."""
    overload: np.ndarray
    """By period, the full-price hours left uncovered at the risk allowed."""
    short_skill: np.ndarray
    """By period, the skill that an overload lacks most, or -1."""
    bound: float
    """On hours, or with offers on revenue."""
    scenarios: int
    engine: str
