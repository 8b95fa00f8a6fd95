import random

import numpy as np
import pandas as pd
import pytest

import consultplan
from consultplan.eta import Settings, build_problem
from consultplan.eta.learning.past_task import PastTask, StateRun
from tests.eta.helpers import MARCH, eta, people, profile, rows, solve, walk

TRUTH = [(0.2, 0.1, 3), (0.1, 0.45, 2), (0.1, 0.2, 2), (0.0, 0.7, 1)]


def fitted(result, column, steps=4):
    return result.tables["profiles"][column].head(steps).tolist()


def durations(*periods, **more):
    return [{"profile": "x", "periods": n, **more} for n in periods]


def test_censored_durations_give_the_profile_back():
    rng, history = random.Random(0), []
    for _ in range(4000):
        worked, seen = walk(TRUTH, rng).count("working"), rng.randint(1, 5)
        history.append(("x", min(worked, seen), worked <= seen))
    table = pd.DataFrame(history, columns=["profile", "periods", "finished"])
    assert fitted(solve(history=table), "p_done") == pytest.approx([0.1, 0.45, 0.2, 0.7], abs=0.04)


@pytest.mark.parametrize("changes_only", [False, True])
def test_a_censored_log_gives_the_profile_back_with_its_holds(changes_only):
    rng, log = random.Random(1), []
    for n in range(2500):
        states, first = [*walk(TRUTH, rng), "done"], rng.randint(1, 12)
        for k, state in enumerate(states[: 13 - first]):
            if not (changes_only and k and state == states[k - 1]):
                log.append((f"P{n}", "x", first + k, state))
    result = solve(history=pd.DataFrame(log, columns=["project", "profile", "period", "state"]))
    assert fitted(result, "p_done") == pytest.approx([0.1, 0.45, 0.2, 0.7], abs=0.04)
    assert fitted(result, "p_hold") == pytest.approx([0.2, 0.1, 0.1, 0], abs=0.03)
    assert fitted(result, "hold_length", 2) == pytest.approx([3, 2], abs=0.35)


def test_a_given_profile_is_the_prior():
    # Worth 4 tasks at 0.5. Step 1: (2 + 1) / (4 + 4). Step 2: (2 + 2) / (4 + 2), as the open
    # task has not reached it. Durations say nothing of holds, which stay 0.2 of the unfinished.
    result = solve(
        {"prior_weight": 4},
        profiles=profile("x", [(0.1, 0.5, 2)]),
        history=durations(1, 2, 2) + durations(1, finished="no"),
    )
    assert fitted(result, "p_done") == [0.375, 0.6667, 0.5]
    assert fitted(result, "p_hold") == [0.125, 0.0667, 0.1]


@pytest.mark.parametrize("history", [durations(10), durations(10, 10, finished="no")])
def test_thin_data_leaves_room_for_doubt(history):
    result = solve(history=history, tasks=rows("project profile", ("P", "x")))
    assert 9 <= eta(result, "p50")["P"] < eta(result, "p85")["P"] < eta(result, "p95")["P"]


def test_plenty_of_alike_tasks_leave_no_doubt():
    result = solve(history=durations(*[5] * 200), tasks=rows("project profile", ("P", "x")))
    assert [eta(result, p)["P"] for p in ("p50", "p95")] == [5, 5]


@pytest.mark.parametrize(
    ("states", "worked", "held"),
    [
        # A weekend is no work, and neither is queueing where the log can tell it apart.
        ([(1, "waiting", ""), (4, "working", ""), (9, "done", "")], 3, 0),
        ([(1, "waiting", ""), (4, "waiting", "R"), (9, "done", "")], 3, 0),
        ([(1, "waiting", ""), (3, "hold", ""), (8, "waiting", ""), (9, "done", "")], 3, 3),
        ([(2, "working", ""), (2, "done", "")], 1, 0),
        ([(1, "working", ""), (2, "working", ""), (2, "done", ""), (3, "done", "")], 2, 0),
    ],
)
def test_how_a_log_is_read(states, worked, held):
    lines = (("P", "x", f"2027-03-{day:02}", state, person) for day, state, person in states)
    instance = consultplan.load(
        {"format": 1, "history": rows("project profile date state person", *lines)}
    )
    (past,) = build_problem(instance, Settings()).history
    assert (past.worked, past.periods_in("hold"), past.finished) == (worked, held, True)


def test_speeds_are_learnt_apart_from_the_kind_of_work():
    # Fast does mostly long tasks, and so takes longer on average than Slow.
    rng, history = np.random.default_rng(0), []
    for person, speed, mix in (("Fast", 1.25, (40, 160)), ("Slow", 0.8, (160, 40))):
        for name, size, count in zip(("short", "long"), (8, 30), mix, strict=True):
            taken = np.round(size * rng.lognormal(0, 0.25, count) / speed)
            history += [{"profile": name, "periods": n, "person": person} for n in taken.tolist()]
    result = solve(
        history=history, people=people("Slow", "Fast"), tasks=rows("project profile", ("P", "long"))
    )
    assert result.tables["speeds"]["factor"].tolist() == pytest.approx([1.25, 0.8], rel=0.05)
    assert eta(result, "planned_finish")["P"] == pytest.approx(31 / 1.25, rel=0.05)


def test_a_speed_that_is_already_stated_is_not_counted_twice():
    history = durations(*[5] * 30, person="Fast") + durations(*[10] * 30, person="R")
    result = solve(history=history, people=rows("person skill_factor", ("Fast", 2), ("R", 1)))
    assert result.tables["speeds"]["speed"].tolist() == pytest.approx([2, 1], rel=0.02)


def test_estimates_are_corrected_by_history():
    history = [r for size in range(4, 40, 2) for r in durations(size * 1.5, estimate=size)]
    result = solve(history=history, tasks=rows("project profile estimate", ("P", "x", 100)))
    assert eta(result, "expected_periods")["P"] == pytest.approx(150, rel=0.03)


def test_fitted_profiles_read_back_give_the_same_forecast(configs, tmp_path):
    data = configs.parent / "data" / "history"
    common = {"tasks": str(data / "tasks.csv")}
    first = solve(history=str(data / "history.csv"), **common)
    consultplan.save(first, tmp_path)
    second = solve(profiles=str(tmp_path / "profiles.csv"), **common)
    pd.testing.assert_frame_equal(first.tables["eta"], second.tables["eta"])


def test_the_backtest_holds_on_steady_work_with_open_tasks():
    rng = np.random.default_rng(2)
    taken, seen = np.round(rng.lognormal(3, 0.4, 900)), rng.integers(10, 70, 900)
    history = pd.DataFrame(
        {"profile": "x", "periods": np.minimum(taken, seen), "finished": taken <= seen}
    )
    summary = solve({"backtest": True}, history=history).summary
    held = [summary[f"coverage_{p}"] for p in ("p50", "p85", "p95")]
    assert (summary["backtest_tasks"], held) == (600, pytest.approx([0.5, 0.85, 0.95], abs=0.05))


def test_the_backtest_does_not_see_the_future():
    # Later work takes ten times as long, and none of it has ended when the last of it starts.
    early = [r for n in range(30) for r in durations(5, start=10 * n)]
    late = durations(*[50] * 60, start=400)
    summary = solve({"backtest": True}, calendar=MARCH, history=late + early).summary
    assert summary["coverage_p95"] == 0


def test_a_task_still_running_at_the_cut_is_open():
    past = PastTask(
        "x", (StateRun("working", 3), StateRun("hold", 4), StateRun("working", 2)), True, 10
    )
    seen = past.known_at(15)
    assert (seen.worked, seen.holds, seen.finished) == (3, [(3, 2, False)], False)
    assert past.known_at(19) == past
