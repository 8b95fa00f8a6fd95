"""How long it takes to lay tables that have been read on the calendar, in CPU seconds."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import print_machine, print_table

import consultplan
from consultplan.firm import reading
from consultplan.settings import FirmSettings

PEOPLE, PROJECTS, ROLES, ENTRIES = 1000, 500, 8, 1_000_000
GRADES = ("Partner", "Manager", "Consultant", "Analyst")


def generated_firm(folder: Path) -> dict[str, object]:
    """A year of timesheets in which anyone works on anything, the slowest case to share out."""
    rng = np.random.default_rng(0)
    entries = {
        "date": np.datetime64("2026-01-05") + rng.integers(0, 364, ENTRIES),
        "person": np.char.add("A", rng.integers(0, PEOPLE, ENTRIES).astype(str)),
        "project": np.char.add("P", rng.integers(0, PROJECTS, ENTRIES).astype(str)),
        "hours": rng.integers(1, 17, ENTRIES) / 2,
    }
    pd.DataFrame(entries).to_csv(folder / "timesheets.csv", index=False)
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 26},
        "grades": list(GRADES),
        "people": [
            {"person": f"A{n}", "fte": 1, "grade": GRADES[n % 4], "skills": f"S{n % 5}"}
            for n in range(PEOPLE)
        ],
        "projects": [
            {"project": f"P{n}", "start": "2026-01-05", "end": "2027-06-25"}
            for n in range(PROJECTS)
        ],
        "demand": [
            {"project": f"P{n}", "skill": f"S{(n + r) % 5}", "grade": GRADES[r % 4], "hours": 1500}
            for n in range(PROJECTS)
            for r in range(ROLES)
        ],
        "timesheets": str(folder / "timesheets.csv"),
    }


def rows(folder: Path) -> Iterator[tuple[str, str]]:
    content = generated_firm(folder)
    for label, parts in (("no timesheets", {"timesheets": []}), (f"{ENTRIES:,} entries", {})):
        instance, began = consultplan.load({**content, **parts}), time.process_time()
        firm = reading.read_firm(instance, FirmSettings())
        yield f"read and lay out, {label}", f"{time.process_time() - began:.1f}"
        began = time.process_time()
        reading.build_firm(instance, firm.tables, reading.Scaling(1, 1, 1, False))
        yield f"lay out alone, {label}", f"{time.process_time() - began:.1f}"


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        title = f"{PEOPLE:,} people and {PROJECTS * ROLES:,} roles"
        print_table(title, ("Run", "CPU seconds"), rows(Path(scratch)))
