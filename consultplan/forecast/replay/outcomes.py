"""What happened in each future."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np


@dataclass(frozen=True)
class ProjectOutcomes:
    """Arrays are [project, future]. Hours are standard hours, and all are 0 where it is lost."""

    won: np.ndarray
    finish: np.ndarray
    """The slot of its last working day: infinite for never, NaN if lost or nothing is ahead."""
    delay: np.ndarray
    """Working days past its planned finish; to the end of the replay, if it never finishes."""
    hours: np.ndarray
    """At completion, past hours included."""
    burn: np.ndarray
    """Those hours at bill rates."""
    revenue: np.ndarray
    short: np.ndarray
    """Hours by which it fell behind inside the calendar, or that were bought in."""


@dataclass(frozen=True)
class MonthOutcomes:
    """Arrays are [month, future]."""

    revenue_signed: np.ndarray
    revenue_pipeline: np.ndarray
    pay: np.ndarray
    outside_cost: np.ndarray
    late_cost: np.ndarray
    hours: np.ndarray
    """Those that employees work on projects."""

    @property
    def revenue(self) -> np.ndarray:
        """From signed work and from deals."""
        return self.revenue_signed + self.revenue_pipeline

    @property
    def margin(self) -> np.ndarray:
        """Revenue less pay, outside help and late costs."""
        return self.revenue - self.pay - self.outside_cost - self.late_cost


@dataclass(frozen=True)
class PeriodOutcomes:
    """Arrays are [calendar period, future]."""

    revenue: np.ndarray
    hours: np.ndarray
    """Those that employees work on projects."""


@dataclass(frozen=True)
class ShortHours:
    """Arrays are [kind, calendar period], summed over the futures."""

    short: np.ndarray
    signed_short: np.ndarray
    waiting: np.ndarray
    bought: np.ndarray
    futures_short: np.ndarray


@dataclass(frozen=True)
class Outcomes:
    """Two of these, played with one seed, can be subtracted future by future."""

    projects: ProjectOutcomes
    months: MonthOutcomes
    periods: PeriodOutcomes
    kinds: ShortHours
    signed_delay: np.ndarray
    """[future]: `delay`, summed over signed projects."""

    @classmethod
    def joined(cls, batches: Sequence["Outcomes"]) -> "Outcomes":
        """The futures of all the batches, in their order."""

        def each(name: str) -> list[list[np.ndarray]]:
            parts = [getattr(batch, name) for batch in batches]
            return [[getattr(part, item.name) for part in parts] for item in fields(parts[0])]

        return cls(
            ProjectOutcomes(*map(np.hstack, each("projects"))),
            MonthOutcomes(*map(np.hstack, each("months"))),
            PeriodOutcomes(*map(np.hstack, each("periods"))),
            ShortHours(*(np.sum(parts, axis=0) for parts in each("kinds"))),
            np.hstack([batch.signed_delay for batch in batches]),
        )

    @property
    def size(self) -> int:
        """How many futures."""
        return self.signed_delay.size

    @property
    def revenue(self) -> np.ndarray:
        """[future]: inside the calendar."""
        return self.months.revenue.sum(axis=0)

    @property
    def margin(self) -> np.ndarray:
        """[future]: inside the calendar. Pay that is not known counts as 0."""
        return self.months.margin.sum(axis=0)

    @property
    def outside_cost(self) -> np.ndarray:
        """[future]: inside the calendar."""
        return self.months.outside_cost.sum(axis=0)

    @property
    def hours_short(self) -> np.ndarray:
        """[future]: hours by which work fell behind, or that were bought in."""
        return self.projects.short.sum(axis=0)


@dataclass(frozen=True)
class HourTally:
    """Where a batch's standard hours went, for the check. By [project, future], unless said."""

    drawn: np.ndarray
    joined: np.ndarray
    done: np.ndarray
    rested: np.ndarray
    """Resting hours of rates, and rounding."""
    bought: np.ndarray
    waiting: np.ndarray
    ended_inside: np.ndarray
    """It had finished when the calendar ended."""
    delivered: np.ndarray
    """[future]: people's hours, times their efficiency."""
    most_worked: np.ndarray
    """[person, period]: the most hours in any future."""
