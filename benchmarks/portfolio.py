"""robust-portfolio: speed, the race against the plain model, and the risk frontier.

python benchmarks/portfolio.py                  the timings on portfolios with links
python benchmarks/portfolio.py tight [ROW ...]  tight staff, beside the plain model on HiGHS
python benchmarks/portfolio.py frontier         worst case against budget, for the model's page

The first run after an install also compiles the annealing loop, so `tight` warms up first.
"""

import csv
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import SHARED, plan, print_machine, print_table, run

COMMAND = "robust-portfolio"
TEN, SEVENTY_SIX = (SHARED / "cases" / f"portfolio-{size}" / "instance.yaml" for size in (10, 76))
TIGHT = {
    "folio-15": ("cases/folio-15", "nominal", 467_535, 5),
    "folio-25": ("cases/folio-25", "nominal", 1_233_528, 8),
    "folio-60": ("cases/folio-60", "nominal", 3_036_113, 20),
    "folio-25-robust": ("cases/folio-25", "robust", 976_592, 30),
    "j3013-1": ("public/instances/j3013-1", "nominal", 552.68, 30),
}
"""By row: the folder, the method, the value to measure against, and the plain model's seconds."""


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


def race(row: str) -> list[object]:
    folder, method, reference, seconds = TIGHT[row]
    instance = SHARED / folder / "instance.yaml"
    ours = plan(COMMAND, instance, "--method", method)
    limit = max(seconds, ours.seconds)
    plain = plan(COMMAND, instance, "--method", "plain", "--solver", "highs", "--time-limit", limit)
    key = "npv" if method == "nominal" else "worst_case_npv"
    cells: list[object] = [f"`{row}`", key, f"{reference:,}"]
    for measured in (ours, plain):
        value = measured.summary.get(key)
        cells.append("no plan" if value is None else f"{value:,.2f} ({value / reference - 1:+.2%})")
        cells += [f"{measured.seconds:.1f}", f"{measured.cpu_seconds:.1f}"]
    return [*cells, f"{ours.summary['bound']:,.0f}", ours.summary["engine"]]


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
    if sys.argv[1:2] == ["tight"]:
        warm_up = SHARED / TIGHT["folio-15"][0] / "instance.yaml"
        plan(COMMAND, warm_up, "--method", "nominal", "--effort", 0.1)
        header = ["Row", "Figure", "Reference", "Ours", "Seconds", "CPU", "Plain", "Seconds", "CPU"]
        rows = map(race, sys.argv[2:] or TIGHT)
        print_table("robust-portfolio under tight staff", [*header, "Our bound", "Engine"], rows)
        return
    header = ["Instance", "Flags", "NPV", "Worst case", "Proven", "No plan above"]
    header += ["Nominal's worst", "Paper's worst", "Seconds", "Target", "MB"]
    print_table("robust-portfolio, whole processes", header, timings(scratch))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
