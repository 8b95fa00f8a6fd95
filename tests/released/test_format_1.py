import json
from pathlib import Path

import pytest

import consultplan
from tests.released.surface import surface

SAVED = Path(__file__).parent / "format-1"
PLANS = {
    "portfolio": ("robust-portfolio", "instance.yaml", {}),
    "schedule": ("staff-projects", "instance.yaml", {"from_": "portfolio", "previous": "schedule"}),
    "people": ("assign-staff", "instance.yaml", {"from_": "schedule", "previous": "people"}),
    "selling": ("schedule-improvements", "instance.yaml", {"from_": "schedule"}),
    "today": ("markov-eta", "tasks.yaml", {}),
}


@pytest.mark.parametrize("plan", PLANS)
def test_released_plans_open_and_keep_their_keys_and_their_columns_in_order(plan, tmp_path):
    command, instance, earlier = PLANS[plan]
    result = consultplan.solve(
        command, SAVED / instance, **{flag: SAVED / name for flag, name in earlier.items()}
    )
    summary = json.loads((SAVED / plan / "summary.json").read_text("utf-8"))
    assert summary.keys() - {"files"} <= result.summary.keys()
    assert not result.summary.get("moved_hours")
    for path in (SAVED / plan).glob("*.csv"):
        released = path.read_text("utf-8").splitlines()[0].split(",")
        assert list(result.tables[path.stem])[: len(released)] == released
    assert consultplan.compare(SAVED / plan, consultplan.save(result, tmp_path)).headline


def test_no_released_command_flag_key_column_exit_code_or_python_name_is_gone():
    released = set((SAVED / "surface.txt").read_text("utf-8").splitlines())
    assert len(released) > 900
    assert sorted(released - surface()) == []
