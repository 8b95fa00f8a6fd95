"""forecast's 2,000 futures as whole processes, the fresh steady plan included.

python benchmarks/forecast.py [firms | large | variants] ...

With no argument it runs every part. `firms` and `large` begin with a run that is not measured,
as the first on a machine compiles assign-staff's search.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from assignment import FIRM, enlarged
from harness import ROOT, SHARED, plan, print_machine, print_table, run

import consultplan
from consultplan.forecast import Replayer, variants

EXAMPLE = ROOT / "configs" / "firm.yaml"
HEADER = ("Firm", "Futures", "Revenue", "Margin", "Seconds", "CPU seconds", "MB")


def row(name: str, instance: Path, *flags: object) -> tuple[object, ...]:
    done = plan("forecast", instance, *flags)
    if done.exit_code:
        raise SystemExit(done.stderr)
    figures = (f"{done.summary[key]:,.0f}" for key in ("scenarios", "revenue", "margin"))
    return (
        name,
        *figures,
        f"{done.seconds:.1f}",
        f"{done.cpu_seconds:.1f}",
        round(done.peak_megabytes),
    )


def firms(scratch: Path) -> Iterator[tuple[object, ...]]:
    run("init", scratch / "firm-45", "--from", SHARED / "cases" / "firm-45")
    plan("forecast", FIRM, "--scenarios", 1)
    yield row("firm-45", scratch / "firm-45" / "firm.yaml")
    yield row("configs/firm.yaml", EXAMPLE)
    yield row("firm-90", FIRM)
    yield row("firm-90 with half as much work again", FIRM, "--scale-demand", 1.5)


def large(scratch: Path) -> Iterator[tuple[object, ...]]:
    plan("forecast", FIRM, "--scenarios", 1)
    yield row("ten times firm-90", enlarged(scratch / "large", 10))


def variant_rows() -> Iterator[tuple[object, ...]]:
    for name, instance in (("configs/firm.yaml", EXAMPLE), ("firm-90", FIRM)):
        found = consultplan.solve("forecast", instance, scenarios=1).detail
        problem, replayer = found.problem, Replayer(found.problem, futures=200)
        won = variants.with_chance(problem, deal := int(problem.firm.projects.open.argmax()), 1.0)
        replayer.play()
        began = time.process_time()
        for period in range(10):
            replayer.play(variants.with_first_period(won, deal, period))
        between = time.process_time()
        for period in range(10):
            replayer.play(variants.with_new_hire(problem, found.settings, 0, period))
        yield name, f"{(between - began) / 10:.2f}", f"{(time.process_time() - between) / 10:.2f}"


def main(parts: list[str]) -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        if "firms" in parts:
            print_table("Forecasts", HEADER, firms(Path(scratch)))
        if "large" in parts:
            print_table("A large firm", HEADER, large(Path(scratch)))
    if "variants" in parts:
        header = ("Firm", "Another start", "One more person")
        print_table("CPU seconds for 200 futures of a variant", header, variant_rows())


if __name__ == "__main__":
    main(sys.argv[1:] or ["firms", "large", "variants"])
