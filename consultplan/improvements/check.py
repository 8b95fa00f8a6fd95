"""Measure a plan on scenarios that had no part in making it."""

import math
from dataclasses import dataclass

import numpy as np

from consultplan.errors import BrokenPlan
from consultplan.firm.coverage.cover import Cover
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.improvements.drivers import RiskDriver, find_drivers
from consultplan.improvements.full_price import FullPriceWork
from consultplan.improvements.input.problem import Problem, planning_size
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
    worsened: np.ndarray
    """Periods × scenarios: the plan leaves more full-price work uncovered than selling nothing."""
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
    problem: Problem, settings: Settings, plan: SalesPlan, size: int, cover: Cover, run: Run
) -> MeasuredPlan:
    """Recompute what is sold and simulate it `size` times. A broken rule raises `BrokenPlan`."""
    hours, revenue = _sold(problem, plan)
    if (hours < 0).any() or hours[~plan.is_open].any():
        raise BrokenPlan("the plan sells hours below zero, or in a period that is too full")
    sample = Futures(problem.firm, Luck(settings.seed, Purpose.TEST, size))
    work = FullPriceWork.of(sample.loads(run), cover, "added", run, sized=hours.any(axis=1))
    worsened = np.array(run.map(lambda t: _worsened(work, t, hours[t], cover), range(len(hours))))
    before, after = work.overbooked, work.overbooked | worsened
    limited = worsened if settings.risk_of == "added" else after
    risk = _risk_limited(limited[plan.is_open], settings)
    _check_promise(risk, problem, settings, plan.scenarios, size)
    load, drivers = problem.booked[:, None] + work.total, find_drivers(sample, after, run)
    return MeasuredPlan(hours, revenue, load, before, after, worsened, risk, drivers)


def _worsened(work: FullPriceWork, period: int, sold: np.ndarray, cover: Cover) -> np.ndarray:
    worse = work.blocked[period, sold > 0].sum(axis=0) > 0
    if sold.any():
        worse[~worse] = cover.overbooked(period, work.loads[period][:, ~worse], sold)
    return worse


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


def _check_promise(
    risk: float, problem: Problem, settings: Settings, planned_on: int, tested_on: int
) -> None:
    papers_size = not settings.scenarios and planned_on == planning_size(problem, settings)
    if settings.covers_every_scenario and not papers_size:
        return  # Any other number of scenarios promises nothing.
    error = math.sqrt(settings.risk * (1 - settings.risk) / min(planned_on, tested_on))
    if risk > settings.risk + ERRORS_ALLOWED * error + MARGIN:
        raise BrokenPlan(f"the plan runs a risk of {risk:.1%} where {settings.risk:.1%} is allowed")
