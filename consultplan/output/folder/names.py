"""Names of files inside a plan folder. They are relative, with `/` between their parts."""

import os
import re
import unicodedata
from collections.abc import Iterable
from itertools import count
from pathlib import Path, PurePosixPath

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.I)
_LONGEST_BYTES = 80
"""Leaves room for the folders above it within Windows's 260 characters."""


def portable_names(texts: Iterable[str], suffix: str) -> dict[str, str]:
    """For each text, such as a person's name, a file name of its own that every system accepts."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    # A name that needs no change chooses first, so that it keeps its file when others join.
    for text in sorted(set(texts), key=lambda text: (_stem(text) != text, text)):
        stem = _stem(text)
        tries = (f"{stem}{suffix}" if n == 1 else f"{stem}-{n}{suffix}" for n in count(1))
        names[text] = next(name for name in tries if folded(name) not in taken)
        taken.add(folded(names[text]))
    return names


def _stem(text: str) -> str:
    stem = _FORBIDDEN.sub("_", unicodedata.normalize("NFC", text))
    stem = stem.encode()[:_LONGEST_BYTES].decode(errors="ignore").strip(" .") or "_"
    return f"_{stem}" if _DEVICE.match(stem) else stem


def folded(name: str) -> str:
    """What Windows and macOS compare: neither tells `Ana` from `ANA`."""
    return unicodedata.normalize("NFC", name).casefold()


def is_portable(name: str) -> bool:
    """Whether the name stays inside its folder, and is a legal one on every system."""
    return all(
        part and part[-1] not in " ." and not _FORBIDDEN.search(part) and not _DEVICE.match(part)
        for part in name.split("/")
    )


def subfolders(names: Iterable[str]) -> list[str]:
    """The folders that these names lie in, each before those inside it."""
    return sorted({str(up) for name in names for up in PurePosixPath(name).parents[:-1]})


def spare_name(folder: Path, name: str) -> str:
    """The first free name of the form `NAME.1.bak`."""
    tries = (f"{name}.{n}.bak" for n in count(1))
    return next(spare for spare in tries if not os.path.lexists(folder / spare))
