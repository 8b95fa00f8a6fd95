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
        timeline = self._problem.timeline
        for period in range(timeline.horizon):
            if period >= timeline.calendar.periods and self._is_decided(period):
                break
            run.require_time()
            self._play_period(period)
        return self._outcomes(), self._tally()

    def _is_decided(self, period: int) -> bool:
        """Each project is lost, has finished, or holds work that nobody is left to do."""
        stranded = self._problem.work.by_project @ (self._waiting * (self._last_able < period))
        return bool((~self._clocks.won | self._clocks.finished | (stranded > 0)).all())

    def _play_period(self, period: int) -> None:
        problem, clocks, carried = self._problem, self._clocks, self._waiting
        work, summed = problem.work, problem.work.by_project
        running, unstarted = clocks.won & ~clocks.finished, ~clocks.started
        planned_period = clocks.advance(period, summed @ carried > 0)[work.project]
        cell = np.take_along_axis(work.cell, planned_period, axis=1)
        first_day = problem.timeline.edges[period] + problem.timetable.first_offset[:, None]
        np.copyto(self._start, first_day, where=unstarted & clocks.started)

        now = self._worked(period, planned_period, cell)
        self._waiting = now.waiting
        self._joined += now.joined
        self._done += summed @ now.done
        self._rested += summed @ now.rested
        self._bought += summed @ now.bought
        self._burn += summed @ now.burn
        self._delivered += now.delivered
        self._most_worked[:, period] = now.worked.max(axis=1)
        self._note_finishes(now, cell, running & clocks.all_joined & (summed @ now.waiting == 0))
        if period < problem.timeline.calendar.periods:
            progress = part(self._done + self._rested + self._bought, summed @ self._drawn)
            self._ledger.enter_work(now, carried)
            self._ledger.enter_money(
                now, progress, self._burn, running, (self._start, self._finish)
            )

    def _worked(self, period: int, planned_period: np.ndarray, cell: np.ndarray) -> WorkPeriod:
        problem, work = self._problem, self._problem.work
        joined = np.take_along_axis(self._draws.hours, cell, axis=0)
        now = WorkPeriod(problem, period, self._waiting, joined)
        now.keep_bookings(self._holders, self._clocks.won)
        overdue = self._clocks.overdue[work.project]
        for crew in self._crews:
            now.serve(crew, planned_period, overdue)
            now.spare_for(crew)
        for_sale = ~np.isnan(problem.billing.external[work.kind, None])
        now.settle(np.where(for_sale, np.inf if problem.buy_in else work.bought_in[cell], 0.0))
        return now

    def _note_finishes(self, now: WorkPeriod, cell: np.ndarray, ends: np.ndarray) -> None:
        """Work that is on course ends on its planned day; more than that, when hours allow."""
        if not ends.any():
            return
        problem, work, timeline = self._problem, self._problem.work, self._problem.timeline
        queue, future = own = np.nonzero(ends[work.project])
        done, share = now.done[own], np.zeros(ends.shape)
        beyond_plan = (done > work.mean[cell[own]] + problem.round_to + DUST) | (
            self._clocks.overdue[work.project[queue], future]
        )
        beyond_plan &= now.bought[own] == 0
        took = part(done, done + now.spare[own]) * beyond_plan
        np.maximum.at(share, (work.project[queue], future), took)
        planned = timeline.day_in(now.period, problem.timetable.last_offset)[:, None]
        day = np.maximum(timeline.day_at(now.period, share), planned * ~self._clocks.overdue)
        self._finish[ends] = day[ends]
        self._clocks.finished |= ends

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
        return Outcomes(projects, self._ledger.months, self._ledger.kinds, signed_delay)

    def _tally(self) -> HourTally:
        summed = self._problem.work.by_project
        return HourTally(
            *(summed @ self._drawn, summed @ self._joined, self._done, self._rested, self._bought),
            *(summed @ self._waiting, self._delivered, self._most_worked),
        )


def _hours_drawn(problem: Problem, draws: Draws) -> np.ndarray:
    """[queue, future]: all its cells, and its project's last period again for each overrun."""
    work = problem.work
    last = work.cell[np.arange(len(work)), problem.timetable.last[work.project]]
    first = work.cell.min(axis=1, initial=work.mean.size)
    whole = np.add.reduceat(draws.hours, first, axis=0)
    return whole + draws.hours[last] * draws.overrun[work.project]
