"""A solver's process and scratch folder, neither of which may outlive the run."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from consultplan.solver.tasks import task_cancelled

GRACE_SECONDS = 0.7
"""How long an interrupted CBC gets to write out its best plan, before it is killed."""
_POLL_SECONDS = 0.1
_PREFIX = "consultplan-solver-"
_SET_PARENT_DEATH_SIGNAL = 1


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, named for this process so that a later run can clear it away."""
    _sweep_abandoned()
    with tempfile.TemporaryDirectory(prefix=f"{_PREFIX}{os.getpid()}-") as folder:
        yield Path(folder)


def _sweep_abandoned() -> None:
    """A run that got SIGKILL could not clean up, so the next one does."""
    if os.name != "posix":
        return
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*-*"):
        with suppress(ValueError, OSError):
            try:
                os.kill(int(folder.name.removeprefix(_PREFIX).split("-")[0]), 0)
            except ProcessLookupError:
                shutil.rmtree(folder, ignore_errors=True)


def run_until(arguments: list[str], folder: Path, log: Path, seconds: float) -> int | None:
    """The exit code, or None when the process had to be killed at the deadline."""
    with log.open("wb") as output:
        child = subprocess.Popen(
            arguments,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=die_with_parent(),
        )
    try:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            with suppress(subprocess.TimeoutExpired):
                return child.wait(min(left, _POLL_SECONDS))
            if task_cancelled():
                return None
        # CBC answers an interrupt by writing out its best plan.
        child.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            return 0 if child.wait(GRACE_SECONDS) == 0 else None
        return None
    finally:
        _kill(child)


def _kill(child: "subprocess.Popen[bytes]") -> None:
    if os.name == "posix":
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.wait()


def die_with_parent(parent: int | None = None) -> Callable[[], None] | None:
    """A function for a child to call so that Linux kills it when its parent dies."""
    if sys.platform != "linux":
        return None
    prctl, parent = ctypes.CDLL(None).prctl, parent or os.getpid()

    def arm() -> None:
        prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)

    return arm
