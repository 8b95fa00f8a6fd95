"""Play a problem, or variants of it, through the same futures."""

import math
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.forecast.check import check
from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.draws import Draws, draw
from consultplan.forecast.replay.outcomes import Outcomes, ProjectOutcomes
from consultplan.forecast.replay.playing import Playthrough
from consultplan.solver import Run

BATCH = 500
"""Futures played at once. Half as many take a third longer on a firm of 45; twice, no less."""
_FEWEST_WINS = 50
"""A deal that is won in fewer futures gets this many of its own, for its figures as if won."""
_MOST_KEPT = 20_000_000
"""Drawn sizes that are kept for the next variant, which is 160 MB."""
_MOST_IN_PLAY = 20_000_000
"""Drawn sizes in the batches that are played side by side, which holds memory near a gigabyte."""


class Replayer:
    """Holds the luck of one problem. Batches are whole, so more futures only add to the first."""

    def __init__(self, problem: Problem, seed: int = 0, futures: int = 2000) -> None:
        self.problem, self.seed, self.futures = problem, seed, futures
        self._kept: dict[int, Draws] = {}

    def play(self, variant: Problem | None = None, run: Run | None = None) -> Outcomes:
        """The problem's outcomes, or those of a copy from `variants`.

        When time runs out, the batches that were finished; `OutOfTime` if there is none.
        """
        problem, run = variant or self.problem, run or Run()
        if problem.work is not self.problem.work:
            raise ValueError("a variant must come from this replayer's problem")
        batches = math.ceil(self.futures / BATCH)

        def one(batch: int) -> Outcomes | None:
            try:
                run.require_time()
                run.progress("Playing the futures", batch / batches)
                return _checked(problem, self._draws(batch), run)
            except OutOfTime:
                return None

        jobs = min(run.jobs, max(_MOST_IN_PLAY // (BATCH * len(problem.work.mean)), 1))
        played = [*replace(run, jobs=jobs).map(one, range(batches)), None]
        if not (whole := played[: played.index(None)]):
            raise OutOfTime
        return Outcomes.joined([batch for batch in whole if batch])

    def as_if_won(self, outcomes: Outcomes, run: Run) -> list["WonFutures"]:
        """By project: the futures in which it goes ahead. A long shot is made to, in some."""
        projects, wanted = outcomes.projects, min(_FEWEST_WINS, outcomes.size, BATCH)
        found = [WonFutures(projects, j, np.flatnonzero(won)) for j, won in enumerate(projects.won)]
        rare = (projects.won.sum(axis=1) < wanted) & (self.problem.timetable.chance > 0)
        groups = math.ceil(rare.sum() * wanted / BATCH)
        for deals in np.array_split(np.flatnonzero(rare), groups) if groups else ():
            draws = self._draws(0).of_futures(np.tile(np.arange(wanted), deals.size))
            own = np.arange(draws.size).reshape(deals.size, wanted)
            draws.win_level[deals[:, None], own] = 0.0
            try:
                forced = _checked(self.problem, draws, run).projects
            except OutOfTime:
                run.warn("the time limit left unlikely deals few futures, or none, to go by")
                break
            for deal, futures in zip(deals.tolist(), own, strict=True):
                found[deal] = WonFutures(forced, deal, futures)
        return found

    def _draws(self, batch: int) -> Draws:
        if batch in self._kept:
            return self._kept[batch]
        size = min(BATCH, self.futures - batch * BATCH)
        luck = Luck(self.seed, Purpose.TEST, size, stratified=True)
        draws = draw(self.problem, replace(luck, batch=batch))
        if (batch + 1) * BATCH * len(draws.hours) <= _MOST_KEPT:
            self._kept[batch] = draws
        return draws


@dataclass(frozen=True)
class WonFutures:
    """The futures in which one project goes ahead."""

    outcomes: ProjectOutcomes
    project: int
    futures: np.ndarray

    def __getitem__(self, figure: str) -> np.ndarray:
        return getattr(self.outcomes, figure)[self.project, self.futures]


def _checked(problem: Problem, draws: Draws, run: Run) -> Outcomes:
    outcomes, tally = Playthrough(problem, draws).play(run)
    check(problem, outcomes, tally)
    return outcomes
