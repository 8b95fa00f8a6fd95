"""A solver's process and scratch folder, neither of which may outlive the run."""

import ctypes
import errno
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
from typing import IO

from consultplan.solver.tasks import POLL_SECONDS, task_cancelled

GRACE_SECONDS = 0.7
"""How long an interrupted CBC gets to write out its best plan, before it is killed."""
_PREFIX = "consultplan-solver-"
_SET_PARENT_DEATH_SIGNAL = 1
_SHORTAGES = (errno.ENOMEM, errno.EAGAIN, errno.EMFILE, errno.ENFILE)
_WINDOWS_LOADER_FAILURES = (0xC0000135, 0xC0000139, 0xC000007B)
"""Exit codes for a missing library, a missing function in one, and another processor's code."""


class CannotStart(OSError):
    """The program does not run on this computer, as an Intel one on a Mac without Rosetta."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, named for this process so that a later run can clear it away."""
    _sweep_abandoned()
    # On Windows a virus scanner may still hold a file, which is no reason to lose a solution.
    prefix = f"{_PREFIX}{os.getpid()}-"
    with tempfile.TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True) as folder:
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
        child = _start(arguments, folder, output)
    try:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            with suppress(subprocess.TimeoutExpired):
                if (code := child.wait(min(left, POLL_SECONDS))) in _WINDOWS_LOADER_FAILURES:
                    raise CannotStart(f"Windows could not load it: code {code:#x}")
                return code
            if task_cancelled():
                return None
        # CBC answers an interrupt by writing out its best plan.
        child.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            return 0 if child.wait(GRACE_SECONDS) == 0 else None
        return None
    finally:
        _kill(child)


def _start(arguments: list[str], folder: Path, output: IO[bytes]) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            arguments,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=die_with_parent(),
        )
    except OSError as error:
        if error.errno in _SHORTAGES:
            raise
        raise CannotStart(str(error)) from error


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
