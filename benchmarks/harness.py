"""Timing whole processes, and printing the results as Markdown."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("CONSULTPLAN_BENCHMARK_DATA", ROOT.parent / "shared"))
"""Holds `cases/` and `public/`, which are not part of the repository."""


@dataclass(frozen=True)
class Measured:
    exit_code: int
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """Of the largest process, a solver's included."""
    stdout: str
    stderr: str

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.stdout) if self.stdout.startswith("{") else {}


def run(*arguments: object) -> Measured:
    """One `consultplan` process, from start to exit."""
    command = [sys.executable, "-m", "consultplan_cli", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=err)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        cpu = usage.ru_utime + usage.ru_stime
        return Measured(
            child.returncode, seconds, cpu, usage.ru_maxrss / 1024, out.read(), err.read()
        )


def plan(command: str, instance: Path, *flags: object, out: Path | None = None) -> Measured:
    """A planning command with its summary on stdout, and its files in `out` or thrown away."""
    with tempfile.TemporaryDirectory() as scratch:
        return run(
            command, instance, "--out", out or scratch, "--format", "json", "--quiet", *flags
        )


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows are printed as they come, so pass a generator for a long benchmark."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def print_machine() -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
