"""How much of a deal our own people can do beside signed work, as a linear programme.

It is a transportation problem with gains: people's free hours in each period go to pools of work,
at their efficiency. A flexible total may fall anywhere within its dates, and a rate may rest during
a short absence, as in a steady plan. Signed work that cannot be done in its period waits, and takes
up later hours. In order of weight, the programme

1. keeps the waiting of signed work at its least, so that a deal never adds to it;
2. leaves the fewest of the deal's hours short, and those the cheapest to buy;
3. keeps the most hours of a given plan.

One model serves all starts of all deals. Only its bounds change, so each solve is a warm one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.errors import OutOfTime, SolverError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours
from consultplan.solver import Run
from consultplan.solver.highs import WarmModel
from consultplan.solver.model import Model
from consultplan.weekly.bid.input.prospect import Prospect
from consultplan.weekly.bid.weighing.pools import (
    PooledWork,
    WorkPools,
    pooled,
    row_extents,
    signed_work,
)

# Each weight outweighs the next unless efficiencies differ a hundredfold.
_WAITING, _SHORT, _DEAREST, _KEPT = 1e5, 1e3, 10.0, 1e-5
_NEXT_KIND = 1e-3  # breaks ties between kinds of one price, so that every run names the same
_NO_HOURS = 1e-4
_MAY_REST_AT_FIRST = 0.5
"""The share of a rate that may rest in a deal's first period. With more, it has not started."""


@dataclass(frozen=True)
class DealFit:
    """What is left over when a deal is fitted in at one start."""

    short: np.ndarray
    """[kind]: standard hours that our own people cannot do."""
    moved: float
    """Hours taken from people in the plan."""

    @property
    def hours_short(self) -> float:
        """In all kinds of work."""
        return float(self.short.sum())


class RoomForDeals:
    """The programme for deals of one `Lookahead`, and the plan to keep, if there is one."""

    def __init__(self, deals: Sequence[Prospect], plan: PreviousHours | None = None) -> None:
        firm, self._model = deals[0].firm, Model("room for a deal")
        self._firm, self._kept, self._all_kept = firm, np.empty(0, dtype=int), 0.0
        free, model = firm.free_capacity, self._model
        lost = deals[0].ahead.problem.workforce.briefly_lost[:, : firm.calendar.periods]
        self._free, self._lost = free, lost
        self._capacity = model.rows("capacity", free.shape, "<=", free)
        self._absence = model.rows("absence", lost.shape, "<=", lost)
        self._add_signed_work(plan)
        self._add_deals(deals)
        self._warm, self._has_plan = WarmModel(model), plan is not None

    def fit(self, deal: Prospect, start: int, run: Run) -> DealFit:
        """Raises `OutOfTime` if the run's time passes first."""
        if self._has_plan:
            self._all_kept, self._has_plan = self._solved(run)[self._kept].sum(), False
        self._ask_for(self._work_of(deal, start))
        values = self._solved(run)
        short = np.bincount(self._pools.kind, values[self._short].sum(axis=1), len(deal.firm.kinds))
        moved = max(self._all_kept - values[self._kept].sum(), 0.0)
        return DealFit(np.where(short > _NO_HOURS, short.round(6), 0.0), round(moved, 4))

    def _add_signed_work(self, plan: PreviousHours | None) -> None:
        firm, model = self._firm, self._model
        pools = WorkPools.of(firm, firm.projects.signed)
        work = signed_work(firm, pools)
        need = model.rows("signed", work.fixed.shape, ">=", work.fixed)
        self._supply(pools, need, self._free, self._capacity)
        self._rest(pools, need, work.rate, work.rate > 0)
        waiting = model.variables("waiting", need.shape, cost=_WAITING)
        model.add(need, waiting)
        model.add(need[:, 1:], waiting[:, :-1], -1.0)
        for (pool, first, last), hours in work.totals.items():
            placed = model.variables("placed", last + 1 - first)
            model.add(model.rows("total", 1, ">=", hours), placed)
            model.add(need[pool, first : last + 1], placed, -1.0)
        if plan is not None:
            self._keep(pools, need, _planned_hours(firm, pools, plan))

    def _keep(self, pools: WorkPools, need: np.ndarray, held: np.ndarray) -> None:
        person, pool, period = where = np.nonzero(held)
        self._kept = self._model.variables("kept", person.size, high=held[where], cost=-_KEPT)
        self._model.add(need[pool, period], self._kept, pools.efficiency[person, pool])
        self._model.add(self._capacity[person, period], self._kept)

    def _add_deals(self, deals: Sequence[Prospect]) -> None:
        firm, model, projects = self._firm, self._model, [deal.project for deal in deals]
        self._pools = pools = WorkPools.of(firm, firm.projects.among(projects))
        self._need = need = model.rows("deal", (len(pools), firm.calendar.periods), ">=", 0.0)
        self._supply(pools, need, self._free, self._capacity)
        has_rates, slots = np.zeros(need.shape, dtype=bool), np.zeros(len(pools), dtype=int)
        for demand in (deal.demand for deal in deals):
            pool = pools.find(demand.project, demand.skill)
            has_rates[pool[demand.rate]] = True
            rows = np.unique(demand.row[demand.flexible], return_index=True)[1]
            slots = np.maximum(slots, np.bincount(pool[demand.flexible][rows], None, len(pools)))
        self._resting = self._rest(pools, need, np.zeros(need.shape), has_rates)
        price = firm.rates.external[pools.kind]
        dear = np.nan_to_num(price / max(np.nan_to_num(price).max(), 1e-9), nan=2.0)
        weight = _SHORT + _DEAREST * dear - _NEXT_KIND * pools.kind
        self._short = model.variables("short", need.shape, cost=weight[:, None])
        model.add(need, self._short)
        # Each pool has as many slots for flexible totals as any one deal can fill.
        self._first_slot, pool = np.cumsum(slots) - slots, np.repeat(np.arange(len(pools)), slots)
        self._placed = model.variables("placed", need[pool].shape, high=0.0)
        self._totals = model.rows("total", pool.size, ">=", 0.0)
        model.add(self._totals[:, None], self._placed)
        model.add(need[pool], self._placed, -1.0)

    def _supply(
        self, pools: WorkPools, need: np.ndarray, room: np.ndarray, limit: np.ndarray
    ) -> None:
        able = (pools.efficiency > 0)[:, :, None] & (room > 0)[:, None, :]
        person, pool, period = np.nonzero(able)
        hours = self._model.variables("hours", person.size)
        self._model.add(need[pool, period], hours, pools.efficiency[person, pool])
        self._model.add(limit[person, period], hours)

    def _rest(
        self, pools: WorkPools, need: np.ndarray, most: np.ndarray, has_rates: np.ndarray
    ) -> np.ndarray:
        """Returns the rows that limit resting to each pool's rates."""
        able = (pools.efficiency > 0)[:, :, None] & (self._lost > 0)[:, None, :] & has_rates
        person, pool, period = np.nonzero(able)
        limit = self._model.rows("rates", most.shape, "<=", most)
        hours = self._model.variables("resting", person.size)
        for rows in (need, limit):
            self._model.add(rows[pool, period], hours, pools.efficiency[person, pool])
        self._model.add(self._absence[person, period], hours)
        return limit

    def _work_of(self, deal: Prospect, start: int) -> PooledWork:
        demand, (package, period, hours) = deal.demand, deal.hours_at(start)
        pool = self._pools.find(demand.project, demand.skill)[package]
        extents = row_extents(demand.row[package], period, demand.flexible[package])
        work = pooled(pool, extents, hours, demand.rate[package], self._need.shape)
        work.rate[:, period.min()] *= _MAY_REST_AT_FIRST
        return work

    def _ask_for(self, work: PooledWork) -> None:
        room, totals = np.zeros(self._placed.shape), np.zeros(self._totals.size)
        next_slot = self._first_slot.copy()
        for (pool, first, last), hours in work.totals.items():
            room[next_slot[pool], first : last + 1], totals[next_slot[pool]] = np.inf, hours
            next_slot[pool] += 1
        self._warm.set_row_bounds(self._need, work.fixed, np.inf)
        self._warm.set_row_bounds(self._resting, -np.inf, work.rate)
        self._warm.set_row_bounds(self._totals, totals, np.inf)
        self._warm.set_bounds(self._placed, 0.0, room)

    def _solved(self, run: Run) -> np.ndarray:
        solution = self._warm.solve(run.seconds_left)
        if solution.status != "optimal":
            raise OutOfTime if run.out_of_time else SolverError("HiGHS could not fit the deal in")
        return solution.values


def _planned_hours(firm: Firm, pools: WorkPools, plan: PreviousHours) -> np.ndarray:
    """[person, pool, period]: the plan's hours on signed work, less bookings, which never move."""
    held = np.zeros((len(firm.people), len(pools), firm.calendar.periods))
    for rows, sign in ((plan, 1.0), (firm.bookings, -1.0)):
        pool = pools.find(rows.project, rows.skill)
        known = (pool >= 0) & (rows.person >= 0)
        where = rows.person[known], pool[known], rows.period[known]
        np.add.at(held, where, sign * rows.hours[known])
    return np.maximum(held, 0) * (pools.efficiency > 0)[:, :, None]
