"""Run with `python -m benchmarks.mondays [FIRM ...]`, from the repository's root."""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.harness import print_machine, print_table
from benchmarks.mondays.firms import WEEKS, generate
from benchmarks.mondays.living import live
from benchmarks.mondays.product import ADVICE, Product
from benchmarks.mondays.scores import scores

FIRMS = {"quiet": (16, 0.5), "busy": (20, 0.62), "stretched": (24, 0.75)}
"""People, and the share of their contracted hours that they sell."""
Pair = tuple[dict[str, float], dict[str, float]]
"""The product's figures, and the spreadsheet's."""
BY_FIRM = (
    *("Margin, thousands", "Projects late", "Weeks late, in all"),
    *("Hours moved a week", "Placements"),
)


def compare(name: str, seed: int, options: argparse.Namespace) -> Pair:
    size, load = FIRMS[name]
    firm = generate(size, load, 100 * seed + size)
    skip = () if options.every_part else ADVICE
    hours = options.placement_hours
    teams = {} if hours is None else {"placement_hours": hours}
    with tempfile.TemporaryDirectory() as scratch:
        policy = Product(Path(scratch) / "plan", teams, effort=options.effort, skip=skip, jobs=1)
        began = time.process_time()
        ours = scores(live(firm, policy, options.weeks))
        ours["CPU seconds a Monday"] = (time.process_time() - began) / options.weeks
    return ours, scores(live(firm, None, options.weeks))


def across_firms(pairs: list[Pair]) -> Iterator[list[str]]:
    """A figure that only plan gives has its own least and most, in place of a difference's."""
    for name in dict.fromkeys(name for ours, _ in pairs for name in ours):
        ours, rule = ([pair[side][name] for pair in pairs if name in pair[side]] for side in (0, 1))
        if rule:
            gaps = [mine - theirs for mine, theirs in zip(ours, rule, strict=True)]
            beside = [f"{fmean(rule):,.1f}", f"{min(gaps):+,.1f} to {max(gaps):+,.1f}"]
            yield [name, f"{fmean(ours):,.1f}", *beside]
        else:
            yield [name, f"{fmean(ours):,.1f} ({min(ours):,.0f} to {max(ours):,.0f})", "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("firms", nargs="*", metavar="FIRM", help=f"of {', '.join(FIRMS)}")
    parser.add_argument(
        "--seeds", type=int, nargs="+", default=[0, 1, 2], help="a firm of each kind for each"
    )
    parser.add_argument(
        "--weeks", type=int, default=WEEKS, choices=range(2, WEEKS + 1), metavar="N"
    )
    parser.add_argument("--effort", type=float, default=1.0, help="that of plan")
    parser.add_argument("--placement-hours", type=float, help="that of assign-staff")
    parser.add_argument("--every-part", action="store_true", help="also work out the advice")
    options = parser.parse_args()
    if unknown := [name for name in options.firms if name not in FIRMS]:
        parser.error(f"no firm is called {unknown[0]}; there are {', '.join(FIRMS)}")
    print_machine()
    pairs = {}
    for name, seed in product(options.firms or FIRMS, options.seeds):
        print(f"Living through {name} {seed}", file=sys.stderr)
        pairs[f"{name} {seed}"] = compare(name, seed, options)
    rows = (
        [firm, *(f"{ours[name]:,.0f} / {rule[name]:,.0f}" for name in BY_FIRM)]
        for firm, (ours, rule) in pairs.items()
    )
    print_table("Each firm: plan / spreadsheet", ["Firm", *BY_FIRM], rows)
    header = ["Figure", "plan", "Spreadsheet", "Difference, least to most"]
    print_table("Mean over the firms", header, across_firms(list(pairs.values())))


if __name__ == "__main__":
    main()
