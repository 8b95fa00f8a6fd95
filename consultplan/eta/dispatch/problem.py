"""The dispatch problem in expected times: people, projects, and what a plan is worth."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from consultplan.eta.input.clock import ROUNDING, Worker

NOBODY = -1

ShopPlan = list[tuple[int, int]]
"""(job, worker) pairs. A job's k-th pair is its k-th step; each starts as soon as it can."""

Option = frozenset[tuple[int, int]]
"""The (job, worker) pairs that start now."""


@dataclass(frozen=True)
class Step:
    """A task still to do: the working periods that each able worker needs, and the hold after."""

    periods: dict[int, float]
    hold: float = 0.0

    @cached_property
    def typical(self) -> float:
        """The mean periods over those who can do it."""
        return sum(self.periods.values()) / len(self.periods)


@dataclass(frozen=True)
class ShopJob:
    """What is left of a project."""

    steps: tuple[Step, ...]
    release: float = 0.0
    due: float = math.inf
    late_cost: float = 0.0
    revenue: float = 0.0
    arrived: float = 0.0
    needs: tuple[tuple[int, ...], ...] = ()
    """It starts only when some job of each of these clauses is finished."""
    clashes: tuple[int, ...] = ()
    """The jobs that may not be under way at the same time."""
    workers: Mapping[int, Worker] = field(default_factory=dict)
    """The calendars of those who have more time for this job than for others."""

    @property
    def linked(self) -> list[int]:
        """The jobs that it may have to wait for."""
        return [*(j for clause in self.needs for j in clause), *self.clashes]

    def opens(self, finishes: Mapping[int, float]) -> float:
        """When its links let it start, given the jobs begun; infinity marks the unfinished."""
        met = (min(finishes.get(j, math.inf) for j in clause) for clause in self.needs)
        return max([0.0, *met, *(finishes.get(j, 0.0) for j in self.clashes)])

    def lateness_cost(self, finish: float) -> float:
        """What finishing at that time costs; 0 if it is on time."""
        return self.late_cost * (finish - self.due) if finish > self.due else 0.0

    def profit_rate(self, finish: float, working: float) -> float:
        """Revenue less late cost, for each period worked."""
        return (self.revenue - self.lateness_cost(finish)) / working


class ShopScore(NamedTuple):
    """Lower is better. Among plans of one cost, the one that finishes projects sooner wins."""

    cost: float
    finishes: float

    def beats(self, other: ShopScore) -> bool:
        """Whether this is better by more than rounding."""
        if abs(self.cost - other.cost) > tolerance(self.cost):
            return self.cost < other.cost
        return self.finishes < other.finishes - tolerance(self.finishes)


def tolerance(value: float) -> float:
    """The difference that rounding alone could make to a sum of this size."""
    return ROUNDING * max(1.0, abs(value)) if math.isfinite(value) else 0.0


class Slot(NamedTuple):
    """One step in a timetable: who does it, from when to when."""

    job: int
    step: int
    worker: int
    start: float
    end: float


@dataclass(frozen=True)
class Shop:
    """A flexible job shop: each job's steps run in order, each with one of its able workers."""

    jobs: tuple[ShopJob, ...]
    workers: tuple[Worker, ...]
    by_profit: bool = False

    @cached_property
    def size(self) -> int:
        """The number of steps in all jobs."""
        return sum(len(job.steps) for job in self.jobs)

    @cached_property
    def crew(self) -> list[int]:
        """The workers who can take any of the steps."""
        return sorted({w for job in self.jobs for step in job.steps for w in step.periods})

    @cached_property
    def pairs_today(self) -> list[tuple[int, int]]:
        """Every (job, worker) pair that could start now."""
        return [
            (j, w)
            for j, job in enumerate(self.jobs)
            if job.release == 0 and not job.needs
            for w, periods in job.steps[0].periods.items()
            if (worker := self.worker(j, w)).start(0.0) == 0
            and worker.finish(0.0, periods) <= worker.leaves + ROUNDING
        ]

    @cached_property
    def linked(self) -> bool:
        """Whether any job may have to wait for another."""
        return any(job.needs or job.clashes for job in self.jobs)

    def worker(self, j: int, w: int) -> Worker:
        """When a worker has time for a job."""
        return self.jobs[j].workers.get(w) or self.workers[w]

    def pairs_left(self, today: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        """The pairs that could start now beside these. A plan must leave none."""
        chosen = dict(today)
        busy, shut = set(chosen.values()), {k for j in chosen for k in (j, *self.jobs[j].clashes)}
        return [(j, w) for j, w in self.pairs_today if j not in shut and w not in busy]

    def keeps_everyone_busy(self, plan: ShopPlan) -> bool:
        """Nobody idles today while there is work that they may take."""
        return not self.pairs_left(self.option(plan))

    @cached_property
    def typical_periods(self) -> float:
        """The mean length of a step, which sets the time scale of the searches."""
        return sum(step.typical for job in self.jobs for step in job.steps) / self.size

    def weight(self, job: ShopJob) -> float:
        """About what one period of a job's lateness takes from the objective."""
        return job.late_cost / (sum(step.typical for step in job.steps) if self.by_profit else 1)

    def takers(self, step: Step, holder: int) -> Sequence[int]:
        """Who may take a step: the project's holder if they can, otherwise anyone who can."""
        if holder in step.periods and not self.workers[holder].hands_over:
            return (holder,)
        return tuple(step.periods)

    def cost(self, job: ShopJob, finish: float, working: float) -> float:
        """A job's part of the objective, as something to minimise."""
        return -job.profit_rate(finish, working) if self.by_profit else job.lateness_cost(finish)

    def slots(self, plan: ShopPlan) -> Iterator[Slot]:
        """Time a plan: each step starts once its job is ready and its worker is free.

        It stops short at a job that stands before one that it must wait for.
        """
        free = [0.0] * len(self.workers)
        ready = [job.release for job in self.jobs]
        done = [0] * len(self.jobs)
        finishes: dict[int, float] = {}
        for j, w in plan:
            job, worker = self.jobs[j], self.worker(j, w)
            if self.linked and not done[j]:
                ready[j] = max(ready[j], job.opens(finishes))
                if ready[j] == math.inf:
                    return
            step = job.steps[done[j]]
            start = worker.start(max(free[w], ready[j]))
            free[w] = worker.finish(start, step.periods[w])
            ready[j] = free[w] + step.hold
            yield Slot(j, done[j], w, start, free[w])
            done[j] += 1
            finishes[j] = ready[j] if done[j] == len(job.steps) else math.inf

    def score(self, plan: ShopPlan) -> ShopScore:
        """What a plan is worth; infinite if it breaks a link, or keeps a leaver too long."""
        finish, working = [0.0] * len(self.jobs), [0.0] * len(self.jobs)
        if len(slots := list(self.slots(plan))) < self.size:
            return ShopScore(math.inf, math.inf)
        for slot in slots:
            step = self.jobs[slot.job].steps[slot.step]
            if slot.end > self.workers[slot.worker].leaves + ROUNDING:
                return ShopScore(math.inf, math.inf)
            finish[slot.job] = slot.end + step.hold
            working[slot.job] += step.periods[slot.worker]
        return ShopScore(sum(map(self.cost, self.jobs, finish, working)), sum(finish))

    def option(self, plan: ShopPlan) -> Option:
        """Who starts on what now, under a plan."""
        return frozenset((s.job, s.worker) for s in self.slots(plan) if s.start == 0)

    def only(self, jobs: Sequence[int]) -> Shop:
        """The same workers with just these jobs, numbered afresh. No link may lead outside."""
        place = {j: n for n, j in enumerate(jobs)}

        def renumbered(job: ShopJob) -> ShopJob:
            needs = tuple(tuple(place[j] for j in clause) for clause in job.needs)
            return replace(job, needs=needs, clashes=tuple(place[j] for j in job.clashes))

        return replace(self, jobs=tuple(renumbered(self.jobs[j]) for j in jobs))


@dataclass(frozen=True)
class Continuation:
    """A whole plan for one option, and whether no better one starts the same way."""

    plan: ShopPlan
    score: ShopScore
    proven: bool = False
