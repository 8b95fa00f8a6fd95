"""Robust plans from nominal solves, by pricing bad luck (after Bertsimas and Sim).

Put a price on a bit. The adversary then strikes each project on its own, wherever the loss is worth
the bits, and the budget drops out. What a project keeps after that is its hedged value, and the
best schedule for those values is a nominal problem again. A few prices, around the one at which the
budget runs out, give plans that are as tightly packed as the nominal one but lean on no single
project. They are only candidates: each is judged like any other plan.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from consultplan.portfolio.input.luck import EVERY_KIND, SLACK, bits
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.packing.search import good_within_limits
from consultplan.portfolio.robust.retiming import tidied
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.solver import Run, WorkBudget, WorkMeter

PRICES = (1.0, 0.85, 0.65, 0.4, 1.25, 1.6, 0.0)
"""As multiples of the price at which the nominal plan's adversary runs out of bits.

A 0 stands for no hedge at all, with each deal at its chance.
"""
LIKELY = 0.02
"""The weight of a deal's chance, which decides between plans that hedge equally well."""
_FATES = ((False, True), (True, False), (True, True))  # Delayed and failed, in the order of kinds.


def hedged_schedules(
    problem: Problem, nominal: Starts, budget: float, seeds: Sequence[str | None], run: Run
) -> list[Starts]:
    """A schedule for each price, without repeats. Each seed is a lap; None asks the solver."""
    losses, prices = _single_losses(problem), _prices(problem, budget)
    critical = _critical_price(losses, prices, nominal, budget)
    unlikely = (1 - np.array([[p.win] for p in problem.projects])) * problem.values.clip(0)
    hedges: dict[object, tuple[str | None, np.ndarray]] = {}
    for seed, multiple in product(seeds, PRICES):
        worth_it = losses - critical * multiple * np.nan_to_num(prices, posinf=0.0)[:, :, None]
        struck = np.where(np.isfinite(prices)[:, :, None], worth_it, 0.0).max(axis=1).clip(0)
        hedge = (1 - LIKELY) * struck + LIKELY * unlikely if multiple else unlikely
        if hedge.any() or seed:
            hedges.setdefault((seed, hedge.tobytes()), (seed and f"{seed} {multiple}", hedge))
    found = run.map(partial(_schedule, problem, nominal, run), hedges.values())
    return list({frozenset(starts.items()): starts for starts in found}.values())


def _schedule(
    problem: Problem, known: Starts, run: Run, job: tuple[str | None, np.ndarray]
) -> Starts:
    (seed, hedge), meter = job, WorkMeter()
    hedged = replace(problem, hedge=hedge, limits=replace(problem.limits, meter=meter))
    choices = PlanRecipe.nominal(hedged).choices(hedged)
    if run.out_of_time:
        return known
    exact = Scheduler(hedged, WorkBudget(run, meter)).without_solver(choices)
    return tidied(hedged, good_within_limits(hedged, known, seed, run)) if exact is None else exact


def _single_losses(problem: Problem) -> np.ndarray:
    """[project, kind of event, start]: what the project itself loses, with no re-plan."""
    losses = np.zeros((len(problem.projects), len(EVERY_KIND), problem.horizon))
    for j, project in problem.numbered:
        for start in range(max(project.first, 0), project.last + 1):
            own = problem.value(j, start)
            left = [problem.value(j, start, *fate) for fate in _FATES]
            losses[j, :, start] = own - np.array([*left, 0.0])
    return losses


def _prices(problem: Problem, budget: float) -> np.ndarray:
    """[project, kind of event] in bits; infinite for what the budget cannot buy."""
    prices = np.array([[bits(p, kind) for kind in EVERY_KIND] for p in problem.projects])
    return np.where(prices <= budget + SLACK, prices, np.inf).reshape(-1, len(EVERY_KIND))


def _critical_price(losses: np.ndarray, prices: np.ndarray, plan: Starts, budget: float) -> float:
    """The loss per bit at which a greedy adversary runs out; the lowest if it never does."""
    strikes = [
        max(
            (losses[j, kind, start] / (price + SLACK), price)
            for kind, price in enumerate(prices[j])
        )
        for j, start in plan.items()
        if start >= 0
    ]
    critical = 0.0
    for rate, price in sorted(strikes, reverse=True):
        if rate > 0 and price > 0 and budget >= 0:
            critical, budget = rate, budget - price
    return float(critical)
