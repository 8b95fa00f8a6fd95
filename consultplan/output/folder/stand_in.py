"""A twin of a folder, made of hard links, that takes its place while the real one is changed."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from consultplan.output.folder.checks import is_held, move
from consultplan.output.folder.lock import MARK

MOST_ENTRIES = 5000
"""Ten times a large firm's plan. A fuller folder has other uses, and is better left where it is."""
_AT_FDCWD, _SWAP = -100, 2


def entries(tree: Path) -> Iterator[Path]:
    """Everything under a folder, each folder before its contents. Links are not followed."""
    for path in sorted(tree.iterdir()):
        yield path
        if is_folder(path):
            yield from entries(path)


def is_folder(path: Path) -> bool:
    """Whether it is a real folder, not a link or one of Windows's junctions."""
    return path.is_dir() and path.resolve() == path.parent.resolve() / path.name


def make_twin(folder: Path, twin: Path) -> bool:
    """False if the folder must stay where it is, or its file system has no hard links."""
    try:
        paths = list(islice(entries(folder), MOST_ENTRIES + 1))
        if len(paths) > MOST_ENTRIES or Path.cwd().is_relative_to(folder) or any(map(_pins, paths)):
            return False
        folders = [folder, *filter(is_folder, paths)]
        for path in folders:
            (twin / path.relative_to(folder)).mkdir()
        for path in sorted(set(paths) - set(folders)):
            if path.is_symlink():
                (twin / path.relative_to(folder)).symlink_to(os.readlink(path))
            else:
                os.link(path, twin / path.relative_to(folder))
        for path in folders:
            _copy_rights(path, twin / path.relative_to(folder))
    except OSError:
        return False
    return True


def _pins(path: Path) -> bool:
    """Another run's files, another disk, or a file whose second link Windows would not delete."""
    if MARK in path.name or os.path.ismount(path):
        return True
    if sys.platform != "win32" or not path.is_file():
        return False
    return not os.access(path, os.W_OK) or is_held(path)


def _copy_rights(source: Path, target: Path) -> None:
    shutil.copystat(source, target)
    if sys.platform != "win32":
        for owner in ((-1, source.stat().st_gid), (source.stat().st_uid, -1)):
            with suppress(OSError):
                os.chown(target, *owner)


def swap(folder: Path, other: Path, spare: Path) -> Path:
    """Give `other` the folder's name, in one step or else two. Returns where the folder went."""
    if exchange(folder, other):
        return other
    move(folder, spare)
    try:
        move(other, folder)
    except OSError:
        move(spare, folder)
        raise
    return spare


def exchange(first: Path, second: Path) -> bool:
    """Swap two names atomically, as Linux and macOS can on a local disk. False if not done."""
    if sys.platform == "win32":
        return False
    system, one, two = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(_AT_FDCWD, one, _AT_FDCWD, two, _SWAP) == 0)
    return hasattr(system, "renamex_np") and system.renamex_np(one, two, _SWAP) == 0
