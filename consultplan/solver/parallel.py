"""`Run.map`: items shared between the caller and helpers, with the outcome of a plain loop.

The caller and each helper take the next item from one queue. A helper is a thread, which either
does the item itself or hands it to a process of its own (`worker.py`). A process takes no item
until it has started, so short work is over before it would have cost any waiting.
"""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from consultplan.solver.tasks import POLL_SECONDS, MapTask, TaskOutcome, current_task, perform
from consultplan.solver.worker import WorkerLost, WorkerProcess

MOST_DEFAULT_JOBS = 4
"""A helper process holds its own copy of the problem, so more need `--jobs` to ask for them."""
STOP_SECONDS = 1.0
"""How long cancelled helpers get to kill their solvers and remove their files."""


def default_jobs() -> int:
    """The cores that this process may use, up to `MOST_DEFAULT_JOBS`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_DEFAULT_JOBS)


def map_in_order(
    function: Callable[[Any], Any], items: Sequence[Any], jobs: int, processes: bool
) -> list[TaskOutcome]:
    """Each item's outcome, up to and including the first that failed."""
    helpers = 0 if current_task() else max(min(jobs, len(items)) - 1, 0)
    queue = _Queue(function, items)
    workers: list[WorkerProcess] = []
    threads: list[threading.Thread] = []
    try:
        for _ in range(helpers):
            # Without room for another process or thread, the caller does that share too.
            with suppress(OSError, RuntimeError):
                if processes:
                    workers.append(WorkerProcess(function))
                worker = workers[-1] if processes else None
                thread = threading.Thread(target=queue.help, args=(worker,), daemon=True)
                thread.start()
                threads.append(thread)
        return queue.finish()
    finally:
        queue.cancel_from(0)
        for worker in workers:
            worker.kill()
        for thread in threads:
            thread.join(STOP_SECONDS)


class _Queue:
    def __init__(self, function: Callable[[Any], Any], items: Sequence[Any]) -> None:
        self._function, self._items = function, items
        self._tasks = [MapTask(current_task()) for _ in items]
        self._waiting = list(reversed(range(len(items))))
        self._outcomes: dict[int, TaskOutcome] = {}
        self._wanted = len(items)
        self._changed = threading.Condition()

    def finish(self) -> list[TaskOutcome]:
        """Work in the caller's thread until every outcome that is wanted is there."""
        while True:
            if (index := self._take()) is not None:
                self._record(index, self._perform(index))
                continue
            with self._changed:
                if all(index in self._outcomes for index in range(self._wanted)):
                    return [self._outcomes[index] for index in range(self._wanted)]
                self._changed.wait(POLL_SECONDS)

    def help(self, worker: WorkerProcess | None) -> None:
        """Take items until none is left. One that this helper cannot finish goes back."""
        index = None
        try:
            if worker:
                worker.start()
            while (index := self._take()) is not None:
                outcome = worker.perform(self._items[index]) if worker else self._perform(index)
                self._record(index, outcome)
        except WorkerLost:
            pass
        finally:
            if index is not None:
                with self._changed:
                    self._waiting = sorted([*self._waiting, index], reverse=True)
                    self._changed.notify()
            if worker:
                worker.close()

    def cancel_from(self, first: int) -> None:
        """Give up this item and all later ones, whether or not they have begun."""
        with self._changed:
            self._wanted = min(self._wanted, first)
            for task in self._tasks[first:]:
                task.cancel()

    def _take(self) -> int | None:
        with self._changed:
            ready = self._waiting and self._waiting[-1] < self._wanted
            return self._waiting.pop() if ready else None

    def _perform(self, index: int) -> TaskOutcome:
        return perform(self._function, self._items[index], self._tasks[index])

    def _record(self, index: int, outcome: TaskOutcome) -> None:
        with self._changed:
            self._outcomes[index] = outcome
            if outcome.error:
                self.cancel_from(index + 1)
            self._changed.notify()
