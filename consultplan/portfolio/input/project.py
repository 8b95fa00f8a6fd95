"""One candidate for the portfolio. Times count from 0."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PortfolioProject:
    """A candidate, which may begin at any time from `first` to `last`."""

    name: str
    cost: float
    revenue: float
    duration: int
    first: int
    last: int
    overrun_cost: float = 0.0
    overrun_duration: int = 0
    p_fail: float = 0.0
    p_delay: float = 0.0
    p_fail_after_delay: float = 0.0
    mandatory: bool = False
    out: str = ""
    """Why it is no candidate, such as a lost deal. Its window is then empty."""
    signed: bool = False
    """The firm owes it, so it is kept even where that takes more than the limits allow."""
    win: float = 1.0
    """The chance of winning it. Below 1 it is an open deal, which is decided at time `first`."""
    due: float = math.inf
    """The time by which it is promised."""
    late_cost: float = 0.0
    """What each period past `due` costs, paid at its end."""
    runs_on: bool = False
    """It may end after the calendar, and is still paid."""
