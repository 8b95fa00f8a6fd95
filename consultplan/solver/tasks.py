"""One item of `Run.map` while it is worked on: the notes it makes, and whether it is wanted."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

POLL_SECONDS = 0.1
"""The longest single wait. Windows delivers Ctrl-C only between waits."""


class MapTask:
    """Notes are kept here, so that the run gets them in the items' order whoever ends first."""

    def __init__(self, parent: "MapTask | None" = None) -> None:
        self.notes: list[str] = []
        self._parent, self._cancelled = parent, False

    def cancel(self) -> None:
        """Make its run look out of time, so that its search stops at the next check."""
        self._cancelled = True

    @property
    def cancelled(self) -> bool:
        """Nobody waits for its result: the run was interrupted, or an earlier item failed."""
        return self._cancelled or (self._parent is not None and self._parent.cancelled)


class TaskOutcome(NamedTuple):
    """What the function returned or raised, and the notes that it made on the way."""

    value: Any
    error: Exception | None
    notes: list[str]


_CURRENT: ContextVar[MapTask | None] = ContextVar("task", default=None)


def current_task() -> MapTask | None:
    """The task that this thread is working on; None outside `Run.map`."""
    return _CURRENT.get()


def task_cancelled() -> bool:
    """Whether this thread is working on an item that is not wanted any more."""
    task = _CURRENT.get()
    return task is not None and task.cancelled


def perform(function: Callable[[Any], Any], item: Any, task: MapTask) -> TaskOutcome:
    """Call the function as this task. An interrupt passes through."""
    token = _CURRENT.set(task)
    try:
        return TaskOutcome(function(item), None, task.notes)
    except Exception as error:
        return TaskOutcome(None, error, task.notes)
    finally:
        _CURRENT.reset(token)
