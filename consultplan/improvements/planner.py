"""From a problem to a checked result."""

import numpy as np

from consultplan.improvements.check import check
from consultplan.improvements.cover import Cover
from consultplan.improvements.hours.goal_programme import meet_goals
from consultplan.improvements.hours.most_hours import most_hours
from consultplan.improvements.hours.risk_group import Stretch, allowance, make_stretches
from consultplan.improvements.hours.trim import trimmed
from consultplan.improvements.input.problem import Problem, planning_size
from consultplan.improvements.offers.choose import choose_offers
from consultplan.improvements.plan import Plan
from consultplan.improvements.report.result import build_result
from consultplan.improvements.sampling import Purpose, Sample
from consultplan.improvements.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run

# The rest of the time is for trimming and measuring the plan, without which there is no answer.
SEARCH_SHARE, OFFERS_SHARE = 0.25, 0.5
TIE_BREAK = 1e-5


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    run = run or Run.start(settings)
    cover = Cover(problem.firm.people.efficiency, problem.firm.free_capacity, run)
    plan = _plan(problem, settings, cover, run)
    run.progress("Measuring the risk on fresh scenarios")
    return build_result(
        problem, settings, plan, check(problem, settings, plan, cover, run), run.notes
    )


def _plan(problem: Problem, settings: Settings, cover: Cover, run: Run) -> Plan:
    run.progress("Drawing scenarios")
    loads = _loads(problem, settings, Purpose.PLAN, run)
    stretches = make_stretches(cover, loads, cover.by_period(loads), settings, _preference(problem))
    is_open = np.isin(np.arange(len(loads)), [t for stretch in stretches for t in stretch.periods])
    overload, short_skill = _overloads(cover, loads, is_open, allowance(settings, loads.shape[2]))
    room, bound = _search(problem, stretches, run.share(SEARCH_SHARE))
    room = _trim(problem, settings, cover, stretches, room, loads, run)
    before = problem.mean_utilisation(problem.booked + loads.mean(axis=2).sum(axis=1))
    sellable, model = meet_goals(problem, room, overload, settings.target_utilisation - before, run)
    starts = None
    if problem.offers:
        run.progress("Choosing offers")
        choice = choose_offers(problem, stretches, settings.gap, run.share(OFFERS_SHARE))
        starts, bound, model = choice.starts, choice.bound, choice.model
    run.keep_model(lambda: model)
    return Plan(sellable, starts, is_open, overload, short_skill, bound, loads.shape[2])


def _loads(problem: Problem, settings: Settings, purpose: Purpose, run: Run) -> np.ndarray:
    # The paper's sample size assumes independent draws.
    stratified = settings.method != "scenario"
    size = planning_size(problem, settings)
    return Sample(problem, settings.seed, purpose, size, stratified).loads(run)


def _preference(problem: Problem) -> np.ndarray:
    """Where hours could go to either of two skills, the higher bill rate gets them."""
    rates = np.nan_to_num(problem.firm.by_skill("bill_rate"))
    return 1 + TIE_BREAK * np.unique(rates, return_inverse=True)[1] / rates.size


def _overloads(
    cover: Cover, loads: np.ndarray, is_open: np.ndarray, allowed: int
) -> tuple[np.ndarray, np.ndarray]:
    hours, skill = np.zeros(len(loads)), np.full(len(loads), -1)
    for period in np.flatnonzero(~is_open).tolist():
        hours[period], skill[period] = cover.ranked_shortfall(period, loads[period], allowed)
    return hours.round(6), np.where(hours.round(6) > 0, skill, -1)


def _search(problem: Problem, stretches: list[Stretch], run: Run) -> tuple[np.ndarray, float]:
    room, bound = np.zeros(problem.shape), 0.0
    for done, stretch in enumerate(stretches):
        run.progress("Finding the hours to sell", done / len(stretches))
        room[stretch.periods], most = most_hours(stretch, run)
        bound += most
    return room, bound


def _trim(
    problem: Problem,
    settings: Settings,
    cover: Cover,
    stretches: list[Stretch],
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
    for stretch in stretches:
        room[stretch.periods] = trimmed(cover, stretch, room[stretch.periods], loads)
    return room
