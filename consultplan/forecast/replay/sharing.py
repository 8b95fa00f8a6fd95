"""One period's work: who does what is waiting.

Booked hours are worked first. Then, for signed work and after it for deals:

1. Holders finish what is left of projects whose planned periods are over.
2. They work the hours that the plan gave them, totals before rates. A rate rests for the hours
   that a short absence takes from its holder.
3. They give their own roles any hours that they have left.
4. Idle colleagues who qualify help out, overdue projects first.
5. What is left of this period's rates rests, as far as colleagues' short absences explain it.

Within a step, hours are shared in proportion, so no result hangs on the order of the rows.
"""

import numpy as np

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.crews import Colleagues, Crew, Holders

DUST = 1e-7
"""Hours that are only float error."""


def part(some: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """`some` over `whole`, at most 1."""
    return np.minimum(some / np.maximum(whole, 1e-30), 1.0)


class WorkPeriod:
    """Arrays are [queue, future] in standard hours, or [person, future] in hours."""

    def __init__(
        self, problem: Problem, period: int, carried: np.ndarray, joined: np.ndarray
    ) -> None:
        self._problem, self.period, self.joined = problem, period, joined
        people, futures = problem.workforce, joined.shape[1]
        self._bill = people.bill_in(period)
        self._free = np.repeat(people.capacity[:, period, None], futures, axis=1)
        self._away = np.repeat(people.briefly_lost[:, period, None], futures, axis=1)
        self.waiting = carried + joined
        self.done, self.burn, self.rested, self.bought = np.zeros((4, *joined.shape))
        self.worked = np.zeros(self._free.shape)
        self.delivered = np.zeros(futures)
        """[future]: standard hours, counted on the people's side, for the check."""
        self.spare = np.zeros(joined.shape)
        """Standard hours that were still to be had for a queue once it was served."""

    def keep_bookings(self, holders: Holders, won: np.ndarray) -> None:
        """A booking holds its person, even if there is less to do, unless the deal is lost."""
        problem, seats = self._problem, self._problem.seats
        if self.period >= problem.timeline.calendar.periods or not seats.reserved.nnz:
            return
        people = seats.reserved.shape[0] // problem.timeline.calendar.periods
        reserved = seats.reserved[self.period * people : (self.period + 1) * people]
        if reserved.nnz:
            self._free[:people] = np.maximum(self._free[:people] - reserved @ won, 0)
            booked = seats.booked[holders.seats, self.period, None]
            self._work(holders, self._wanted(holders, booked, self.waiting))

    def serve(self, crew: Crew, planned_period: np.ndarray, overdue: np.ndarray) -> None:
        """The five steps. `planned_period` and `overdue` are by queue and future."""
        if not self._any_waiting(crew.queues):
            return
        pressing = overdue & (self.waiting > DUST)
        cleared, spare = np.zeros_like(pressing), self.spare
        if pressing[crew.queues].any():
            self._give_free_hours(crew.holders, self.waiting * pressing)
            cleared = pressing & (self.waiting <= DUST)
            spare = crew.holders.work @ self._free[crew.holders.person]
        self._work_plan(crew.on_totals, planned_period)
        self._rest(crew.on_rates, self._work_plan(crew.on_rates, planned_period))
        if self._any_waiting(crew.queues):
            self._give_free_hours(crew.holders, self.waiting)
            for group in self._needed(crew, pressing):
                self._help(group, pressing)
            for group in self._needed(crew, True):
                self._help(group, None)
            for group in self._needed(crew, self._problem.work.rate[:, None]):
                self._excuse(group)
        idle = crew.asked_for.T @ (crew.hours_of @ self._free)
        self.spare[crew.queues] = np.where(cleared, spare, idle)[crew.queues]

    def settle(self, cell: np.ndarray) -> None:
        """Let holidays and rounding go, and buy in what may be. The rest carries over."""
        problem, work, waiting = self._problem, self._problem.work, self.waiting
        if (closed := problem.closed_share(self.period)).any():
            fresh = np.maximum(self.joined - self.rested, 0)
            rested = np.minimum(waiting, np.minimum(self.joined * closed[cell], fresh))
            self.rested += rested
            waiting -= rested
        # A flexible total is rounded once, at its end.
        rounding = (waiting < problem.round_to - DUST) & (self.done > 0) & ~work.runs_on[cell]
        rounding |= waiting <= DUST
        self.rested += waiting * rounding
        waiting[rounding] = 0.0
        if problem.buy_in or work.bought_in.any():
            wanted = waiting if problem.buy_in else np.minimum(waiting, work.bought_in[cell])
            self.bought = wanted * ~np.isnan(problem.billing.external[work.kind, None])
            self.burn += self.bought * problem.billing.bill[work.kind, None]
            waiting -= self.bought

    def _needed(self, crew: Crew, only: np.ndarray | bool) -> list[Colleagues]:
        """Those who qualify for a queue that holds work in some future."""
        needy = ((self.waiting > DUST) & only).any(axis=1)
        return [crew.colleagues[number] for number in np.flatnonzero(crew.asked_for @ needy)]

    def _any_waiting(self, queues: np.ndarray) -> bool:
        return bool(self.waiting[queues].max(initial=0) > DUST)

    def _wanted(self, holders: Holders, offered: np.ndarray, need: np.ndarray) -> np.ndarray:
        """[seat]: as much of the hours offered as their queues need."""
        return offered * part(need[holders.queue], (holders.work @ offered)[holders.queue])

    def _fit(self, holders: Holders, wanted: np.ndarray, room: np.ndarray) -> np.ndarray:
        """[seat]: as much of the hours wanted as their people have `room` for, which they use."""
        load = holders.load @ wanted
        share = part(room, load)
        room -= np.minimum(load, room)
        return wanted * share[holders.person]

    def _work(self, holders: Holders, hours: np.ndarray) -> None:
        work = holders.work @ hours
        rate = self._bill[holders.person, self._problem.work.kind[holders.queue]]
        self.waiting = np.maximum(self.waiting - work, 0)
        self.done += work
        self.burn += holders.work @ (hours * rate[:, None])
        self.worked += holders.load @ hours
        self.delivered += holders.efficiency @ hours

    def _give_free_hours(self, holders: Holders, need: np.ndarray) -> None:
        if holders.seats.size:
            wanted = self._wanted(holders, self._free[holders.person], need)
            self._work(holders, self._fit(holders, wanted, self._free))

    def _work_plan(self, holders: Holders, planned_period: np.ndarray) -> np.ndarray | None:
        """Returns the hours that were planned and needed, but did not fit."""
        if not holders.seats.size:
            return None
        held = self._problem.seats.planned[holders.seats[:, None], planned_period[holders.queue]]
        wanted = self._wanted(holders, held, self.waiting)
        hours = self._fit(holders, wanted, self._free)
        self._work(holders, hours)
        return wanted - hours

    def _rest(self, holders: Holders, unmet: np.ndarray | None) -> None:
        if unmet is not None:
            rested = holders.work @ self._fit(holders, unmet, self._away)
            self.waiting = np.maximum(self.waiting - rested, 0)
            self.rested += rested

    def _help(self, group: Colleagues, only: np.ndarray | None) -> None:
        need = self.waiting[group.queues]
        need = need if only is None else need * only[group.queues]
        if need.max() <= DUST:
            return
        work, hours = _pooled(group, need, self._free)
        delivered = group.efficiency @ hours
        earned = (group.efficiency * self._bill[group.people, group.kind]) @ hours
        self.waiting[group.queues] -= work
        self.done[group.queues] += work
        self.burn[group.queues] += work * (earned / np.maximum(delivered, 1e-30))
        self.worked[group.people] += hours
        self.delivered += delivered

    def _excuse(self, group: Colleagues) -> None:
        rates = self._problem.work.rate[group.queues, None]
        if self._problem.workforce.briefly_lost[group.people, self.period].any():
            fresh = np.maximum(self.joined[group.queues] - self.rested[group.queues], 0)
            need = np.minimum(self.waiting[group.queues], fresh) * rates
            rested, _ = _pooled(group, need, self._away)
            self.waiting[group.queues] -= rested
            self.rested[group.queues] += rested


def _pooled(group: Colleagues, need: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each queue gets the same share of its need, and each person gives the same of their room."""
    theirs = room[group.people]
    supply, wanted = group.efficiency @ theirs, need.sum(axis=0)
    hours = theirs * part(wanted, supply)
    room[group.people] = theirs - hours
    return need * part(supply, wanted), hours
