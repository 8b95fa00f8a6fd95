"""Paths as people write them."""

import os
import re
from pathlib import Path

_STAMP = re.compile(r"(?<![\d.])(?<!\d-)(20\d\d)[-_. ]?[wWqQ]?(\d\d?)(?:[-_. ]?(\d\d))?(?!\d)")


def at_home(path: str | os.PathLike[str]) -> Path:
    """The path with a leading `~` as the home folder. Not every shell does this for us."""
    return Path(os.path.expanduser(path))


def locate(text: str | Path, folder: Path = Path()) -> Path:
    """The path that `text` means, seen from `folder`. A leading `~` is the home folder."""
    text = str(text)
    if os.path.exists(folder / text):
        return folder / text
    # An instance written on Windows names its folders with backslashes.
    return folder / at_home(text.replace("\\", "/"))


def matching_files(pattern: Path) -> list[Path]:
    """The files that a name with `*` in it fits, oldest first, less lock files and hidden ones.

    They are ordered by the dates in their names if each has one, year first; else by when they
    were last changed.
    """
    if "*" not in pattern.name or os.path.exists(pattern):
        return [pattern]
    shape = ".*".join(map(re.escape, pattern.name.split("*")))
    try:
        found = [p for p in pattern.parent.iterdir() if re.fullmatch(shape, p.name, re.I)]
        return oldest_first([p for p in found if p.is_file() and not is_scratch(p)])
    except OSError:
        return []


def oldest_first(paths: list[Path]) -> list[Path]:
    """By the last date in each name if all have one, and then by the time of the last change."""
    stamps = {path: _STAMP.findall(path.stem) for path in paths}
    if not all(stamps.values()):
        stamps = {path: [()] for path in paths}
    numbers = {path: [int(part) for part in stamps[path][-1] if part] for path in paths}
    return sorted(paths, key=lambda path: (numbers[path], path.stat().st_mtime, path.name))


def is_scratch(path: Path) -> bool:
    """Whether it is hidden, or the lock that an office program keeps beside an open file."""
    return path.name.startswith((".", "~$"))
