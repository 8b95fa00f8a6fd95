"""Times `schedule-improvements` as a whole process, from Firm X to ten times `firm-90`.

The larger firms and the offers are generated from `firm-90`, with a fixed seed.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import ROOT, SHARED, plan, print_machine, print_table

FIRM_90 = SHARED / "cases" / "firm-90"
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


def rows(scratch: Path) -> Iterator[list[object]]:
    firm_x, firm_90 = ROOT / "configs" / "firm-x.yaml", FIRM_90 / "instance.yaml"
    for name, instance, method, target in [
        ("firm-x", firm_x, "quantile", "1.5 s"),
        ("firm-x", firm_x, "joint", "1.5 s"),
        ("firm-x", firm_x, "scenario", "1.5 s"),
        ("firm-90", firm_90, "quantile", "10 s"),
        ("firm-90", firm_90, "joint", "10 s"),
        ("firm-90", firm_90, "scenario", "10 s"),
        ("firm-90, 200 offers", with_offers(scratch / "offers", 200), "quantile", ""),
        ("firm-90 × 10", ten_times(scratch / "large"), "quantile", "100 s, 2 GB"),
    ]:
        run = plan("schedule-improvements", instance, "--method", method)
        if run.exit_code:
            raise SystemExit(run.stderr)
        summary = run.summary
        yield [
            name,
            method,
            f"{summary['scenarios']:,}",
            f"{summary['total_hours']:,.0f}",
            f"{summary['gap']:.1%}",
            f"{summary['risk_open_periods']:.1%}",
            f"{run.seconds:.1f}",
            f"{run.cpu_seconds:.1f}",
            f"{run.peak_megabytes:,.0f}",
            target,
        ]


if __name__ == "__main__":
    print_machine()
    header = ["Instance", "Method", "Scenarios", "Hours", "Gap", "Risk"]
    header += ["Wall s", "CPU s", "Peak MB", "Target"]
    with tempfile.TemporaryDirectory() as scratch:
        print_table("schedule-improvements at a risk of 20%", header, rows(Path(scratch)))
