"""Making a folder's changes as one, and undoing those of a run that failed or was killed.

New files are staged in a work place. A stand-in that holds the old plan then takes the folder's
name, the real folder is changed out of sight, and the two swap back. A reader sees one whole plan
or the other, and the folder stays the same folder for its permissions and for any shell in it.

Where there can be no stand-in the folder is changed in view, under an undo log: old files leave
before new ones come, so the two plans never mix, and the summary leaves first and comes last.

Recovery only ever goes back. A plan that was not in place when its run ended is thrown away.
"""

import json
import os
import shutil
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from consultplan.output.folder import stand_in
from consultplan.output.folder.changes import FolderChanges
from consultplan.output.folder.checks import move
from consultplan.output.folder.names import is_portable, spare_name, subfolders

_NEW, _OLD = "new", "old"
_TWIN, _ASIDE, _RETIRED = "twin", "aside", "retired"
"""A swap in two steps puts the real folder aside and, on the way back, retires its twin."""
_UNDO_LOG, _KNOWN = "undo.json", "known.json"


class MoveFailed(OSError):
    """A file could not be moved. `filename` is its name within the plan."""


def hand_over(folder: Path, work: Path, files: Mapping[str, bytes], changes: FolderChanges) -> None:
    """Make the changes by way of the empty `work`, or raise. Either way `recover` must follow."""
    for name, data in files.items():
        _write(work / _NEW / name, data)
    twinned = work.parent != folder and stand_in.make_twin(folder, work / _TWIN)
    known = [*_files(work), *(folder / name for name in changes.removed)]
    _record(work / _KNOWN, [_stamp(path) for path in known])
    if twinned and (hidden := _hide(folder, work)):
        _make(changes, hidden, work)
        stand_in.swap(folder, hidden, work / _RETIRED)
    else:
        _record(work / _UNDO_LOG, asdict(changes))
        _make(changes, folder, work)


def _hide(folder: Path, work: Path) -> Path | None:
    """Where the real folder went, or None if it will not move, as on Windows with a shell in it."""
    try:
        return stand_in.swap(folder, work / _TWIN, work / _ASIDE)
    except OSError:
        if not folder.exists():
            raise
        return None


def _moves(changes: FolderChanges, folder: Path, work: Path) -> list[tuple[str, Path, Path]]:
    return [
        *((name, folder / name, work / _OLD / name) for name in changes.removed),
        *((name, folder / name, folder / spare) for name, spare in changes.kept.items()),
        *((name, work / _NEW / name, folder / name) for name in changes.added),
    ]


def _make(changes: FolderChanges, folder: Path, work: Path) -> None:
    for name, source, target in _moves(changes, folder, work):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            move(source, target)
        except OSError as error:
            raise MoveFailed(error.errno, error.strerror, name) from error
    _prune(folder, changes.removed)


def recover(folder: Path, work: Path) -> None:
    """Leave one whole plan in the folder and remove the work place. It can be killed and rerun."""
    if not work.is_dir():
        return
    known = {tuple(stamp) for stamp in _recorded(work / _KNOWN) or ()}
    # Two of the three are there only between the steps of a swap; the later has the old plan.
    hidden = [work / name for name in (_TWIN, _ASIDE, _RETIRED) if (work / name).exists()]
    if len(hidden) == 2:
        _put_back(folder, hidden[1])
    if log := _recorded(work / _UNDO_LOG):
        _undo(FolderChanges(**log), folder, work)
        (work / _UNDO_LOG).unlink()
    if known:
        for tree in (_NEW, _OLD, _TWIN, _ASIDE, _RETIRED):
            _rescue(work / tree, folder, known)
        (work / _KNOWN).unlink()
    _discard(work)


def is_half_changed(work: Path) -> bool:
    """Whether a folder that was being changed in view has yet to be recovered."""
    return os.path.exists(work / _UNDO_LOG)


def _put_back(folder: Path, aside: Path) -> None:
    """A swap stopped half way. Somebody may have made a new folder of the name since."""
    if folder.exists() and any(folder.iterdir()):
        _rescue(aside, folder, known=set())
    else:
        with suppress(FileNotFoundError):
            folder.rmdir()
        move(aside, folder)


def _undo(changes: FolderChanges, folder: Path, work: Path) -> None:
    names = [*changes.removed, *changes.added, *changes.kept, *changes.kept.values()]
    # The last move completes a plan, and a log that points outside the folder is not ours.
    if all(map(is_portable, names)) and (work / _NEW / changes.added[-1]).exists():
        for _, source, target in reversed(_moves(changes, folder, work)):
            if os.path.lexists(target) and not os.path.lexists(source):
                source.parent.mkdir(parents=True, exist_ok=True)
                move(target, source)
    _prune(folder, filter(is_portable, names))


def _rescue(tree: Path, folder: Path, known: set[tuple[int, ...]]) -> None:
    """Whatever somebody saved or edited in the meantime goes to the folder, not to waste."""
    for path in _files(tree):
        name = path.relative_to(tree).as_posix()
        taken = os.path.lexists(folder / name)
        if _stamp(path) in known or (taken and _stamp(folder / name) == _stamp(path)):
            continue
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        move(path, folder / (spare_name(folder, name) if taken else name))


def _files(tree: Path) -> list[Path]:
    found = stand_in.entries(tree) if stand_in.is_folder(tree) else ()
    return [path for path in found if not stand_in.is_folder(path) and not path.is_symlink()]


def _stamp(path: Path) -> tuple[int, ...]:
    """What a move or a hard link keeps, and an edit does not."""
    status = path.lstat()
    return status.st_size, status.st_mtime_ns


def _prune(folder: Path, names: Iterable[str]) -> None:
    for name in reversed(subfolders(names)):
        with suppress(OSError):
            (folder / name).rmdir()


def _discard(work: Path) -> None:
    shutil.rmtree(work, ignore_errors=True)
    if work.exists():
        # What is read-only stays behind: files on Windows, and folders' contents elsewhere.
        for path in stand_in.entries(work):
            if stand_in.is_folder(path) or (os.name == "nt" and not path.is_symlink()):
                path.chmod(stat.S_IRWXU)
        shutil.rmtree(work)


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _record(path: Path, content: object) -> None:
    _write(path.with_suffix(".part"), json.dumps(content).encode())
    move(path.with_suffix(".part"), path)


def _recorded(path: Path) -> Any:
    return json.loads(path.read_bytes()) if path.exists() else None
