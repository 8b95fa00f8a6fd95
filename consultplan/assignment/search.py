"""Improve a plan by planning a few people afresh while everyone else stays as they are."""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.board import Board
from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.dive import Dive
from consultplan.assignment.goals import better_of, score
from consultplan.assignment.neighbourhoods import circle, districts
from consultplan.assignment.ordered import settled
from consultplan.assignment.relaxation import Relaxation, relax
from consultplan.solver import Run

_LARGEST_BOARD = 3000  # options; a larger board is planned district by district
_DISTRICT = 60  # people
_CIRCLE = (5, 10)  # the fewest and the most people in one step of the search
_STEP_PATIENCE = 40
_STEP_OVERHEAD = 6  # setting a step up takes about as long as this many solves
_SHARE_OF_EFFORT = {"overrun": 3.0, "shortfall": 3.0, "moved": 1.0, "cost": 1.0, "friction": 0.6}


@dataclass
class Search:
    """Effort is counted in LP solves for each person, so that a seed repeats its plan."""

    rng: np.random.Generator
    run: Run
    effort: float
    most_steps_in_vain: float

    def plan(self, board: Board, relaxed: Relaxation, start: Floats | None = None) -> Floats:
        hours = board.trimmed(relaxed.hours)
        if start is not None:
            hours = better_of(board, start, hours)
        if not board.ceiling.any():
            return hours
        if len(board.options) > _LARGEST_BOARD and len(board.slots) > _DISTRICT:
            return self._by_district(board, relaxed, hours)
        return self._directly(board, relaxed, hours)

    def mend(
        self, board: Board, relaxed: Relaxation, start: Floats, invited: int, steps: int
    ) -> Floats:
        """Cover more in a few steps from a good plan, each with the `invited` person in it."""
        hours = better_of(board, start, self._settled(board, board.trimmed(relaxed.hours)))
        for _ in range(min(steps, int(self.most_steps_in_vain) + 1)):
            if score(board, hours).lags(relaxed.bound) != "shortfall" or self.run.out_of_time:
                break
            hours = self._settled(board, self._step(board, relaxed, hours, "shortfall", invited)[0])
        return hours

    def _directly(self, board: Board, relaxed: Relaxation, hours: Floats) -> Floats:
        budget, spent = self.effort * len(board.slots), 0
        if not self.run.out_of_time:
            dive = Dive(board, self.rng, self.run)
            hours = better_of(board, hours, self._settled(board, dive.plan(budget)))
            spent = dive.solves
        in_vain = 0
        while not self.run.out_of_time:
            goal = score(board, hours).lags(relaxed.bound)
            share = _SHARE_OF_EFFORT[goal]
            if spent >= budget * share or in_vain >= self.most_steps_in_vain * share:
                break
            found, solves = self._step(board, relaxed, hours, goal)
            in_vain = in_vain + 1 if found is hours else 0
            hours, spent = found, spent + solves + _STEP_OVERHEAD
        return self._settled(board, hours)

    def _step(
        self, board: Board, relaxed: Relaxation, hours: Floats, goal: str, invited: int = -1
    ) -> tuple[Floats, int]:
        """A better plan, or the same one, and the solves that it took."""
        size = int(self.rng.integers(*_CIRCLE))
        part, places = board.part(
            circle(board, relaxed, hours, goal, size, self.rng, invited), hours
        )
        dive = Dive(part, self.rng, self.run)
        found = dive.plan(_STEP_PATIENCE)
        better = score(part, found).beats(score(part, hours[places]))
        return _patched(hours, places, found) if better else hours, dive.solves

    def _by_district(self, board: Board, relaxed: Relaxation, hours: Floats) -> Floats:
        """Plan each group of people who share projects, then chase what is still short."""
        options = board.options
        groups = districts(board, relaxed.hours, _DISTRICT, self.rng)
        for people in groups:
            theirs = people[options.slot]
            cells = board.by_cell(theirs * (hours + relaxed.hours)) > NOISE
            hours = self._replanned(board, hours, theirs & cells[options.cell])
        hours = self._settled(board, hours)
        for _ in groups:
            goal = score(board, hours).lags(relaxed.bound)
            if goal in ("cost", "friction") or self.run.out_of_time:
                break
            chosen = circle(board, relaxed, hours, goal, _DISTRICT // 3, self.rng)
            hours = self._replanned(board, hours, chosen)
        return self._settled(board, hours)

    def _replanned(self, board: Board, hours: Floats, chosen: Bools) -> Floats:
        if self.run.out_of_time or not chosen.any():
            return hours
        part, places = board.part(chosen, hours)
        # A part's LP takes milliseconds, so it need not be interrupted.
        return _patched(hours, places, self._directly(part, relax(part, Run()), hours[places]))

    def _settled(self, board: Board, hours: Floats) -> Floats:
        exact = settled(board, hours, self.run)
        return hours if exact is None or score(board, hours).beats(score(board, exact)) else exact


def _patched(hours: Floats, places: Ints, part: Floats) -> Floats:
    hours = hours.copy()
    hours[places] = part
    return hours
