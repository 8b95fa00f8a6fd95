"""Short tasks, the lesson about size, and history that should not be trusted."""

import numpy as np
import pandas as pd
import pytest

import consultplan
from consultplan.errors import InputError, OutOfTime
from consultplan.eta.learning.fit import learn
from consultplan.eta.learning.past_task import PastTask, StateRun
from consultplan.solver import Run
from tests.eta.helpers import eta, rows, solve


def new(*estimates, **more):
    return [{"project": str(size), "estimate": size, **more} for size in estimates]


def overrunning(count=600):
    """A task of an hour takes two, and one of 256 hours takes 128."""
    rng = np.random.default_rng(0)
    estimate = 2.0 ** rng.integers(0, 9, count)
    actual = 2 * estimate**0.75 * rng.lognormal(-0.08, 0.4, count)
    return pd.DataFrame({"estimate": estimate, "actual": actual.round(3)})


@pytest.mark.parametrize("recorded", [0.25, 1])  # as it was, or rounded up to a day
def test_short_past_tasks_do_not_inflate_a_long_one(recorded):
    history = rows("periods estimate", *[(recorded, 0.25)] * 90, *[(10, 10)] * 10)
    assert 9 <= eta(solve(history=history, tasks=new(10, profile="task")), "p50")["10"] <= 11


def test_short_tasks_add_up_as_they_are():
    history = rows("hours", *[(1,), (3,)] * 100)
    result = solve(history=history, people=[{"person": "R"}], tasks=[{"project": "P"}] * 20)
    assert eta(result, "working_periods")["P"] == pytest.approx(5, rel=0.05)
    assert eta(result, "finish_mean")["P"] == pytest.approx(5, rel=0.05)
    chances = result.tables["distribution"]
    assert chances["p_done_alone"].tolist() == pytest.approx(chances["p_done"].tolist(), abs=0.03)


def test_hours_are_never_taken_for_periods():
    history = rows("hours", *[(12,), (20,)] * 20)
    days = eta(solve(history=history, tasks=new(40)), "working_periods")["40"]
    assert days == pytest.approx(5, rel=0.02)
    with pytest.raises(InputError, match="has a unit"):
        solve(history=history, tasks=new("5d", profile="task"))


def test_small_tasks_overrun_and_large_ones_underrun(tmp_path):
    result = solve(estimates=overrunning(), tasks=new(1, 256, 512))
    hours = [8 * days for days in eta(result, "working_periods").values()]
    assert hours == pytest.approx([2, 128, 256], rel=0.08)  # the lesson ends with the sizes seen
    again = solve(
        profiles=str(consultplan.save(result, tmp_path) / "profiles.csv"), tasks=new(1, 256, 512)
    )
    pd.testing.assert_frame_equal(result.tables["eta"], again.tables["eta"])


def test_finished_tasks_teach_where_there_is_nothing_else():
    done = [
        {"project": "Old", "estimate": 16, "hours_worked": h, "state": "done"} for h in (20, 28)
    ]
    result = solve(tasks=done * 20 + new(16))
    assert eta(result, "working_periods")["16"] == pytest.approx(3, rel=0.05)


def test_a_backtest_scores_the_same_in_any_unit():
    hours = overrunning().rename(columns={"actual": "periods"})
    held = [
        solve({"backtest": True}, history=h).summary["coverage_p85"] for h in (hours, hours / 8)
    ]
    assert held[0] == pytest.approx(held[1], abs=0.005) and 0.8 < held[0] < 0.9


@pytest.mark.parametrize(
    ("history", "estimate", "doubt"),
    [
        ([(16, 16)] * 2, 16, "under 10 finished tasks"),
        ([(16, 16)] * 40, 16, "copies of the plan"),
        ([(16, 900), (16, 1000)] * 10, 16, "check the units"),
        ([(16, 16)] * 20 + [(16, 9000)], 16, "over 50 times the usual"),
        ([(16, 12), (16, 20)] * 10, 900, "far outside any in the history"),
    ],
)
def test_doubtful_history_is_named(history, estimate, doubt):
    result = solve(history=rows("estimate hours", *history), tasks=new(estimate))
    assert any(doubt in warning for warning in result.warnings)


def test_a_few_alike_tasks_give_a_wide_range():
    result = solve(history=rows("periods", *[(20,)] * 3), tasks=[{"project": "P"}])
    assert eta(result, "p95")["P"] >= 1.6 * eta(result, "p50")["P"]


def test_fitting_watches_the_clock(monkeypatch):
    history = [PastTask("x", (StateRun("working", n),), n < 4) for n in range(1, 6)]
    with pytest.raises(OutOfTime):
        learn(history, {}, 5, Run(deadline=0))
    monkeypatch.setattr(Run, "share", lambda run, _: Run(deadline=0, notes=run.notes))
    assert "x" in learn(history, {}, 5, run := Run()).profiles
    assert "cut the fitting" in run.notes[0]
