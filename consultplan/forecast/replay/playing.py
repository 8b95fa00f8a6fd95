"""One batch of futures, played until every project has finished or never can."""

import numpy as np

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.clocks import ProjectClocks
from consultplan.forecast.replay.crews import crews_of, holders_of
from consultplan.forecast.replay.draws import Draws
from consultplan.forecast.replay.ledger import MoneyLedger
from consultplan.forecast.replay.outcomes import HourTally, Outcomes, ProjectOutcomes
from consultplan.forecast.replay.sharing import DUST, WorkPeriod, part
from consultplan.solver import Run


class Playthrough:
    """The state of a batch between periods. Arrays are [queue or project, future]."""

    def __init__(self, problem: Problem, draws: Draws) -> None:
        self._problem, self._draws, work = problem, draws, problem.work
        self._crews = crews_of(problem)
        self._holders = holders_of(problem, np.ones(len(work), dtype=bool))
        self._last_able = problem.last_able[:, None]
        self._clocks = ProjectClocks(problem, draws)
        self._ledger = MoneyLedger(problem, draws.size)
        self._drawn = _hours_drawn(problem, draws) * self._clocks.won[work.project]
        self._waiting, self._joined = np.zeros((2, len(work), draws.size))
        shape = self._clocks.won.shape
        self._done, self._rested, self._bought, self._burn, self._start = np.zeros((5, *shape))
        self._finish = np.full(shape, np.inf)
        self._delivered = np.zeros(draws.size)
        self._most_worked = np.zeros(problem.workforce.capacity.shape)

    def play(self, run: Run) -> tuple[Outcomes, HourTally]:
        """Raises `OutOfTime` if the run's time passes first."""
        timeline, clocks = self._problem.timeline, self._clocks
        summed = self._problem.work.by_project
        for period in range(timeline.calendar.periods):
            run.require_time()
            carried, running = self._waiting.copy(), clocks.won & ~clocks.finished
            now = self._play_period(period, slice(None))
            progress = part(self._done + self._rested + self._bought, summed @ self._drawn)
            days = self._start, self._finish
            self._ledger.enter_work(now, carried)
            self._ledger.enter_money(now, progress, self._burn, running, days)
        ended_inside = clocks.finished.copy()
        for period in range(timeline.calendar.periods, timeline.horizon):
            if not (futures := self._undecided(period)).size:
                break
            run.require_time()
            self._play_period(period, futures)
        return self._outcomes(), self._tally(ended_inside)

    def _undecided(self, period: int) -> np.ndarray:
        """The futures with a project that is unfinished, and holds no work that nobody can do."""
        stranded = self._problem.work.by_project @ (self._waiting * (self._last_able < period))
        unfinished = self._clocks.won & ~self._clocks.finished
        return np.flatnonzero((unfinished & (stranded == 0)).any(axis=0))

    def _play_period(self, period: int, futures: slice | np.ndarray) -> WorkPeriod:
        """The work of one period, in these futures only."""
        problem, clocks, own = self._problem, self._clocks, (slice(None), futures)
        work, summed = problem.work, problem.work.by_project
        unstarted = ~clocks.started
        planned_period = clocks.advance(period, summed @ self._waiting > 0)[own][work.project]
        first_day = problem.timeline.edges[period] + problem.timetable.first_offset[:, None]
        np.copyto(self._start, first_day, where=unstarted & clocks.started)

        cell = np.take_along_axis(work.cell, planned_period, axis=1)
        joined = self._draws.hours[cell, np.arange(self._draws.size)[futures]]
        overdue, finishing = clocks.overdue[own], (clocks.all_joined & ~clocks.finished)[own]
        now = WorkPeriod(problem, period, self._waiting[own], joined)
        now.keep_bookings(self._holders, clocks.won[own])
        for crew in self._crews:
            now.serve(crew, planned_period, overdue[work.project])
        now.settle(cell)

        self._waiting[own] = now.waiting
        self._joined[own] += joined
        self._done[own] += summed @ now.done
        self._rested[own] += summed @ now.rested
        self._bought[own] += summed @ now.bought
        self._burn[own] += summed @ now.burn
        self._delivered[futures] += now.delivered
        self._most_worked[:, period] = now.worked.max(axis=1)
        if (ends := finishing & (summed @ now.waiting == 0)).any():
            day = _last_days(problem, now, cell, ends, overdue)
            self._finish[own] = np.where(ends, day, self._finish[own])
            clocks.finished[own] |= ends
        return now

    def _outcomes(self) -> Outcomes:
        problem, won = self._problem, self._clocks.won
        work, billing, timeline = problem.work, problem.billing, problem.timeline
        planned = problem.planned_finish[:, None]
        ahead = won & ~np.isnan(planned)
        delay = timeline.days_before(self._finish) - timeline.days_before(planned)
        delay = np.maximum(delay, 0) * ahead
        undone = self._drawn - self._joined + self._waiting
        burn = self._burn + work.by_project @ (undone * billing.bill[work.kind, None])
        projects = ProjectOutcomes(
            won=won,
            finish=np.where(ahead, self._finish, np.nan),
            delay=delay,
            hours=billing.past_hours[:, None] * won + work.by_project @ self._drawn - self._rested,
            burn=billing.past_burn[:, None] * won + burn,
            revenue=self._ledger.revenue,
            short=self._ledger.short,
        )
        signed_delay = delay[problem.timetable.signed].sum(axis=0)
        ledger = self._ledger
        return Outcomes(projects, ledger.months, ledger.periods, ledger.kinds, signed_delay)

    def _tally(self, ended_inside: np.ndarray) -> HourTally:
        summed = self._problem.work.by_project
        return HourTally(
            *(summed @ self._drawn, summed @ self._joined, self._done, self._rested, self._bought),
            *(summed @ self._waiting, ended_inside, self._delivered, self._most_worked),
        )


def _last_days(
    problem: Problem, now: WorkPeriod, cell: np.ndarray, ends: np.ndarray, overdue: np.ndarray
) -> np.ndarray:
    """[project, future]: the day on which each project that `ends` in this period does.

    Work that is on course ends on its planned day. More than was planned takes its share of the
    hours that were to be had for it.
    """
    work, timeline = problem.work, problem.timeline
    queue, future = own = np.nonzero(ends[work.project])
    project, done, share = work.project[queue], now.done[own], np.zeros(ends.shape)
    unplanned = (done > work.mean[cell[own]] + problem.round_to + DUST) | overdue[project, future]
    took = part(done, done + now.spare[own]) * (unplanned & (now.bought[own] == 0))
    np.maximum.at(share, (project, future), took)
    planned = timeline.day_in(now.period, problem.timetable.last_offset)[:, None]
    return np.maximum(timeline.day_at(now.period, share), planned * ~overdue)


def _hours_drawn(problem: Problem, draws: Draws) -> np.ndarray:
    """[queue, future]: all its cells, and its project's last period again for each overrun."""
    work = problem.work
    last = work.cell[np.arange(len(work)), problem.timetable.last[work.project]]
    first = work.cell.min(axis=1, initial=work.mean.size)
    whole = np.add.reduceat(draws.hours, first, axis=0)
    return whole + draws.hours[last] * draws.overrun[work.project]
