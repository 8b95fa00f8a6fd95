"""Input and settings that staff-projects refuses, and why."""

import json

import pytest

import consultplan
from tests.staffing.helpers import one_person, rows, solve

FIRM = one_person([("P", 1, 12)])


def test_a_missing_rate_is_named_and_a_fallback_fills_it():
    unpriced = FIRM | {"skills": [{"skill": "S"}]}
    with pytest.raises(
        consultplan.InputError, match="external_rate: is blank, but 'S' is in demand"
    ):
        solve(unpriced)
    pooled = {key: value for key, value in FIRM.items() if key != "skills"}
    with pytest.raises(consultplan.InputError, match="--external-rate"):
        solve(pooled)
    for firm in (unpriced, pooled):
        assert solve(firm, external_rate=7).summary["expected_cost"] == pytest.approx(14)


def test_tiers_may_only_get_dearer():
    tiers = rows("above external_rate", (9, 120), (3, 150))
    with pytest.raises(consultplan.InputError, match="'120' is below the rate before it, 150"):
        solve(FIRM | {"tiers": tiers})


def test_a_skills_own_tiers_replace_the_general_ones_whatever_the_spelling():
    tiers = rows("skill above external_rate", ("", 1, 900), ("s", 1, 200))
    assert solve(FIRM | {"tiers": tiers}).summary["expected_cost"] == pytest.approx(300)


@pytest.mark.parametrize(
    "settings",
    [
        {"scenarios": 5},
        {"method": "saa", "searches": 5},
        {"method": "matheuristic", "effort": 2},
        {"method": "saa", "previous": "plan"},
        {"method": "ev", "compare_ev": False},
        {"move_cost": 0.5},
    ],
)
def test_a_setting_that_would_do_nothing_is_refused(settings):
    with pytest.raises(consultplan.InputError, match="has no effect"):
        solve(FIRM, **settings)


def test_the_command_writes_its_tables_and_its_model(cli, tmp_path):
    (tmp_path / "firm.yaml").write_text(json.dumps(FIRM), "utf-8")
    done = cli("staff-projects", "firm.yaml", "--out", "plan", "--write-model", "model.lp")
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Expect to spend 200 on outside help")
    assert (tmp_path / "plan" / "schedule.csv").read_text("utf-8") == "project,step,period\nP,1,1\n"
    assert "tangent_" in (tmp_path / "model.lp").read_text("utf-8")
