"""Firm AA, against the paper's figures and arithmetic on its tables."""

import pytest

from tests.assignment.helpers import hours_by, solve

# Every hour earns 10% of its skill's bill rate, whoever works it:
# 0.1 × (1,720 × 268.27 + 1,595 × 186 + 2,000 × 145 + 2,350 × 136
#        + 2,950 × 120 + 2,910 × 98 + 1,450 × 136.4) = 220,465.44
PROFIT = 220_465.44


@pytest.fixture(scope="module")
def scenario(configs):
    return {n: solve(configs / f"firm-aa-{n}.yaml") for n in (1, 2, 3, 4)}


@pytest.mark.parametrize(("number", "profit"), [(1, PROFIT), (3, PROFIT), (4, 209_645.00)])
def test_profits_match_the_paper(scenario, number, profit):
    summary = scenario[number].summary
    assert summary["status"] == "optimal"
    assert summary["profit"] == pytest.approx(profit, abs=0.005)
    assert summary["bound"] == summary["profit"]
    assert max(hours_by(scenario[number], "person").values()) <= 1664


def test_with_its_table_filled_in_scenario_4_saves_nothing(configs):
    result = solve(configs / "firm-aa-3.yaml", objective="min-profit", effort=0.1)
    assert result.summary["profit"] == pytest.approx(PROFIT)


def test_managers_stay_off_junior_work_and_teams_stay_small(scenario):
    rows = scenario[1].tables["assignments"]
    managers = set(rows[rows["person"].isin(["E1", "E2"])]["skill"])
    assert managers <= {"Project Management", "Advanced Engineering"}
    assert len(rows) <= 44  # there are 42 rows of demand


def test_scenario_2_is_868_hours_short(scenario):
    result = scenario[2]
    assert (result.status, result.summary["shortfall_hours"]) == ("infeasible", 868)
    assert "assignments" not in result.tables
    # 2,950 + 2,910 hours, from three people of 1,664.
    assert result.tables["shortage"].round(4).to_dict("records") == [
        {
            "period": 1,
            "cause": "capacity",
            "skills": "Basic Design; CAD Drafting",
            "people": "E7; E8; E9",
            "hours_needed": 5860,
            "hours_available": 4992,
            "shortfall_hours": 868,
        }
    ]


def test_the_remedies_include_the_papers_own(scenario):
    remedies = scenario[2].tables["remedies"]
    assert list(dict.fromkeys(remedies["action"])) == ["train", "hire", "buy in"]
    assert "Train E6 in Basic Design" in set(remedies["advice"])
    assert (remedies["hours_left"] == 0).all()


def test_the_command_exits_3_and_explains(cli, configs, tmp_path):
    done = cli("assign-staff", configs / "firm-aa-2.yaml", "--out", "plan")
    assert done.returncode == 3
    assert "5,860 hours from E7, E8 and E9, who have 4,992" in " ".join(done.stdout.split())
    assert (tmp_path / "plan" / "infeasible" / "shortage.csv").exists()
