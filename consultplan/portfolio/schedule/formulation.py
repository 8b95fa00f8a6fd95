"""The best NPV schedule as a time-indexed MILP.

It uses step variables, "has begun by time t", which keep the precedence rows short.
"""

from collections.abc import Callable

import numpy as np

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.limits import Resource
from consultplan.portfolio.input.problem import NEVER, Starts
from consultplan.solver import Model

StartScore = Callable[[int, np.ndarray], np.ndarray]
"""A project's score at each of some starts, against 0 for leaving it out."""


class ScheduleModel:
    """The MILP of one scheduling question, and the mapping between schedules and its variables."""

    def __init__(self, choices: Choices, score: StartScore) -> None:
        self.choices = choices
        self.model = Model("portfolio", maximise=True)
        self._times = {
            j: np.arange(first, choices.last(j) + 1) for j, first in choices.first.items()
        }
        sizes = [len(times) for times in self._times.values()]
        variables = self.model.binaries("begun_by", sum(sizes))
        self._begun_by = dict(zip(self._times, np.split(variables, np.cumsum(sizes)), strict=False))
        self.model.cost = self.weights(score)
        self._begin_once()
        self._wait_for_prerequisites()
        self._keep_apart()
        for resource in choices.problem.limits.resources():
            self._stay_within(resource)

    def weights(self, score: StartScore) -> np.ndarray:
        """Weights on the variables that add up to a schedule's score."""
        steps = [-np.diff(score(j, times), append=0.0) for j, times in self._times.items()]
        return np.concatenate([np.empty(0), *steps])

    def selection_of(self, j: int) -> int:
        """The variable that says whether a project is selected at all."""
        return int(self._begun_by[j][-1])

    def values(self, starts: Starts) -> np.ndarray:
        """A schedule as values of the variables, to start the solver from."""
        begun = [times >= starts.get(j, NEVER) for j, times in self._times.items()]
        return np.concatenate([np.empty(0), *begun])

    def starts(self, values: np.ndarray) -> Starts:
        """The schedule that a solution stands for, with the projects already begun."""
        begun = {j: self._times[j][values[own] > 0.5] for j, own in self._begun_by.items()}
        return {**self.choices.begun, **{j: int(t[0]) for j, t in begun.items() if t.size}}

    def _begin_once(self) -> None:
        earlier = np.concatenate([np.empty(0), *(own[:-1] for own in self._begun_by.values())])
        rows = self.model.rows("stays_begun", earlier.size, "<=", 0.0)
        self.model.add(rows, earlier)
        self.model.add(rows, earlier + 1, -1.0)

    def _wait_for_prerequisites(self) -> None:
        for j, providers, ready in self.choices.needs:
            times = self._times[j][self._times[j] < ready]
            rows = self.model.rows(f"requires_{self.model.row_low.size}", times.size, "<=", 0.0)
            self._add(rows, j, times, 1.0)
            for i in providers:
                self._add(rows, i, times - self.choices.durations[i], -1.0)

    def _keep_apart(self) -> None:
        for pair in self.choices.clashes:
            first, last = self.choices.first, self.choices.last
            times = np.arange(max(map(first.__getitem__, pair)), max(map(last, pair)) + 1)
            rows = self.model.rows(f"not_with_{self.model.row_low.size}", times.size, "<=", 1.0)
            for j in pair:
                self._add(rows, j, times, 1.0)
                self._add(rows, j, times - self.choices.durations[j], -1.0)

    def _stay_within(self, resource: Resource) -> None:
        times = np.flatnonzero(np.isfinite(resource.capacity))
        left = resource.capacity[times] - [
            resource.total(self.choices.begun, t) for t in times.tolist()
        ]
        rows = self.model.rows(f"limit_{self.model.row_low.size}", times.size, "<=", left.clip(0))
        for j in self._times:
            rises = np.diff(resource.usage[j], prepend=0.0, append=0.0)
            steps = np.flatnonzero(rises)[:, None]
            self._add(rows, j, times - steps, rises[steps])

    def _add(self, rows: np.ndarray, j: int, times: np.ndarray, weight: np.ndarray | float) -> None:
        """Add "`j` has begun by `times`", which is 0 before its window and constant after."""
        place = times - self._times[j][0]
        variables = self._begun_by[j][place.clip(0, len(self._times[j]) - 1)]
        self.model.add(rows, variables, weight * (place >= 0))
