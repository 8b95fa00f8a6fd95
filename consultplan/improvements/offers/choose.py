"""Choose which offers to sell, and when, for the most revenue at the same risk.

A MILP keeps each period under its ceilings. With one pool and a risk for each period that is
the whole problem. Otherwise it gives a bound: a choice that is too risky is cut off and
repaired, and the MILP is solved again.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.improvements.hours.risk_group import Stretch
from consultplan.improvements.input.problem import Problem
from consultplan.improvements.offers.options import Options
from consultplan.improvements.offers.selection import Basket, Core
from consultplan.solver import Model, Run, WarmModel

NODES = 100
RELAXED_ROUNDS, CAUTIOUS_ROUNDS = 3, 2
# The search ends once its MILPs have had this many terms in all, so a small one gets 30 rounds.
MOST_TERMS, LEAST_TERMS = 30_000, 1_000

Limits = dict[int, tuple[np.ndarray, np.ndarray]]
"""By period: price lists, and what each may cost."""


@dataclass(frozen=True)
class Choice:
    starts: dict[int, int]
    """The first period of each offer sold."""
    bound: float
    model: Model


def choose_offers(problem: Problem, stretches: list[Stretch], gap: float, run: Run) -> Choice:
    options = Options.of(problem, stretches)
    _learn_from_fractions(options, stretches, run)
    best, bound, effort = Basket(options, stretches), options.all_prices, 0
    too_risky: list[Core] = []
    while True:
        model = _model(options, _ceilings(stretches), too_risky)
        solution = run.share(0.4).optimise(model, gap, NODES, start=best.as_values())
        bound = min(bound, solution.bound)
        basket = Basket(options, stretches, solution.values)
        basket.learn()
        too_risky += basket.risky_cores()
        cautious = [] if effort or basket.safe else _more_cautious(basket, gap, run)
        for candidate in [*cautious, basket]:
            candidate.make_safe(run, to_beat=best.revenue)
            best = max(best, candidate, key=lambda found: found.revenue)
        effort += max(model.terms()[0].size, LEAST_TERMS)
        if best.revenue >= bound * (1 - gap) - 1e-6 or effort >= MOST_TERMS or run.out_of_time:
            return Choice(best.starts, max(bound, best.revenue), model)


def _learn_from_fractions(options: Options, stretches: list[Stretch], run: Run) -> None:
    """Offers have their own mix of skills, and LPs find the prices that limit it cheaply."""
    rooms = [room for stretch in stretches for room in stretch.rooms]
    for _ in range(RELAXED_ROUNDS):
        model = _model(options, _ceilings(stretches), [])
        solution = WarmModel(model, relax=True).solve(run.seconds_left)
        if not solution.found:
            return
        hours = options.hours_taken(solution.values)
        if not sum(room.learn_from(hours[room.period], thorough=False) for room in rooms):
            return


def _more_cautious(basket: Basket, gap: float, run: Run) -> list[Basket]:
    """Choices under ceilings lowered in proportion to each stretch's excess of risk."""
    stretches, baskets = basket.stretches, []
    spare = np.array([stretch.spare for stretch in stretches])
    levels = spare.astype(float)
    for _ in range(CAUTIOUS_ROUNDS):
        taken = np.array([basket.overbooked(stretch) for stretch in stretches])
        levels *= np.minimum(spare / np.maximum(taken, 1), 1.0)
        limits = {
            room.period: (room.prices, room.ceilings_for(int(level)))
            for stretch, level in zip(stretches, levels, strict=True)
            for room in stretch.rooms
        }
        solution = run.share(0.3).optimise(_model(basket.options, limits, []), gap, NODES)
        basket = Basket(basket.options, stretches, solution.values)
        basket.learn()
        baskets.append(basket)
        if basket.safe:
            break
    return baskets


def _ceilings(stretches: list[Stretch]) -> Limits:
    return {room.period: (room.prices, room.ceilings) for s in stretches for room in s.rooms}


def _model(options: Options, limits: Limits, too_risky: list[Core]) -> Model:
    model = Model("offers", maximise=True)
    sell = model.binaries("sell", len(options), cost=options.price)
    offers, which = np.unique(options.offer, return_inverse=True)
    model.add(model.rows("at_most_once", offers.size, "<=", 1.0)[which], sell)
    for period, (prices, most) in limits.items():
        running = np.flatnonzero((options.start <= period) & (period < options.end))
        cost = prices[:, options.skill[running]] * options.hours[running]
        binds = cost.sum(axis=1) > most
        rows = model.rows("room", int(binds.sum()), "<=", most[binds] + 1e-6)
        model.add(rows[:, None], sell[running], cost[binds])
    for core in too_risky:
        model.add(model.rows("not_together", 1, "<=", len(core) - 1), sell[np.concatenate(core)])
    return model
