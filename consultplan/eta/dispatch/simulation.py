"""Monte Carlo simulation of a plan, for finish dates that include queueing.

Work and holds are drawn from each task's profile, for all scenarios at once. People keep to their
tasks and their order, so a task that overruns delays whatever stands behind it, and the
projects that are linked to wait for it.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from consultplan.eta.completion.distribution import FinishTimes
from consultplan.eta.completion.profile import Floats, Profile
from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.input.projects import EtaProject
from consultplan.firm.futures.luck import Aspect, Luck, Purpose

FEWEST_SCENARIOS = 100
"""Played even when time is up, so that there are always finish dates."""
USUAL_DRAWS = 3_000_000
"""Tasks times scenarios by default, so that a large firm takes no longer than a middling one."""
DRAWS_KEPT = 10_000_000
"""Draws cached for tasks of one profile to share: 160 MB at most."""


def usual_scenarios(projects: Sequence[EtaProject]) -> int:
    """How often to play a plan out by default: once if nothing is random."""
    work = [work for project in projects for work in project.work]
    if not any(task.profile or task.on_hold > 1 for task in work):
        return 1
    return int(np.clip(round(USUAL_DRAWS // len(work), -2), 500, 20_000))


def simulate(
    shop: Shop,
    plan: ShopPlan,
    projects: Sequence[EtaProject],
    scenarios: int,
    seed: int,
    on_task: Callable[[], None],
) -> list[FinishTimes]:
    """Each project's finish times if everyone keeps to their tasks and their order."""
    sampler = _Sampler(scenarios, seed)
    free: dict[int, Floats | float] = dict.fromkeys(shop.crew, 0.0)
    ready: list[Floats | float] = [project.wait for project in projects]
    begun: set[int] = set()
    finished: set[int] = set()
    for j, step, w, _, _ in shop.slots(plan):
        on_task()
        job, work, clock = shop.jobs[j], projects[j].work[step], shop.worker(j, w).clock
        on_hold, periods, held = sampler.draw(projects[j], step)
        start = np.maximum(ready[j] + on_hold, free[w])
        for clause in () if step else (*job.needs, *((k,) for k in job.clashes if k in begun)):
            start = np.maximum(start, np.array([ready[k] for k in clause if k in finished]).min(0))
        begun.add(j)
        if step == len(job.steps) - 1:
            finished.add(j)
        periods = periods * (shop.jobs[j].steps[step].periods[w] / work.working)
        free[w] = clock.finish_all(start, periods) if clock else start + periods
        ready[j] = free[w] + held
    tallies = (np.unique(finishes, return_counts=True) for finishes in ready)
    return [FinishTimes(times, np.cumsum(counts) / scenarios) for times, counts in tallies]


class _Sampler:
    """Tasks at the same step of one profile share a sample, each in a shuffle of its own."""

    def __init__(self, scenarios: int, seed: int) -> None:
        self.scenarios, self.luck = scenarios, Luck(seed, Purpose.TEST, scenarios)
        self._shared = lru_cache(DRAWS_KEPT // scenarios)(self._sample)

    def _sample(self, kind: str, profile: Profile, row: int) -> tuple[Floats, Floats]:
        # A stream for each kind of task, or the sampling errors of all kinds would add up.
        return profile.sample(row, self.scenarios, self.luck.generator(kind, Aspect.SIZE, 0, row))

    def draw(self, project: EtaProject, step: int) -> tuple[Floats, Floats, Floats]:
        """A task's periods on hold now, of work at average speed, and on hold after that."""
        work, count, none = project.work[step], self.scenarios, np.zeros(self.scenarios)
        # Counted from the project's end, a task keeps its luck when earlier ones are closed.
        rng = self.luck.generator(project.name, Aspect.SIZE, len(project.work) - step)
        kind = f"{project.tasks[step].profile} {project.tasks[step].estimate}"
        periods, held = self._shared(kind, work.profile, work.row) if work.profile else (none, none)
        shuffle = rng.permutation(count) if work.profile else slice(None)
        on_hold = rng.geometric(1 / work.on_hold, count).astype(float) if work.on_hold else none
        return on_hold, periods[shuffle] + work.fixed, held[shuffle]
