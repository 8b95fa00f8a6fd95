"""assign-staff at a firm's size and at ten times it, re-planning, and published optima.

python benchmarks/assignment.py
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, Measured, plan, print_machine, print_table

import consultplan

COMMAND = "assign-staff"
FIRM = SHARED / "cases" / "firm-90"
MAXIMA = {
    "gap1-0": 336,
    "gap1-1": 327,
    "gap1-2": 339,
    "gap1-3": 341,
    "gap1-4": 326,
    "gap12-0": 1451,
}
VARIANTS = {
    "firm-90": (),
    "with deals from 50% up": ("--min-win", "0.5"),
    "8 hours, 2 projects, 2 people": (
        *("--min-booking", "8", "--max-projects-per-person", "2", "--max-people-per-demand", "2"),
    ),
    "balance": ("--objective", "balance"),
    "hand-overs at 300": ("--handover-cost", "300"),
}
LEAVES = 8


def enlarged(folder: Path, times: int) -> Path:
    """Copies of firm-90 that share their skills, so that anyone may serve any copy's project."""
    rng = np.random.default_rng(0)
    folder.mkdir()
    for source in sorted(FIRM.glob("*.csv")):
        table = pd.read_csv(source)
        named = [column for column in ("person", "project") if column in table]
        copies = [
            table.assign(
                **{c: table[c].where(table[c] == "everyone", table[c] + f"-{n}") for c in named}
            )
            for n in range(times)
        ]
        table = pd.concat(copies).drop_duplicates()
        if "cost_rate" in table:
            table["cost_rate"] += rng.integers(-5, 6, len(table))
        table.to_csv(folder / source.name, index=False)
    (folder / "instance.yaml").write_text((FIRM / "instance.yaml").read_text())
    return folder / "instance.yaml"


def firm_row(name: str, measured: Measured) -> list[str]:
    summary = measured.summary
    by_lp = summary["demand_hours"] - summary["shortfall_without_rules"]
    return [
        name,
        f"{measured.seconds:.1f}",
        f"{measured.cpu_seconds:.1f}",
        f"{measured.peak_megabytes:.0f}",
        f"{summary['shortfall_hours']:,.1f}",
        f"{summary['covered_hours'] / by_lp:.3%}",
        "" if summary["gap"] is None else f"{summary['gap']:.3%}",
        f"{summary['mean_team_size']:.1f}",
        f"{summary['handovers']:,}",
    ]


def firms(scratch: Path) -> Iterator[list[str]]:
    for name, flags in VARIANTS.items():
        yield firm_row(name, plan(COMMAND, FIRM / "instance.yaml", *flags, out=scratch / name))
    yield firm_row("ten times firm-90", plan(COMMAND, enlarged(scratch / "large", 10)))


def replans(scratch: Path) -> Iterator[list[str]]:
    """Unchanged input, then a week's leave for people drawn at random."""
    instance = FIRM / "instance.yaml"
    for name in list(VARIANTS)[:3]:
        again = plan(COMMAND, instance, *VARIANTS[name], "--previous", scratch / name)
        yield [
            f"nothing ({name})",
            "0",
            f"{again.summary['moved_hours']:.1f}",
            "",
            f"{again.seconds:.1f}",
        ]
    previous = scratch / "firm-90"
    load = pd.read_csv(previous / "utilisation.csv").query("hours > 0 and period > 1")
    for row in load.sample(LEAVES, random_state=0).itertuples():
        leave = f"{row.person}@{row.period}..{row.period}"
        measured = plan(COMMAND, instance, "--without", leave, "--previous", previous)
        moved = measured.summary["moved_hours"]
        change = f"{row.person} is away in week {row.period}"
        yield [
            change,
            f"{row.hours:.1f}",
            f"{moved:.1f}",
            f"{moved / row.hours:.2f}",
            f"{measured.seconds:.1f}",
        ]


def generalised_assignment(path: Path) -> dict[str, object]:
    """Each job is a skill with one hour of demand; its resource use is the time that takes."""
    numbers = np.array(path.read_text().split(), dtype=float)
    agents, jobs = numbers[:2].astype(int)
    value, use, capacity = np.split(numbers[2:], [agents * jobs, 2 * agents * jobs])
    people, skills = [f"A{n}" for n in range(agents)], [f"J{n}" for n in range(jobs)]
    pairs = {"person": np.repeat(people, jobs), "skill": np.tile(skills, agents)}
    return {
        "format": 1,
        "calendar": {"periods": 1},
        "people": pd.DataFrame({"person": people, "hours": capacity}),
        "abilities": pd.DataFrame({**pairs, "efficiency": 1 / use, "profit": value}),
        "demand": pd.DataFrame({"project": skills, "skill": skills, "hours": 1}),
    }


def published() -> Iterator[list[object]]:
    for name, maximum in MAXIMA.items():
        instance = generalised_assignment(SHARED / "public" / "assignment" / name)
        began = time.perf_counter()
        summary = consultplan.solve(COMMAND, instance, max_people_per_demand=1).summary
        seconds = time.perf_counter() - began
        yield [name, maximum, f"{summary['profit']:g}", summary["status"], f"{seconds:.1f}"]


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        header = ["Instance", "Seconds", "CPU", "MB", "Hours short", "Of the LP's cover"]
        header += ["Profit gap", "Team size", "Hand-overs"]
        print_table("assign-staff: plans under team rules", header, firms(Path(scratch)))
        header = ["What changed", "Their hours", "Hours moved", "Ratio", "Seconds"]
        print_table("assign-staff: re-planning firm-90", header, replans(Path(scratch)))
    header = ["Instance", "Published maximum", "Ours", "Status", "Seconds, in process"]
    print_table("assign-staff: OR-Library generalised assignment", header, published())


if __name__ == "__main__":
    main()
