"""Measure a plan on scenarios that had no part in making it."""

import math
from dataclasses import dataclass

import numpy as np

from consultplan.errors import BrokenPlan
from consultplan.firm.coverage.cover import Cover
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.improvements.drivers import RiskDriver, find_drivers
from consultplan.improvements.input.problem import Problem, sample_size
from consultplan.improvements.plan import SalesPlan
from consultplan.improvements.settings import Settings
from consultplan.solver import Run

ERRORS_ALLOWED, MARGIN = 8, 0.005
"""Chance cannot put a risk this many standard errors, plus this margin, above the one promised."""


@dataclass(frozen=True)
class MeasuredPlan:
    """What a plan sells, and what happens to it in each test scenario."""

    hours: np.ndarray
    """Periods × skills: the standard hours sold."""
    revenue: float
    load: np.ndarray
    """Periods × scenarios: full-price standard hours, bookings included."""
    overbooked_before: np.ndarray
    overbooked: np.ndarray
    """Periods × scenarios."""
    risk_open_periods: float
    drivers: list[RiskDriver]

    @property
    def scenarios(self) -> int:
        """The size of the test sample."""
        return self.load.shape[1]

    def error(self, chance: np.ndarray | float) -> np.ndarray:
        """The standard error of a chance measured on these scenarios."""
        return np.sqrt(chance * (1 - chance) / self.scenarios)


def check(
    problem: Problem, settings: Settings, plan: SalesPlan, cover: Cover, run: Run
) -> MeasuredPlan:
    """Recompute what is sold and simulate it. A broken rule or risk raises `BrokenPlan`."""
    hours, revenue = _sold(problem, plan)
    if (hours < 0).any() or hours[~plan.is_open].any():
        raise BrokenPlan("the plan sells hours below zero, or in a period that is too full")
    size = max(sample_size(problem), settings.scenarios or 0)
    sample = Futures(problem.firm, Luck(settings.seed, Purpose.TEST, size))
    loads = sample.loads(run)
    after = np.array([cover.overbooked(t, loads[t], sold) for t, sold in enumerate(hours)])
    before = after.copy()
    for period in np.flatnonzero(hours.any(axis=1)).tolist():
        before[period, after[period]] = cover.overbooked(period, loads[period][:, after[period]])
    risk = _risk_limited(after[plan.is_open], settings)
    _check_promise(risk, settings, min(size, plan.scenarios))
    load = problem.booked[:, None] + loads.sum(axis=1)
    return MeasuredPlan(hours, revenue, load, before, after, risk, find_drivers(sample, after, run))


def _sold(problem: Problem, plan: SalesPlan) -> tuple[np.ndarray, float]:
    offers = problem.offers
    if offers is None or plan.starts is None:
        return plan.sellable, 0.0
    hours = np.zeros(problem.shape)
    for offer, start in plan.starts.items():
        if not offers.earliest[offer] <= start <= offers.latest[offer]:
            raise BrokenPlan("the plan starts an offer outside its window")
        hours[start : start + offers.duration[offer], offers.skill[offer]] += offers.hours[offer]
    return hours, float(offers.price[list(plan.starts)].sum())


def _risk_limited(overbooked: np.ndarray, settings: Settings) -> float:
    if settings.method == "joint":
        return float(overbooked.any(axis=0).mean())
    return float(overbooked.mean(axis=1).max(initial=0.0))


def _check_promise(risk: float, settings: Settings, scenarios: int) -> None:
    if settings.method == "scenario" and settings.scenarios:
        return  # The user's own number of scenarios promises nothing.
    error = math.sqrt(settings.risk * (1 - settings.risk) / scenarios)
    if risk > settings.risk + ERRORS_ALLOWED * error + MARGIN:
        raise BrokenPlan(f"the plan runs a risk of {risk:.1%} where {settings.risk:.1%} is allowed")
