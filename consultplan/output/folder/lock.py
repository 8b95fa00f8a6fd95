"""Two runs on one folder take turns, and whose turn it is has a private place to work in."""

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from consultplan.errors import OutputError
from consultplan.output.folder.checks import try_writing

MARK = ".consultplan"
PATIENCE_SECONDS = 120.0
"""A save takes a second or so. A lock held this long was left by a run on another computer."""
_NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL}


def work_places(folder: Path) -> tuple[Path, Path]:
    """Where a save may keep its files: beside the folder or, failing that, inside it."""
    return folder.parent / f".{folder.name}{MARK}", folder / MARK


@contextmanager
def locked(folder: Path) -> Iterator[Path]:
    """Hold the lock of a resolved folder. Yields its work place, which is not made yet."""
    from filelock import FileLock, SoftFileLock, Timeout

    beside, inside = work_places(folder)
    work = beside if _can_work_beside(folder) else inside
    path = work.with_name(f"{work.name}.lock")
    with ExitStack() as held:
        try:
            try:
                # The system's own lock dies with its process, so it is never stale.
                held.enter_context(FileLock(path, PATIENCE_SECONDS, fallback_to_soft=False))
                held.callback(_remove, path)
            except OSError as error:
                if error.errno not in _NO_FLOCK:
                    raise
                _remove(path)
                held.enter_context(SoftFileLock(path.with_suffix(".pid"), PATIENCE_SECONDS))
        except Timeout as error:
            raise OutputError(
                f"another run is saving to {folder}; if none is, delete {error.lock_file}"
            ) from None
        yield work


def _can_work_beside(folder: Path) -> bool:
    try:
        try_writing(folder.parent)
    except OSError:
        return False
    return not os.path.ismount(folder)


def _remove(path: Path) -> None:
    """Safe while the lock is held: filelock starts again if the file that it locked has gone."""
    with suppress(OSError):
        path.unlink()
