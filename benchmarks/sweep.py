"""How much a second job speeds up a long sweep."""

import tempfile
from collections.abc import Iterator

from harness import ROOT, print_machine, print_table, run

SEEDS = ",".join(map(str, range(40)))


def rows() -> Iterator[tuple[int, str, str]]:
    seconds = []
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as out:
            grid = ("--vary", f"seed={SEEDS}", "--jobs", jobs, "--out", out, "--format", "json")
            measured = run("sweep", "staff-projects", ROOT / "configs" / "staffing-10.yaml", *grid)
        assert measured.summary["failed"] == 0, measured.stderr
        seconds.append(measured.seconds)
        yield jobs, f"{measured.seconds:.1f}", f"{seconds[0] / measured.seconds:.2f}×"


if __name__ == "__main__":
    print_machine()
    print_table("40 runs of staff-projects on staffing-10", ("Jobs", "Seconds", "Speed-up"), rows())
