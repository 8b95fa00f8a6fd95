import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import consultplan
from consultplan.eta.completion.distribution import Forecaster, WorkLeft
from consultplan.eta.completion.profile import Profile
from tests.eta.helpers import CHAPTER_6, MARCH, eta, people, profile, rows, solve, walk

COIN = profile("coin", [(0, 0.5, 1)])
BUMPY = [(0.3, 0.1, 4), (0.0, 0.0, 1), (0.2, 0.6, 1.5), (0.1, 0.25, 2)]


def test_the_thesis_chains(configs):
    result = consultplan.solve("markov-eta", configs / "chains.yaml")
    steps = result.tables["steps"].query("profile == 'table-c1'")["expected_periods"]
    assert steps.round(4).tolist() == [4.6544, 3.608, 2.5709, 1.5702, 1.0603, 1.006, 1.0015, 1.0002]
    assert eta(result, "expected_periods")["chapter-6"] == pytest.approx(3.2451, abs=5e-5)
    assert eta(result, "working_periods")["chapter-6"] == pytest.approx(2.9501, abs=5e-5)
    assert "dispatch" not in result.tables


def test_percentiles_and_lateness_of_a_coin():
    # Done by n with chance 1 - 2^-n: 0.5, 0.75, 0.875, 0.9375, 0.969. Past day 2 with chance
    # 1/4, and then by 2 days on average.
    result = solve(
        profiles=COIN,
        tasks=rows("project profile", ("P", "coin")),
        projects=rows("project due late_cost", ("P", 2, 10)),
    )
    assert [eta(result, p)["P"] for p in ("p50", "p85", "p95")] == [1, 3, 5]
    assert eta(result, "p_late")["P"] == pytest.approx(0.25)
    assert result.summary["expected_late_cost"] == pytest.approx(5)


@pytest.mark.parametrize("staff", [{}, {"people": people("R")}])
def test_the_distribution_matches_a_period_by_period_simulation(staff):
    tasks = [
        {"project": "P", "profile": "bumpy", "worked": 1, "state": "hold"},
        {"project": "P", "periods": 2},
        {"project": "P", "profile": "six"},
    ]
    result = solve(
        profiles=profile("bumpy", BUMPY) + profile("six", CHAPTER_6), tasks=tasks, **staff
    )
    rng, count = random.Random(1), 20_000
    on_hold = np.random.default_rng(1).geometric(1 / 4, count)
    times = on_hold + [len(walk(BUMPY, rng, 1)) + 2 + len(walk(CHAPTER_6, rng)) for _ in on_hold]
    curve = result.tables["distribution"]
    simulated = [(times <= period).mean() for period in curve["period"]]
    assert curve["p_done_alone"].tolist() == pytest.approx(simulated, abs=0.012)
    assert curve["p_done"].tolist() == pytest.approx(simulated, abs=0.016)
    assert eta(result, "expected_periods")["P"] == pytest.approx(times.mean(), rel=0.01)


STEPS = st.lists(
    st.tuples(st.floats(0.01, 1), st.floats(0, 1), st.floats(1, 30)), min_size=1, max_size=6
)


@settings(max_examples=60)
@given(STEPS, st.integers(0, 8))
def test_the_distribution_has_the_mean_of_the_recursion(steps, worked):
    p_done, share, length = np.array(steps).T
    chain = Profile(p_done, (1 - p_done) * share, length)
    work = WorkLeft(profile=chain, row=chain.row(worked))
    finish = Forecaster().finish((work,))
    assert finish.lateness(0) == pytest.approx(work.working + work.later_holds, rel=1e-6)


@pytest.mark.parametrize(
    ("task", "expected"),
    [
        ({"periods": 5, "worked": 2}, 3),
        ({"periods": 2.5}, 2.5),
        ({"periods": 3, "worked": 4}, 1),  # overrun: one more period
        ({"periods": 3, "state": "hold", "hold_length": 4}, 7),
        ({"periods": 3, "state": "done"}, 0),
        ({"periods": 0}, 0),
        ({"profile": "coin", "worked": 99}, 2),  # the last step repeats
        ({"profile": "COIN", "worked": 0.25}, 1.75),
        ({"profile": "coin", "estimate": 20}, 20),
    ],
)
def test_periods_still_to_go(task, expected):
    result = solve(profiles=COIN, tasks=[{"project": "P", **task}])
    assert eta(result, "expected_periods")["P"] == pytest.approx(expected, rel=0.01)
    assert eta(result, "finish_mean")["P"] == pytest.approx(expected, rel=0.01)


def test_a_slow_tail_is_not_cut_off():
    # 0.999^n falls below 0.05 at n = 2995.
    slow = profile("slow", [(0, 0.001, 1)])
    assert (
        eta(solve(profiles=slow, tasks=rows("project profile", ("P", "slow"))), "p95")["P"] == 2995
    )


def test_steps_behind_a_certain_finish_do_no_harm():
    sure = profile("sure", [(0, 0, 1), (0, 1, 1), (0, 0, 1)])
    assert eta(solve(profiles=sure, tasks=rows("project profile", ("P", "sure"))), "p95")["P"] == 2


def test_dates_are_working_days():
    # Starting on Wednesday 3 March, four days end on Monday the 8th, after a Saturday due date.
    result = solve(
        calendar=MARCH,
        tasks=rows("project periods", ("P", 4)),
        projects=rows("project earliest_start due", ("P", "2027-03-03", "2027-03-06")),
    )
    assert eta(result, "finish_p85_date") == {"P": "2027-03-08"}
    assert (eta(result, "wait_periods")["P"], eta(result, "due")["P"]) == (2, 5)
    assert eta(result, "p_late") == {"P": 1}


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [({}, "A"), ({"open_deals": True}, "AB"), ({"win": "C"}, "AC"), ({"lose": "A"}, "")],
)
def test_open_deals_are_left_out_unless_asked_for(chosen, expected):
    result = solve(
        chosen,
        projects=rows("project win_probability", ("A", 1), ("B", 0.5), ("C", 0)),
        tasks=rows("project periods", ("A", 1), ("B", 1), ("C", 1)),
    )
    assert "".join(result.tables["eta"]["project"]) == expected
