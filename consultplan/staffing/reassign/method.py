"""Choosing the schedule for a rule of reassigning, by sample average approximation.

The best schedule for the average future comes first: it is the start, the plan on mean sizes, and
by Jensen's inequality a bound. The annealer improves it on planning futures. Every figure then
comes from fresh futures, which had no say in the plan.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.futures.luck import Purpose
from consultplan.solver import Run
from consultplan.staffing.check import check_plan
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.method.both import both
from consultplan.staffing.method.pipeline import BoundedPlan, search
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import whole_model
from consultplan.staffing.reassign.between_skills import AnyLedger
from consultplan.staffing.reassign.bound import sample_bound
from consultplan.staffing.reassign.measure import SampledBill, measure
from consultplan.staffing.reassign.roster import roster_for
from consultplan.staffing.reassign.scenarios import SampledLedger, Scenarios
from consultplan.staffing.reassign.within_skill import SkillLedger
from consultplan.staffing.replan.schedule import held_schedule, with_move_charges
from consultplan.staffing.report.outcome import MeanPlan, StaffingOutcome
from consultplan.staffing.roster.advice import StaffingAdvice, advise
from consultplan.staffing.search.annealing import Annealer, efforts_up_to
from consultplan.staffing.search.promptness import pulled_forward
from consultplan.staffing.settings import Settings

# Futures to choose the schedule on, and the most to measure it on.
PLANNING, FRESH = 300, 4_000
ADVISING = 200  # Each hire or training that is tried costs these futures' LPs again.
AVERAGE_EFFORT = 0.25  # The average future's share of the effort: it gives only a start.
# The most steps and work for a bound: a rough one to set the annealer's heat, and the one reported.
PLANNING_BOUND, FRESH_BOUND = (12, 0.6e6), (40, 2.5e6)
NOT_WORTH_A_WAIT = 0.005  # A saving of this share of the bill is well within the sample's luck.
MARGIN = 2.33  # Standard errors taken off the sampled bound, so that it holds 99 times in 100.
SETTLED = 0.25  # The sampled bound is not pushed further for less than this share of that margin.


def plan_for_reassigning(problem: Problem, settings: Settings, run: Run) -> StaffingOutcome:
    """The schedule and roster for `settings.reassign`, measured and bounded on fresh futures."""
    average, rule = problem.on_average(), settings.reassign
    effort = settings.effort if settings.method == "ev" else AVERAGE_EFFORT
    start = search(average, replace(settings, effort=effort), run, share=0.25)
    run.keep_model(lambda: whole_model(Paths(average), start.prices))
    period = _schedule(problem, start, settings, run.share(0.4))
    is_start = settings.method == "ev" and rule == "skill" and not problem.earlier
    plan = start.plan if is_start else roster_for(problem, period, settings, run)
    fresh = Scenarios.draw(problem, settings.seed, Purpose.TEST, FRESH)
    bill = measure(fresh, plan, rule, run)
    fresh = fresh[: bill.bills.size]
    bound, on_means = both(
        run,
        lambda: _fresh_bound(fresh, (plan, bill), start.bound, rule, run.share(0.4)),
        lambda: _mean_plan(fresh, start, (plan, bill), settings, run),
    )
    engine = start.engine if np.array_equal(period, start.plan.period) else "search"
    outcome = StaffingOutcome(plan, bound, bill.prices, on_means, engine, sampled=bill)
    if settings.advice:
        outcome = replace(outcome, advice=_advice(fresh[:ADVISING], outcome, settings, run))
    return outcome


def _ledger(scenarios: Scenarios, rule: str, run: Run) -> SampledLedger:
    return AnyLedger(scenarios, run) if rule == "any" else SkillLedger(scenarios, run)


def _schedule(problem: Problem, start: BoundedPlan, settings: Settings, run: Run) -> np.ndarray:
    """The best schedule found on the planning futures."""
    period, searched = start.plan.period, problem
    if problem.earlier:
        searched = with_move_charges(problem, problem.earlier, settings.move_cost)
        period = held_schedule(searched.on_average(), settings, run, 0.3).plan.period
    paths = Paths(searched)
    if not paths.movable.size or settings.method == "ev":
        return period
    scenarios = Scenarios.draw(searched, settings.seed, Purpose.PLAN, PLANNING)
    ledger = _ledger(scenarios, settings.reassign, run)
    with suppress(OutOfTime):
        slack = settings.target_gap * ledger.cost(period)
        bound, cost = sample_bound(ledger, paths, period, PLANNING_BOUND, slack)
        ledger.work = 0.0
        chain = Annealer(ledger, paths, period, max(bound, 0.0), cost, (settings.seed, 0))
        chain.advance(settings.target_gap, efforts_up_to(settings.effort)[-1])
        period = pulled_forward(ledger, chain.best, NOT_WORTH_A_WAIT)
    return period


def _fresh_bound(
    fresh: Scenarios,
    ours: tuple[StaffingPlan, SampledBill],
    known: float,
    rule: str,
    run: Run,
) -> float:
    """No schedule beats the sample's bound there, so nor does the truly best, bar its luck."""
    (plan, bill), paths = ours, Paths(fresh.problem)
    margin = MARGIN * bill.error
    most = bill.mean + fresh.problem.timing.total(plan.period) - margin
    if most <= known or (rule == "any" and not paths.movable.size):
        return max(most, known)
    with suppress(OutOfTime):
        ledger, slack = _ledger(fresh, rule, run), SETTLED * margin
        found = sample_bound(ledger, paths, plan.period, FRESH_BOUND, slack, known + margin)
        return max(found.value - margin, known)
    return known


def _mean_plan(
    fresh: Scenarios,
    start: BoundedPlan,
    ours: tuple[StaffingPlan, SampledBill],
    settings: Settings,
    run: Run,
) -> MeanPlan | None:
    """The average future's plan, on the same fresh futures as ours."""
    if not settings.compare_ev:
        return None
    (plan, bill), rule = ours, settings.reassign
    forecast = check_plan(fresh.problem.on_average(), start.plan)
    if start.plan is plan or (rule == "any" and np.array_equal(start.plan.period, plan.period)):
        return MeanPlan(start.plan, forecast, bill.mean)
    try:
        real = measure(fresh, start.plan, rule, run.share(0.7), all_futures=True)
    except OutOfTime:
        run.note("the time limit left no room to compare with a plan on mean sizes")
        return None
    return MeanPlan(start.plan, forecast, real.mean)


def _advice(
    scenarios: Scenarios, outcome: StaffingOutcome, settings: Settings, run: Run
) -> list[StaffingAdvice]:
    """Every idea meets the same futures, so a saving is sharper than the bill itself."""
    period, rule = outcome.plan.period, settings.reassign

    def cost(changed: Problem) -> float:
        afresh = replace(changed, earlier=None)
        plan = outcome.plan if rule == "any" else roster_for(afresh, period, settings, run)
        return measure(replace(scenarios, problem=changed), plan, rule, run, all_futures=True).mean

    return advise(scenarios.problem, outcome.prices, cost, run)
