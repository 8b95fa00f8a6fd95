import json
from pathlib import Path

import pytest

import consultplan

SAVED = Path(__file__).parent / "format-1"


@pytest.mark.parametrize(
    ("command", "plan", "basis"),
    [
        ("robust-portfolio", "portfolio", None),
        ("staff-projects", "schedule", "portfolio"),
        ("assign-staff", "people", "schedule"),
    ],
)
def test_released_plans_open_and_their_keys_and_columns_remain(command, plan, basis):
    earlier = {"from_": SAVED / basis, "previous": SAVED / plan} if basis else {}
    result = consultplan.solve(command, SAVED, **earlier)
    summary = json.loads((SAVED / plan / "summary.json").read_text())
    assert summary.keys() - {"files"} <= result.summary.keys()
    assert not result.summary.get("moved_hours")
    for path in (SAVED / plan).glob("*.csv"):
        assert set(path.read_text().splitlines()[0].split(",")) <= set(result.tables[path.stem])
