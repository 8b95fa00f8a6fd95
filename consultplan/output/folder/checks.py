"""What would stop a save, found before anything changes."""

import errno
import os
import time
import uuid
from collections.abc import Iterable
from pathlib import Path

from consultplan.errors import OutputError
from consultplan.output.folder.names import subfolders
from consultplan.output.folder.summary import listed_files

_IN_USE = (32, 33)
"""Windows's sharing and lock violations."""
_PAUSES = (0.05, 0.15, 0.4)
"""Seconds between tries. A virus scanner holds a new file for a moment, and Excel for good."""


def check_writable(folder: Path) -> None:
    """Fail before a long solve, not after it, if the folder or a file of its plan is not free."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise OutputError(f"cannot write to {folder}: {nearest} is a file, not a folder")
        try_writing(nearest)
        refuse_open_files(folder, listed_files(folder))
    except OSError as error:
        raise cannot_write(folder, error) from None


def try_writing(folder: Path) -> None:
    """Raise `OSError` unless a file can be made in the folder.

    On Windows `os.access` ignores permissions, and `tempfile` tries two thousand million names.
    """
    probe = folder / f".consultplan-{uuid.uuid4().hex}"
    probe.touch(exist_ok=False)
    probe.unlink(missing_ok=True)


def refuse_open_files(folder: Path, names: Iterable[str]) -> None:
    """Raise `OutputError`, naming each of these files that another program holds open."""
    if held := [str(folder / name) for name in names if is_held(folder / name)]:
        verb, them = ("is", "it") if len(held) == 1 else ("are", "them")
        raise OutputError(
            f"{', '.join(held)} {verb} open in another program, or protected; "
            f"close {them} and run again. Nothing was changed"
        )


def is_held(path: Path) -> bool:
    """Whether the file cannot be moved. Renaming it to its own name asks, and changes nothing."""
    try:
        move(path, path)
    except OSError as error:
        return _is_refusal(error)
    return False


def move(source: Path, target: Path) -> None:
    """Rename, with a little patience for a program that holds the file briefly."""
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not _is_refusal(error):
                raise
        time.sleep(pause)
    return os.replace(source, target)


def _is_refusal(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def cannot_write(path: Path, error: OSError) -> OutputError:
    """The error to show for a failed write, with its cause in plain words."""
    cause = error.strerror or str(error)
    if isinstance(error, FileExistsError):
        cause = "a file is in the way"
    elif getattr(error, "winerror", None) in _IN_USE or error.errno == errno.EBUSY:
        cause = "it is open in another program; close it and run again"
    return OutputError(f"cannot write to {path}: {cause}; any earlier plan there is whole")


def refuse_overwriting(folder: Path, names: Iterable[str], inputs: list[str]) -> None:
    """Raise `OutputError` if an input, a folder or a link is where these files must go."""
    names = list(names)
    for path in (folder / name for name in subfolders(names)):
        if path.is_symlink() or path.is_file():
            kind = "a link" if path.is_symlink() else "a file"
            raise OutputError(f"cannot write to {path}: it is {kind}, and must be a folder")
    for path in (folder / name for name in names):
        if path.is_dir():
            raise OutputError(f"cannot write {path}: a folder has that name")
        if is_input(path, inputs):
            raise OutputError(f"{path} is an input, and would be overwritten; choose another --out")


def is_input(path: Path, inputs: Iterable[str]) -> bool:
    """Whether the path is one of the input files, under any name or link."""
    return path.exists() and any(os.path.exists(other) and path.samefile(other) for other in inputs)
