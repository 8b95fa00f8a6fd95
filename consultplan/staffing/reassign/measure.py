"""A plan's bill under a rule for reassigning, worked out exactly in each of many fresh futures."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.futures.luck import Purpose
from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.reassign.between_skills import Redeployment, lp_work
from consultplan.staffing.reassign.scenarios import Scenarios

# Under `any`, futures are added in batches until the standard error is this share of the bill, or
# this much work is done (in the ledger's units): about 1,000 futures for firm-90.
FIRST_BATCH, BATCH, PRECISION, WORK = 40, 200, 0.005, 2.2e6
# A rough saving must not slow the run, so it gets this much work, within these many futures.
GLANCE_WORK, GLANCE_FUTURES = 60_000, (8, 40)


@dataclass(frozen=True)
class SampledBill:
    """What was bought in, over a sample of futures."""

    bills: np.ndarray
    """By future."""
    cost: np.ndarray
    hours: np.ndarray
    chance: np.ndarray
    """These three by package: means over all futures. A skill's shortfall is shared pro rata."""
    used: np.ndarray
    """By skill and period: the share of the plan's hours there that work is found for."""
    prices: np.ndarray
    """By skill and period: what one more standard hour there would save."""

    @property
    def mean(self) -> float:
        """The estimate of the expected bill."""
        return float(self.bills.mean())

    @property
    def error(self) -> float:
        """Its standard error."""
        return _standard_error(self.bills)


def measure(
    scenarios: Scenarios, plan: StaffingPlan, rule: str, run: Run, all_futures: bool = False
) -> SampledBill:
    """The plan's bill in the first so many futures: enough to be precise, or `all_futures`."""
    problem, periods = scenarios.problem, range(scenarios.problem.periods)
    parts = [_Period(problem, plan, when, rule, run) for when in periods]
    busy, batches = [part for part in parts if part.packages.size], []
    # A small first batch gives a figure even if time is short, and time is kept for what follows.
    edges = [0, FIRST_BATCH, *range(BATCH, len(scenarios), BATCH)] if rule == "any" else [0]
    edges, allowed = [edge for edge in edges if edge < len(scenarios)], run.share(0.6)
    for first, end in pairwise([*edges, len(scenarios)]):
        run.progress("Trying the plan on fresh futures", first / len(scenarios))
        batch = scenarios[first:end]
        try:
            batches.append(run.map(partial(_Period.settle, batch=batch), busy))
        except OutOfTime:
            if not batches or all_futures:
                raise
            break
        bills = np.concatenate([sum(part.bills for part in done) for done in batches])
        is_precise = 0 < _standard_error(bills) <= PRECISION * bills.mean()
        is_spent = sum(part.work for part in busy) >= WORK
        if not all_futures and (allowed.out_of_time or (first and (is_precise or is_spent))):
            break
    by_package = np.zeros((3, problem.packages.step.size))
    by_cell = np.zeros((2, problem.skills, problem.periods))
    for done in batches:
        for part, settled in zip(busy, done, strict=True):
            by_package[:, part.packages] += settled.by_package / bills.size
            by_cell[:, :, part.when] += settled.by_skill / bills.size
    return SampledBill(bills, *by_package, *by_cell)


def share_saved(problem: Problem, plan: StaffingPlan, seed: int, run: Run) -> float | None:
    """Roughly what share of a plan's bill `any` would save; None if time is short.

    The bills with and without it come from the same few futures, so most of their luck cancels.
    """
    futures = int(np.clip(GLANCE_WORK // (problem.periods * lp_work(problem)), *GLANCE_FUTURES))
    with suppress(OutOfTime):
        run.require_time()
        scenarios = Scenarios.draw(problem, seed, Purpose.TRIM, futures)
        short = np.maximum(scenarios.hours - plan.work(problem)[:, None, None], 0.0).mean(axis=2)
        fixed = float((short * problem.rise[problem.packages.skill]).sum())
        moved = measure(scenarios, plan, "any", run).mean
        return max(1 - moved / fixed, 0.0) if fixed else 0.0
    return None


def _standard_error(bills: np.ndarray) -> float:
    return float(bills.std(ddof=1) / np.sqrt(bills.size))


class _Settled(NamedTuple):
    """One period over a batch of futures: its bills, and sums in the order of `SampledBill`."""

    bills: np.ndarray
    by_package: np.ndarray
    by_skill: np.ndarray


class _Period:
    def __init__(
        self, problem: Problem, plan: StaffingPlan, when: int, rule: str, run: Run
    ) -> None:
        self.problem, self.when = problem, when
        self.packages = np.flatnonzero(plan.period[problem.packages.step] == when)
        self._skill = problem.packages.skill[self.packages]
        self._booked = total_by(self._skill, plan.work(problem)[self.packages], problem.skills)
        moves = rule == "any" and self.packages.size
        self._solver = Redeployment(problem, when, run) if moves else None

    @property
    def work(self) -> float:
        return self._solver.work if self._solver else 0.0

    def settle(self, batch: Scenarios) -> _Settled:
        load, rise, booked = batch.load(self.packages), self.problem.rise, self._booked[:, None]
        served, prices = self._solver.solve_all(load) if self._solver else (booked, None)
        short = load - served[:, None]
        short[short < 1e-7 * load] = 0.0
        if prices is None:
            prices = np.einsum("sk,skn->sn", rise, short > 0)
        own = batch.hours[self.packages] * (short / np.maximum(load, 1e-300))[self._skill]
        cost = np.einsum("jk,jkn->j", rise[self._skill], own)
        used = np.minimum(load[:, 0], booked) / np.maximum(booked, 1e-300)
        return _Settled(
            np.einsum("sk,skn->n", rise, short),
            np.array([cost, own[:, 0].sum(axis=1), (own[:, 0] > 0).sum(axis=1)]),
            np.array([used.sum(axis=1), prices.sum(axis=1)]),
        )
