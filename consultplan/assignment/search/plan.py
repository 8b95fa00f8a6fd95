"""A plan, and what is proven about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from consultplan.assignment.input.work import Shifts


def doubt_about(goal: str) -> str | None:
    """What a plan that may lag in a goal is in doubt about. Ties are never proven."""
    return {"friction": None, "signed_short": "shortfall"}.get(goal, goal)


@dataclass(frozen=True)
class PeriodPlan:
    """The plan of one period, or of several that were planned as one."""

    shifts: Shifts  # beyond the bookings
    doubt: str | None  # the highest goal in which it is not proven best
    least_shortfall: float
    least_moved: float = 0.0
    least_cost: float = -math.inf  # of plans that are as good in the higher goals
    engine: str = "search"


@dataclass(frozen=True)
class AssignmentPlan:
    """The plans of all periods, each under the periods that it spans."""

    spans: Mapping[tuple[int, ...], PeriodPlan]
    held_back: frozenset[int] = frozenset()
    """Periods in which a cap or the clock may have stopped a better plan."""

    @cached_property
    def shifts(self) -> Shifts:
        """Everyone's hours in all periods, beyond the bookings."""
        return Shifts.joined(span.shifts for span in self.spans.values())

    @property
    def doubts(self) -> set[str]:
        """The goals in which some period is not proven best."""
        return {span.doubt for span in self.spans.values() if span.doubt}

    @property
    def engine(self) -> str:
        """The solver, if it found the plan of any period."""
        engines = {span.engine for span in self.spans.values()}
        return min(engines - {"search"}, default="search")

    @property
    def least_cost(self) -> float:
        """No plan that is as good in the higher goals of each period costs less."""
        return sum(span.least_cost for span in self.spans.values())

    @property
    def least_shortfall(self) -> float:
        """Standard hours that every plan is proven to leave uncovered."""
        return sum(span.least_shortfall for span in self.spans.values())
