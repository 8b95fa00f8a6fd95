"""Run with `python -m benchmarks.mondays [FIRM ...]`, from the repository's root."""

import argparse
import tempfile
import time
from collections.abc import Iterator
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


def compare(name: str, options: argparse.Namespace) -> Pair:
    size, load = FIRMS[name]
    firm = generate(size, load, 100 * options.seed + size)
    skip = () if options.every_part else ADVICE
    with tempfile.TemporaryDirectory() as scratch:
        product = Product(Path(scratch) / "plan", effort=options.effort, skip=skip, jobs=1)
        began = time.process_time()
        ours = scores(live(firm, product, options.weeks))
        ours["CPU seconds a Monday"] = (time.process_time() - began) / options.weeks
    return ours, scores(live(firm, None, options.weeks))


def across_firms(pairs: list[Pair]) -> Iterator[list[str]]:
    def spread(values: list[float]) -> str:
        return f"{fmean(values):,.1f} ({min(values):,.1f} to {max(values):,.1f})" if values else ""

    for name in pairs[0][0]:
        sides = [[pair[side][name] for pair in pairs if name in pair[side]] for side in (0, 1)]
        differences = [ours[name] - rule[name] for ours, rule in pairs if name in rule]
        yield [name, *map(spread, sides), spread(differences)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("firms", nargs="*", metavar="FIRM", help=f"of {', '.join(FIRMS)}")
    parser.add_argument("--seed", type=int, default=0, help="draws other firms of those kinds")
    parser.add_argument(
        "--weeks", type=int, default=WEEKS, choices=range(2, WEEKS + 1), metavar="N"
    )
    parser.add_argument("--effort", type=float, default=1.0, help="that of plan")
    parser.add_argument("--every-part", action="store_true", help="also work out the advice")
    options = parser.parse_args()
    if unknown := [name for name in options.firms if name not in FIRMS]:
        parser.error(f"no firm is called {unknown[0]}; there are {', '.join(FIRMS)}")
    print_machine()
    pairs = []
    for name in options.firms or FIRMS:
        ours, rule = compare(name, options)
        pairs.append((ours, rule))
        rows = ([k, f"{v:,.1f}", f"{rule[k]:,.1f}" if k in rule else ""] for k, v in ours.items())
        print_table(f"The {name} firm", ["Figure", "plan", "Spreadsheet"], rows)
    if len(pairs) > 1:
        header = ["Figure", "plan", "Spreadsheet", "Difference"]
        print_table("Mean over the firms (least to most)", header, across_firms(pairs))


if __name__ == "__main__":
    main()
