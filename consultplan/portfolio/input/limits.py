"""What projects compete for: money in each period, and the firm's staff."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from consultplan.portfolio.input.staff import StaffCheck, StaffLimit, over
from consultplan.solver import WorkMeter


class Resource(NamedTuple):
    """A limit in each period, and what each project uses of it: money, or weighted staff hours."""

    name: str
    usage: np.ndarray
    """[project, step]."""
    capacity: np.ndarray
    """By time. Past the calendar there is no limit."""

    def used(self, j: int, start: int, time: int) -> float:
        """What project `j` uses at `time`, if it begins at `start`."""
        step = time - start
        return float(self.usage[j, step]) if 0 <= step < self.usage.shape[1] else 0.0

    def total(self, starts: Mapping[int, int], time: int) -> float:
        """What a whole schedule uses at `time`."""
        return sum(self.used(j, start, time) for j, start in starts.items())


class Breach(NamedTuple):
    """A resource that a schedule overdraws, and when."""

    resource: Resource
    time: int


@dataclass(frozen=True, eq=False)
class SharedLimits:
    """The spending and staff limits that all projects share.

    An overrun draws on neither: its cost is unplanned, and pays for the extra effort.
    """

    costs: tuple[float, ...]
    spending: tuple[float, ...] = ()
    """The most that the projects beginning at each time may cost; empty for no limit."""
    staff: StaffLimit | None = None
    meter: WorkMeter = field(default_factory=WorkMeter)

    @cached_property
    def users(self) -> frozenset[int]:
        """The projects that draw on some limit."""
        spenders = [j for j, cost in enumerate(self.costs) if cost > 0 and self.spending]
        return frozenset([*spenders, *(self.staff.users if self.staff else ())])

    def fit(self, starts: Mapping[int, int]) -> bool:
        """Whether a schedule keeps every limit."""
        return not self.users or self.breach(starts) is None

    def learn_from(self, starts: Mapping[int, int]) -> bool:
        """`fit`, but learning the bottleneck of every period that is short, not just the first."""
        if self._staff_check and self._staff_check.learn_all(starts):
            return False
        return self.fit(starts)

    def breach(self, starts: Mapping[int, int]) -> Breach | None:
        """A limit that the schedule breaks, and when."""
        if self.spending:
            self.meter.spent += 2 + len(starts) / 2
            spent = [0.0] * len(self.spending)
            for j, start in starts.items():
                if 0 <= start < len(spent):
                    spent[start] += self.costs[j]
                    if over(spent[start], self.spending[start]):
                        return Breach(self._resources[0], start)
        if self._staff_check and (shortage := self._staff_check.shortage(starts)):
            bottleneck, time = shortage
            return Breach(self.resources()[bool(self.spending) + bottleneck], time)
        return None

    def resources(self) -> list[Resource]:
        """Money, and each staff bottleneck met so far."""
        if self.staff and self._staff_check:
            known, cuts = len(self._resources) - bool(self.spending), self._staff_check.cuts
            for weights, supply in zip(cuts.prices[known:], cuts.limits[known:], strict=True):
                usage = self.staff.loads @ weights
                self._resources.append(Resource(self.staff.describe(weights), usage, supply))
        return self._resources

    def stacked(self, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """The same resources, as usage [project, resource, step] and capacity [resource, time]."""
        resources = self.resources()
        if len(resources) not in self._stacks:
            steps = max((resource.usage.shape[1] for resource in resources), default=1)
            usage = np.zeros((len(self.costs), len(resources), steps))
            capacity = np.full((len(resources), horizon), np.inf)
            for row, resource in enumerate(resources):
                usage[:, row, : resource.usage.shape[1]] = resource.usage
                capacity[row, : len(resource.capacity)] = resource.capacity
            self._stacks.clear()
            self._stacks[len(resources)] = usage, capacity
        return self._stacks[len(resources)]

    @cached_property
    def _stacks(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        return {}

    @cached_property
    def _resources(self) -> list[Resource]:
        money = Resource("spending", np.array(self.costs)[:, None], np.array(self.spending))
        return [money] if self.spending else []

    @cached_property
    def _staff_check(self) -> StaffCheck | None:
        return StaffCheck(self.staff, self.meter) if self.staff else None
