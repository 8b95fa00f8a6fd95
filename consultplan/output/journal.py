"""A sweep's finished runs, a line each, so that an interrupted sweep can resume."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, Self

from consultplan.output.folder import cannot_write

JOURNAL = "sweep-runs.jsonl"


class Journal:
    """Only runs with the same fingerprint of inputs count. Without a folder it keeps nothing."""

    def __init__(self, folder: Path | None, fingerprint: str) -> None:
        self._folder, self._fingerprint = folder, fingerprint
        self._known: dict[str, Any] = {}
        self._file: BinaryIO | None = None

    def __enter__(self) -> Self:
        if self._folder is not None:
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                self._file = (self._folder / JOURNAL).open("ab+", buffering=0)
            except OSError as error:
                raise cannot_write(self._folder, error) from None
            self._file.seek(0)
            self._recall(self._file.read())
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def _recall(self, data: bytes) -> None:
        for line in data.splitlines():
            # A kill can leave half a line; that run is simply done again.
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                if entry["inputs"] == self._fingerprint:
                    self._known[_key(entry["values"])] = entry["outcome"]
        if data and not data.endswith(b"\n"):
            self._append(b"")

    def get(self, values: Mapping[str, str]) -> Any:
        """The outcome that an earlier sweep recorded for these values, or None."""
        return self._known.get(_key(values))

    def add(self, values: Mapping[str, str], outcome: Mapping[str, Any]) -> None:
        """Record a finished run, unbuffered, so that it survives a kill."""
        entry = {"inputs": self._fingerprint, "values": values, "outcome": outcome}
        self._append(json.dumps(entry).encode())

    def _append(self, line: bytes) -> None:
        if self._file and self._folder is not None:
            try:
                self._file.write(line + b"\n")
            except OSError as error:
                raise cannot_write(self._folder, error) from None


def _key(values: Mapping[str, str]) -> str:
    return json.dumps(values, sort_keys=True)
