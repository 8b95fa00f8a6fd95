"""Bad input, repeatability, the checker, and the command as a user runs it."""

from dataclasses import replace

import numpy as np
import pytest

import consultplan
from consultplan.errors import BrokenPlan, InputError
from consultplan.improvements import planner
from tests.improvements.helpers import deals, plan, pool, sold

SIMPLE = pool([("A", 1, "uniform(10, 60)")])


@pytest.mark.parametrize(
    ("instance", "settings", "message"),
    [
        (pool([("A", 1, 5)], deals(A=1.2)), {}, "win_probability.*between 0 and 1"),
        (SIMPLE, {"risk": -0.1}, "risk.*between 0 and 1"),
        (pool([("A", 1, "rmap")], variables={"ramp": 5}), {}, "variable; did you mean 'ramp'"),
        (pool([("A", 1, "uniform(9, 5)")]), {}, "hours.*backwards range"),
        (pool([("A", 1, 5)], {"A": {"slip": "uniform(3, 1)"}}), {}, "slip.*backwards range"),
        (pool([("A", 1, 5)], {"A": {"overrun": -1}}), {}, "overrun.*negative"),
        (SIMPLE, {"scenarios": 252}, "at least 10,000"),
        (SIMPLE, {"method": "scenario", "risk": 0}, "risk of 0"),
        (SIMPLE, {"method": "scenario", "risk": 1e-6}, "above the limit"),
        (pool([("A", 1, 5)], periods=1_000), {"scenarios": 10**6}, "above the limit"),
    ],
)
def test_bad_input_is_named(instance, settings, message):
    with pytest.raises(InputError, match=message):
        plan(instance, **settings)


def test_the_seed_alone_decides_the_plan():
    first, again, other = (sold(plan(SIMPLE, seed=seed)).item() for seed in (1, 1, 2))
    assert first == again != other


def test_losing_one_deal_leaves_the_draws_of_the_others():
    instance = pool([("A", 1, "uniform(10, 60)"), ("B", 2, "uniform(10, 60)")], periods=2)
    assert sold(plan(instance))[1] == sold(plan(instance, lose="A"))[1]


def test_a_schedule_is_taken_as_given(tmp_path):
    # Together they need 130 of 100 hours, so staff-projects moves B to period 2.
    instance = pool([("A", 1, 70), ("B", 1, 60)], {"A": {}, "B": {"latest_start": 2}}, periods=2)
    instance["people"][0]["cost_rate"] = 1
    instance["skills"] = [{"skill": "all", "external_rate": 10}]
    consultplan.save(consultplan.solve("staff-projects", instance), tmp_path)
    assert sold(plan(instance)).ravel().tolist() == [0, 100]
    assert sold(plan(instance, from_=str(tmp_path))).ravel().tolist() == [30, 40]


def test_bought_in_hours_need_no_cover(tmp_path):
    instance = pool([("A", 1, 130)], skills=[{"skill": "all", "external_rate": 10}])
    instance["people"][0]["cost_rate"] = 1
    consultplan.save(consultplan.solve("staff-projects", instance), tmp_path)
    assert plan(instance).summary["overload_hours"] == 30
    assert plan(instance, from_=str(tmp_path)).summary["risk_any_period"] == 0


def test_the_checker_stops_a_plan_that_breaks_the_promise(monkeypatch):
    honest = planner._plan
    monkeypatch.setattr(
        planner, "_plan", lambda *given: replace(honest(*given), sellable=np.array([[60.0]]))
    )
    with pytest.raises(BrokenPlan, match=r"risk of (39|40)"):
        plan(SIMPLE)


def test_the_example_on_screen_and_in_files(cli, configs, tmp_path):
    done = cli("schedule-improvements", configs / "pipeline.yaml", "--out", "plan", "--report")
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Sell ")
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert "Warehouse portal, a 70% deal" in done.stdout
    written = {file.stem for file in (tmp_path / "plan").glob("*.csv")}
    assert written == {"improvements", "outlook", "drivers", "offers"}
    assert "Load against capacity" in (tmp_path / "plan" / "report.html").read_text("utf-8")
