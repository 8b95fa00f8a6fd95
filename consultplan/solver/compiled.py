"""`@compiled`: an inner loop in machine code, through numba.

numba is imported at the first call, so a run that never reaches the loop does not pay for it.
The code is kept on disk, and runs without the interpreter's lock, so `Run.map` can put it on
threads. It cannot see the clock or Ctrl-C: give each call a tenth of a second's work or so.
numba notices an edit only in a function's own file, so keep loops that call each other together.
"""

import os
import stat
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_LOCK = threading.RLock()


def compiled(function: _Function) -> _Function:
    """Compile at the first call. Compiled functions may call each other."""
    return cast(_Function, update_wrapper(_Compiled(function), function))


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function
        self._ready: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return (self._ready or self._dispatcher())(*arguments, **keywords)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this object when another compiled function calls it."""
        return self._dispatcher()._numba_type_

    def _dispatcher(self) -> Any:
        with _LOCK:
            if self._ready is None:
                self._ready = _jit(self.py_func)
            return self._ready


def _jit(function: Callable[..., Any]) -> Any:
    """numba caches beside the source or in the user's cache folder, and raises if it cannot."""
    import numba

    with suppress(RuntimeError):
        return numba.njit(function, cache=True, nogil=True)
    config: Any = numba.config
    usual = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(_private_folder())
        return numba.njit(function, cache=True, nogil=True)
    except (RuntimeError, OSError):
        return numba.njit(function, nogil=True)
    finally:
        config.CACHE_DIR = usual


def _private_folder() -> Path:
    """A lasting temporary folder. Code is loaded from it, so nobody else may write there."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"consultplan-compiled-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    shared = user is not None and (found.st_uid != user or found.st_mode & 0o022)
    if shared or not stat.S_ISDIR(found.st_mode):
        raise PermissionError(f"{folder} is not private")
    return folder
