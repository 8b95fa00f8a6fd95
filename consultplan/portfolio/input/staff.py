"""Whether the firm's people can cover a schedule, and if not, which skills are the bottleneck."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from consultplan.firm.coverage.cuts import DualCuts
from consultplan.solver import WorkMeter
from consultplan.wording import some

MAX_CACHED_LOADS = 200_000
"""Caps the memory of loads known to be covered, each of which saves an LP when it recurs."""


def over(amount: Any, limit: Any) -> Any:
    """Past the limit by more than rounding."""
    return amount > limit * (1 + 1e-7) + 1e-9


@dataclass(frozen=True, eq=False)
class StaffLimit:
    """The hours that each project needs, and the hours that the firm's people have."""

    skills: tuple[str, ...]
    loads: np.ndarray
    """[project, step, kind of work]: mean standard hours not yet booked."""
    efficiency: np.ndarray
    """[kind of person, kind of work]."""
    capacity: np.ndarray
    """[kind of person, time]: hours after leave and bookings."""
    outside_hours: float = 0.0
    """How many of those hours are outside help, without which signed work would not fit."""

    @cached_property
    def users(self) -> list[int]:
        """The projects that need any hours."""
        return list(map(int, np.flatnonzero(self.loads.any(axis=(1, 2)))))

    def load(self, starts: Mapping[int, int]) -> np.ndarray:
        """The hours that a schedule needs, as [time, skill]."""
        steps, horizon = self.loads.shape[1], self.capacity.shape[1]
        padded = np.zeros((horizon + 2 * steps, len(self.skills)))
        for j, start in starts.items():
            if -steps < start < horizon:
                padded[steps + start : 2 * steps + start] += self.loads[j]
        return padded[steps : steps + horizon]

    def describe(self, weights: np.ndarray) -> str:
        """A name for the bottleneck with these weights on the skills."""
        names = [skill for skill, weight in zip(self.skills, weights, strict=True) if weight > 0]
        return "staff hours" if len(self.skills) == 1 else f"staff hours in {some(names)}"


class StaffCheck:
    """Tests schedules against the staff, and learns the bottlenecks as it goes.

    A bottleneck is one of `DualCuts`: a weighting of the skills under which a load may not ask for
    more than people can supply. The schedulers treat each as one ordinary resource.
    """

    def __init__(self, staff: StaffLimit, meter: WorkMeter) -> None:
        self._staff, self._meter = staff, meter
        self._covered: set[tuple[int, bytes]] = set()
        self.cuts = DualCuts(staff.efficiency, staff.capacity)

    def shortage(self, starts: Mapping[int, int]) -> tuple[int, int] | None:
        """A bottleneck that the schedule overloads, and when."""
        self._meter.spent += 40 + 3 * len(starts)
        load = self._staff.load(starts)
        short = over(load @ self.cuts.prices.T, self.cuts.limits.T)
        if short.any():
            time, bottleneck = divmod(int(short.argmax()), short.shape[1])
            return bottleneck, time
        for time in self._in_doubt(load):
            if self._finds_bottleneck(load[time], time):
                return len(self.cuts.prices) - 1, time
        return None

    def learn_all(self, starts: Mapping[int, int]) -> bool:
        """Learn a bottleneck for each time that is short by none of those known. Say if any."""
        load, known = self._staff.load(starts), len(self.cuts.prices)
        for time in self._in_doubt(load):
            if not over(self.cuts.prices @ load[time], self.cuts.limits[:, time]).any():
                self._finds_bottleneck(load[time], time)
        return len(self.cuts.prices) > known

    def _in_doubt(self, load: np.ndarray) -> list[int]:
        """The times that are not covered by everyone splitting their hours by how scarce each
        skill is."""
        efficiency, capacity = self._staff.efficiency, self._staff.capacity
        self._meter.spent += 60 + capacity.size / 20
        scarcity = load / np.maximum(self.cuts.limits[: load.shape[1]].T, 1e-12)
        calls = scarcity @ (efficiency > 0).T
        delivered = scarcity * ((capacity.T / np.maximum(calls, 1e-12)) @ efficiency)
        return list(map(int, np.flatnonzero(over(load, delivered).any(axis=1))))

    def _finds_bottleneck(self, load: np.ndarray, time: int) -> bool:
        if (key := (time, load.tobytes())) in self._covered:
            return False
        self._meter.spent += 400
        _, weights = self.cuts.separate(time, load)
        if over(load @ weights, self.cuts.worth(weights[None])[0, time]):
            self.cuts.learn(weights)
            return True
        if len(self._covered) > MAX_CACHED_LOADS:
            self._covered.clear()
        self._covered.add(key)
        return False
