"""`summary.json`, whose checksums say which of a folder's files are ours and unedited."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from consultplan.output.folder.names import is_portable, subfolders
from consultplan.output.tables import json_text

SUMMARY = "summary.json"
INFEASIBLE = "infeasible"
"""The subfolder that says why there is no plan, until there is one."""


def checksum(data: bytes) -> str:
    """The SHA-256 that a summary lists for a file, by which a later edit is noticed."""
    return hashlib.sha256(data).hexdigest()


def with_checksums(summary: Mapping[str, Any], files: Mapping[str, bytes]) -> dict[str, Any]:
    """The summary as it is saved beside these files."""
    return {**summary, "files": {name: checksum(data) for name, data in files.items()}}


def with_summary(
    files: Mapping[str, bytes], summary: Mapping[str, Any], inside: str = ""
) -> dict[str, bytes]:
    """The files and, last, a `summary.json` that lists them, named for the subfolder `inside`."""
    whole = {**files, SUMMARY: json_text(with_checksums(summary, files)).encode()}
    return {f"{inside}/{name}" if inside else name: data for name, data in whole.items()}


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty unless the folder has a summary of ours."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return summary if isinstance(summary, dict) and {"command", "format"} <= summary.keys() else {}


def listed_files(folder: Path) -> dict[str, str | None]:
    """The files of the folder's plan, with their checksums. A summary has none.

    A subfolder's own summary has the last word, as a single command may have saved there since.
    """
    listed = _listed(folder)
    for subfolder in subfolders(listed):
        listed |= _listed(folder, f"{subfolder}/")
    listed |= _listed(folder, f"{INFEASIBLE}/")
    links = tuple(f"{name}/" for name in subfolders(listed) if (folder / name).is_symlink())
    return {
        name: digest
        for name, digest in listed.items()
        if not name.startswith(links) and (folder / name).is_file()
    }


def _listed(folder: Path, prefix: str = "") -> dict[str, str | None]:
    summary = read_summary(folder / prefix)
    files = summary["files"] if isinstance(summary.get("files"), dict) else {}
    listed = {prefix + name: str(digest) for name, digest in files.items() if is_portable(name)}
    return {prefix + SUMMARY: None, **listed} if summary else {}
