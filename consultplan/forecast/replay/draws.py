"""The luck of one batch of futures. It hangs on the seed and on names, and on no plan."""

from dataclasses import dataclass, fields

import numpy as np

from consultplan.firm.futures.luck import Aspect, Luck
from consultplan.firm.futures.sampler import Futures
from consultplan.forecast.input.problem import Problem


@dataclass(frozen=True)
class Draws:
    """Arrays have the futures on their last axis."""

    win_level: np.ndarray
    """[project]: it is won where this is below its chance."""
    slip: np.ndarray
    overrun: np.ndarray
    """[project]: whole periods."""
    hours: np.ndarray
    """[cell]: standard hours, if the project is won."""

    @property
    def size(self) -> int:
        """How many futures."""
        return self.hours.shape[1]

    def of_futures(self, futures: np.ndarray) -> "Draws":
        """A copy with these futures, which may repeat."""
        return Draws(*(getattr(self, part.name)[:, futures] for part in fields(self)))


def draw(problem: Problem, luck: Luck) -> Draws:
    """A signed project has a `win_level` too, so that a variant can make a deal of it."""
    firm, work = problem.firm, problem.work
    futures, shape = Futures(firm, luck), (len(firm.projects), luck.size)
    slip, overrun, levels = np.zeros(shape, dtype=int), np.zeros(shape, dtype=int), np.zeros(shape)
    terms = firm.projects.terms
    drifts = firm.tables["projects"].given and (
        terms.rows.filled("slip") | terms.rows.filled("overrun")
    )
    for project in np.flatnonzero(drifts).tolist():
        timing = futures.own_timing(project)
        slip[project], overrun[project] = timing.slip, timing.overrun
    for project, name in enumerate(firm.projects.names):
        levels[project] = luck.levels(name, Aspect.WIN)
    size = firm.demand.size[work.packages]
    factor = np.ones((len(size), luck.size))
    if size.random.any():
        factor[size.random] = futures.sizes(work.packages[size.random])
        factor[size.random] /= size.mean[size.random, None]
    return Draws(levels, slip, overrun, work.by_row @ factor)
