"""The best staffing of a given schedule, by separable programming with grid refinement.

In each skill and period, all packages book at one price. Tabulating their bookings and costs at a
ladder of prices gives lots for the period's LP; the ladder is then refined around its prices.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import HourPool, StaffingPlan
from consultplan.staffing.pricing.newsvendor import RUNGS, booking_ladder, is_linear, top_prices
from consultplan.staffing.roster.period_lp import PeriodLP

# Each round makes the ladder five times finer near the prices, for one more LP a period. A plan of
# many packages averages its errors out, and pays most for another round.
REFINEMENTS, FEWER_REFINEMENTS, MANY_PACKAGES = 3, 1, 2000
_AROUND = np.linspace(-1, 1, 11)


@dataclass(frozen=True)
class StaffedSchedule:
    """A schedule at its best staffing, its exact cost, and the prices of its LPs."""

    plan: StaffingPlan
    cost: float
    """Outside help and timing together."""
    prices: np.ndarray
    """By skill and period."""
    engine: str = "search"
    """What found the schedule."""


def staff_schedule(
    problem: Problem, period: np.ndarray, run: Run, refine_by: Run | None = None
) -> StaffedSchedule:
    """Staff the steps in these periods at the least expected cost.

    `refine_by` sets an earlier deadline for the rounds that only polish.
    """
    run.progress("Staffing the schedule")
    table = _BookingTable(problem, period)
    refinements = REFINEMENTS if table.cell.size < MANY_PACKAGES else FEWER_REFINEMENTS
    refinements = 0 if is_linear(problem) else refinements
    lps = _PeriodLPs(problem, table.top, table.shares.shape[1] + refinements * _AROUND.size)
    prices, hours = lps.staff(*table.lots(), run)
    for depth in range(refinements):
        try:
            (refine_by or run).require_time()
            table.refine(prices, np.pi / RUNGS / 5**depth)
            prices, hours = lps.staff(*table.lots(), run)
        except OutOfTime:
            break
    pool = HourPool.of_abilities(problem, hours)
    supply = total_by(pool.cells(problem), pool.work(problem), prices.size)
    plan = StaffingPlan.share_out(problem, period, table.share(supply), pool)
    return StaffedSchedule(plan, plan.total_cost(problem), prices)


class _BookingTable:
    """Bookings and costs by cell (a skill in a period) and rung, in order of rising price."""

    def __init__(self, problem: Problem, period: np.ndarray) -> None:
        self.bill, self.cell = problem.bill, problem.cells(period)
        self.top = top_prices(problem)
        self._cell_top = np.repeat(self.top, problem.periods)[:, None]
        self.shares = self.costs = self.hours = np.empty((self._cell_top.size, 0))
        self.booked = np.empty((self.cell.size, 0))
        self._add(np.tile(booking_ladder(problem), (self._cell_top.size, 1)))

    def refine(self, prices: np.ndarray, reach: float) -> None:
        angle = np.arccos(np.clip(1 - 2 * prices.reshape(-1, 1) / self._cell_top, -1, 1))
        self._add((1 - np.cos(angle + reach * _AROUND)) / 2)

    def _add(self, shares: np.ndarray) -> None:
        booked = self.bill.booking((shares * self._cell_top)[self.cell])
        costs = total_by(self.cell, self.bill.cost(booked), len(shares))
        hours = total_by(self.cell, booked, len(shares))
        # Each is monotone in the price, so sorting them apart keeps them in step.
        self.shares = np.sort(np.hstack([self.shares, shares]))
        self.costs = np.sort(np.hstack([self.costs, costs]))
        self.hours = -np.sort(-np.hstack([self.hours, hours]))
        self.booked = -np.sort(-np.hstack([self.booked, booked]))

    def lots(self) -> tuple[np.ndarray, np.ndarray]:
        """The hours between rungs, and what each of those hours saves."""
        sizes, prices = -np.diff(self.hours), self.shares * self._cell_top
        savings = np.diff(self.costs) / np.where(sizes > 0, sizes, 1.0)
        return sizes, np.clip(savings, prices[:, :-1], prices[:, 1:])

    def share(self, supply: np.ndarray) -> np.ndarray:
        """Each package's part of its cell's supply; pro rata between two rungs."""
        rung = np.clip((self.hours > supply[:, None]).sum(axis=1), 1, self.hours.shape[1] - 1)
        cells, packages = np.arange(supply.size), np.arange(self.cell.size)
        less, more = self.hours[cells, rung], self.hours[cells, rung - 1]
        part = np.clip((supply - less) / np.where(more > less, more - less, 1.0), 0, 1)[self.cell]
        less, more = (self.booked[packages, rung[self.cell] - back] for back in (0, 1))
        return less + part * (more - less)


class _PeriodLPs:
    """Every period's LP, with room for all the lots that refinement will add."""

    def __init__(self, problem: Problem, top: np.ndarray, room: int) -> None:
        self.problem, self.top, self.room = problem, top, room
        self.lps: dict[int, PeriodLP] = {}

    def staff(
        self, sizes: np.ndarray, savings: np.ndarray, run: Run
    ) -> tuple[np.ndarray, np.ndarray]:
        """Prices by skill and period, and hours by ability and period."""
        staff, shape = self.problem.staff, (self.top.size, self.problem.periods)
        spare = ((0, 0), (0, self.room - sizes.shape[1]))
        sizes, savings = (np.pad(lots, spare).reshape(*shape, -1) for lots in (sizes, savings))
        prices, hours = np.zeros(shape), np.zeros((staff.abilities[0].size, shape[1]))
        for when in np.flatnonzero(sizes.any(axis=(0, 2))).tolist():
            if when in self.lps:
                self.lps[when].set_savings(savings[:, when])
            else:
                self.lps[when] = PeriodLP(staff, when, savings[:, when], float(self.top.max()))
            prices[:, when] = np.minimum(self.lps[when].solve(sizes[:, when], run), self.top)
            hours[:, when] = self.lps[when].hours
        return prices, hours
