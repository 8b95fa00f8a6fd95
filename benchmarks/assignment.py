"""assign-staff at a firm's size and at ten times it, re-planning, and published optima.

python benchmarks/assignment.py [steady | large | periods | replan | plain | published] ...

With no argument it runs every part. The first run on a machine also compiles the packing search,
so `steady` and `large` begin with a run that is not measured.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, Measured, plan, print_machine, print_table, run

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
STEADY = ("--objective", "steady")
LEAST_COSTS = {"c10100": 1402, "d10100": 6347}
PROFIT_PLUS_COST = 20_000  # of every plan of those two
PLAIN = ("--method", "plain", "--solver", "highs", "--time-limit", "60")


def enlarged(folder: Path, times: int, spread: int = 5) -> Path:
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
            table["cost_rate"] += rng.integers(-spread, spread + 1, len(table))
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


def without_bookings(folder: Path) -> Path:
    """firm-90 less its 33 bookings, each of which is a placement that no plan can avoid."""
    instance = enlarged(folder, 1, spread=0)
    instance.write_text(instance.read_text().replace("bookings: bookings.csv\n", ""))
    return instance


def team_row(name: str, instance: Path, *flags: str, out: Path) -> list[str]:
    measured = plan(COMMAND, instance, *flags, out=out)
    summary, costs = measured.summary, [f"{measured.seconds:.1f}", f"{measured.cpu_seconds:.1f}"]
    if "placements" not in summary:
        return [name, " ".join(flags), *costs, "", "no plan", "", "", ""]
    load = pd.read_csv(out / "utilisation.csv").groupby("person")[["hours", "capacity"]].sum()
    by_lp = summary["demand_hours"] - summary["shortfall_without_rules"]
    return [
        *(name, summary["objective"], *costs, f"{measured.peak_megabytes:.0f}"),
        f"{summary['placements']:,}",
        f"{summary['placements_bound'] or ''}",
        f"{(summary['demand_hours'] - summary['shortfall_hours']) / by_lp:.2%}",
        f"{(load['hours'] < load['capacity'] / 10).sum()}",
    ]


def print_teams(title: str, cases: dict[str, tuple], scratch: Path, *beside: tuple) -> None:
    plan(COMMAND, FIRM / "instance.yaml", *STEADY, "--effort", "0.1")
    header = ["Instance", "Objective", "Seconds", "CPU", "MB", "Placements", "Lower bound"]
    header += ["Of the LP's cover", "People under a tenth"]
    rows = (
        team_row(name, *case, *flags, out=Path(tempfile.mkdtemp(dir=scratch)))
        for name, case in cases.items()
        for flags in (STEADY, *beside)
    )
    print_table(f"assign-staff: {title}", header, rows)


def firm_45(scratch: Path) -> Path:
    run("init", scratch / "firm-45", "--from", SHARED / "cases" / "firm-45")
    return scratch / "firm-45" / "firm.yaml"


def steady(scratch: Path) -> None:
    cases = {
        "firm-90": (FIRM / "instance.yaml",),
        "without its bookings": (without_bookings(scratch / "unbooked"),),
        "with deals from 50% up": (FIRM / "instance.yaml", "--min-win", "0.5"),
        "firm-45": (firm_45(scratch), "--allow-shortfall"),
    }
    print_teams("steady teams", cases, scratch, ("--objective", "max-profit"))


def large(scratch: Path) -> None:
    cases = {"ten times firm-90": (enlarged(scratch / "large", 10),)}
    print_teams("a large firm", cases, scratch, ("--objective", "max-profit"))


def periods(scratch: Path) -> None:
    header = ["Instance", "Seconds", "CPU", "MB", "Hours short", "Of the LP's cover"]
    header += ["Profit gap", "Team size", "Hand-overs"]
    rows = (
        firm_row(name, plan(COMMAND, FIRM / "instance.yaml", *flags))
        for name, flags in VARIANTS.items()
    )
    print_table("assign-staff: plans under team rules", header, rows)


def replans(scratch: Path, name: str, flags: tuple[str, ...]) -> Iterator[list[str]]:
    """Unchanged input, then a week's leave for people drawn at random."""
    instance, previous, out = FIRM / "instance.yaml", scratch / name, scratch / "again"
    plan(COMMAND, instance, *flags, out=previous)
    flags = (*flags, "--previous", str(previous))
    again = plan(COMMAND, instance, *flags)
    yield [name, "nothing", "0", f"{again.summary['moved_hours']:.1f}", "0", f"{again.seconds:.1f}"]
    held = pd.read_csv(previous / "assignments.csv")
    load = pd.read_csv(previous / "utilisation.csv").query("hours > 0 and period > 1")
    for row in load.sample(LEAVES, random_state=0).itertuples():
        leave = f"{row.person}@{row.period}..{row.period}"
        measured = plan(COMMAND, instance, *flags, "--without", leave, out=out)
        changed, theirs = (
            set(zip(table["project"], table["skill"], strict=True))
            for table in (pd.read_csv(out / "changes.csv"), held[held["person"] == row.person])
        )
        yield [
            *(name, f"{row.person} is away in week {row.period}", f"{row.hours:.1f}"),
            f"{measured.summary['moved_hours']:.1f}",
            str(len(changed - theirs)),
            f"{measured.seconds:.1f}",
        ]


def replan(scratch: Path) -> None:
    header = ["Objective", "What changed", "Their hours", "Hours moved", "Other roles changed"]
    objectives = {"steady": STEADY, "max-profit": ()}
    rows = (row for name, flags in objectives.items() for row in replans(scratch, name, flags))
    print_table("assign-staff: re-planning firm-90", [*header, "Seconds"], rows)


def plain(scratch: Path) -> None:
    """Whole processes, beside the textbook model on HiGHS for at most a minute."""
    cases = {
        f"{name}: cost (least {cost:,})": (
            (SHARED / "public" / "instances" / name / "instance.yaml",),
            lambda summary: PROFIT_PLUS_COST - summary["profit"],
        )
        for name, cost in LEAST_COSTS.items()
    }
    cases["firm-25: profit less hand-overs at 2,000"] = (
        (SHARED / "cases" / "firm-25" / "instance.yaml", "--handover-cost", "2000"),
        lambda summary: summary["profit"] - 2000 * summary["handovers"],
    )
    for name, instance in (
        ("firm-45", firm_45(scratch / "plain")),
        ("firm-90", FIRM / "instance.yaml"),
    ):
        cases[f"{name}, steady: placements"] = ((instance, *STEADY), lambda s: s["placements"])

    def outcome(measured: Measured, figure: Callable[[dict], float]) -> list[str]:
        summary = measured.summary
        if "placements" not in summary:
            return ["no plan", f"{measured.seconds:.1f}"]
        short = f" ({summary['shortfall_hours']:,.0f} hours short)" * bool(
            summary["shortfall_hours"]
        )
        return [f"{figure(summary):,.0f}{short}", f"{measured.seconds:.1f}"]

    rows = (
        [
            name,
            *(cell for how in ((), PLAIN) for cell in outcome(plan(COMMAND, *case, *how), figure)),
        ]
        for name, (case, figure) in cases.items()
    )
    print_table(
        "assign-staff: beside the plain model",
        ["Case", "Default", "Seconds", "Plain", "Seconds"],
        rows,
    )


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


def maxima() -> Iterator[list[object]]:
    for name, maximum in MAXIMA.items():
        instance = generalised_assignment(SHARED / "public" / "assignment" / name)
        began = time.perf_counter()
        summary = consultplan.solve(COMMAND, instance, max_people_per_demand=1).summary
        seconds = time.perf_counter() - began
        yield [name, maximum, f"{summary['profit']:g}", summary["status"], f"{seconds:.1f}"]


def published(scratch: Path) -> None:
    header = ["Instance", "Published maximum", "Ours", "Status", "Seconds, in process"]
    print_table("assign-staff: OR-Library generalised assignment", header, maxima())


def main() -> None:
    parts = {part.__name__: part for part in (steady, large, periods, replan, plain, published)}
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
