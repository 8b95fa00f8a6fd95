"""Start-up time, reading time by size, and how quickly absurd input is refused."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import print_machine, print_table, run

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


def rows(folder: Path) -> Iterator[tuple[str, str, str]]:
    helps = [run("--help") for _ in range(9)]
    seconds = statistics.median(measured.seconds for measured in helps)
    yield "`--help` (median of 9)", f"{seconds:.2f}", f"{helps[0].peak_megabytes:.0f}"
    for size in (250_000, 500_000, 1_000_000):
        measured = run("check", write_firm(folder, size))
        assert measured.exit_code == 0, measured.stderr
        yield (
            f"`check`, {size:,} demand rows",
            f"{measured.seconds:.1f}",
            f"{measured.peak_megabytes:.0f}",
        )
    for name, text in {
        "a YAML alias bomb": ALIAS_BOMB,
        "a billion periods": "calendar: {periods: 1e9}",
    }.items():
        (folder / "absurd.yaml").write_text(text)
        measured = run("assign-staff", folder / "absurd.yaml", "--out", folder / "out")
        assert measured.exit_code == 2, measured.stderr
        yield f"refusing {name}", f"{measured.seconds:.1f}", f"{measured.peak_megabytes:.0f}"


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        print_table("Start-up and reading", ("Run", "Seconds", "Peak MB"), rows(Path(scratch)))
