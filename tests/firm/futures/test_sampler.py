"""Futures against chances worked on paper, and the same luck under a what-if."""

import numpy as np
import pytest

import consultplan
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.firm.reading import read_firm
from consultplan.improvements import Settings
from consultplan.intake.schema import Need
from consultplan.solver import Run
from tests.helpers import small_firm

SIZE = 4000


def row(step, hours, project="P"):
    return {"project": project, "skill": "Design", "step": step, "hours": hours}


def futures_of(demand, stratified=False, **parts):
    instance = consultplan.load(small_firm(demand=demand, **parts))
    firm = read_firm(instance, Settings(), Need("projects", ("slip", "overrun")))
    return Futures(firm, Luck(3, Purpose.PLAN, SIZE, stratified))


def design_loads(demand, project=None, **parts):
    """Periods × futures."""
    projects = [{"project": "P", **(project or {})}]
    return futures_of(demand, projects=projects, **parts).loads(Run())[:, 0]


def test_a_deal_is_won_whole_and_as_often_as_its_chance():
    loads = design_loads([row(1, 10), row(2, 30)], {"win_probability": 0.2}, stratified=True)
    outcomes, counts = np.unique(loads.T, axis=0, return_counts=True)
    assert outcomes.tolist() == [[0, 0, 0, 0], [10, 30, 0, 0]]
    assert counts.tolist() == [0.8 * SIZE, 0.2 * SIZE]


def test_rows_are_independent_and_follow_their_distributions():
    demand = [row(1, "uniform(0, 12)"), row(2, "normal(50, 5)"), row(1, "uniform(0, 12)", "Q")]
    sizes = futures_of(demand).sizes(np.arange(3))
    assert sizes.mean(axis=1) == pytest.approx([6, 50, 6], abs=0.3)
    assert sizes.var(axis=1) == pytest.approx([12, 25, 12], rel=0.1)
    assert np.corrcoef(sizes) == pytest.approx(np.eye(3), abs=0.06)


def test_a_date_range_is_one_draw_spread_over_working_days():
    # Thursday to the next Wednesday: two working days, then three.
    dated = {**row(None, "uniform(0, 100)"), "from": "2027-01-07", "to": "2027-01-13"}
    first, second = futures_of([dated]).sizes(np.arange(2))
    assert first.std() > 1
    assert first * 1.5 == pytest.approx(second)


def test_a_variable_is_one_draw_for_every_cell_that_names_it():
    demand = [row(1, "Ramp"), row(2, "uniform(1, 9)"), row(1, "ramp", "Q")]
    projects = [{"project": "P"}, {"project": "Q", "slip": "ramp"}]
    futures = futures_of(demand, projects=projects, variables={"ramp": "uniform(1, 9)"})
    first, own, elsewhere = futures.sizes(np.arange(3))
    assert first.tolist() == elsewhere.tolist() != own.tolist()
    assert futures.timing(1).slip.tolist() == first.round().tolist()


def test_a_package_meets_the_same_luck_whatever_is_drawn_beside_it():
    own = [row(step, "uniform(0, 9)") for step in (3, 1, 4, 2)]
    alone = futures_of(own, projects=[{"project": "P", "win_probability": 0.5}])
    projects = [{"project": "Q", "win_probability": 0.5}, {"project": "P", "win_probability": 0.5}]
    beside = futures_of([row(1, "uniform(0, 9)", "Q"), *own], projects=projects)
    assert (alone.won(0) == beside.won(1)).all()
    assert (alone.won(0) != beside.won(0)).any()
    whole = alone.sizes(np.arange(4))
    assert (beside.sizes(np.arange(5))[1:] == whole).all()
    for some in ([2], [3, 0], [2, 1, 1]):
        assert (alone.sizes(np.array(some)) == whole[some]).all()


def test_a_slip_moves_all_steps_and_what_leaves_the_calendar_is_dropped():
    loads = design_loads([row(1, 10), row(3, 30)], {"slip": "uniform(0, 2)"})
    outcomes, counts = np.unique(loads.T, axis=0, return_counts=True)
    assert outcomes.tolist() == [[0, 0, 10, 0], [0, 10, 0, 30], [10, 0, 30, 0]]
    assert counts / SIZE == pytest.approx([0.25, 0.5, 0.25], abs=0.03)


def test_an_overrun_repeats_the_last_real_step():
    loads = design_loads([row(1, 10), row(2, 30), row(3, 0)], {"overrun": "uniform(0, 2)"})
    assert loads.mean(axis=1) == pytest.approx([10, 30, 0.75 * 30, 0.25 * 30], abs=1)


def test_a_booked_step_stays_put_and_needs_only_what_is_left():
    booking = {"person": "A", "project": "P", "skill": "Design", "period": 1, "hours": 4}
    loads = design_loads([row(1, 10), row(2, 30)], {"slip": 1}, bookings=[booking])
    assert np.unique(loads.T, axis=0).tolist() == [[6, 0, 30, 0]]
