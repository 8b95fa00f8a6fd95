"""Finds prices for people's time at which projects stop clashing. They give plans and a bound.

A search that moves one task at a time is slow to learn that a fast person should be kept for the
work that they are fastest at. Prices carry that across the whole firm at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from consultplan.eta.dispatch.problem import NOBODY, Plan, Shop
from consultplan.eta.search.flat_plan import Layout
from consultplan.eta.search.priced_paths import Grid, Market, Terms

FEWEST_ROUNDS, MOST_ROUNDS = 30, 120
FIRST_STEP, LAST_STEP = 0.1, 0.01  # of a typical late cost, for each project too many
MEMORY = 0.9  # of the running averages
ROUNDS_A_PLAN = 6
MOST_CELLS = 4_000_000  # rows times moments, on the grid of the bound
STAGE_CELLS = 20_000  # what a stage costs in itself, counted in cells
HASTE = 0.05  # between people of one price, the worth of starting a period sooner


class Prices:
    def __init__(self, shop: Shop, plan: Plan, effort: float) -> None:
        self.shop, self.layout = shop, Layout(shop)
        self.weight = sum(map(shop.weight, shop.jobs)) / len(shop.jobs)
        # A power of two, so that whole periods lose nothing to rounding.
        width = 2.0 ** round(math.log2(shop.typical_periods / 3))
        horizon = 1.25 * max(slot.end for slot in shop.slots(plan))
        self.grid = Grid(width, math.ceil(horizon / width) + 2, rounding=0.5)
        rows = max(sum(map(len, self.layout.able)), len(shop.workers), self.grid.cells)
        self.cells = rows * self.grid.cells
        stages = max(len(job.steps) for job in shop.jobs)
        self.rounds = min(MOST_ROUNDS, int(effort / (self.cells + stages * STAGE_CELLS)))
        self.average = np.zeros((len(shop.workers), self.grid.cells if self.affordable else 0))

    @property
    def affordable(self) -> bool:
        return self.weight > 0 and self.rounds >= FEWEST_ROUNDS and self.cells <= MOST_CELLS

    def plans(self, expired: Callable[[], bool]) -> Iterator[Plan]:
        """Raises prices where projects clash, and lowers them where people idle."""
        grid, market = self.grid, Market(self.layout, self.grid, _terms(self.shop)[0])
        # Prices that differ sharply from one moment to the next only make projects dodge about.
        apart = np.abs(np.subtract.outer(np.arange(grid.cells), np.arange(grid.cells)))
        blur = np.exp(-2 * apart * grid.width / self.shop.typical_periods)
        blur /= blur.sum(axis=0)
        prices = self.average
        starts = np.zeros(self.shop.size)
        # Where each person has a long queue, prices have further to climb.
        first_step = FIRST_STEP * max(1, len(self.shop.jobs) / len(self.shop.crew) / 4)
        for n, step in enumerate(np.geomspace(first_step, LAST_STEP, self.rounds)):
            if expired():
                return
            _, wanted, latest_starts = market.respond(prices)
            starts = MEMORY * starts + (1 - MEMORY) * latest_starts
            self.average = MEMORY * self.average + (1 - MEMORY) * prices
            if n > self.rounds / 2 and n % ROUNDS_A_PLAN == 0:
                yield self._plan(market, np.argsort(starts, kind="stable").tolist())
            prices = np.maximum(prices + step * self.weight * grid.width * (wanted - 1) @ blur, 0)

    def infer(self, plan: Plan) -> None:
        """For one person's near-best plan: a moment is worth the late costs queued behind it."""
        moments = (np.arange(self.grid.cells) + 0.5) * self.grid.width
        first_starts = {slot.job: slot.start for slot in self.shop.slots(plan) if not slot.step}
        for j, step, w, _, end in self.shop.slots(plan):
            job = self.shop.jobs[j]
            if step == len(job.steps) - 1 and end + job.steps[-1].hold > job.due:
                ahead = np.clip((end - moments) / (end - first_starts[j]), 0, 1)
                self.average[w] += self.shop.weight(job) * self.grid.width * ahead

    def bound(self) -> float:
        """Any prices give one. Times are rounded down, on as fine a grid as there is room for."""
        finer = 2 ** min(5, int(math.log2(MOST_CELLS / self.cells)))
        grid = Grid(self.grid.width / finer, self.grid.cells * finer, rounding=0.0)
        terms, constant = _terms(self.shop)
        market, prices = Market(self.layout, grid, terms), self.average.repeat(finer, 1) / finer
        return constant + max(market.respond(share * prices)[0] for share in (1, 0.7))

    def _plan(self, market: Market, order: list[int]) -> Plan:
        """A plan that follows the prices, but for leaving nobody idle today."""
        plan = self._in_order(market, order, {})
        today = dict(self.shop.option(plan))
        busy, before = set(today.values()), len(today)
        spare = [(j, w) for j, w in self.shop.pairs_today if j not in today and w not in busy]
        for j, w in sorted(spare, key=lambda p: market.regret(self.layout.heads[p[0]], p[1])):
            if j not in today and w not in busy:
                today[j] = w
                busy.add(w)
        if len(today) == before:
            return plan
        fixed = {self.layout.heads[j]: w for j, w in today.items()}
        return self._in_order(market, sorted(order, key=lambda task: task not in fixed), fixed)

    def _in_order(self, market: Market, order: list[int], fixed: dict[int, int]) -> Plan:
        layout, workers = self.layout, self.shop.workers
        free, ready = np.zeros(len(workers)), [job.release for job in self.shop.jobs]
        holder, plan = [NOBODY] * len(ready), []
        for task in order:
            j = layout.job[task]
            w = fixed.get(task, holder[j])
            if task not in fixed and not layout.binds(w, task):
                starts = np.maximum(free[layout.able[task]], ready[j])
                costs = market.costs(task, starts) + HASTE * self.weight * starts
                w = layout.able[task][costs.argmin()]
            free[w] = workers[w].finish(max(free[w], ready[j]), layout.periods[task][w])
            holder[j], ready[j] = w, free[w] + layout.hold[task]
            plan.append((j, w))
        return plan


def _terms(shop: Shop) -> tuple[Terms, float]:
    """Costs by the period, and a constant, that together never exceed the objective."""
    late_cost = np.array([job.late_cost for job in shop.jobs], dtype=float)
    if not shop.by_profit:
        return Terms(np.zeros(len(late_cost)), late_cost), 0.0
    revenue = np.array([job.revenue for job in shop.jobs])
    least, most = (
        np.array([sum(pick(step.periods.values()) for step in job.steps) for job in shop.jobs])
        for pick in (min, max)
    )
    # -revenue / work is concave, so it lies above its chord from the least work to the most.
    slope = np.maximum(revenue, 0) / (least * most)
    constant = np.where(revenue > 0, -revenue / least - slope * least, -revenue / most)
    return Terms(slope, late_cost / most), float(constant.sum())
