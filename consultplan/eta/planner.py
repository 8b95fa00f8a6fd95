"""Forecast each project alone, dispatch the people, and play the plan out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from consultplan.errors import InputError, OutOfTime
from consultplan.eta.check import Timetable, TimetableChecker
from consultplan.eta.completion.distribution import FinishTimes, Forecaster
from consultplan.eta.dispatch.problem import Shop, ShopPlan
from consultplan.eta.dispatch.rules import first_come, follow
from consultplan.eta.dispatch.set_up import set_up, unstaffed
from consultplan.eta.dispatch.simulation import FEWEST_SCENARIOS, simulate, usual_scenarios
from consultplan.eta.input.problem import Problem
from consultplan.eta.input.projects import EtaProject
from consultplan.eta.input.staff import Person
from consultplan.eta.report.outcome import Dispatch, EtaOutcome, Outlook
from consultplan.eta.report.result import build_result
from consultplan.eta.search.decide import decide, decide_plainly
from consultplan.eta.search.plain import DispatchModel, fits
from consultplan.eta.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run
from consultplan.solver.model import Model

if TYPE_CHECKING:
    from consultplan.eta.learning.backtest import Hindcast

SEARCH_SHARE = 0.75
"""Of the time left; the rest is for the simulation and the tables."""


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Finish dates for every project and, if there are people, today's assignments."""
    run = run or Run.start(settings)
    alone = _alone(problem.projects, run)
    trials = _backtest(problem, settings, run) if settings.backtest else []
    dispatch, planned = None, {}
    if problem.staff is not None:
        dispatch, finishes = _dispatch(problem.live, problem.staff, settings, run)
        planned = {p.name: finish for p, finish in zip(problem.live, finishes, strict=True)}
    elif any(project.needs or project.clashes for project in problem.live):
        planned = _linked_alone(problem.live, settings, run)
    outlooks = [
        Outlook(project, finish, planned.get(project.name, finish))
        for project, finish in zip(problem.projects, alone, strict=True)
    ]
    return build_result(problem, settings, EtaOutcome(outlooks, dispatch, trials))


def _alone(projects: Sequence[EtaProject], run: Run) -> list[FinishTimes]:
    run.progress("Working out completion times")
    forecaster, finishes = Forecaster(), []
    for project in projects:
        run.require_time()
        finishes.append(forecaster.finish(project.work, project.wait if project.work else 0.0))
    return finishes


def _backtest(problem: Problem, settings: Settings, run: Run) -> list[Hindcast]:
    from consultplan.eta.learning.backtest import backtest  # scipy costs half a second

    run.progress("Replaying the history")
    trials = backtest(
        problem.history, problem.given_profiles, settings.prior_weight, run.share(0.7)
    )
    if not trials:
        raise InputError("--backtest needs more `history`: no task has an earlier one of its kind")
    return trials


def _dispatch(
    projects: Sequence[EtaProject], staff: Sequence[Person], settings: Settings, run: Run
) -> tuple[Dispatch, list[FinishTimes]]:
    if not projects:
        return Dispatch(settings.objective, [(Timetable([], [], 0.0, 0.0), True)], {}, 0.0, 0), []
    run.progress("Trying the classic rules")
    searching = run.share(SEARCH_SHARE)
    shop, rule_plans = set_up(projects, staff, settings, run)
    if settings.method in ("milp", "plain"):
        _require_model(shop)
    run.keep_model(lambda: _whole_model(shop))
    method = decide_plainly if settings.method == "plain" else decide
    decision = method(shop, list(rule_plans.values()), settings, searching)
    if searching.out_of_time:
        run.note("the time limit cut the search short")
    checker = TimetableChecker(projects, staff, shop.workers, settings.excuse_holds)
    options = [(checker.check(list(shop.slots(c.plan))), c.proven) for c in decision.options]
    rules = {name: checker.check(list(shop.slots(plan))) for name, plan in rule_plans.items()}
    finishes, scenarios = _play_out(shop, decision.best.plan, projects, settings, run)
    bound = -decision.bound if shop.by_profit else decision.bound
    return Dispatch(settings.objective, options, rules, bound, scenarios, decision.engine), finishes


def _linked_alone(
    projects: Sequence[EtaProject], settings: Settings, run: Run
) -> dict[str, FinishTimes]:
    """Without people, linked projects wait for each other only, the first to arrive going first."""
    named = {name for p in projects for names in (*p.needs, p.clashes) for name in names}
    linked = [project for project in projects if project.needs or project.name in named]
    shop = unstaffed(linked)
    finishes, _ = _play_out(shop, follow(shop, first_come, run.require_time), linked, settings, run)
    return {project.name: finish for project, finish in zip(linked, finishes, strict=True)}


def _require_model(shop: Shop) -> None:
    if not fits(shop):
        raise InputError(f"{shop.size:,} tasks with these people are too many for the linear model")


def _whole_model(shop: Shop) -> Model:
    _require_model(shop)
    return DispatchModel(shop).model


def _play_out(
    shop: Shop, plan: ShopPlan, projects: Sequence[EtaProject], settings: Settings, run: Run
) -> tuple[list[FinishTimes], int]:
    run.progress("Playing the plan out")
    scenarios = settings.scenarios or usual_scenarios(projects)
    in_time = run.share(0.6).require_time
    try:
        return simulate(shop, plan, projects, scenarios, settings.seed, in_time), scenarios
    except OutOfTime:
        if scenarios > FEWEST_SCENARIOS:
            scenarios = FEWEST_SCENARIOS
            run.note(f"the time limit left room for only {scenarios} scenarios")
        return simulate(shop, plan, projects, scenarios, settings.seed, lambda: None), scenarios
