"""Replays of the forecast's firm with one more person or skill, under the same luck and teams."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from consultplan.firm.what_if.hires import trainee_efficiency
from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replayer import Replayer
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.variants import with_new_hire
from consultplan.solver import Run

_FUTURES = 200
"""For each replay. The luck is shared, so the gain on `configs/firm.yaml` is sharp enough."""


class StaffTrials:
    """Margins are [month, future]."""

    def __init__(self, forecast: Forecast, run: Run) -> None:
        self._problem, self._settings, self._run = forecast.problem, forecast.settings, run
        futures = min(forecast.outcomes.size, _FUTURES)
        self._replayer = Replayer(forecast.problem, forecast.settings.seed, futures)

    @cached_property
    def as_forecast(self) -> np.ndarray:
        """The margin with nobody new."""
        return self.margin(self._problem)

    @cached_property
    def buying_in(self) -> np.ndarray:
        """The same, with all that is short bought in where it has a price."""
        return self.as_forecast if self._problem.buy_in else self.margin(self._problem, True)

    @property
    def gain_of_buying(self) -> float:
        """What that gains, on average, over letting the work wait."""
        return float((self.buying_in - self.as_forecast).sum(axis=0).mean())

    def margin(self, variant: Problem, buy_in: bool = False) -> np.ndarray:
        """Raises `OutOfTime` if the run's time passes first."""
        variant = _to_the_calendars_end(replace(variant, buy_in=buy_in or variant.buy_in))
        return self._replayer.play(variant, replace(self._run, on_progress=None)).months.margin

    def with_hire(self, kind: int, period: int) -> Problem:
        """The problem with the person that `--hire` adds."""
        return with_new_hire(self._problem, self._settings, kind, period)

    def with_trainee(self, person: int, kind: int) -> Problem:
        """They do that one kind of work too, and are the last employees to be asked."""
        people = self._problem.workforce
        efficiency, turn = people.efficiency.copy(), people.turn.copy()
        efficiency[person, kind] = trainee_efficiency(self._problem.firm)[kind]
        turn[person, kind] = turn[people.employee].max()
        return replace(self._problem, workforce=replace(people, efficiency=efficiency, turn=turn))


def _to_the_calendars_end(problem: Problem) -> Problem:
    """Money is counted only that far, and an overloaded firm takes long to play out."""
    periods, people = problem.firm.calendar.periods, problem.workforce
    return replace(
        problem,
        timeline=replace(problem.timeline, edges=problem.timeline.edges[: periods + 1]),
        workforce=replace(people, capacity=people.capacity[:, :periods]),
    )
