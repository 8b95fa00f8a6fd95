"""A folder that always holds one whole plan.

Files are staged, and the staging folder is then renamed to say that it is complete. Only
after that are files moved in, `summary.json` last. A run that dies earlier has changed
nothing; one that dies later is finished by the next run that reads or writes the folder.
"""

import hashlib
import json
import os
import shutil
import signal
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from consultplan.errors import OutputError
from consultplan.output.tables import json_text

SUMMARY = "summary.json"
_STAGING, _READY = ".consultplan-staging", ".consultplan-ready"


@dataclass(frozen=True)
class SavedFolder:
    """Where a plan was written, and notes on any files that had to be backed up for it."""

    folder: Path
    summary: Mapping[str, Any]
    """As written, with the files' checksums."""
    notes: list[str]


def checksum(data: bytes) -> str:
    """The SHA-256 that a summary lists for a file, by which a later edit is noticed."""
    return hashlib.sha256(data).hexdigest()


def publish(
    folder: Path, files: Mapping[str, bytes], summary: Mapping[str, Any], inputs: Iterable[str] = ()
) -> SavedFolder:
    """Replace the folder's plan."""
    protected = list(inputs)
    listed = {**summary, "files": {name: checksum(data) for name, data in files.items()}}
    contents = {**files, SUMMARY: json_text(listed).encode()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            recover(folder)
            refuse_overwriting(folder, contents, protected)
            _stage(folder, contents)
            with _signals_held():
                notes = _back_up_foreign_files(folder, contents)
                (folder / _STAGING).rename(folder / _READY)
                recover(folder, protected)
    except OSError as error:
        raise cannot_write(folder, error) from None
    return SavedFolder(folder, listed, notes)


def cannot_write(path: Path, error: OSError) -> OutputError:
    """The error to show for a failed write, with its cause in plain words."""
    cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
    return OutputError(f"cannot write to {path}: {cause or error}; any earlier plan there is whole")


def refuse_overwriting(folder: Path, names: Iterable[str], inputs: list[str]) -> None:
    """Raise `OutputError` if any of these names in `folder` is an input or a folder."""
    for name in names:
        if (folder / name).is_dir():
            raise OutputError(f"cannot write {folder / name}: a folder has that name")
        if is_input(folder / name, inputs):
            raise OutputError(
                f"{folder / name} is an input, and would be overwritten; choose another --out"
            )


def is_input(path: Path, inputs: Iterable[str]) -> bool:
    """Whether the path is one of the input files, under any name or link."""
    return path.exists() and any(os.path.exists(other) and path.samefile(other) for other in inputs)


def _stage(folder: Path, contents: Mapping[str, bytes]) -> None:
    staging = folder / _STAGING
    staging.mkdir()
    try:
        for name, data in contents.items():
            with (staging / name).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise


def _back_up_foreign_files(folder: Path, names: Iterable[str]) -> list[str]:
    """A file in the way that we did not write, or that somebody has edited, is kept."""
    ours, notes = own_files(folder), []
    for name in names:
        path = folder / name
        if path.exists() and name not in ours and not (name == SUMMARY and read_summary(folder)):
            spare = next(p for n in count(1) if not (p := folder / f"{name}.{n}.bak").exists())
            shutil.copy2(path, spare)
            notes.append(f"{path} was not as consultplan left it, so it is kept as {spare.name}")
    return notes


def recover(folder: Path, inputs: Iterable[str] = ()) -> None:
    """Finish a complete hand-over and discard an incomplete one. Needs the lock."""
    shutil.rmtree(folder / _STAGING, ignore_errors=True)
    ready = folder / _READY
    if not ready.is_dir():
        return
    if coming := read_summary(ready):
        for name in own_files(folder) - coming["files"].keys():
            if not is_input(folder / name, inputs):
                (folder / name).unlink()
        for name in (*coming["files"], SUMMARY):
            if (ready / name).exists():
                os.replace(ready / name, folder / name)
    shutil.rmtree(ready)


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty unless the folder has a summary of ours."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return summary if isinstance(summary, dict) and {"command", "format"} <= summary.keys() else {}


def own_files(folder: Path) -> set[str]:
    """The files that the folder's summary lists and that are still as we wrote them."""
    listed = read_summary(folder).get("files")
    return {
        name
        for name, digest in (listed.items() if isinstance(listed, dict) else ())
        if Path(name).name == name
        and (folder / name).is_file()
        and checksum((folder / name).read_bytes()) == digest
    }


def withdraw(folder: Path) -> None:
    """Remove our own files from a folder, and the folder if nothing else is in it."""
    with suppress(OSError):
        if read_summary(folder):
            for name in (*own_files(folder), SUMMARY):
                (folder / name).unlink()
            folder.rmdir()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Two runs on one folder take turns. The lock dies with its process, so none is ever stale."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


@contextmanager
def _signals_held() -> Iterator[None]:
    """Let the few renames finish; an interrupt takes effect straight after."""
    held: list[int] = []
    before = {}
    with suppress(ValueError):  # Only the main thread has handlers, and only it is interrupted.
        for number in (signal.SIGINT, signal.SIGTERM):
            before[number] = signal.signal(number, lambda caught, _: held.append(caught))
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
