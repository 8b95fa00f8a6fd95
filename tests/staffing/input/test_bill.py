"""Expected costs and best bookings against simulation and a plain scan."""

import numpy as np
import pytest

from consultplan import api
from consultplan.staffing.input.problem import build_problem
from consultplan.staffing.spec import SPEC
from tests.staffing.helpers import one_person, rows

N = 200_000
SAMPLERS = {
    "12": lambda rng: np.full(N, 12.0),
    "uniform(4, 20)": lambda rng: rng.uniform(4, 20, N),
    "triangular(3, 6, 25)": lambda rng: rng.triangular(3, 6, 25, N),
    "pert(2, 7, 22)": lambda rng: 2 + 20 * rng.beta(2, 4, N),
    "normal(8, 7)": lambda rng: rng.normal(8, 7, N),
    "lognormal(10, 5)": lambda rng: rng.lognormal(np.log(10 / 1.25**0.5), np.log(1.25) ** 0.5, N),
}
TIERS = rows("above external_rate", (2, 150), (5, 400))


def bill_of(size, **tables):
    return build_problem(*api.prepare(SPEC, one_person([("P", 1, size)], **tables), {}, {})).bill


@pytest.mark.parametrize("size", SAMPLERS)
def test_tiered_cost_matches_simulation(size):
    short = np.maximum(SAMPLERS[size](np.random.default_rng(0)) - 6, 0)
    paid = (
        100 * np.minimum(short, 2) + 150 * np.clip(short - 2, 0, 3) + 400 * np.maximum(short - 5, 0)
    )
    expected = bill_of(size, tiers=TIERS).cost(np.array([6.0]))[0]
    assert expected == pytest.approx(paid.mean(), abs=4 * paid.std() / N**0.5 + 1e-9)


@pytest.mark.parametrize("size", SAMPLERS)
@pytest.mark.parametrize("tables", [{}, {"tiers": TIERS}])
def test_no_booking_beats_the_newsvendors(size, tables):
    bill, work = bill_of(size, **tables), np.arange(0, 40, 0.01)[None]
    prices = np.array([[0.5, 30, 99, 100, 120, 150, 399, 400, 500]])
    scanned = (bill.cost(work) + prices.T * work).min(axis=1)
    assert np.all(bill.value(prices)[0] <= scanned + 1e-5)
    assert bill.value(prices)[0] == pytest.approx(scanned, abs=0.01)
