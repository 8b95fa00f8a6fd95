"""The textbook model of hours, with all periods in one.

An *option* is a person on a project's skill in a period. With x its hours, e the person's
efficiency, m whether it is used, and z whether the person is on the project in that period:

    demand                    Σ e·x + short = need, for each project, skill and period
    capacity                  Σ x ≤ free hours, for each person and period
    switches                  x ≤ most · m, and min_booking · z ≤ Σ x ≤ most · z
    max_people_per_demand     Σ m ≤ N
    max_projects_per_person   Σ z ≤ N
    hand-over                 h ≥ m − m of the period before
    moved                     d ≥ previous hours − x

The goals of `GoalScore` are minimised in turn, and each is then held.
"""

from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats, Ints, looked_up
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import pair
from consultplan.assignment.model.formulation import RANKED_GOALS
from consultplan.assignment.model.goals import BAND_CHARGES, above_share, uneven_bands
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.solver import Model, Run, Solution

_GOAL_SHARE = 0.7  # of the time left, for each goal; the first ones seldom need it


class SolvedHours(NamedTuple):
    """What the solver made of the model."""

    hours: Floats | None  # [option]
    bounds: dict[str, float]  # for each goal down to the first that is not proven
    doubt: str | None  # that goal
    engine: str


class PlainHoursModel:
    """A subproblem of any periods as one mixed-integer model."""

    def __init__(self, problem: Problem, sub: Subproblem) -> None:
        self.model, self._sub = Model("assign_staff_plain"), sub
        self._goals: dict[str, list[tuple[Ints, Floats | float]]] = {g: [] for g in RANKED_GOALS}
        self._member = self._seated = self._handover = self._above = np.empty(0, dtype=np.int64)
        self._decent = max(problem.rules.min_booking, problem.crumb)
        self._cover()
        self._stay_put()
        if sub.is_balancing:
            self._balance()
        if sub.handover_cost or np.isfinite(sub.cells.places_left).any():
            self._teams()
        if sub.seats.least.any() or np.isfinite(sub.slots.projects_left).any():
            self._projects()
        if sub.handover_cost:
            self._handovers(problem)

    def solve(self, run: Run, gap: float = 0.0) -> SolvedHours:
        """Minimise each goal in turn. `gap` applies to the objective."""
        best: Solution | None = None
        model, bounds, doubt = self.model, dict[str, float](), None
        for goal in RANKED_GOALS:
            model.cost = self._goal(goal)
            if not model.cost.any():
                continue
            start = None if best is None else best.values
            if goal == "cost":
                self._no_token_hours(start)
            found = run.share(_GOAL_SHARE).optimise(model, gap * (goal == "cost"), start=start)
            if not doubt:
                bounds[goal] = found.bound
                doubt = goal if not found.objective <= found.bound + DUST else None
            if not found.found:
                break
            best = found if best is None or found.engine != "search" else best
            self._hold(goal, found.objective)
        if best is None:
            return SolvedHours(None, bounds, doubt, "search")
        return SolvedHours(self._hours_in(best.values), bounds, doubt, best.engine)

    def improve(self, hours: Floats, run: Run, nodes: int) -> Floats:
        """Hours that cost less than these if any are found, and are as good in the higher goals."""
        start = self._values_of(hours)
        for goal in RANKED_GOALS[:-1]:
            self._hold(goal, float(self._goal(goal) @ start))
        self._no_token_hours(start)
        self.model.cost = self._goal("cost")
        found = run.optimise(self.model, gap=1e-3, nodes=nodes, start=start)
        return self._hours_in(found.values) if found.found and found.engine != "search" else hours

    def _cover(self) -> None:
        model, sub, options = self.model, self._sub, self._sub.options
        self._x = model.variables("hours", len(options), high=sub.ceiling)
        self._short = model.variables("short", len(sub.cells))
        demand = model.rows("demand", len(sub.cells), "==", sub.cells.need)
        model.add(demand[options.cell], self._x, options.efficiency)
        model.add(demand, self._short)
        model.add(
            model.rows("capacity", len(sub.slots), "<=", sub.slots.free)[options.slot], self._x
        )
        self._goals["signed_short"].append((self._short[sub.cells.urgent], 1.0))
        self._goals["shortfall"].append((self._short, 1.0))
        self._goals["cost"].append((self._x, options.cost))

    def _stay_put(self) -> None:
        model, sub = self.model, self._sub
        had = np.flatnonzero(sub.options.previous)
        self._moved = model.variables("moved", had.size)
        rows = model.rows("stay_put", had.size, ">=", sub.options.previous[had])
        model.add(rows, [self._x[had], self._moved])
        self._goals["moved"].append((self._moved, 1.0))
        if np.isfinite(sub.allowance):
            overrun, cap = model.variables("overrun", 1), model.rows("cap", 1, "<=", sub.allowance)
            model.add(cap, self._moved)
            model.add(cap, overrun, -1.0)
            self._goals["overrun"].append((overrun, 1.0))

    def _balance(self) -> None:
        model, sub, bands = self.model, self._sub, uneven_bands(self._sub)
        self._above = model.variables("above_share", bands.shape, high=bands)
        rows = model.rows("even_share", len(sub.slots), "<=", sub.slots.share)
        model.add(rows[sub.options.slot], self._x)
        model.add(rows, self._above, -1.0)
        self._goals["cost"].append((self._above, BAND_CHARGES))

    def _teams(self) -> None:
        model, sub, options = self.model, self._sub, self._sub.options
        self._member = model.variables("member", len(options), options.booked, 1.0, integer=True)
        rows = model.rows("needs_member", len(options), "<=", 0.0)
        model.add(rows, [self._x, self._member], [np.ones(len(options)), -sub.ceiling])
        self._at_most(
            "max_people_per_demand",
            sub.cells.places_left,
            options.cell,
            self._member,
            ~options.booked,
        )

    def _projects(self) -> None:
        model, sub, seats = self.model, self._sub, self._sub.seats
        self._seated = model.binaries("on_project", len(seats))
        most = np.minimum(sub.by_seat(sub.ceiling), sub.slots.free[seats.slot])
        for rows, hours in (
            (model.rows("needs_on_project", len(seats), "<=", 0.0), most),
            (model.rows("min_booking", len(seats), ">=", 0.0), seats.least),
        ):
            model.add(rows[sub.options.seat], self._x)
            model.add(rows, self._seated, -hours)
        self._at_most(
            "max_projects_per_person",
            sub.slots.projects_left,
            seats.slot,
            self._seated,
            ~seats.booked,
        )

    def _handovers(self, problem: Problem) -> None:
        model, sub = self.model, self._sub
        cell, person = sub.cells.demand[sub.options.cell], sub.slots.person[sub.options.slot]
        before, places = problem.work.before[cell], np.arange(1.0, cell.size + 1)
        self._joins = np.flatnonzero(
            (before >= 0) & (problem.bookings.hours_of(before, person) == 0)
        )
        self._earlier = (
            looked_up(pair(cell, person), places, pair(before, person)).astype(int)[self._joins] - 1
        )
        self._handover = model.variables("handover", self._joins.size)
        rows = model.rows("handover", self._joins.size, ">=", 0.0)
        model.add(rows, [self._handover, self._member[self._joins]], [[1.0], [-1.0]])
        model.add(rows, self._member[self._earlier], self._earlier >= 0)
        self._goals["cost"].append((self._handover, sub.handover_cost))

    def _no_token_hours(self, values: Floats | None) -> None:
        """A switch left on for a few minutes would hide a hand-over. Present hours may stand."""
        if self._handover.size:
            hours = np.zeros(self._x.size) if values is None else values[self._x]
            least = np.minimum(self._decent, np.maximum(self._sub.ceiling, DUST))
            least = np.where(hours > NOISE, np.minimum(least, hours), least)
            rows = self.model.rows("no_token_hours", hours.size, ">=", 0.0)
            self.model.add(rows, self._x)
            self.model.add(rows, self._member, -least * ~self._sub.options.booked)

    def _at_most(
        self, rule: str, left: Floats, group: Ints, switches: Ints, counted: Bools
    ) -> None:
        if np.isfinite(left).any():
            self.model.add(self.model.rows(rule, left.size, "<=", left)[group], switches, counted)

    def _goal(self, name: str) -> Floats:
        costs = np.zeros(self.model.cost.size)
        for variables, cost in self._goals[name]:
            costs[variables] += cost
        return costs

    def _hold(self, name: str, value: float) -> None:
        if (costs := self._goal(name)).any():
            row = self.model.rows(f"keep_{name}", 1, "<=", value + 10 * NOISE)
            self.model.add(row, np.flatnonzero(costs), costs[costs != 0])

    def _values_of(self, hours: Floats) -> Floats:
        sub, values = self._sub, np.zeros(self.model.cost.size)
        values[self._x], values[self._short] = hours, sub.uncovered(hours)
        values[self._moved] = sub.moved(hours)[sub.options.previous > 0]
        member = (hours > NOISE) | sub.options.booked
        if self._above.size:
            values[self._above] = above_share(sub, hours)
        if self._member.size:
            values[self._member] = member
        if self._seated.size:
            values[self._seated] = sub.by_seat(hours) > NOISE
        if self._handover.size:
            values[self._handover] = member[self._joins] & ~(
                member[self._earlier] & (self._earlier >= 0)
            )
        return values

    def _hours_in(self, values: Floats) -> Floats:
        """Without the hours that leak past a switch that is all but off."""
        on = values[self._member] if self._member.size else 1.0
        seated = values[self._seated][self._sub.options.seat] if self._seated.size else 1.0
        return values[self._x] * on * seated
