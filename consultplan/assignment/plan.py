"""A plan, and what is proven about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from consultplan.assignment.work import Shifts


@dataclass(frozen=True)
class Stretch:
    """The plan of one period, or of several that were planned as one."""

    shifts: Shifts  # beyond the bookings
    doubt: str | None  # the highest goal in which it is not proven best
    least_shortfall: float
    least_moved: float = 0.0


@dataclass(frozen=True)
class Plan:
    stretches: Mapping[tuple[int, ...], Stretch]
    held_back: frozenset[int] = frozenset()
    """Periods in which a cap or the clock may have stopped a better plan."""

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts.joined(stretch.shifts for stretch in self.stretches.values())

    @property
    def doubts(self) -> set[str]:
        return {stretch.doubt for stretch in self.stretches.values() if stretch.doubt}

    @property
    def least_shortfall(self) -> float:
        return sum(stretch.least_shortfall for stretch in self.stretches.values())
