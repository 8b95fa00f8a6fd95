import numpy as np
import pandas as pd
import pytest

import consultplan
from consultplan.learning.backtest.scores import Cases
from tests.firm.estimates.helpers import generated

CALENDAR = {"unit": "week", "start": "2027-01-04"}


def learn(estimates, **tables):
    return consultplan.solve("learn", {"calendar": CALENDAR, "estimates": estimates, **tables})


def test_ranges_hold_as_often_as_they_say_on_a_generated_firm():
    result = learn(generated())
    scores = result.tables["backtest"].set_index("forecast")
    assert result.figures["tasks_held_80"] == pytest.approx(0.8, abs=0.04)
    assert result.figures["tasks_held_p85"] == pytest.approx(0.85, abs=0.04)
    assert scores.loc["projects", "held_80"] == pytest.approx(0.8, abs=0.13)
    assert scores.loc["projects", "rival_held_80"] < 0.3
    sizes = result.tables["ratios"].query("by == 'size'")["ratio_p50"]
    assert sizes.is_monotonic_decreasing and len(sizes) == 5


def test_no_forecast_sees_its_own_outcome_or_a_later_one():
    history = generated(300, projects=30)
    later = history["end"] >= "2024-07-01"
    changed = history.assign(actual=history["actual"].where(~later, history["actual"] * 3))
    before, after = (
        learn(rows).tables["totals"].query("forecast == 'months'").set_index("name")["hours_p50"]
        for rows in (history, changed)
    )
    assert list(before[:"2024-07"]) == list(after[:"2024-07"]) != []
    assert after["2024-10"] > 1.3 * before["2024-10"]


def test_work_left_is_tested_on_tasks_whose_time_was_logged():
    history = generated(500, projects=30)
    lines = [
        (
            str(np.datetime64(row.start) + np.timedelta64(day, "D")),
            row.project,
            row.task,
            min(3, row.actual - 3 * day),
        )
        for row in history.itertuples()
        for day in range(int(np.ceil(row.actual / 3)))
    ]
    sheets = pd.DataFrame(lines, columns=["date", "project", "task", "hours"])
    score = (
        learn(history, timesheets=sheets).tables["backtest"].set_index("forecast").loc["work left"]
    )
    assert score["held_80"] == pytest.approx(0.8, abs=0.07)
    assert score["pinball_loss"] < 0.8 * score["rival_pinball_loss"]


def test_scores_match_a_case_worked_on_paper():
    forecast = np.array([[8.0, 10, 14, 13]] * 2)
    cases = Cases(np.array(["a", "b"]), np.full(2, 10.0), np.array([14.0, 20]), forecast, forecast)
    assert cases.pinball(forecast) == pytest.approx([(0.6 + 2 + 0) / 3, (1.2 + 5 + 5.4) / 3])
    assert cases.outside(forecast) == (0, 0.5) and cases.held_p85 == 0


def test_a_short_history_is_described_but_not_tested():
    rows = [{"estimate": 10, "actual": hours} for hours in (10, 20, 30, "")]
    result = learn(rows)
    assert (result.figures["ratio_total"], result.figures["tasks_held_80"]) == (2, None)
    assert "little to learn" in result.warnings[0]
    assert any("1 row of `estimates` left out" in note for note in result.notes)


def test_no_history_and_what_ifs_are_refused():
    with pytest.raises(consultplan.InputError, match="no finished work"):
        learn([{"estimate": 10}])
    with pytest.raises(consultplan.InputError, match="hire"):
        consultplan.solve("learn", {"estimates": generated(5)}, hire="S@1")
