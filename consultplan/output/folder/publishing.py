"""Saving a set of files as one plan, and putting right a folder that a killed run left."""

import os
import shutil
import signal
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from consultplan.errors import OutputError
from consultplan.output.folder import checks
from consultplan.output.folder.changes import FolderChanges, changes_for
from consultplan.output.folder.handover import MoveFailed, hand_over, is_half_changed, recover
from consultplan.output.folder.lock import locked, work_places
from consultplan.output.folder.names import folded, is_portable
from consultplan.output.folder.summary import SUMMARY, with_checksums, with_summary

_FIRST_RELEASE_LEFTOVERS = (".consultplan-staging", ".consultplan-ready")


@dataclass(frozen=True)
class SavedFolder:
    """Where a plan was written, and notes on any files that had to be backed up for it."""

    folder: Path
    summary: Mapping[str, Any]
    """As written, with the files' checksums."""
    notes: list[str]


def publish(
    folder: Path, files: Mapping[str, bytes], summary: Mapping[str, Any], inputs: Iterable[str] = ()
) -> SavedFolder:
    """Replace the folder's plan, as one or not at all, by these files and their `summary.json`.

    Names are relative, as in `teams/roles.csv`. `inputs` are files that must not be touched.
    """
    names, protected = [*files, SUMMARY], list(inputs)
    if not all(map(is_portable, names)) or len(set(map(folded, names))) < len(names):
        raise ValueError(f"not distinct names that every system accepts: {names}")
    contents, real = with_summary(files, summary), Path(os.path.realpath(folder))
    try:
        notes = settle(folder)
        real.parent.mkdir(parents=True, exist_ok=True)
        with locked(real) as work:
            if (real, work) in unfinished_saves(real):
                recover(real, work)
            real.mkdir(exist_ok=True)
            checks.try_writing(real)
            checks.refuse_overwriting(folder, contents, protected)
            changes = changes_for(real, contents, protected)
            checks.refuse_open_files(folder, [*changes.removed, *changes.kept])
            for name in _FIRST_RELEASE_LEFTOVERS:
                shutil.rmtree(real / name, ignore_errors=True)
            with _signals_held():
                _replace(real, work, contents, changes)
    except MoveFailed as error:
        cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
        raise checks.cannot_write(folder / error.filename, cause) from None
    except OSError as error:
        raise checks.cannot_write(folder, error) from None
    notes += [
        f"{folder / name} was not as consultplan left it, so it is kept as {Path(spare).name}"
        for name, spare in changes.kept.items()
    ]
    return SavedFolder(folder, with_checksums(summary, files), notes)


def _replace(folder: Path, work: Path, files: Mapping[str, bytes], changes: FolderChanges) -> None:
    work.mkdir()
    try:
        hand_over(folder, work, files, changes)
    except OSError as failure:
        with suppress(OSError):
            recover(folder, work)
        if is_half_changed(work) or not folder.exists():
            raise OutputError(
                f"cannot write to {folder}: {failure.strerror}. The earlier plan is safe in "
                f"{work}, and the next run puts it back"
            ) from None
        raise
    # The plan is in place, so failing to tidy up is no failure. The next run does it.
    with suppress(OSError):
        recover(folder, work)


def settle(folder: Path) -> list[str]:
    """Wait for, or recover from, any save to this folder or one above it. Returns notes."""
    real, notes = Path(os.path.realpath(folder)), []
    for place, work in unfinished_saves(real):
        with locked(place), _signals_held():
            if work.is_dir():
                recover(place, work)
                notes.append(f"an earlier run was stopped while saving to {place}; it is tidied up")
    return notes


def unfinished_saves(folder: Path) -> list[tuple[Path, Path]]:
    """Each folder, from the top down to this resolved one, with a work place that it still has."""
    return [
        (place, work)
        for place in (*reversed(folder.parents), folder)
        for work in work_places(place)
        if os.path.isdir(work) and _trusted(work)
    ]


def _trusted(work: Path) -> bool:
    """In a folder such as /tmp anybody could have put it there."""
    try:
        shared = work.parent.stat().st_mode & stat.S_ISVTX
        return not work.is_symlink() and not (shared and work.stat().st_uid != os.getuid())
    except OSError:
        return False


@contextmanager
def _signals_held() -> Iterator[None]:
    """Let the hand-over finish; an interrupt takes effect straight after."""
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
