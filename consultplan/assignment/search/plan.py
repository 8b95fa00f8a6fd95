"""A plan, and what is proven about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from consultplan.assignment.input.work import Shifts


@dataclass(frozen=True)
class PeriodPlan:
    """The plan of one period, or of several that were planned as one."""

    shifts: Shifts  # beyond the bookings
    doubt: str | None  # the highest goal in which it is not proven best
    least_shortfall: float
    least_moved: float = 0.0


@dataclass(frozen=True)
class AssignmentPlan:
    parts: Mapping[tuple[int, ...], PeriodPlan]
    held_back: frozenset[int] = frozenset()
    """Periods in which a cap or the clock may have stopped a better plan."""

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts.joined(part.shifts for part in self.parts.values())

    @property
    def doubts(self) -> set[str]:
        return {part.doubt for part in self.parts.values() if part.doubt}

    @property
    def least_shortfall(self) -> float:
        return sum(part.least_shortfall for part in self.parts.values())
