import dataclasses
import math
import time

import pytest

import consultplan
from consultplan.errors import BrokenPlan, OutOfTime
from consultplan.portfolio.check import checked_npv, checked_value_after
from consultplan.portfolio.generate import generate
from consultplan.portfolio.input.problem import Event
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.settings import GeneratorSettings
from tests.portfolio.helpers import search_context, solve, starts


@pytest.fixture(scope="module")
def ten(configs):
    return configs / "portfolio-10.yaml"


@pytest.fixture(scope="module")
def robust(ten):
    return solve(ten, solver="cbc", frontier=True, budgets="0,2.5,5")


def test_the_known_answers(robust):
    summary = robust.summary
    assert round(summary["nominal_npv"], 4) == 64.2978
    assert round(summary["nominal_worst_case_npv"], 4) == -4.52
    assert summary["worst_case_npv"] >= 15.5353
    assert summary["worst_case_proven"]
    portfolio = robust.tables["portfolio"]
    assert list(portfolio[portfolio["backup"]]["project"]) == ["J0"]
    assert "J2" not in starts(robust)


def test_the_known_plan_of_all_but_j2(ten):
    context = search_context(ten, discount=0.99)
    selected = frozenset(range(10)) - {2}
    plan = context.exact.plan(PlanRecipe(selected, selected).schedule(context.exact.scheduler))
    verdict = context.judge(plan, 5, context.allow(math.inf, 1))
    assert (round(plan.npv, 4), round(verdict.value, 4), verdict.proven) == (62.1464, 15.5353, True)


def test_a_time_limit_that_has_passed_gives_no_plan(ten):
    with pytest.raises(OutOfTime):
        solve(ten, time_limit=1, began=time.monotonic() - 2)


def test_the_frontier(robust):
    frontier = robust.tables["frontier"]
    assert list(frontier["nominal_worst_case_npv"].round(4)) == [64.2978, 26.9583, -4.52]
    assert frontier["worst_case_npv"].is_monotonic_decreasing
    assert (frontier["worst_case_npv"] >= frontier["paper_worst_case_npv"]).all()
    assert (frontier["paper_worst_case_npv"] > frontier["nominal_worst_case_npv"]).any()


def test_the_worst_case_replays_as_a_what_if(ten, robust):
    events, worst = robust.tables["worst_case"], robust.summary["worst_case_npv"]
    assert robust.summary["npv"] - events["loss"].sum() == pytest.approx(worst)
    story = ",".join(events["project"] + ":" + events["event"])
    assert solve(ten, what_if=story).summary["what_if_npv"] == worst


def test_the_same_seed_gives_the_same_files_and_a_report(tmp_path):
    source = generate(GeneratorSettings.of(projects=14, seed=3))
    for run in "ab":
        consultplan.save(solve(source, effort=0.03), tmp_path / run, report=run == "a")
    for table in (tmp_path / "a").glob("*.csv"):
        assert table.read_bytes() == (tmp_path / "b" / table.name).read_bytes()
    assert "Risk frontier" in (tmp_path / "a" / "report.html").read_text(encoding="utf-8")


def test_the_model_can_be_written(ten, tmp_path):
    solve(ten, method="nominal", write_model=tmp_path / "portfolio.lp")
    assert "begun_by" in (tmp_path / "portfolio.lp").read_text("utf-8")


def test_the_generator_follows_its_settings():
    def links(**settings):
        return generate(GeneratorSettings.of(projects=30, **settings))["links"]

    assert set(links(alternatives=0, clashes=0)["rule"]) == {"requires"}
    assert set(links(alternatives=1, clashes=1)["rule"]) == {"requires_any", "not_with"}
    assert links(seed=1).equals(links(seed=1))
    assert not links(seed=1).equals(links(seed=2))
    assert solve(generate(GeneratorSettings.of(projects=1)), bad_luck=0).summary["projects"] == 1


@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        ({4: 0}, "J4 starts without a prerequisite"),
        ({1: 0, 4: 2}, "J4 starts without a prerequisite"),
        ({0: 0, 3: 6}, "J0 runs beside"),
        ({0: 30}, "J0 starts outside its window"),
        ({0: 0, 2: 0}, "spending is over its limit in period 1"),
    ],
)
def test_the_check_refuses_a_broken_schedule(ten, schedule, fault):
    with pytest.raises(BrokenPlan, match=fault):
        checked_npv(search_context(ten, spending_limit=5).problem, schedule)


def test_the_check_refuses_a_broken_story(ten):
    context = search_context(ten)
    plan = context.exact.plan({1: 0, 4: 3})
    with pytest.raises(BrokenPlan, match="more bad luck than the budget"):
        checked_value_after(plan, (Event(1, "fail"),), budget=2)
    # A plan that takes J1 and J4 for strangers carries on with J4 after J1 has failed.
    apart = tuple(context.exact.plan({j: start}).groups[0] for j, start in plan.starts.items())
    with pytest.raises(BrokenPlan, match="J4 starts without"):
        checked_value_after(dataclasses.replace(plan, groups=apart), (Event(1, "fail"),))
