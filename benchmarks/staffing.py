"""staff-projects against the paper's two methods, as whole processes.

The default run fits in 12 minutes on two cores. To lift its caps for some rows:

    python benchmarks/staffing.py --rows 50 250 --cap inf --budget inf
"""

import argparse
import math
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from harness import SHARED, Measured, plan, print_machine, print_table, run

# A plan this close to ours counts as a match.
MATCH = 1e-4
BEST_KNOWN_20 = 437_856
SAA_CBC, SAA_HIGHS, MATHEURISTIC = "SAA on CBC", "SAA on HiGHS", "matheuristic"


@dataclass(eq=False)
class Row:
    title: str
    case: str | None
    recipe: str
    """For `generate staffing`, when there is no case."""
    target: str
    instance: Path = field(init=False)
    ours: Measured = field(init=False)
    rivals: dict[tuple[str, float], Measured] = field(default_factory=dict)
    """By method and time limit."""

    def runs(self, method: str) -> list[tuple[float, Measured]]:
        return sorted((limit, m) for (name, limit), m in self.rivals.items() if name == method)

    def excess(self, rival: Measured) -> float:
        return cost(rival) / cost(self.ours) - 1


def square(size: int) -> str:
    return f"--projects {size} --people {size} --window 2"


ROWS = {
    "10": Row("10 × 10, window 1", "staffing-10", "", "0.1% in a tenth of SAA's time on CBC"),
    "20": Row("20 × 10", "staffing-20", "--projects 20 --window 2", "0.2% of best known, 10 s"),
    "50": Row("50 × 50", "staffing-50", square(50), "0.75% in 5 s"),
    "250": Row("250 × 250", "staffing-250", square(250), "0.25% in 5 s"),
    "mixed": Row(
        "250 × 250, mixed", "staffing-250-mixed", f"{square(250)} --mixed-skew", "0.25% in 5 s"
    ),
    "2500": Row("2,500 × 2,500", None, square(2500), "0.15% in 60 s and 2 GB"),
    "wide": Row(
        "50 × 50, window 12, 52 steps",
        None,
        "--projects 50 --people 50 --window 12 --steps 52",
        "no blow-up",
    ),
}


def cost(measured: Measured) -> float:
    return measured.summary.get("expected_cost", math.inf)


def find_instance(row: Row, folder: Path) -> Path:
    if row.case and (SHARED / "cases" / row.case).is_dir():
        return SHARED / "cases" / row.case
    made = run("generate", "staffing", *row.recipe.split(), "--out", folder)
    if made.exit_code:
        raise SystemExit(made.stderr)
    row.title, row.case = f"{row.title} (generated)", None
    return folder


class Race:
    def __init__(self, rows: list[Row], options: argparse.Namespace) -> None:
        self.rows, self.options = rows, options
        self.deadline = time.monotonic() + options.budget
        saa = ("--method", "saa", "--scenarios", options.scenarios, "--no-compare-ev")
        self.flags = {
            MATHEURISTIC: ("--method", "matheuristic", "--searches", 10**9, "--no-compare-ev"),
            SAA_CBC: saa,
            SAA_HIGHS: (*saa, "--solver", "highs"),
        }

    def limit(self, row: Row, times: float) -> float:
        return round(min(times * row.ours.seconds, self.options.cap), 1)

    def hold(self, heats: list[tuple[Row, str, float]]) -> None:
        """Run each that still fits in the budget."""

        def one(row: Row, method: str, times: float) -> None:
            limit = self.limit(row, times)
            if (method, limit) not in row.rivals and time.monotonic() + limit < self.deadline:
                flags = (*self.flags[method], "--time-limit", limit)
                row.rivals[method, limit] = plan("staff-projects", row.instance, *flags)

        with ThreadPoolExecutor(self.options.jobs) as pool:
            list(pool.map(lambda heat: one(*heat), heats))

    def ten_times(self) -> None:
        longest_first = sorted(self.rows, key=lambda row: -row.ours.seconds)
        self.hold([(row, method, 10) for method in self.flags for row in longest_first])

    def time_to_match(self) -> None:
        """Less time for those that matched us, and more for those that the clock stopped."""
        shorter, longer = [], []
        for method in self.flags:
            for row in self.rows:
                for _, rival in row.runs(method):
                    if row.excess(rival) <= MATCH:
                        shorter += [(row, method, 1), (row, method, 3)]
                    elif was_stopped(rival):
                        longer.append((row, method, 100))
        # SAA's whole time at 10 × 10 is a target; so is 100 times ours from 50 × 50 up.
        longer.sort(
            key=lambda h: (h[:2] != (ROWS["10"], SAA_CBC), h[0] in (ROWS["10"], ROWS["20"]))
        )
        self.hold(shorter + longer)


def was_stopped(rival: Measured) -> bool:
    return rival.exit_code == 4 or noted(rival, "time limit")


def noted(rival: Measured, words: str) -> bool:
    return any(words in note for note in rival.summary.get("notes", ()))


def our_line(row: Row) -> tuple[object, ...]:
    ours, gap = row.ours, f"{row.ours.summary['gap']:.3%}"
    if row.case == "staffing-20":
        best = min(BEST_KNOWN_20, cost(ours), *map(cost, row.rivals.values()))
        gap += f" ({cost(ours) / best - 1:.3%} above best known)"
    times = (f"{ours.seconds:.1f}", f"{ours.cpu_seconds:.1f}", f"{ours.peak_megabytes:.0f}")
    return row.title, row.target, f"{cost(ours):,.0f}", gap, *times


def rival_lines(row: Row, method: str) -> list[tuple[object, ...]]:
    return [
        (
            row.title,
            method,
            f"{limit:.1f} ({limit / row.ours.seconds:.0f}×)",
            f"{rival.seconds:.1f}",
            f"{rival.peak_megabytes:.0f}",
            failure(rival) or f"{row.excess(rival):+.3%}",
            "the solver gave no EV start" if noted(rival, "no EV schedule") else "",
        )
        for limit, rival in row.runs(method)
    ] or [(row.title, method, "not run: over budget", "", "", "", "")]


def failure(rival: Measured) -> str:
    if "scenario terms" in rival.stderr:
        return "refused: model too large"
    return {0: "", 4: "no plan"}.get(rival.exit_code, f"failed: {' '.join(rival.stderr.split())}")


def match_cell(row: Row, method: str) -> str:
    def times(rival: Measured) -> str:
        return f"{rival.seconds:.0f} s ({rival.seconds / row.ours.seconds:.0f}×)"

    if not (runs := row.runs(method)):
        return "not run"
    if matched := [rival for _, rival in runs if row.excess(rival) <= MATCH]:
        return f"at most {times(matched[0])}"
    limit, last = runs[-1]
    if was_stopped(last):
        return f"over {limit:.0f} s ({limit / row.ours.seconds:.0f}×)"
    return failure(last) or f"never: ends after {times(last)} at {row.excess(last):+.2%}"


def deadline_lines(race: Race, row: Row, limit: float) -> list[tuple[object, ...]]:
    def line(method: str, flags: tuple[object, ...]) -> tuple[object, ...]:
        measured = plan("staff-projects", row.instance, *flags, "--time-limit", limit)
        kept = "yes" if measured.seconds <= limit + max(2, 0.1 * limit) else "NO"
        return row.title, method, limit, f"{measured.seconds:.1f}", measured.exit_code, kept

    methods = {"auto": ("--gap", 0), "ev": ("--method", "ev", "--gap", 0), **race.flags}
    with ThreadPoolExecutor(race.options.jobs) as pool:
        return list(pool.map(line, methods, methods.values()))


def report(race: Race, deadlines: list[tuple[object, ...]]) -> None:
    rows, options = race.rows, race.options
    header = ("Instance", "Target", "Expected cost", "Proven gap", "Seconds", "CPU s", "Peak MB")
    print_table("staff-projects with default settings", header, map(our_line, rows))
    print(
        f"\nThe default ran alone, with its EV comparison. The paper's methods ran {options.jobs} "
        f"at a time, without it, and SAA with {options.scenarios} scenarios. Each got 10 times our "
        f"time, then 100 times, capped at {options.cap:g} s a run. Runs that would have ended "
        f"after {options.budget:g} s in all were left out. A match is within {MATCH:.2%}."
    )
    header = ("Instance", "Method", "Limit, s", "Seconds", "Peak MB", "Cost against ours", "Note")
    lines = (line for row in rows for method in race.flags for line in rival_lines(row, method))
    print_table("The paper's methods, given longer", header, lines)
    cells = ((row.title, *(match_cell(row, method) for method in race.flags)) for row in rows)
    print_table("Time needed to match us", ("Instance", *race.flags), cells)
    header = ("Instance", "Method", "Limit, s", "Seconds", "Exit", "Within 10% or 2 s")
    print_table("Under a short --time-limit", header, deadlines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--cap", type=float, default=120, help="most seconds for a baseline's run")
    parser.add_argument("--budget", type=float, default=700, help="most seconds in all")
    parser.add_argument("--scenarios", type=int, default=100, help="for SAA")
    parser.add_argument("--jobs", type=int, default=2, help="baselines that run at once")
    options = parser.parse_args()
    race = Race([ROWS[name] for name in options.rows], options)
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        for name, row in zip(options.rows, race.rows, strict=True):
            row.instance = find_instance(row, Path(scratch, name))
            row.ours = plan("staff-projects", row.instance)
            if row.ours.exit_code:
                raise SystemExit(row.ours.stderr)
        large = [ROWS[name] for name in ("250", "2500") if name in options.rows]
        deadlines = [line for row in large for line in deadline_lines(race, row, 4)]
        race.ten_times()
        race.time_to_match()
    report(race, deadlines)


if __name__ == "__main__":
    main()
