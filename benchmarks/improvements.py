"""Times `schedule-improvements` as a whole process, from Firm X to ten times `firm-90`.

The larger firms and the offers are generated from `firm-90`, with a fixed seed. Beside each row
stands the plain model on HiGHS, which covers every scenario of the paper's sample.

    python benchmarks/improvements.py [INSTANCE...]    such as firm-20-year; all by default
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import ROOT, SHARED, Measured, plan, print_machine, print_table

FIRM_90 = SHARED / "cases" / "firm-90"
PLAIN_SECONDS = 60
COPIED = ("people", "abilities", "leave", "projects", "demand", "bookings")


def ten_times(folder: Path) -> Path:
    """Ten copies that share the eight skills, with efficiencies varied so that no two are alike."""
    _copy_firm_90(folder)
    generator = np.random.default_rng(0)
    for name in COPIED:
        table = pd.read_csv(FIRM_90 / f"{name}.csv")
        copies = pd.concat(_renamed(table, copy) for copy in range(10)).drop_duplicates()
        if name == "abilities":
            copies["efficiency"] *= generator.uniform(0.95, 1.05, len(copies))
        copies.round(3).to_csv(folder / f"{name}.csv", index=False)
    return folder / "instance.yaml"


def _copy_firm_90(folder: Path) -> None:
    folder.mkdir()
    for file in FIRM_90.iterdir():
        (folder / file.name).write_bytes(file.read_bytes())


def _renamed(table: pd.DataFrame, copy: int) -> pd.DataFrame:
    names = {
        column: table[column].where(table[column] == "everyone", table[column] + f"-{copy}")
        for column in ("person", "project")
        if column in table
    }
    return table.assign(**names)


def with_offers(folder: Path, count: int) -> Path:
    _copy_firm_90(folder)
    generator = np.random.default_rng(0)
    hours, duration = generator.integers(2, 11, count) * 8, generator.integers(1, 6, count)
    earliest = generator.integers(1, 22, count)
    offers = {
        "offer": [f"OFR-{number:03}" for number in range(count)],
        "skill": generator.choice(pd.read_csv(FIRM_90 / "skills.csv")["skill"], count),
        "hours": hours,
        "duration": duration,
        "earliest_start": earliest,
        "latest_start": earliest + generator.integers(0, 6, count),
        "price": hours * duration * generator.choice([60, 80, 100], count),
    }
    pd.DataFrame(offers).to_csv(folder / "offers.csv", index=False)
    with (folder / "instance.yaml").open("a") as instance:
        instance.write("offers: offers.csv\n")
    return folder / "instance.yaml"


def cases(scratch: Path) -> list[tuple[str, Path, dict[str, str]]]:
    """Each instance, with the target of each set of flags that it is run with."""
    methods = [f"--method {method}" for method in ("quantile", "joint", "scenario")]
    year = SHARED / "cases" / "firm-20-year" / "instance.yaml"
    return [
        ("firm-x", ROOT / "configs" / "firm-x.yaml", dict.fromkeys(methods, "1.5 s")),
        ("firm", ROOT / "configs" / "firm.yaml", {methods[0]: "2 s"}),
        ("firm-20-year", year, {methods[0]: "8 s", "--time-limit 2": "a plan"}),
        ("firm-90", FIRM_90 / "instance.yaml", dict.fromkeys(methods, "10 s")),
        ("firm-90-offers", with_offers(scratch / "offers", 200), {methods[0]: ""}),
        ("firm-900", ten_times(scratch / "large"), {methods[0]: "100 s, 2 GB"}),
    ]


def row(name: str, flags: str, run: Measured, target: str) -> list[object]:
    summary, figures = run.summary, [f"exit {run.exit_code}", "", "", "", ""]
    if not run.exit_code:
        figures = [summary["engine"], f"{summary['scenarios']:,}", f"{summary['total_hours']:,.0f}"]
        figures += [f"{summary['gap']:.1%}", f"{summary['risk_open_periods']:.1%}"]
    used = [f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", f"{run.peak_megabytes:,.0f}"]
    return [name, flags, *figures, *used, target]


def rows(scratch: Path, wanted: list[str]) -> Iterator[list[object]]:
    plain = {f"--method plain --solver highs --time-limit {PLAIN_SECONDS}": ""}
    for name, instance, targets in cases(scratch):
        for flags, target in (targets | plain).items() if name in wanted or not wanted else ():
            yield row(name, flags, plan("schedule-improvements", instance, *flags.split()), target)


if __name__ == "__main__":
    print_machine()
    header = ["Instance", "Flags", "Engine", "Scenarios", "Hours", "Gap", "Risk"]
    header += ["Wall s", "CPU s", "Peak MB", "Target"]
    with tempfile.TemporaryDirectory() as scratch:
        found = rows(Path(scratch), sys.argv[1:])
        print_table("schedule-improvements at a risk of 20%", header, found)
