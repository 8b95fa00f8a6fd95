"""The paper's firm, against its printed plan and a simulation written from its table."""

import numpy as np
import pytest

from tests.improvements.helpers import plan, sold

CERTAIN = np.array([300, 240, 240, 480, 480, 160, 80, 330, 310, 310, 260, 0])


@pytest.fixture(scope="module")
def firm_x(configs):
    return configs / "firm-x.yaml"


@pytest.fixture(scope="module")
def loads():
    draw = np.random.default_rng(1).uniform
    z1, z2, z3, z4 = (
        draw(*ends, 200_000) for ends in [(50, 75), (250, 300), (100, 150), (50, 100)]
    )
    return CERTAIN[:, None] + np.array([z3] * 5 + [z1 + z2 + z3 + z4] * 2 + [z2 + z3] * 4 + [z3])


def test_quantile_sells_up_to_each_months_p80(firm_x, loads):
    # Month 1: 800 - 300 - 140 = 360. Month 8: z2 + z3 is triangular on 350..450, whose P80 is
    # 450 - sqrt(0.2 * 100 * 50) = 418.4, and 800 - 330 - 418.4 = 51.6.
    result = plan(firm_x)
    expected = [360, 420, 420, 180, 180, 79.8, 159.8, 51.6, 71.6, 71.6, 121.6, 660]
    assert sold(result).ravel() == pytest.approx(expected, abs=0.75)
    over, summary = loads + sold(result) > 800, result.summary
    assert over.mean(axis=1) == pytest.approx(0.2, abs=0.006)
    assert summary["risk_any_period"] == pytest.approx(over.any(axis=0).mean(), abs=0.008)
    assert summary["risk_any_period_se"] == pytest.approx((0.35 * 0.65 / 50_000) ** 0.5, rel=0.02)
    assert summary["mean_utilisation"] == pytest.approx((loads + sold(result)).mean() / 800, 1e-3)
    assert summary["status"] == "optimal"
    outlook = result.tables["outlook"][["load_p10", "load_p50", "load_p90"]].to_numpy()
    assert outlook == pytest.approx(np.quantile(loads, [0.1, 0.5, 0.9], axis=1).T, abs=1)
    assert result.tables["drivers"]["project"].tolist()[:2] == ["Project 4", "Project 3"]


def test_joint_holds_the_risk_for_the_year(firm_x, loads):
    result = plan(firm_x, method="joint")
    assert result.summary["total_hours"] >= 2_680
    assert (loads + sold(result) > 800).any(axis=0).mean() <= 0.204
    assert 0 < result.summary["gap"] < 0.004


def test_scenario_gives_the_papers_plan(firm_x, loads):
    hours = sold(plan(firm_x, method="scenario", scenarios=252))
    assert hours[[0, 1, 2, 3, 4, 11], 0] == pytest.approx([350, 410, 410, 170, 170, 650], abs=2)
    assert (loads + hours > 800).any(axis=0).mean() < 0.05


def test_scenario_counts_decision_variables(firm_x):
    # n = 12 x + 12 d2 + d1 = 25, and 250 ln 60 + 10 ln 40 + 50 = 1110.5.
    assert plan(firm_x, method="scenario").summary["scenarios"] == 1_111


def test_one_overloaded_month_lets_no_other_oversell(firm_x):
    # At 600 hours, months 4 to 11 can be over; month 1 keeps 600 - 300 - 150 = 150.
    result = plan(firm_x, method="scenario", scenarios=252, scale_capacity=0.75)
    assert sold(result).ravel() == pytest.approx([150, 210, 210, *[0] * 8, 450], abs=2)
    assert result.tables["outlook"]["too_full"].tolist() == [False] * 3 + [True] * 8 + [False]
    assert result.tables["outlook"]["overload_hours"][3] == pytest.approx(30, abs=2)
