"""Lagrangian relaxation by subgradient ascent: prices for people's time give plans and a bound.

Each round finds every project's cheapest path (`priced_paths`), raises the price where projects
clash and lowers it where people idle. List scheduling in order of the mean starts gives plans.

A search that moves one task at a time is slow to learn that a fast person should be kept for the
work that they are fastest at. Prices carry that across the whole firm at once.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from consultplan.eta.dispatch.problem import NOBODY, Shop, ShopPlan
from consultplan.eta.search.flat_shop import FlatShop
from consultplan.eta.search.priced_paths import JobRates, PricedPaths, TimeGrid
from consultplan.solver import WorkBudget

FEWEST_ROUNDS, MOST_ROUNDS = 30, 120
"""Pricing is skipped if the budget buys fewer rounds, and leaves time over beyond the most."""
FIRST_STEP, LAST_STEP = 0.1, 0.01  # of a typical late cost, for each project too many
MEMORY = 0.9
"""Of the running averages of prices and starts, which damp the zigzag of the subgradient."""
ROUNDS_A_PLAN = 6
"""In the second half, a plan is built this often: neighbouring rounds give much the same."""
MOST_CELLS = 4_000_000
"""Rows times moments on the grid of the bound. More give a tighter bound, and take more memory."""
LAYER_CELLS = 20_000  # what a layer costs in itself, counted in cells
HASTE = 0.05  # between people of one price, the worth of starting a period sooner


class TimePrices:
    """The Lagrange multipliers: a price for each person in each cell of a time grid."""

    def __init__(self, shop: Shop, plan: ShopPlan, budget: WorkBudget) -> None:
        self.shop, self.flat, self.budget = shop, FlatShop(shop), budget
        self.weight = sum(map(shop.weight, shop.jobs)) / len(shop.jobs)
        # A power of two, so that whole periods lose nothing to rounding.
        width = 2.0 ** round(math.log2(shop.typical_periods / 3))
        horizon = 1.25 * max(slot.end for slot in shop.slots(plan))
        self.grid = TimeGrid(width, math.ceil(horizon / width) + 2, rounding=0.5)
        rows = max(sum(map(len, self.flat.able)), len(shop.workers), self.grid.cells)
        self.cells = rows * self.grid.cells
        layers = max(len(job.steps) for job in shop.jobs)
        self.rounds = min(MOST_ROUNDS, int(budget.left / (self.cells + layers * LAYER_CELLS)))
        self.average = np.zeros((len(shop.workers), self.grid.cells if self.affordable else 0))

    @property
    def affordable(self) -> bool:
        """Whether lateness costs anything, and budget and memory allow enough rounds."""
        return self.weight > 0 and self.rounds >= FEWEST_ROUNDS and self.cells <= MOST_CELLS

    def plans(self) -> Iterator[ShopPlan]:
        """Raises prices where projects clash, and lowers them where people idle."""
        grid, paths = self.grid, PricedPaths(self.flat, self.grid, _terms(self.shop)[0])
        # Prices that differ sharply from one moment to the next only make projects dodge about.
        apart = np.abs(np.subtract.outer(np.arange(grid.cells), np.arange(grid.cells)))
        blur = np.exp(-2 * apart * grid.width / self.shop.typical_periods)
        blur /= blur.sum(axis=0)
        prices = self.average
        starts = np.zeros(self.shop.size)
        # Where each person has a long queue, prices have further to climb.
        first_step = FIRST_STEP * max(1, len(self.shop.jobs) / len(self.shop.crew) / 4)
        for n, step in enumerate(np.geomspace(first_step, LAST_STEP, self.rounds)):
            if self.budget.out_of_time:
                return
            _, wanted, latest_starts = paths.respond(prices)
            starts = MEMORY * starts + (1 - MEMORY) * latest_starts
            self.average = MEMORY * self.average + (1 - MEMORY) * prices
            if n > self.rounds / 2 and n % ROUNDS_A_PLAN == 0:
                yield self._plan(paths, np.argsort(starts, kind="stable").tolist())
            prices = np.maximum(prices + step * self.weight * grid.width * (wanted - 1) @ blur, 0)

    def infer(self, plan: ShopPlan) -> None:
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
        grid = TimeGrid(self.grid.width / finer, self.grid.cells * finer, rounding=0.0)
        terms, constant = _terms(self.shop)
        paths, prices = PricedPaths(self.flat, grid, terms), self.average.repeat(finer, 1) / finer
        return constant + max(paths.respond(share * prices)[0] for share in (1, 0.7))

    def _plan(self, paths: PricedPaths, order: list[int]) -> ShopPlan:
        """A plan that follows the prices, but for leaving nobody idle today."""
        plan = self._in_order(paths, order, {})
        today = dict(self.shop.option(plan))
        busy, before = set(today.values()), len(today)
        spare = [(j, w) for j, w in self.shop.pairs_today if j not in today and w not in busy]
        for j, w in sorted(spare, key=lambda p: paths.regret(self.flat.heads[p[0]], p[1])):
            if j not in today and w not in busy:
                today[j] = w
                busy.add(w)
        if len(today) == before:
            return plan
        fixed = {self.flat.heads[j]: w for j, w in today.items()}
        return self._in_order(paths, sorted(order, key=lambda task: task not in fixed), fixed)

    def _in_order(self, paths: PricedPaths, order: list[int], fixed: dict[int, int]) -> ShopPlan:
        flat, workers = self.flat, self.shop.workers
        free, ready = np.zeros(len(workers)), [job.release for job in self.shop.jobs]
        holder, plan = [NOBODY] * len(ready), []
        for task in order:
            j = flat.job[task]
            w = fixed.get(task, holder[j])
            if task not in fixed and not flat.binds(w, task):
                starts = np.maximum(free[flat.able[task]], ready[j])
                costs = paths.costs(task, starts) + HASTE * self.weight * starts
                w = flat.able[task][costs.argmin()]
            free[w] = self.shop.worker(j, w).finish(max(free[w], ready[j]), flat.periods[task][w])
            holder[j], ready[j] = w, free[w] + flat.hold[task]
            plan.append((j, w))
        return plan


def _terms(shop: Shop) -> tuple[JobRates, float]:
    """Costs by the period, and a constant, that together never exceed the objective."""
    late_cost = np.array([job.late_cost for job in shop.jobs], dtype=float)
    if not shop.by_profit:
        return JobRates(np.zeros(len(late_cost)), late_cost), 0.0
    revenue = np.array([job.revenue for job in shop.jobs])
    least, most = (
        np.array([sum(pick(step.periods.values()) for step in job.steps) for job in shop.jobs])
        for pick in (min, max)
    )
    # -revenue / work is concave, so it lies above its chord from the least work to the most.
    slope = np.maximum(revenue, 0) / (least * most)
    constant = np.where(revenue > 0, -revenue / least - slope * least, -revenue / most)
    return JobRates(slope, late_cost / most), float(constant.sum())
