"""Whether the firm's people can cover a schedule, and if not, which skills are the bottleneck."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from consultplan.firm.coverage.supply import add_supply
from consultplan.solver import Model, WarmModel, WorkMeter
from consultplan.wording import some

MAX_CACHED_LOADS = 200_000


def over(amount: Any, limit: Any) -> Any:
    """Past the limit by more than rounding."""
    return amount > limit * (1 + 1e-7) + 1e-9


@dataclass(frozen=True, eq=False)
class StaffLimit:
    skills: tuple[str, ...]
    loads: np.ndarray
    """[project, step, skill]: mean standard hours not yet booked."""
    efficiency: np.ndarray
    """[kind of person, skill]."""
    capacity: np.ndarray
    """[kind of person, time]: hours after leave and bookings."""

    @cached_property
    def users(self) -> list[int]:
        return list(map(int, np.flatnonzero(self.loads.any(axis=(1, 2)))))

    def load(self, starts: Mapping[int, int]) -> np.ndarray:
        """[time, skill]."""
        steps, horizon = self.loads.shape[1], self.capacity.shape[1]
        padded = np.zeros((horizon + 2 * steps, len(self.skills)))
        for j, start in starts.items():
            if start > -steps:
                padded[steps + start : 2 * steps + start] += self.loads[j]
        return padded[steps : steps + horizon]

    def supply(self, weights: np.ndarray) -> np.ndarray:
        """By time, the most weighted hours that there can be: each does what counts for most."""
        return np.asarray((self.efficiency * weights).max(axis=1, initial=0.0) @ self.capacity)

    def describe(self, weights: np.ndarray) -> str:
        names = [skill for skill, weight in zip(self.skills, weights, strict=True) if weight > 0]
        return "staff hours" if len(self.skills) == 1 else f"staff hours in {some(names)}"


class Coverage:
    """Tests schedules against the staff.

    A load can be covered exactly when no weighting of the skills asks for more than the supply
    (Farkas's lemma). The few weightings that matter are learnt from the duals of a small LP, and
    each then acts as one ordinary resource.
    """

    def __init__(self, staff: StaffLimit, meter: WorkMeter) -> None:
        self._staff, self._meter = staff, meter
        self._covered: set[tuple[int, bytes]] = set()
        skills = len(staff.skills)
        self.bottlenecks = np.vstack([np.eye(skills), np.ones((int(skills > 1), skills))])
        self.supplies = np.array([staff.supply(weights) for weights in self.bottlenecks])

    def shortage(self, starts: Mapping[int, int]) -> tuple[int, int] | None:
        """A bottleneck that the schedule overloads, and when."""
        self._meter.spent += 40 + 3 * len(starts)
        load = self._staff.load(starts)
        short = over(load @ self.bottlenecks.T, self.supplies.T)
        if short.any():
            time, bottleneck = divmod(int(short.argmax()), short.shape[1])
            return bottleneck, time
        for time in self._in_doubt(load):
            if self._finds_bottleneck(load[time], time):
                return len(self.bottlenecks) - 1, time
        return None

    def _in_doubt(self, load: np.ndarray) -> list[int]:
        """The times that are not covered by everyone splitting their hours by how scarce each
        skill is."""
        efficiency, capacity = self._staff.efficiency, self._staff.capacity
        self._meter.spent += 60 + capacity.size / 20
        scarcity = load / np.maximum(self.supplies[: load.shape[1]].T, 1e-12)
        calls = scarcity @ (efficiency > 0).T
        delivered = scarcity * ((capacity.T / np.maximum(calls, 1e-12)) @ efficiency)
        return list(map(int, np.flatnonzero(over(load, delivered).any(axis=1))))

    def _finds_bottleneck(self, load: np.ndarray, time: int) -> bool:
        if (key := (time, load.tobytes())) in self._covered:
            return False
        self._meter.spent += 400
        model, demand_rows, capacity_rows = self._shortfall_model
        model.set_row_bounds(demand_rows, load, np.inf)
        model.set_row_bounds(capacity_rows, -np.inf, self._staff.capacity[:, time])
        weights = np.round(model.solve(seconds=60).duals[demand_rows].clip(0), 10)
        supply = self._staff.supply(weights)
        if over(load @ weights, supply[time]):
            self.bottlenecks = np.vstack([self.bottlenecks, weights])
            self.supplies = np.vstack([self.supplies, supply])
            return True
        if len(self._covered) > MAX_CACHED_LOADS:
            self._covered.clear()
        self._covered.add(key)
        return False

    @cached_property
    def _shortfall_model(self) -> tuple[WarmModel, np.ndarray, np.ndarray]:
        model = Model("shortfall")
        supply = add_supply(model, self._staff.efficiency, self._staff.capacity[:, :1])
        rows = model.rows("demand", (len(self._staff.skills), 1), ">=", 0.0)
        supply.deliver(model, rows)
        model.add(rows, model.variables("short", rows.shape, cost=1.0))
        return WarmModel(model), rows.ravel(), supply.capacity_rows.ravel()
