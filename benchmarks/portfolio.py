"""robust-portfolio: speed on the two cases and on generated ones, and the risk frontier.

python benchmarks/portfolio.py            the timings
python benchmarks/portfolio.py frontier   worst case against budget, for docs/robust-portfolio.md
"""

import csv
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import SHARED, plan, print_machine, print_table, run

COMMAND = "robust-portfolio"
TEN, SEVENTY_SIX = (SHARED / "cases" / f"portfolio-{size}" / "instance.yaml" for size in (10, 76))


def timed(name: str, instance: Path, flags: str = "", target: str = "") -> list[object]:
    measured = plan(COMMAND, instance, *flags.split())
    if measured.exit_code:
        raise SystemExit(f"{name} {flags}: {measured.stderr}")
    summary = measured.summary
    keys = ("npv", "worst_case_npv", "bound", "nominal_worst_case_npv", "paper_worst_case_npv")
    figures = [f"{summary[key]:,.4f}" if key in summary else "" for key in keys]
    if summary["method"] == "nominal":
        figures[2] = ""  # There it bounds the NPV, not the worst case.
    proven = "yes" if summary["worst_case_proven"] else "no"
    cost = [f"{measured.seconds:.1f}", target, f"{measured.peak_megabytes:.0f}"]
    return [name, f"`{flags}`" if flags else "", *figures[:2], proven, *figures[2:], *cost]


def timings(scratch: Path) -> Iterator[list[object]]:
    yield timed("portfolio-10", TEN, target="10")
    yield timed("portfolio-10", TEN, "--spending-limit 4")
    yield timed("portfolio-76", SEVENTY_SIX, "--method nominal", "3")
    yield timed("portfolio-76", SEVENTY_SIX, "--method paper")
    yield timed("portfolio-76", SEVENTY_SIX, target="60")
    yield timed("portfolio-76", SEVENTY_SIX, "--spending-limit 8")
    yield timed("portfolio-76", SEVENTY_SIX, "--bad-luck 30 --time-limit 5", "7")
    for size in (30, 150):
        folder = scratch / str(size)
        run("generate", "portfolio", "--projects", size, "--bad-luck", 8, "--out", folder)
        yield timed(f"generated, {size} projects", folder / "instance.yaml")


def frontier(scratch: Path, instance: Path, budgets: str) -> Iterator[list[object]]:
    plan(COMMAND, instance, "--frontier", "--budgets", budgets, out=scratch)
    keys = ("nominal_worst_case_npv", "paper_worst_case_npv", "worst_case_npv", "npv")
    with (scratch / "frontier.csv").open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            yield [row["bad_luck"], *(f"{float(row[key]):.2f}" for key in keys), row["proven"]]


def main(scratch: Path) -> None:
    if sys.argv[1:] == ["frontier"]:
        header = ["Bits", "Nominal", "Paper", "Default", "Default's NPV", "Proven"]
        print_table("portfolio-10", header, frontier(scratch, TEN, "0,2,4,5,6,8"))
        print_table("portfolio-76", header, frontier(scratch, SEVENTY_SIX, "0,2,4,6,8"))
        return
    print_machine()
    header = ["Instance", "Flags", "NPV", "Worst case", "Proven", "No plan above"]
    header += ["Nominal's worst", "Paper's worst", "Seconds", "Target", "MB"]
    print_table("robust-portfolio, whole processes", header, timings(scratch))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
