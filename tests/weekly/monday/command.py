"""The real command in this process, which saves a second of imports on each run."""

import io
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import pytest
from consultplan_cli.main import _run


@dataclass(frozen=True)
class Ran:
    code: int
    out: str
    err: str


def run(folder, *arguments):
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2)]
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(streams[0]):
        patch.chdir(folder)
        patch.setattr("sys.argv", ["consultplan", *map(str, arguments)])
        # The time limit counts from the program's start, which here was long ago.
        patch.setattr("consultplan_cli.weekly.BEGAN", None)
        with redirect_stderr(streams[1]):
            code = _run()
    return Ran(code, *(stream.buffer.getvalue().decode() for stream in streams))
