"""LP diving: from the LP's optimum to a plan that keeps the team rules.

Find a breach of a rule, tighten the bounds of a few options to repair it, re-solve from the last
basis, and repeat without backtracking. The LP has countless equal optima, because people of one
skill can swap projects for nothing, so most repairs are free. Fixed charges, such as a hand-
over's, enter the LP by slope scaling: each is spread over the hours that its option had in the
last solve.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints
from consultplan.assignment.model.formulation import RANKED_GOALS, HoursModel
from consultplan.assignment.model.lexicographic import LexicographicLp, normalised
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.model.team_rules import limit_fractionally
from consultplan.solver import Run

_WEIGHTS = {"overrun": 1e6, "signed_short": 1e5, "shortfall": 1e4, "moved": 50.0, "cost": 10.0}
"""Weights stand in for the order of the goals, so that a repair takes one solve."""
_COST_WEIGHT_WHEN_REPLANNING = 0.5  # low, so that no saving outbids staying put
_FRICTION_WEIGHT = 5e-6  # small, so that it settles ties and little else
_FREE = 1e-4  # a repair that adds less than this to the weighted goals costs nothing
_REPAIRS_TRIED = 3  # for each breach; more may find a cheaper one, at a solve each
_BULK_ROUNDS = 20  # caps the solves; breaches that remain are trimmed away
_REPRICINGS = 2  # rounds of slope scaling; the second gathers hours into fewer bookings


class RuleRepair(NamedTuple):
    """New bounds for the hours of some options."""

    options: Ints
    low: Floats | float
    high: Floats | float


class DiveNode(NamedTuple):
    """The bounds on each option's hours so far, with the LP's optimum under them."""

    value: float
    hours: Floats
    low: Floats
    high: Floats


class LpDive:
    """One dive on one subproblem. `solves` counts the LPs that it has solved."""

    def __init__(self, sub: Subproblem, rng: np.random.Generator, run: Run) -> None:
        self.solves = 0
        self._board, self._rng = sub, rng
        self._form = form = HoursModel(sub)
        limit_fractionally(form)
        self._lp = LexicographicLp(form.model, run)
        weights = dict(_WEIGHTS)
        if sub.options.previous.any():
            weights["cost"] = _COST_WEIGHT_WHEN_REPLANNING
        goals = {goal: form.goal(goal) for goal in RANKED_GOALS}
        self._weighted = np.sum([weights[goal] * normalised(goals[goal]) for goal in goals], axis=0)
        self._per_money = weights["cost"] / (np.abs(goals["cost"]).max(initial=0) or 1.0)
        if not sub.has_team_rules and not sub.handover_cost:
            # No rule will force a step off the optimum, so only its ties are left to settle.
            self._lp.minimise(goals.values())
            self._weighted = np.zeros_like(self._weighted)
        self._low, self._high = self._lp.low[form.hours], self._lp.high[form.hours]

    def plan(self, max_solves: float) -> Floats:
        """A plan that keeps the rules. Repairs are compared only for the first `max_solves`."""
        state = self._first_state()
        state = self._repair_by_trial(state, max_solves)
        return self._board.trimmed(self._repair_in_bulk(state).hours)

    def _first_state(self) -> DiveNode:
        state = DiveNode(np.inf, np.zeros(self._low.size), self._low, self._high)
        expected = self._board.ceiling
        for _ in range(_REPRICINGS):
            self._price_teams(expected)
            state = self._tried(state, []) or state
            guess = self._board.ceiling * self._rng.uniform(0.2, 0.5, expected.size)
            expected = np.where(state.hours > NOISE, state.hours, guess)
        return state

    def _price_teams(self, expected: Floats) -> None:
        """Spread each option's fixed charges over the hours that it is expected to get."""
        sub, options = self._board, self._board.options
        hours = np.maximum(np.maximum(expected, sub.ceiling / 10), NOISE)
        per_hour = np.where(sub.ceiling > 0, self._rng.uniform(0.9, 1.1, hours.size) / hours, 0)
        friction = options.joining * per_hour + options.overqualified
        cost = self._weighted.copy()
        cost[self._form.hours] += _FRICTION_WEIGHT * sub.ceiling.max(initial=0) * friction
        cost[self._form.hours] += self._per_money * sub.handover_cost * options.newcomer * per_hour
        self._lp.aim(cost)

    def _repair_by_trial(self, state: DiveNode, max_solves: float) -> DiveNode:
        """Make many repairs at once while that is free; else find the cheapest for one breach."""
        batch = 64
        while self.solves < max_solves and (found := list(islice(self._breaches(state), batch))):
            if len(found) > 1:
                after = self._tried(state, [repairs[0] for repairs in found])
                if after and after.value <= state.value + _FREE:
                    state, batch = after, 2 * len(found)
                else:
                    batch = len(found) // 2
            elif after := self._cheapest(state, found[0]):
                state, batch = after, 2 if after.value <= state.value + _FREE else 1
            else:
                break
        return state

    def _cheapest(self, state: DiveNode, repairs: list[RuleRepair]) -> DiveNode | None:
        best = None
        for repair in repairs:
            after = self._tried(state, [repair])
            if after and after.value <= state.value + _FREE:
                return after
            if after and (best is None or after.value < best.value - _FREE):
                best = after
        return best

    def _repair_in_bulk(self, state: DiveNode) -> DiveNode:
        """Make the likeliest repair of every breach at once, whatever it costs."""
        for _ in range(_BULK_ROUNDS):
            found = list(self._breaches(state))
            if not found:
                break
            bans = [next(r for r in repairs if not np.any(r.high)) for repairs in found]
            after = self._tried(state, [repairs[0] for repairs in found]) or self._tried(
                state, bans
            )
            if after is None:
                break
            state = after
        return state

    def _tried(self, state: DiveNode, repairs: list[RuleRepair]) -> DiveNode | None:
        low, high = state.low.copy(), state.high.copy()
        for repair in repairs:
            low[repair.options], high[repair.options] = repair.low, repair.high
        changed = np.flatnonzero((low != self._low) | (high != self._high))
        self._lp.warm.set_bounds(self._form.hours[changed], low[changed], high[changed])
        self._low, self._high = low, high
        self.solves += 1
        solution = self._lp.solve()
        if solution.status != "optimal":
            return None
        return DiveNode(
            self._weighted @ solution.values, solution.values[self._form.hours], low, high
        )

    def _breaches(self, state: DiveNode) -> Iterator[list[RuleRepair]]:
        """For each breach of a rule, the ways to repair it, the likeliest first."""
        if self._board.has_team_rules:
            yield from self._crowded_cells(state.hours)
            yield from self._scattered_people(state.hours)
            yield from self._slivers(state)

    def _crowded_cells(self, hours: Floats) -> Iterator[list[RuleRepair]]:
        sub, options = self._board, self._board.options
        members = np.flatnonzero(sub.new_members(hours))
        for cell in np.flatnonzero(sub.places_left(hours) < 0):
            team = members[options.cell[members] == cell]
            worth = hours[team] * options.efficiency[team] / options.joining[team]
            yield [
                RuleRepair(np.array([o]), 0.0, 0.0)
                for o in team[np.argsort(worth)][:_REPAIRS_TRIED]
            ]

    def _scattered_people(self, hours: Floats) -> Iterator[list[RuleRepair]]:
        sub = self._board
        taken = np.flatnonzero(sub.new_seats(hours))
        worth = sub.by_seat(hours / sub.options.joining)
        for slot in np.flatnonzero(sub.projects_left(hours) < 0):
            seats = taken[sub.seats.slot[taken] == slot]
            yield [self._ban(seat) for seat in seats[np.argsort(worth[seats])][:_REPAIRS_TRIED]]

    def _slivers(self, state: DiveNode) -> Iterator[list[RuleRepair]]:
        sub = self._board
        for seat in np.flatnonzero(sub.slivers(state.hours)).tolist():
            ban = self._ban(seat)
            hours, high = state.hours[ban.options], state.high[ban.options]
            filled = hours.sum() / sub.seats.least[seat]
            lift = RuleRepair(ban.options, np.minimum(hours / filled, high), high)
            if (hours / filled > high + NOISE / 2).any():
                yield [ban]
            else:
                yield [lift, ban] if filled > 0.5 else [ban, lift]

    def _ban(self, seat: int) -> RuleRepair:
        return RuleRepair(np.flatnonzero(self._board.options.seat == seat), 0.0, 0.0)
