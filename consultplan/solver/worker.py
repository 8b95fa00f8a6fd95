"""A helper process for `Run.map`: a fresh interpreter that is sent pickles through a pipe.

`multiprocessing` would either fork a process that has threads, or import the caller's script
again, which needs a main guard there. The helper ends when its pipe closes, so on any system it
cannot outlive its parent.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from consultplan.solver.tasks import MapTask, TaskOutcome, perform

_PROGRAM = (
    "import pickle, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)
_CLEAN_UP_SECONDS = 0.5
"""How long a helper in the middle of an item gets to kill its solver."""


class WorkerLost(Exception):
    """The helper died or could not be understood. The caller does its item instead."""


class WorkerProcess:
    """The parent's end of one helper. A function that does not pickle raises at once."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function, self._busy = pickle.dumps(function), False
        # -P keeps the working folder's files from standing in for the standard library.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def start(self) -> None:
        """Wait until the helper has imported the function's code."""
        self._ask(sys.path, self._function)

    def perform(self, item: Any) -> TaskOutcome:
        """The function's outcome for one item."""
        self._busy = True
        outcome: TaskOutcome = self._ask(pickle.dumps(item))
        self._busy = False
        return outcome

    def _ask(self, *messages: Any) -> Any:
        assert self._child.stdin and self._child.stdout
        try:
            for message in messages:
                pickle.dump(message, self._child.stdin)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except Exception as error:
            raise WorkerLost from error

    def kill(self) -> None:
        """End the helper, whatever it is doing."""
        if self._busy and self._child.stdin:
            with suppress(OSError, subprocess.TimeoutExpired):
                self._child.stdin.close()
                self._child.wait(2 * _CLEAN_UP_SECONDS)
        self._child.kill()
        self._child.wait()

    def close(self) -> None:
        """Close the pipes, at which the helper ends by itself."""
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                pipe.close()


def serve() -> None:
    """The helper's main loop: take the function, then answer item after item."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may get among the replies.
    inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    whole = MapTask()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox, whole), daemon=True).start()
    function = None
    try:
        while (message := inbox.get()) is not None:
            if function is None:
                function, reply = pickle.loads(message), None
            else:
                reply = perform(function, pickle.loads(message), MapTask(whole))
            pickle.dump(reply, replies)
            replies.flush()
    finally:
        os._exit(0)


def _listen(pipe: IO[bytes], inbox: "queue.SimpleQueue[bytes | None]", whole: MapTask) -> None:
    with suppress(Exception):
        while True:
            inbox.put(pickle.load(pipe))
    whole.cancel()
    inbox.put(None)
    threading.Event().wait(_CLEAN_UP_SECONDS)
    os._exit(0)
