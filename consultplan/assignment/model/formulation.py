"""A subproblem as a linear model, with one cost vector for each goal."""

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints
from consultplan.assignment.model.goals import BAND_CHARGES, GoalScore, above_share, uneven_bands
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.solver import Model

RANKED_GOALS = ("overrun", "signed_short", "shortfall", "moved", "cost")
"""The goals that a plan can be proven best in; `friction` only settles their ties."""


class HoursModel:
    """Capacity, demand and the distance from the previous plan. No team rule is in it yet."""

    def __init__(self, sub: Subproblem) -> None:
        self.sub, self.model = sub, Model("assign_staff")
        self._charges: dict[str, list[tuple[Ints, Floats | float]]] = {
            g: [] for g in GoalScore._fields
        }
        options = sub.options
        self.hours = self.model.variables("hours", len(options), high=sub.ceiling)
        self.capacity = self.model.rows("capacity", len(sub.slots), "<=", sub.slots.free)
        self._spread = self._even_spread()
        self.add_work(options.slot, self.hours, options.cost, options.overqualified)
        self._cover_demand()
        self._stay_put()

    def add_work(self, slot: Ints, hours: Ints, cost: Floats, overqualified: Floats) -> None:
        """Count the variables `hours` against their slots' capacity, and charge for them."""
        self.model.add(self.capacity[slot], hours)
        if self._spread.size:
            self.model.add(self._spread[slot], hours)
        self.charge("cost", hours, cost)
        self.charge("friction", hours, overqualified)

    def charge(self, goal: str, variables: Ints, cost: Floats | float = 1.0) -> None:
        """Add the variables to a goal, at `cost` a unit."""
        self._charges[goal].append((variables, cost))

    def goal(self, name: str) -> Floats:
        """The goal's cost vector, over all the variables added so far."""
        costs = np.zeros(self.model.cost.size)
        for variables, cost in self._charges[name]:
            costs[variables] += cost
        return costs

    def hold(self, goal: str, value: float) -> None:
        """Forbid plans that do worse than `value` in a goal."""
        costs = self.goal(goal)
        row = self.model.rows(f"keep_{goal}", 1, "<=", value + NOISE + 1e-9 * abs(value))
        self.model.add(row, np.flatnonzero(costs), costs[costs != 0])

    def values_of(self, hours: Floats) -> Floats:
        """The plan as a point of the model, for a solver to start from."""
        sub, values = self.sub, np.zeros(self.model.cost.size)
        moved = sub.moved(hours)
        values[self.hours] = hours
        values[self.short] = sub.uncovered(hours)
        values[self._dropped] = moved[sub.options.previous > 0]
        values[self._overrun] = max(moved.sum() - sub.allowance, 0)
        if self._spread.size:
            values[self._excess] = above_share(sub, hours)
        return values

    def _cover_demand(self) -> None:
        cells, options = self.sub.cells, self.sub.options
        self.short = self.model.variables("short", len(cells))
        self.cover = self.model.rows("demand", len(cells), "==", cells.need)
        self.model.add(self.cover[options.cell], self.hours, options.efficiency)
        self.model.add(self.cover, self.short)
        self.charge("signed_short", self.short[cells.urgent])
        self.charge("shortfall", self.short)

    def _stay_put(self) -> None:
        previous, capped = self.sub.options.previous, bool(np.isfinite(self.sub.allowance))
        had = np.flatnonzero(previous > 0)
        self._dropped = self.model.variables("moved", had.size)
        rows = self.model.rows("stay_put", had.size, ">=", previous[had])
        self.model.add(rows, self.hours[had])
        self.model.add(rows, self._dropped)
        self.charge("moved", self._dropped)
        self._overrun = self.model.variables("overrun", int(capped))
        if capped:
            cap = self.model.rows("max_moved_hours", 1, "<=", self.sub.allowance)
            self.model.add(cap, self._dropped)
            self.model.add(cap, self._overrun, -1.0)
            self.charge("overrun", self._overrun)

    def _even_spread(self) -> Ints:
        if not self.sub.is_balancing:
            return np.empty(0, dtype=np.int64)
        bands, share = uneven_bands(self.sub), self.sub.slots.share
        self._excess = self.model.variables("above_share", bands.shape, high=bands)
        rows = self.model.rows("even_share", share.size, "<=", share)
        self.model.add(rows, self._excess, -1.0)
        self.charge("cost", self._excess, BAND_CHARGES)
        return rows
