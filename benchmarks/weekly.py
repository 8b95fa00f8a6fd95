"""The weekly run as whole processes, from the files to the briefing and schedules.

python benchmarks/weekly.py [firms | cold] ...

With no argument it runs every part. `firms` begins with a run that is not measured, as the first
on a machine compiles the searches; `cold` measures such a first run.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from harness import ROOT, SHARED, Measured, plan, print_machine, print_table, run

EXAMPLE = ROOT / "configs" / "firm.yaml"
FIRM_90 = SHARED / "cases" / "firm-90" / "instance.yaml"
HEADER = ("Run", "Parts", "Hours short", "Hours moved", "Seconds", "CPU seconds", "MB")


def row(name: str, *steps: Measured) -> tuple[object, ...]:
    """The steps' times are added; the last is the plan."""
    for step in steps:
        if step.exit_code:
            raise SystemExit(step.stderr)
    summary = steps[-1].summary
    return (
        name,
        len(summary["parts"]),
        f"{summary['shortfall_hours']:,.0f}",
        f"{summary['moved_hours']:,.0f}",
        f"{sum(step.seconds for step in steps):.1f}",
        f"{sum(step.cpu_seconds for step in steps):.1f}",
        round(max(step.peak_megabytes for step in steps)),
    )


def from_spreadsheets(folder: Path) -> tuple[object, ...]:
    started = run("init", folder, "--from", SHARED / "cases" / "firm-45")
    return row("firm-45: `init --from`, then `plan`", started, plan("plan", folder / "firm.yaml"))


def two_weeks(name: str, instance: Path, out: Path) -> Iterator[tuple[object, ...]]:
    first = plan("plan", instance, out=out)
    yield row(name, first)
    monday = date.fromisoformat(first.summary["calendar"]["start"]) + timedelta(weeks=1)
    yield row(f"{name}, a week later", plan("plan", instance, "--today", monday, out=out))


def firms(scratch: Path) -> Iterator[tuple[object, ...]]:
    plan("plan", FIRM_90)
    yield from_spreadsheets(scratch / "firm-45")
    yield from two_weeks("configs/firm.yaml", EXAMPLE, scratch / "example")
    yield from two_weeks("firm-90", FIRM_90, scratch / "firm-90")


def cold(scratch: Path) -> Iterator[tuple[object, ...]]:
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=scratch)
    yield from_spreadsheets(scratch / "cold")
    for name, instance in (("configs/firm.yaml", EXAMPLE), ("firm-90", FIRM_90)):
        os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=scratch)
        yield row(name, plan("plan", instance))


def main(parts: list[str]) -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        if "firms" in parts:
            print_table("The weekly run", HEADER, firms(Path(scratch)))
        if "cold" in parts:
            print_table("The first run on a machine", HEADER, cold(Path(scratch)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["firms", "cold"])
