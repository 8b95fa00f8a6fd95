"""Priority rules, run by non-delay list scheduling.

Time steps from event to event. Whenever somebody is free, the most urgent project that they may
take starts, with the free person who would finish its task first.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from consultplan.eta.completion.profile import Floats
from consultplan.eta.dispatch.problem import NOBODY, Shop, ShopPlan
from consultplan.eta.input.clock import ROUNDING, Worker

NO_DUE_DATE = 1e12  # finite, so that projects without one still rank among themselves


@dataclass
class ProjectQueue:
    """What a rule may look at, one entry a project."""

    arrived: Floats
    due: Floats
    weight: Floats  # what a period of lateness takes from the objective
    remaining: Floats  # expected periods to go, holds included
    work: Floats  # the working part of that


PriorityRule = Callable[[ProjectQueue, float], Floats]
"""Ranks the projects at a given time; the lowest goes first."""


def first_come(queue: ProjectQueue, now: float) -> Floats:
    """First come, first served (FCFS): by earliest start."""
    return queue.arrived


def shortest_first(queue: ProjectQueue, now: float) -> Floats:
    """Shortest processing time (SPT): by the periods to go."""
    return queue.remaining


def least_slack(queue: ProjectQueue, now: float) -> Floats:
    """Minimum slack: by the time that could be lost without being late."""
    return queue.due - now - queue.remaining


def critical_ratio(queue: ProjectQueue, now: float) -> Floats:
    """By the time until due, over the periods to go."""
    return (queue.due - now) / queue.remaining


CLASSIC_RULES: dict[str, PriorityRule] = {
    "FCFS": first_come,
    "SPT": shortest_first,
    "least slack": least_slack,
    "critical ratio": critical_ratio,
}


def apparent_cost(foresight: float) -> PriorityRule:
    """Apparent tardiness cost (ATC): late cost per period of work, faded by slack.

    `foresight` is the slack, in periods, over which urgency falls by a factor of e.
    """

    def rule(queue: ProjectQueue, now: float) -> Floats:
        slack = np.maximum(least_slack(queue, now), 0)
        return np.log(queue.work / (queue.weight + ROUNDING)) + slack / foresight

    return rule


class Stranded(Exception):
    """Everyone who may take a step leaves before they could finish it."""

    def __init__(self, job: int, step: int, worker: int) -> None:
        self.job, self.step, self.worker = job, step, worker


def follow(shop: Shop, rule: PriorityRule, on_event: Callable[[], None]) -> ShopPlan:
    """The plan that a rule gives. `on_event` may raise to stop a run that is out of time."""
    state = _RuleRun(shop)
    now = 0.0
    while len(state.plan) < shop.size:
        on_event()
        state.start_work(rule, now)
        now = state.next_event(now)
    return state.plan


class _RuleRun:
    """Who is busy and what is waiting while a rule runs."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.plan: ShopPlan = []
        self.done = [0] * len(shop.jobs)
        self.ready = np.array([job.release for job in shop.jobs], dtype=float)
        self.free = np.zeros(len(shop.workers))
        self.calendars = [(w, worker) for w, worker in enumerate(shop.workers) if worker.clock]
        self.own_calendars: dict[int, dict[int, Worker]] = {}
        for j, job in enumerate(shop.jobs):
            for w, worker in job.workers.items():
                self.own_calendars.setdefault(w, {})[j] = worker
        self.away = np.zeros((len(shop.workers), len(shop.jobs)), dtype=bool)
        self.returns: list[float] = []
        self.finishes: dict[int, float] = {}
        self.waiters: dict[int, set[int]] = {}
        for j, job in enumerate(shop.jobs):
            self.ready[j] = max(job.release, job.opens(self.finishes))
            for other in job.linked:
                self.waiters.setdefault(other, set()).add(j)
        self.may = np.zeros((len(shop.workers), len(shop.jobs)), dtype=bool)
        self.only_leavers = np.zeros(len(shop.jobs), dtype=bool)
        self.queue = ProjectQueue(*np.zeros((5, len(shop.jobs))))
        for j, job in enumerate(shop.jobs):
            self._offer(j, NOBODY)
            self.queue.arrived[j] = job.arrived
            self.queue.due[j] = min(job.due, NO_DUE_DATE)
            self.queue.weight[j] = shop.weight(job)

    def _offer(self, j: int, holder: int) -> None:
        """Put a job's next step up for those who may take it."""
        steps = self.shop.jobs[j].steps[self.done[j] :]
        self.may[:, j] = False
        if not steps:
            self.ready[j] = np.inf
            return
        self.may[list(self.shop.takers(steps[0], holder)), j] = True
        self.queue.work[j] = sum(step.typical for step in steps)
        self.queue.remaining[j] = self.queue.work[j] + sum(step.hold for step in steps)
        self.only_leavers[j] = any(
            all(self.shop.workers[w].hands_over for w in step.periods) for step in steps
        )

    def _see_who_is_in(self, now: float) -> None:
        """Somebody who is booked has time for some jobs only, and for others later."""
        self.returns = []
        for w, worker in self.calendars:
            if self.free[w] > now:
                continue
            if w not in self.own_calendars:
                self.free[w] = worker.start(now)
                continue
            starts = {j: own.start(now) for j, own in self.own_calendars[w].items()}
            self.returns += [worker.start(now), *starts.values()]
            self.away[w] = worker.start(now) > now
            self.away[w, list(starts)] = [start > now for start in starts.values()]

    def start_work(self, rule: PriorityRule, now: float) -> None:
        """Give idle people the most urgent waiting projects, until no pair is left."""
        self._see_who_is_in(now)
        rank = None
        while True:
            idle = np.flatnonzero(self.free <= now)
            may = self.may[idle] & ~self.away[idle] if self.own_calendars else self.may[idle]
            waiting = np.flatnonzero(may.any(axis=0) & (self.ready <= now))
            if not waiting.size:
                return
            if rank is None:
                rank = rule(self.queue, now).copy()
            # Work that only a leaver can do goes first under every rule, or it might never be done.
            if self.only_leavers[waiting].any():
                waiting = waiting[self.only_leavers[waiting]]
            j = int(waiting[rank[waiting].argmin()])
            self._start(j, idle[may[:, j]].tolist(), now)

    def _start(self, j: int, idle: list[int], now: float) -> None:
        step, workers = self.shop.jobs[j].steps[self.done[j]], self.shop.workers
        end, w = min((self.shop.worker(j, w).finish(now, step.periods[w]), w) for w in idle)
        if end > workers[w].leaves + ROUNDING:
            self.may[w, j] = False
            if not self.may[:, j].any():
                raise Stranded(j, self.done[j], w)
            return
        self.plan.append((j, w))
        self.free[w], self.ready[j] = end, end + step.hold
        self.done[j] += 1
        jobs = self.shop.jobs
        self.finishes[j] = self.ready[j] if self.done[j] == len(jobs[j].steps) else np.inf
        for other in self.waiters.get(j, ()):
            if not self.done[other]:
                self.ready[other] = max(jobs[other].release, jobs[other].opens(self.finishes))
        self._offer(j, w)

    def next_event(self, now: float) -> float:
        """The next time at which a person comes free or a project becomes ready."""
        times = np.concatenate([self.free, self.ready, self.returns])
        return float(times[times > now].min(initial=np.inf))
