"""Plans to build on, shared luck, variants, cores and the clock."""

import shutil

import numpy as np
import pytest

import consultplan
from consultplan.errors import InputError, OutOfTime
from consultplan.forecast import replayer, variants
from consultplan.output.report import report_html
from consultplan.solver import Run
from tests.forecast.one_project import ANA, AUDIT, BEN, firm, forecast, row, work

DEAL = {"project": "Deal", "win_probability": 0.5, "revenue": 9000, "earliest_start": 1}
RISKY = firm(
    projects=[AUDIT, DEAL],
    demand=[work("uniform(100, 240)"), work("uniform(20, 60)", "Deal", step=1)],
)


@pytest.fixture(scope="module")
def risky():
    return forecast(RISKY, scenarios=40)


def test_a_what_if_meets_the_same_luck(risky):
    futures = risky.tables["futures"]
    lost = forecast(RISKY, scenarios=40, lose="Deal").tables["futures"]
    assert futures["revenue"].std() > 1000
    assert np.allclose(futures["revenue"] - lost["revenue"], 9000 * futures["deals_won"])


def test_a_hire_as_a_variant_is_the_hire_of_the_flag(risky):
    found = risky.detail
    hired = found.replayer.play(variants.with_new_hire(found.problem, found.settings, 0, 2))
    flagged = forecast(RISKY, scenarios=40, hire="Tax@3").detail.outcomes
    # Each of the two may let half an hour of rounding go unbilled.
    assert np.allclose(hired.margin, flagged.margin, atol=50)
    assert np.allclose(hired.margin - found.outcomes.margin, -8 * 40 * 50, atol=50)
    assert hired.signed_delay.sum() < found.outcomes.signed_delay.sum()


def test_a_deal_can_be_tried_at_each_start():
    content = firm(projects=[AUDIT, DEAL], demand=[work("1 FTE"), work(40, "Deal", step=1)])
    found = forecast(content).detail
    won = variants.with_chance(found.problem, 1, 1.0)
    starts = [found.replayer.play(variants.with_first_period(won, 1, t)) for t in (3, 4, 10)]
    assert [start.hours_short.mean() for start in starts] == [40, 0, 0]
    assert [start.revenue.mean() for start in starts] == [25000, 25000, 16000]
    signed = found.replayer.play(variants.with_signed(found.problem, 1))
    assert (signed.months.revenue_pipeline.sum(), signed.signed_delay.min() > 0) == (0, True)


def test_cores_change_nothing_and_batches_differ(monkeypatch):
    monkeypatch.setattr(replayer, "BATCH", 4)
    one, two = (forecast(RISKY, scenarios=12, jobs=jobs) for jobs in (1, 2))
    assert one.summary == two.summary
    assert one.tables["futures"]["revenue"].nunique() == 12


def test_the_time_limit_leaves_fewer_futures_and_says_so(risky, monkeypatch):
    monkeypatch.setattr(replayer, "BATCH", 4)
    play = replayer.Playthrough.play
    clocks = iter([Run(), Run(), Run(deadline=0), Run()])
    monkeypatch.setattr(
        replayer.Playthrough, "play", lambda self, _: play(self, next(clocks, Run()))
    )
    result = forecast(RISKY, scenarios=16)
    assert result.summary["scenarios"] == len(result.tables["futures"]) == 8
    assert any("only 8 of 16 futures" in warning for warning in result.warnings)
    with pytest.raises(OutOfTime):
        replayer.Replayer(risky.detail.problem).play(run=Run(deadline=0))


def test_the_plan_says_who_works_and_so_what_is_billed(tmp_path):
    people = [ANA | {"bill_rate": 100}, BEN | {"bill_rate": 200}]
    content = firm(80, people=people, skills=[{"skill": "Tax"}])
    bens = consultplan.solve("assign-staff", content, objective="max-profit", solver="highs")
    anas = consultplan.solve("assign-staff", content, without="Ben")
    assert forecast(content, from_=bens).summary["revenue"] == 16000
    assert forecast(content, from_=consultplan.save(anas, tmp_path)).summary["revenue"] == 8000
    gone = forecast(content, from_=bens, without="Ben", effort=1)
    assert gone.summary["revenue"] == 8000
    assert "left to colleagues" in (words := " ".join(gone.warnings)) and "--effort has no" in words


def test_the_fresh_plan_keeps_leads_and_the_instances_own_settings():
    people = [ANA | {"bill_rate": 100}, BEN | {"bill_rate": 200}]
    for lead, revenue in (("Ana", 8000), ("Ben", 16000)):
        content = firm(
            80, {"lead": lead, "status": "open"}, people=people, skills=[{"skill": "Tax"}]
        )
        content["assign-staff"] = {"min_win": 0.5, "objective": "balance"}
        assert row(forecast(content)).revenue == revenue


def test_teams_bring_along_the_schedule_that_they_were_built_on(tmp_path):
    movable = {"project": "Later", "earliest_start": 1, "latest_start": 5}
    content = firm(projects=[AUDIT, movable], demand=[work("1 FTE"), work(40, "Later", step=1)])
    schedule = consultplan.solve("staff-projects", content, jobs=1)
    folder = consultplan.save(schedule, tmp_path / "starts")
    teams = consultplan.solve("assign-staff", content, from_=folder)
    saved = consultplan.save(teams, tmp_path / "teams")
    for plan in (schedule, teams, saved):
        found = row(forecast(content, from_=plan), "Later")
        assert (found.planned_finish_date, found.delay_days) == ("2027-02-05", 0)
    moved = shutil.move(folder, tmp_path / "moved")
    with pytest.raises(InputError, match="--starts"):
        forecast(content, from_=saved)
    assert row(forecast(content, from_=saved, starts=moved), "Later").delay_days == 0


def test_what_a_schedule_buys_in_is_bought():
    content = firm("60 h/week")
    result = forecast(content, from_=consultplan.solve("staff-projects", content, jobs=1))
    assert (row(result).p_late, result.summary["outside_cost"]) == (0, 4 * 20 * 80)


def test_the_report_draws_its_charts_and_keeps_the_margin_to_itself(risky):
    page = report_html(risky, show_rates=False)
    assert page.count("<svg") == 3 and "margin" not in page.partition("<body>")[2].lower()
