"""staff-projects beside the plain model on HiGHS, with links, and with staff who are reassigned.

Every run is a whole process, and runs alone. Name the parts that you want:

    python benchmarks/staffing_targets.py lumpy smooth links reassign
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, Measured, plan, print_machine, print_table

CASES = SHARED / "cases"
PLAIN = ("--method", "plain", "--solver", "highs", "--no-compare-ev")
# The least costs that any run has found.
BEST_KNOWN = {"lumpy-15": 59_283, "lumpy-25": 27_118, "lumpy-40": 7_160}
HEADER = ("Instance", "Run", "Total cost", "Bound", "Gap", "Engine", "Seconds", "CPU s", "Remark")
Line = tuple[object, ...]


def staff(instance: Path, *flags: object) -> Measured:
    return plan("staff-projects", instance, *flags)


def line(case: str, title: str, measured: Measured, remark: str = "") -> Line:
    found, times = measured.summary, (f"{measured.seconds:.1f}", f"{measured.cpu_seconds:.1f}")
    if measured.exit_code:
        return case, title, "no plan", "", "", "", *times, f"exit {measured.exit_code}"
    money = (f"{found[key]:,.0f}" for key in ("total_cost", "lower_bound"))
    return case, title, *money, f"{found['gap']:.2%}", found["engine"], *times, remark


def lumpy(options: argparse.Namespace) -> Iterator[Line]:
    for case, best in BEST_KNOWN.items():
        runs = {f"seed {seed}": ("--seed", seed) for seed in range(options.seeds)}
        runs["plain on HiGHS"] = (*PLAIN, "--time-limit", options.plain_seconds)
        for title, flags in runs.items():
            measured = staff(CASES / case, *flags)
            excess = measured.summary.get("total_cost", np.nan) / best - 1
            yield line(case, title, measured, f"{excess:+.1%} on the best known")


def smooth(options: argparse.Namespace) -> Iterator[Line]:
    for case in ("staffing-50", "staffing-250"):
        yield line(case, "default", staff(CASES / case))
        yield line(case, "one core", staff(CASES / case, "--jobs", 1))
        limited = staff(CASES / case, *PLAIN, "--time-limit", options.plain_seconds)
        yield line(case, "plain on HiGHS", limited)


def links(_: argparse.Namespace) -> Iterator[Line]:
    free = staff(CASES / "staffing-250")
    yield line("staffing-250", "as it is", free)
    with tempfile.TemporaryDirectory() as scratch:
        linked = staff(with_links(CASES / "staffing-250", Path(scratch, "linked")))
    late, slower = linked.summary.get("late_cost", np.nan), linked.seconds / free.seconds
    remark = f"{slower:.1f} times as long; late cost {late:,.0f}"
    yield line("staffing-250", "with links and due dates", linked, remark)


def with_links(case: Path, folder: Path, count: int = 100) -> Path:
    """A copy in which every project is due before its latest finish, and `count` links bind.

    A hidden schedule keeps all the links, and the windows alone keep none of them.
    """
    shutil.copytree(case, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    rng, projects = np.random.default_rng(0), pd.read_csv(folder / "projects.csv")
    names = projects["project"].to_numpy()
    length = pd.read_csv(folder / "demand.csv").groupby("project")["step"].max()[names].to_numpy()
    first, last = projects["earliest_start"].to_numpy(), projects["latest_start"].to_numpy()
    due = first + length - 1 + rng.integers(2, size=names.size)
    late_cost = rng.choice([500, 2_000, 10_000], names.size)
    projects.assign(due=due, late_cost=late_cost).to_csv(folder / "projects.csv", index=False)
    start = rng.integers(first, last + 1)
    pairs = np.argwhere(((start + length)[:, None] <= start) & ((last + length)[:, None] > first))
    rows = []
    for before, after in rng.permutation(pairs)[:count]:
        rule, others = rng.choice(["requires", "requires_any", "not_with"]), [before]
        if rule == "requires_any":
            others.append(rng.choice(pairs[pairs[:, 1] == after, 0]))
        rows.append((names[after], rule, ";".join(names[np.unique(others)])))
    pd.DataFrame(rows, columns=["project", "rule", "others"]).to_csv(
        folder / "links.csv", index=False
    )
    with (folder / "instance.yaml").open("a") as instance:
        instance.write("\nlinks: links.csv\n")
    return folder


def reassign(_: argparse.Namespace) -> Iterator[Line]:
    for rule in ("none", "skill", "any"):
        measured = staff(CASES / "firm-90", "--reassign", rule)
        error, vss = (measured.summary.get(key, np.nan) for key in ("expected_cost_error", "vss"))
        yield line("firm-90", f"--reassign {rule}", measured, f"± {error:,.0f}; VSS {vss:,.0f}")


PARTS = {part.__name__: part for part in (lumpy, smooth, links, reassign)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; or all")
    parser.add_argument("--seeds", type=int, default=5, help="for each lumpy firm")
    parser.add_argument("--plain-seconds", type=float, default=12, help="the plain model's limit")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print_machine()
    for name in options.parts or PARTS:
        print_table(f"staff-projects: {name}", HEADER, PARTS[name](options))


if __name__ == "__main__":
    main()
