"""`@compiled`: an inner loop in machine code, through numba.

numba is imported at the first call, so a run that never reaches the loop does not pay for it.
The code is kept on disk, and runs without the interpreter's lock, so `Run.map` can put it on
threads. It cannot see the clock or Ctrl-C: give each call a tenth of a second's work or so.
numba notices an edit only in a function's own file, so keep loops that call each other together.
Where numba is not installed, the same functions run as plain Python.
"""

import os
import stat
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_LOCK = threading.RLock()


@cache
def has_numba() -> bool:
    """False on the few systems for which it has no wheel."""
    return find_spec("numba") is not None


def compiled(function: _Function) -> _Function:
    """Compile at the first call. Compiled functions may call each other."""
    return cast(_Function, update_wrapper(_Compiled(function), function))


def inlined(function: _Function) -> _Function:
    """For a function that only compiled ones call, and that makes and returns no array.

    Its code goes into its caller's, and counts no references to arrays. Where tuples of arrays
    are passed, that is several times faster to compile and to run.
    """
    return cast(_Function, update_wrapper(_Compiled(function, _inline), function))


@cache
def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function, with those of its file that it calls, as plain Python: no numba."""
    names = dict(cast(_Compiled, function).py_func.__globals__)
    for name, value in names.items():
        if isinstance(value, _Compiled):
            names[name] = FunctionType(value.py_func.__code__, names)
    return cast(Callable[..., Any], names[function.__name__])


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether its machine code is in memory or on disk, so that a call need not wait for it."""
    if not has_numba():
        return False
    own = cast(_Compiled, function)
    dispatcher, source = own._dispatcher(), Path(own.py_func.__code__.co_filename)
    kept = Path(dispatcher.stats.cache_path or "").glob(f"{source.stem}.{function.__name__}-*.nbi")
    return bool(dispatcher.signatures) or any(
        index.stat().st_mtime >= source.stat().st_mtime for index in kept
    )


class _Compiled:
    def __init__(self, function: Callable[..., Any], jit: Callable[..., Any] | None = None) -> None:
        self.py_func, self._jit = function, jit or _jit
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
                self._ready = self._jit(self.py_func) if has_numba() else self.py_func
            return self._ready


def _inline(function: Callable[..., Any]) -> Any:
    import numba

    bare: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(function, forceinline=True, error_model="numpy", **bare)


def _jit(function: Callable[..., Any]) -> Any:
    """numba caches beside the source or in the user's cache folder, and raises if it cannot."""
    import numba

    config: Any = numba.config
    usual = config.CACHE_DIR
    if not _would_hang(Path(usual or Path(function.__code__.co_filename).parent / "__pycache__")):
        with suppress(RuntimeError):
            return numba.njit(function, cache=True, nogil=True)
    try:
        config.CACHE_DIR = str(_private_folder())
        return numba.njit(function, cache=True, nogil=True)
    except (RuntimeError, OSError):
        return numba.njit(function, nogil=True)
    finally:
        config.CACHE_DIR = usual


def _would_hang(folder: Path) -> bool:
    """numba tries a folder with `tempfile`, which on Windows hardly ever gives up on one."""
    if sys.platform == "win32":
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (probe := folder / f"probe-{os.getpid()}").touch()
            probe.unlink()
        except OSError:
            return True
    return False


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
