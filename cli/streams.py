"""Standard output and error, which may be closed, full, or unable to spell a name."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from consultplan.errors import OutputError

Reporter = Callable[[str, float | None], None]


def emit(text: str, encoding: str | None = None) -> None:
    """Write the result. A reader that has gone, as `head` does, is not an error."""
    if sys.stdout is None:
        return
    try:
        sys.stdout.buffer.write(text.encode(encoding or sys.stdout.encoding, "replace"))
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if not (isinstance(error, BrokenPipeError) or closed_on_windows):
            raise OutputError(f"cannot write to standard output: {error.strerror}") from None


def warn(text: str) -> None:
    """Write a line to standard error, unless that is closed or full."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(text, file=sys.stderr, flush=True)


@contextmanager
def progress_display(quiet: bool, seconds_between: float = 10.0) -> Iterator[Reporter]:
    """A bar on a terminal. In a log, one line now and then, and none for a quick run."""
    if quiet or sys.stderr is None:
        yield lambda doing, done: None
    elif not sys.stderr.isatty():
        yield _LogLines(seconds_between)
    else:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn(20), TimeElapsedColumn()
        with Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        ) as bar:
            task = bar.add_task("Starting", total=None)

            def show(doing: str, done: float | None) -> None:
                bar.tasks[0].total = None if done is None else 1.0
                bar.update(task, description=doing, completed=min(done or 0.0, 0.999))

            yield show


class _LogLines:
    def __init__(self, seconds_between: float) -> None:
        self._seconds_between, self._last = seconds_between, time.monotonic()

    def __call__(self, doing: str, done: float | None) -> None:
        if time.monotonic() - self._last >= self._seconds_between:
            self._last = time.monotonic()
            warn(doing if done is None else f"{doing} ({done:.0%})")
