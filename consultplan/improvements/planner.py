"""From a problem to a checked result."""

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.improvements.check import check
from consultplan.improvements.hours.goal_programme import meet_goals
from consultplan.improvements.hours.most_hours import most_hours
from consultplan.improvements.hours.risk_group import RiskGroup, allowance, risk_groups
from consultplan.improvements.hours.trim import trimmed
from consultplan.improvements.input.problem import Problem, planning_size
from consultplan.improvements.offers.choose import choose_offers
from consultplan.improvements.plan import SalesPlan
from consultplan.improvements.report.result import build_result
from consultplan.improvements.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run

SEARCH_SHARE, OFFERS_SHARE = 0.25, 0.5
"""Shares of the time left. The rest trims and measures the plan, or there would be no answer."""
TIE_BREAK = 1e-5
"""Enough for an LP to prefer the dearer skill, and too little to give up hours for it."""


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Plan what to sell, and report its risk as measured on scenarios that it never saw."""
    run = run or Run.start(settings)
    cover = Cover(problem.firm.people.efficiency, problem.firm.free_capacity, run)
    plan = _plan(problem, settings, cover, run)
    run.progress("Measuring the risk on fresh scenarios")
    return build_result(
        problem, settings, plan, check(problem, settings, plan, cover, run), run.notes
    )


def _plan(problem: Problem, settings: Settings, cover: Cover, run: Run) -> SalesPlan:
    run.progress("Drawing scenarios")
    loads = _loads(problem, settings, Purpose.PLAN, run)
    groups = risk_groups(cover, loads, cover.by_period(loads), settings, _preference(problem))
    is_open = np.isin(np.arange(len(loads)), [t for group in groups for t in group.periods])
    overload, short_skill = _overloads(cover, loads, is_open, allowance(settings, loads.shape[2]))
    room, bound = _search(problem, groups, run.share(SEARCH_SHARE))
    room = _trim(problem, settings, cover, groups, room, loads, run)
    before = problem.mean_utilisation(problem.booked + loads.mean(axis=2).sum(axis=1))
    sellable, model = meet_goals(problem, room, overload, settings.target_utilisation - before, run)
    starts = None
    if problem.offers:
        run.progress("Choosing offers")
        choice = choose_offers(problem, groups, settings.gap, run.share(OFFERS_SHARE))
        starts, bound, model = choice.starts, choice.bound, choice.model
    run.keep_model(lambda: model)
    return SalesPlan(sellable, starts, is_open, overload, short_skill, bound, loads.shape[2])


def _loads(problem: Problem, settings: Settings, purpose: Purpose, run: Run) -> np.ndarray:
    # The paper's sample size assumes independent draws.
    stratified = settings.method != "scenario"
    size = planning_size(problem, settings)
    return Futures(problem.firm, Luck(settings.seed, purpose, size, stratified)).loads(run)


def _preference(problem: Problem) -> np.ndarray:
    """Where hours could go to either of two skills, the higher bill rate gets them."""
    rates = np.nan_to_num(problem.firm.rates.bill)
    return 1 + TIE_BREAK * np.unique(rates, return_inverse=True)[1] / rates.size


def _overloads(
    cover: Cover, loads: np.ndarray, is_open: np.ndarray, allowed: int
) -> tuple[np.ndarray, np.ndarray]:
    hours, skill = np.zeros(len(loads)), np.full(len(loads), -1)
    for period in np.flatnonzero(~is_open).tolist():
        hours[period], skill[period] = cover.ranked_shortfall(period, loads[period], allowed)
    return hours.round(6), np.where(hours.round(6) > 0, skill, -1)


def _search(problem: Problem, groups: list[RiskGroup], run: Run) -> tuple[np.ndarray, float]:
    room, bound = np.zeros(problem.shape), 0.0
    for done, group in enumerate(groups):
        run.progress("Finding the hours to sell", done / len(groups))
        room[group.periods], most = most_hours(group, run)
        bound += most
    return room, bound


def _trim(
    problem: Problem,
    settings: Settings,
    cover: Cover,
    groups: list[RiskGroup],
    room: np.ndarray,
    loads: np.ndarray,
    run: Run,
) -> np.ndarray:
    if settings.method == "quantile" and cover.skills == 1:
        return room  # A plain quantile: nothing was searched for.
    run.progress("Trimming the plan to the risk")
    if settings.method != "scenario":
        loads = _loads(problem, settings, Purpose.TRIM, run)
    room = room.copy()
    for group in groups:
        room[group.periods] = trimmed(cover, group, room[group.periods], loads)
    return room
