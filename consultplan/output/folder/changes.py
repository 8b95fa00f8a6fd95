"""Which files a new plan removes, keeps under another name, and adds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from consultplan.output.folder.checks import is_input
from consultplan.output.folder.names import folded, spare_name
from consultplan.output.folder.summary import checksum, listed_files


@dataclass(frozen=True)
class FolderChanges:
    """In the order of making them, so that a summary is there only while all that it lists is."""

    removed: list[str]
    """Our own unedited files, summaries first."""
    kept: dict[str, str]
    """The spare name of each file that was edited, or is somebody else's and in the way."""
    added: list[str]
    """The new files, each summary after what it lists."""


def changes_for(folder: Path, names: Iterable[str], inputs: list[str]) -> FolderChanges:
    """What it takes to replace the folder's plan by files of these names. Inputs stay."""
    added, listed = list(names), listed_files(folder)
    earlier = [name for name in listed if not is_input(folder / name, inputs)]
    removed = [name for name in earlier if _unedited(folder / name, listed[name])]
    removed.sort(key=lambda name: listed[name] is not None)
    spelt = {folded(name): folder / name for name in earlier}
    # Where case does not count, `ana.ics` finds last week's `Ana.ics`, which goes anyway.
    in_the_way = [
        name
        for name in added
        if os.path.lexists(folder / name) and not _same(folder / name, spelt.get(folded(name)))
    ]
    others = sorted({*earlier, *in_the_way} - set(removed))
    return FolderChanges(removed, {name: spare_name(folder, name) for name in others}, added)


def _unedited(path: Path, digest: str | None) -> bool:
    return digest is None or checksum(path.read_bytes()) == digest


def _same(path: Path, other: Path | None) -> bool:
    return other is not None and os.path.samestat(path.lstat(), other.lstat())
