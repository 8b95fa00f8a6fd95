"""Start-up time, reading time by size, and how quickly absurd input is refused.

With `demand` or `timesheets` as arguments, only a million rows of each are read.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Measured, print_machine, print_table, run

SKILLS, STEPS = 10, 20
ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(15)
)


def write_firm(folder: Path, rows: int) -> Path:
    """Every size is different, which is the slowest case for the reader."""
    hours = np.random.default_rng(0).uniform(5, 500, rows)
    with (folder / "demand.csv").open("w") as file:
        file.write("project,step,skill,low,hours,high\n")
        for row, size in enumerate(hours.tolist()):
            project, step, skill = row // (SKILLS * STEPS), row // SKILLS % STEPS + 1, row % SKILLS
            file.write(f"P{project},{step},S{skill},{0.7 * size:.4f},{size:.4f},{1.3 * size:.4f}\n")
    (folder / "instance.yaml").write_text(
        f"calendar: {{periods: {STEPS}}}\npeople: [{{person: A, hours: 40}}]\ndemand: demand.csv\n"
    )
    return folder / "instance.yaml"


def write_timesheets(folder: Path, rows: int) -> Path:
    """Four years of 300 people's entries on 2,000 projects, with a row of totals."""
    rng = np.random.default_rng(0)
    days = np.datetime64("2023-01-02") + np.sort(rng.integers(0, 4 * 365, rows))
    people, projects = rng.integers(0, 300, rows), rng.integers(0, 2000, rows)
    hours = rng.integers(1, 33, rows) / 4
    entries = zip(days.astype(str), people, projects, hours, strict=True)
    with (folder / "timesheets.csv").open("w") as file:
        file.write("date,person,project,task,hours\n")
        file.writelines(f"{d},Person {p},Project {j},Delivery,{h}\n" for d, p, j, h in entries)
        file.write(f"Total,,,,{hours.sum()}\n")
    (folder / "instance.yaml").write_text(
        "format: 2\ncalendar: {unit: week, start: 2027-01-04, periods: 4}\n"
        "people: [{person: Person 0, hours: 40}]\ndemand: [{project: Project 0, hours: 10}]\n"
        "timesheets: timesheets.csv\n"
    )
    return folder / "instance.yaml"


def figures(measured: Measured) -> tuple[str, str, str]:
    return (
        f"{measured.seconds:.2f}",
        f"{measured.cpu_seconds:.2f}",
        f"{measured.peak_megabytes:.0f}",
    )


def reading(folder: Path, table: str, size: int) -> tuple[str, ...]:
    measured = run(
        "check", {"demand": write_firm, "timesheets": write_timesheets}[table](folder, size)
    )
    assert measured.exit_code == 0, measured.stderr
    return f"`check`, {size:,} rows of `{table}`", *figures(measured)


def rows(folder: Path) -> Iterator[tuple[str, ...]]:
    helps = sorted((run("--help") for _ in range(9)), key=lambda measured: measured.seconds)
    yield "`--help` (median of 9)", *figures(helps[4])
    for size in (250_000, 500_000, 1_000_000):
        yield reading(folder, "demand", size)
    yield reading(folder, "timesheets", 1_000_000)
    for name, text in {
        "a YAML alias bomb": ALIAS_BOMB,
        "a billion periods": "calendar: {periods: 1e9}",
    }.items():
        (folder / "absurd.yaml").write_text(text)
        measured = run("assign-staff", folder / "absurd.yaml", "--out", folder / "out")
        assert measured.exit_code == 2, measured.stderr
        yield f"refusing {name}", *figures(measured)


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        alone = (reading(Path(scratch), table, 1_000_000) for table in sys.argv[1:])
        header = ("Run", "Seconds", "CPU seconds", "Peak MB")
        print_table("Start-up and reading", header, alone if sys.argv[1:] else rows(Path(scratch)))
