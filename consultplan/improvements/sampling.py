"""Scenarios of the pipeline: which deals are won, when they run, and what they take."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from consultplan.firm.work.demand import Demand
from consultplan.improvements.input.problem import Drift, Problem
from consultplan.improvements.timing import Timing, Work, less_booked, place
from consultplan.solver import Run


class Purpose(IntEnum):
    """Each purpose has draws of its own, so no plan is judged on scenarios that shaped it."""

    PLAN = 0
    TRIM = 1
    TEST = 2


@dataclass(frozen=True)
class ProjectLoad:
    project: int
    won: np.ndarray
    work: Work
    """What bookings and outside help leave to be done."""


@dataclass(frozen=True)
class Sample:
    """Draws follow a project's name, so a what-if on one deal leaves the others' luck alone."""

    problem: Problem
    seed: int
    purpose: Purpose
    size: int
    stratified: bool = False
    """Wins and shared variables get one draw from each 1/size slice of their range. A 20% deal
    is then won in exactly 20% of the scenarios, and no seed tips it over a risk of 20%."""

    def loads(self, run: Run) -> np.ndarray:
        """Periods × skills × scenarios."""
        loads = np.zeros((*self.problem.shape, self.size))
        for part in self.by_project(run):
            for cell, hours in part.work.items():
                loads[cell] += hours
        return loads

    def by_project(self, run: Run) -> Iterator[ProjectLoad]:
        firm = self.problem.firm
        edges = np.searchsorted(firm.demand.project, np.arange(len(firm.projects) + 1))
        possible = (np.diff(edges) > 0) & (firm.projects.win_probability > 0)
        for project in np.flatnonzero(possible).tolist():
            run.require_time()
            yield self._project(project, firm.demand[edges[project] : edges[project + 1]])

    def _project(self, project: int, demand: Demand) -> ProjectLoad:
        firm = self.problem.firm
        chance = firm.projects.win_probability[project]
        winning, sizing, slipping, overrunning = self._generator(
            0, *firm.projects.names[project].encode()
        ).spawn(4)
        won = self._levels(winning) < chance if chance < 1 else np.ones(self.size, dtype=bool)
        slip = self._periods(self.problem.slip, project, slipping)
        overrun = self._periods(self.problem.overrun, project, overrunning).clip(min=0)
        if not slip.any() and not overrun.any():
            demand = demand[demand.within(firm.calendar)]
        sizes = self._sizes(demand, sizing)
        sizes *= won
        bookings = firm.bookings[firm.bookings.project == project]
        timing = Timing(slip, overrun, settled=bookings.period.max(initial=-1))
        work = less_booked(place(demand, sizes, timing, firm.calendar.periods), bookings)
        return ProjectLoad(project, won, work)

    def _sizes(self, demand: Demand, generator: np.random.Generator) -> np.ndarray:
        if not demand.size.random.any():
            return np.repeat(demand.size.mean[:, None], self.size, axis=1)
        draws, which = np.unique(demand.draw, return_inverse=True)
        levels = generator.random((draws.size, self.size))
        for shared in np.flatnonzero(draws < self.problem.variables):
            levels[shared] = self._shared_levels(draws[shared])
        return demand.size.quantile(levels[which])

    def _periods(self, drift: Drift, project: int, generator: np.random.Generator) -> np.ndarray:
        periods, variable = drift.periods[[project]], drift.variable[project]
        if periods.random[0]:
            levels = self._shared_levels(variable) if variable >= 0 else self._levels(generator)
            drawn = periods.signed_quantile(levels[None])[0]
        else:
            drawn = np.full(self.size, periods.mode[0])
        return np.floor(drawn.clip(-1e6, 1e6) + 0.5).astype(int)

    def _shared_levels(self, variable: int) -> np.ndarray:
        return self._levels(self._generator(1, int(variable)))

    def _levels(self, generator: np.random.Generator) -> np.ndarray:
        levels = generator.random(self.size)
        return (
            (generator.permutation(self.size) + levels) / self.size if self.stratified else levels
        )

    def _generator(self, *key: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.purpose, *key])
