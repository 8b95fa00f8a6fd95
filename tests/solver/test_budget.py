import time

import pytest

from consultplan.solver import Run, WorkBudget, WorkMeter, work_count


def steps_within(budget, cost=3):
    steps = 0
    while not budget.over:
        budget.spend(cost)
        steps += 1
    return steps


@pytest.mark.parametrize(("effort", "steps"), [(1e-300, 1), (0.5, 5), (1, 10), (2.05, 21)])
def test_effort_multiplies_the_work(effort, steps):
    assert steps_within(WorkBudget.of(30, effort, Run())) == steps


def test_the_clock_stops_a_search_that_has_work_left():
    budget = WorkBudget.of(30, 1, Run(deadline=time.monotonic()))
    assert (steps_within(budget), budget.out_of_time, budget.left) == (0, True, 30)


def test_a_part_of_a_budget_is_charged_to_the_whole():
    whole = WorkBudget.of(60, 1, Run(), WorkMeter(spent=1000))
    assert steps_within(whole.share(0.25)) == 5
    assert steps_within(whole.at_most(6)) == 2
    assert (whole.spent, whole.left) == (21, 39)
    assert steps_within(whole.at_most(1e9)) == 13
    assert whole.over and not whole.out_of_time
    assert steps_within(whole.renewed(9)) == 3


def test_a_share_has_its_part_of_the_time():
    whole = WorkBudget(Run(deadline=time.monotonic() + 10_000))
    assert whole.share(0.25).run.seconds_left == pytest.approx(2500, abs=100)


def test_progress_is_the_share_of_the_work_done():
    told = []
    run = Run(on_progress=lambda _, done: told.append(done))
    budget = WorkBudget.of(4, 2, run, WorkMeter(spent=50))
    for _ in range(3):
        budget.progress("Searching")
        budget.spend(6)
    assert told == [0, 0.75, 1]


@pytest.mark.parametrize(("effort", "count"), [(1e-300, 1), (0.25, 3), (1e308, 2**31 - 1)])
def test_a_count_is_one_that_a_solver_takes(effort, count):
    assert work_count(10, effort) == count
