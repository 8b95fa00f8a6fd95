"""Monte Carlo futures of a firm, by inverse-transform sampling from common random numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.futures.knock_on import linked_timings
from consultplan.firm.futures.luck import Aspect, Luck
from consultplan.firm.futures.timing import CellHours, Timing, place
from consultplan.firm.sizes.distributions import LEARNT, Distributions
from consultplan.firm.work.spread import WEEKS_IN
from consultplan.intake.table import Amounts
from consultplan.solver import Run


@dataclass(frozen=True)
class ProjectLoad:
    """One project in every future."""

    project: int
    won: np.ndarray
    work: CellHours
    """What bookings and outside help leave to be done."""


@dataclass(frozen=True)
class Futures:
    """Arrays have the futures on their last axis, and `packages` index `firm.demand`.

    Nothing is stored: a part that is asked for again, alone or with others, comes out the same.
    `timing` and the loads need a firm that was read with the projects' `slip` and `overrun`.
    """

    firm: Firm
    luck: Luck

    def won(self, project: int) -> np.ndarray:
        """Whether the project goes ahead."""
        projects = self.firm.projects
        if (chance := projects.win_probability[project]) >= 1:
            return np.ones(self.luck.size, dtype=bool)
        return self.luck.levels(projects.names[project], Aspect.WIN) < chance

    def timing(self, project: int) -> Timing:
        """How many periods late the project starts, and for how many its last step runs on."""
        return self._waiting.get(project) or self.own_timing(project)

    @cached_property
    def _waiting(self) -> dict[int, Timing]:
        linked = len(self.firm.tables["links"])
        return linked_timings(self.firm, self.own_timing, self.won) if linked else {}

    def own_timing(self, project: int) -> Timing:
        """`timing` by the project's own luck, whatever becomes of those that it waits for."""
        booked = self.firm.bookings.period[self.firm.bookings.project == project]
        slip = self._periods(self._drifts[0], project, Aspect.SLIP)
        overrun = self._periods(self._drifts[1], project, Aspect.OVERRUN).clip(min=0)
        return Timing(slip, overrun, settled=booked.max(initial=-1))

    def levels(self, packages: np.ndarray) -> np.ndarray:
        """Each package's size as a uniform quantile level: all dependence between sizes is here.

        A project's draws take consecutive stretches of its stream; those not wanted are skipped.
        """
        size, names, packages = self.luck.size, self.firm.projects.names, np.asarray(packages)
        draws = self._draws[packages]
        _, first, which = np.unique(draws[:, 0], return_index=True, return_inverse=True)
        levels, owner, passed = np.empty((first.size, size)), -1, 0
        for out, (_, project, rank, variable) in zip(levels, draws[first].tolist(), strict=True):
            if variable >= 0:
                out[:] = self.luck.levels(variable)
                continue
            if project != owner:
                generator = self.luck.generator(names[project], Aspect.SIZE)
                owner, passed = project, 0
            if rank > passed:
                generator.bit_generator.advance((rank - passed) * size)  # type: ignore[attr-defined]
            generator.random(out=out)
            passed = rank + 1
        if (learnt := self._learnt[self.firm.demand.row[packages[first]]]).any():
            levels[learnt] = self._together(levels[learnt], packages[first][learnt])
        return levels[which]

    def _together(self, levels: np.ndarray, packages: np.ndarray) -> np.ndarray:
        """Learnt sizes share luck with their project, with their month and with the whole firm."""
        from scipy.special import ndtri

        def scores(owners: Sequence[str | int], aspect: Aspect) -> np.ndarray:
            each = {owner: ndtri(self.luck.levels(owner, aspect)) for owner in set(owners)}
            return np.array([each[owner] for owner in owners])

        firm = self.firm
        assert firm.lesson is not None
        names = [firm.projects.names[project] for project in firm.demand.project[packages]]
        return firm.lesson.dependence.levels(
            ndtri(levels),
            scores(names, Aspect.PROJECT_FACTOR),
            scores(self._months[firm.demand.row[packages]].tolist(), Aspect.MONTH_FACTOR),
            scores([0], Aspect.FIRM_FACTOR),
        )

    @cached_property
    def _learnt(self) -> np.ndarray:
        """[row]: its size is learnt."""
        demand = self.firm.demand
        return np.isin(np.arange(len(self.firm.rows)), demand.row[demand.size.shape == LEARNT])

    @cached_property
    def _months(self) -> np.ndarray:
        """[row]: a number for the month in which its work ahead begins."""
        demand, calendar = self.firm.demand, self.firm.calendar
        first = np.full(len(self.firm.rows), demand.period.max(initial=0))
        np.minimum.at(first, demand.row, demand.period)
        if calendar.start:
            return (
                calendar.first_day(first.clip(min=0)).astype("datetime64[M]").astype(int)
                + 1970 * 12
            )
        return (first.clip(min=0) * WEEKS_IN[calendar.unit or "week"] / WEEKS_IN["month"]).astype(
            int
        )

    def sizes(self, packages: np.ndarray) -> np.ndarray:
        """Each package's standard hours, given that its project is won."""
        size = self.firm.demand.size[packages]
        if not size.random.any():
            return np.repeat(size.mean[:, None], self.luck.size, axis=1)
        return size.quantile(self.levels(packages))

    def by_project(self, run: Run) -> Iterator[ProjectLoad]:
        """The load of each project that has work and can be won."""
        firm = self.firm
        edges = np.searchsorted(firm.demand.project, np.arange(len(firm.projects) + 1))
        possible = (np.diff(edges) > 0) & (firm.projects.win_probability > 0)
        within = firm.demand.within(firm.calendar)
        for project in np.flatnonzero(possible).tolist():
            run.require_time()
            won, timing = self.won(project), self.timing(project)
            packages = np.arange(edges[project], edges[project + 1])
            if not timing.slip.any() and not timing.overrun.any():
                packages = packages[within[packages]]
            sizes = self.sizes(packages)
            sizes *= won
            work = place(firm.demand[packages], sizes, timing, firm.calendar.periods)
            for (period, skill), hours in work.items():
                if booked := firm.bookings.by_job.get((project, skill, period)):
                    work[period, skill] = (hours - booked).clip(min=0.0)
            yield ProjectLoad(project, won, work)

    def loads(self, run: Run) -> np.ndarray:
        """The whole firm's load, as periods × skills × futures."""
        loads = np.zeros((self.firm.calendar.periods, len(self.firm.skills), self.luck.size))
        for part in self.by_project(run):
            for cell, hours in part.work.items():
                loads[cell] += hours
        return loads

    @cached_property
    def _draws(self) -> np.ndarray:
        """By package: a number for its draw, its project, the draw's rank there, its variable."""
        demand = self.firm.demand
        stride = demand.draw.max(initial=0) + 1
        keys, key = np.unique(demand.project * stride + demand.draw, return_inverse=True)
        rank = key - np.searchsorted(keys, demand.project * stride)
        return np.column_stack([key, demand.project, rank, demand.variable])

    @cached_property
    def _drifts(self) -> tuple[Amounts, Amounts]:
        return self.firm.terms.slip, self.firm.terms.overrun

    def _periods(self, drift: Amounts, project: int, aspect: Aspect) -> np.ndarray:
        periods, variable = Distributions.of(drift)[[project]], int(drift.variable[project])
        if periods.random[0]:
            key = (variable,) if variable >= 0 else (self.firm.projects.names[project], aspect)
            drawn = periods.signed_quantile(self.luck.levels(*key)[None])[0]
        else:
            drawn = np.full(self.luck.size, periods.mode[0])
        return np.floor(drawn.clip(-1e6, 1e6) + 0.5).astype(int)
