"""A sweep's runs, in worker processes that cannot take the sweep down or outlive it."""

import multiprocessing
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from typing import Any

from consultplan.api import solve
from consultplan.errors import EXIT_INFEASIBLE, ConsultplanError
from consultplan.intake.instance import Instance
from consultplan.solver.process import die_with_parent
from consultplan.solver.tasks import POLL_SECONDS
from consultplan.spec import COMMON_FIGURES

VariedValues = Mapping[str, str]
FAILED = "failed"
_MOST_ON_WINDOWS = 61
"""The most workers that a process pool can wait for there."""


@dataclass(frozen=True)
class SweepJob:
    """What all the runs share."""

    command: str
    instance: Instance
    changes: Mapping[str, Any]
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class RunOutcome:
    """How one run of a sweep ended: its single-valued figures, or its error on one line."""

    status: str
    exit_code: int
    figures: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""
    unused: Sequence[str] = ()
    """The facts that it was given and did not use."""


def run_all(
    job: SweepJob, points: Mapping[int, VariedValues], jobs: int
) -> Iterator[tuple[int, RunOutcome]]:
    """Outcomes as they finish."""
    waiting = dict(points)
    while waiting:
        suspects: dict[int, VariedValues] = {}
        yield from _run_until_broken(job, waiting, jobs, suspects)
        # A dead worker fails every run in flight, so each gets a second chance on its own.
        for index, point in suspects.items():
            retried = list(_run_until_broken(job, {index: point}, 1, {}))
            yield (
                retried[0] if retried else (index, RunOutcome(FAILED, 1, error="its process died"))
            )


def _run_until_broken(
    job: SweepJob, waiting: dict[int, VariedValues], jobs: int, suspects: dict[int, VariedValues]
) -> Iterator[tuple[int, RunOutcome]]:
    workers = min(jobs, len(waiting), _MOST_ON_WINDOWS if sys.platform == "win32" else jobs)
    # A forked worker would inherit the solver's threads in whatever state they were in.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _start_worker, (job,))
    running: dict[Future[RunOutcome], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                index = next(iter(waiting))
                suspects[index] = waiting.pop(index)
                running[pool.submit(_run, suspects[index])] = index
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                outcome, index = future.result(), running.pop(future)
                del suspects[index]
                yield index, outcome
    except BrokenProcessPool:
        return
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)


_shared: list[SweepJob] = []


def _start_worker(job: SweepJob) -> None:
    # Ctrl-C reaches the whole process group; the parent alone decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if arm := die_with_parent(getattr(multiprocessing.parent_process(), "pid", None)):
        arm()
    _shared.append(job)


def _run(point: VariedValues) -> RunOutcome:
    job = _shared[0]
    try:
        # The sweep has the cores already.
        settings = {**job.settings, "jobs": 1}
        result = solve(job.command, job.instance, changes={**job.changes, **point}, **settings)
    except Exception as error:
        known = isinstance(error, ConsultplanError)
        cause = str(error) if known else f"{type(error).__name__}: {error}"
        return RunOutcome(FAILED, getattr(error, "exit_code", 1), error=cause.replace("\n", "; "))
    summary = result.summary
    figures = {
        key: summary[key]
        for key in (*result.figures, *COMMON_FIGURES)
        if not isinstance(summary[key], list | dict)
    }
    return RunOutcome(
        result.status,
        EXIT_INFEASIBLE if result.status == "infeasible" else 0,
        figures,
        unused=summary["unused"],
    )
