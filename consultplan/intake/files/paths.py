"""Paths as people write them."""

import os
from pathlib import Path


def locate(text: str | Path, folder: Path = Path()) -> Path:
    """The path that `text` means, seen from `folder`. A leading `~` is the home folder."""
    text = str(text)
    if os.path.exists(folder / text):
        return folder / text
    # An instance written on Windows names its folders with backslashes.
    return folder / os.path.expanduser(text.replace("\\", "/"))
