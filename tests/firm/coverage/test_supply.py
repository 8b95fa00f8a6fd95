"""The supply block, on a case worked on paper."""

import numpy as np
import pytest

from consultplan.firm.coverage.supply import add_sparse_supply, add_supply, pool_alike
from consultplan.solver import Model, WarmModel

EFFICIENCY = np.array([[1.0, 0.5], [0, 1], [0, 1]])
CAPACITY = np.array([[40.0, 20], [10, 0], [5, 5]])
LOAD = np.array([[30.0, 0], [26, 16]])
# First period: 10 spare hours give 5, beside 15. Second: 20 hours give 10, beside 5.
SHORT = [6, 1]


def least_short(model, supply, load):
    rows = model.rows("demand", load.shape, ">=", load)
    supply.deliver(model, rows)
    model.add(rows, model.variables("short", load.shape, cost=1.0))
    return pytest.approx(WarmModel(model).solve(60).objective)


def test_all_periods_at_once_and_one_alone():
    model = Model("all")
    assert least_short(model, add_supply(model, EFFICIENCY, CAPACITY), LOAD) == sum(SHORT)
    model = Model("one")
    assert least_short(model, add_supply(model, EFFICIENCY, CAPACITY[:, 1]), LOAD[:, 1]) == SHORT[1]


def test_a_sparse_supply_leaves_out_the_absent_and_the_unwanted():
    model, cells = Model("sparse"), np.flatnonzero(LOAD)
    supply = add_sparse_supply(model, EFFICIENCY, CAPACITY, cells)
    assert (supply.hours.size, supply.capacity_rows.size) == (6, 5)
    assert least_short(model, supply, LOAD.take(cells)) == sum(SHORT)


def test_alike_people_pool_their_hours():
    kinds, hours = pool_alike(EFFICIENCY, CAPACITY)
    assert (kinds.tolist(), hours.tolist()) == ([[0, 1], [1, 0.5]], [[15, 5], [40, 20]])
