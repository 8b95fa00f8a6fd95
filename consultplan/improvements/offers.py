"""Choose which offers to sell, and when, for the most revenue at the same risk.

A MILP keeps each period under its ceilings. With one pool and a risk for each period that is
the whole problem. Otherwise it gives a bound: a choice that is too risky is cut off and
repaired, and the MILP is solved again.
"""

import math
from dataclasses import dataclass

import numpy as np

from consultplan.improvements import search
from consultplan.improvements.basket import Basket, Options
from consultplan.improvements.problem import Problem
from consultplan.improvements.stretch import Stretch
from consultplan.solver import Model, Run

NODES = 300
# The MILP is solved this many times divided by its number of options, within these limits.
OPTION_ROUNDS, LEAST_ROUNDS, MOST_ROUNDS = 1_500, 2, 60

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
    best, bound = Basket(options, stretches), options.all_prices
    too_risky: list[list[int]] = []
    model = _model(options, _ceilings(stretches), too_risky)
    for _ in range(min(max(OPTION_ROUNDS // max(len(options), 1), LEAST_ROUNDS), MOST_ROUNDS)):
        if run.out_of_time or best.revenue >= bound * (1 - gap) - 1e-6:
            break
        model = _model(options, _ceilings(stretches), too_risky)
        solution = run.share(0.5).optimise(model, gap, NODES, start=best.as_values())
        bound = min(bound, solution.bound if solution.found else math.inf)
        basket = Basket(options, stretches, solution.values)
        basket.learn()
        too_risky += basket.risky_cores()
        candidates = [basket, *_within_kept(basket, gap, run)]
        for candidate in candidates:
            candidate.make_safe(run, to_beat=best.revenue)
            best = max(best, candidate, key=lambda found: found.revenue)
    if not best.chosen:
        best.make_safe(run, to_beat=0.0)
    return Choice(best.starts, max(bound, best.revenue), model)


def _within_kept(basket: Basket, gap: float, run: Run) -> list[Basket]:
    """The best choice that overbooks only the scenarios which this one overbooks worst."""
    if basket.safe:
        return []
    limits: Limits = {}
    for stretch in basket.stretches:
        rooms = stretch.rooms
        plan = search.peel(rooms, basket.hours[stretch.periods], stretch.spare, stages=4)
        kept = search.scenarios_kept(search.worst_excess(rooms, plan), stretch.spare)
        limits |= {room.period: (room.prices, room.limits(kept)) for room in rooms}
    solution = run.share(0.5).optimise(_model(basket.options, limits, []), gap, NODES)
    return [Basket(basket.options, basket.stretches, solution.values)]


def _ceilings(stretches: list[Stretch]) -> Limits:
    return {room.period: (room.prices, room.ceilings) for s in stretches for room in s.rooms}


def _model(options: Options, limits: Limits, too_risky: list[list[int]]) -> Model:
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
        model.add(model.rows("not_together", 1, "<=", len(core) - 1), sell[core])
    return model
