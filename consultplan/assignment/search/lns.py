"""Large-neighbourhood search (LNS): plan a few people afresh while the rest stay fixed.

A dive gives the first plan. Each step frees a neighbourhood around the highest goal that lags its
bound, dives on that part alone, and keeps the outcome if it is better. An LP then finds the best
hours for the teams. A large subproblem is first decomposed into districts of people who share
projects.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.model.goals import COVER_GOALS, better_of, score
from consultplan.assignment.model.lexicographic import best_hours
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.search.dive import LpDive
from consultplan.assignment.search.neighbourhoods import districts, neighbourhood
from consultplan.assignment.search.relaxation import RelaxedPlan, relax
from consultplan.solver import Run, WorkBudget

_MOST_OPTIONS = 3000  # beyond this, planning by district keeps each re-solve quick
_DISTRICT = 60  # people: more find better swaps, and make each LP slower
_PEOPLE_A_STEP = (5, 10)  # from 5 to 9: room for a chain of swaps, in a small LP
_SOLVES_A_STEP = 40  # so that one hard neighbourhood cannot use up the budget
_STEP_OVERHEAD = 6  # setting a step up takes about as long as this many solves
_SHARE_OF_EFFORT = {
    **dict.fromkeys(("overrun", *COVER_GOALS), 3.0),
    **{"moved": 1.0, "cost": 1.0, "friction": 0.6},
}
"""Multiplies the budget by the goal that lags: most for cover, least for ties."""


@dataclass
class NeighbourhoodSearch:
    """The search of one subproblem. It counts LP solves, not time, so a seed repeats its plan."""

    rng: np.random.Generator
    run: Run
    solves_a_slot: float
    most_steps_in_vain: float

    def plan(self, sub: Subproblem, relaxed: RelaxedPlan, start: Floats | None = None) -> Floats:
        """A plan that keeps the team rules, and is no worse than `start`."""
        hours = sub.trimmed(relaxed.hours)
        if start is not None:
            hours = better_of(sub, start, hours)
        if not sub.ceiling.any():
            return hours
        if len(sub.options) > _MOST_OPTIONS and len(sub.slots) > _DISTRICT:
            return self._by_district(sub, relaxed, hours)
        return self._directly(sub, relaxed, hours)

    def mend(
        self, sub: Subproblem, relaxed: RelaxedPlan, start: Floats, invited: int, steps: int
    ) -> Floats:
        """Cover more in a few steps from a good plan, each with the `invited` person in it."""
        hours = better_of(sub, start, self._polished(sub, sub.trimmed(relaxed.hours)))
        for _ in range(min(steps, int(self.most_steps_in_vain) + 1)):
            goal = score(sub, hours).lags(relaxed.bound)
            if goal not in COVER_GOALS or self.run.out_of_time:
                break
            hours = self._polished(sub, self._step(sub, relaxed, hours, goal, invited)[0])
        return hours

    def _directly(self, sub: Subproblem, relaxed: RelaxedPlan, hours: Floats) -> Floats:
        budget, in_vain = WorkBudget(self.run, end=self.solves_a_slot * len(sub.slots)), 0
        if not budget.out_of_time:
            dive = LpDive(sub, self.rng, self.run)
            hours = better_of(sub, hours, self._polished(sub, dive.plan(budget.left)))
            budget.spend(dive.solves)
        while not budget.out_of_time:
            goal = score(sub, hours).lags(relaxed.bound)
            share = _SHARE_OF_EFFORT[goal]
            if budget.spent >= budget.end * share or in_vain >= self.most_steps_in_vain * share:
                break
            found, solves = self._step(sub, relaxed, hours, goal)
            budget.spend(solves + _STEP_OVERHEAD)
            hours, in_vain = found, in_vain + 1 if found is hours else 0
        return self._polished(sub, hours)

    def _step(
        self, sub: Subproblem, relaxed: RelaxedPlan, hours: Floats, goal: str, invited: int = -1
    ) -> tuple[Floats, int]:
        """A better plan, or the same one, and the solves that it took."""
        size = int(self.rng.integers(*_PEOPLE_A_STEP))
        part, places = sub.part(
            neighbourhood(sub, relaxed, hours, goal, size, self.rng, invited), hours
        )
        dive = LpDive(part, self.rng, self.run)
        found = dive.plan(_SOLVES_A_STEP)
        better = score(part, found).beats(score(part, hours[places]))
        return _patched(hours, places, found) if better else hours, dive.solves

    def _by_district(self, sub: Subproblem, relaxed: RelaxedPlan, hours: Floats) -> Floats:
        """Plan each group of people who share projects, then chase what is still short."""
        options = sub.options
        groups = districts(sub, relaxed.hours, _DISTRICT, self.rng)
        for people in groups:
            theirs = people[options.slot]
            cells = sub.by_cell(theirs * (hours + relaxed.hours)) > NOISE
            hours = self._replanned(sub, hours, theirs & cells[options.cell])
        hours = self._polished(sub, hours)
        for _ in groups:
            goal = score(sub, hours).lags(relaxed.bound)
            if goal in ("cost", "friction") or self.run.out_of_time:
                break
            chosen = neighbourhood(sub, relaxed, hours, goal, _DISTRICT // 3, self.rng)
            hours = self._replanned(sub, hours, chosen)
        return self._polished(sub, hours)

    def _replanned(self, sub: Subproblem, hours: Floats, chosen: Bools) -> Floats:
        if self.run.out_of_time or not chosen.any():
            return hours
        part, places = sub.part(chosen, hours)
        # A part's LP takes milliseconds, so it need not be interrupted.
        return _patched(hours, places, self._directly(part, relax(part, Run()), hours[places]))

    def _polished(self, sub: Subproblem, hours: Floats) -> Floats:
        exact = best_hours(sub, hours, self.run)
        return hours if exact is None or score(sub, hours).beats(score(sub, exact)) else exact


def _patched(hours: Floats, places: Ints, part: Floats) -> Floats:
    hours = hours.copy()
    hours[places] = part
    return hours
