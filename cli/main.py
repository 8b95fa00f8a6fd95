"""The entry point: the commands, and the exit code of every way that a run can end."""

import gc
import os
import signal
import sys
import traceback
from contextlib import suppress
from types import FrameType
from typing import NoReturn


class Interrupted(BaseException):
    """A signal arrived. It is no `Exception`, so only clean-up code runs on the way out."""

    def __init__(self, number: int) -> None:
        self.exit_code = 128 + number


def main() -> NoReturn:
    """Run the command on the command line, and end the process with its exit code."""
    # One thread keeps results identical from machine to machine, and starts sooner.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Imports and big tables make many objects and no garbage; collecting less often saves time.
    gc.set_threshold(200_000, 20, 100)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # nohup ignores SIGHUP on purpose.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, _interrupt)
    try:
        code = _run()
    except Interrupted as interruption:
        _complain("interrupted; any earlier plan is whole")
        code = interruption.exit_code
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError, ValueError):
            stream.flush()
    # A solver thread that missed its deadline must not keep the process alive.
    os._exit(code)


def _interrupt(number: int, _: FrameType | None) -> NoReturn:
    # A second signal must not cut the clean-up short.
    signal.signal(number, signal.SIG_IGN)
    raise Interrupted(number)


def _run() -> int:
    from consultplan.errors import ConsultplanError, InputError

    try:
        from .app import build_app

        build_app()(prog_name="consultplan")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    except MemoryError:
        _complain("error: out of memory; plan fewer periods, people or scenarios")
        return 2
    except Exception as error:
        if "--debug" in sys.argv:
            traceback.print_exc()
        code = error.exit_code if isinstance(error, ConsultplanError) else 1
        if code == 1:
            cause = f"{type(error).__name__}: {error}"
            _complain(f"error: consultplan's own fault ({cause}); --debug shows the traceback")
        elif isinstance(error, InputError) and len(error.faults) > 1:
            listed = "".join(f"\n  {line}" for line in str(error).splitlines())
            _complain(f"error: {len(error.faults):,} faults in the input:{listed}")
        else:
            _complain(f"error: {error}")
        return code
    return 0


def _complain(text: str) -> None:
    from .streams import warn

    warn(text)
