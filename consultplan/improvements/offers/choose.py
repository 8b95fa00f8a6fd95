"""Choose which offers to sell, and when: a knapsack MILP with lazy cover cuts.

The MILP earns the most that keeps each period under its ceilings. With one pool and a risk for each
period that is the whole problem. Otherwise it gives a bound: a choice that is too risky is cut off
and repaired, and the MILP is solved again.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.improvements.hours.risk_group import RiskGroup
from consultplan.improvements.input.problem import Problem
from consultplan.improvements.offers.options import OfferOptions
from consultplan.improvements.offers.selection import OfferSelection, RiskyCore
from consultplan.solver import Model, Run, WarmModel, WorkBudget

NODES = 100
"""Keeps each MILP short and repeatable, as most of their choices are cut off anyway."""
RELAXED_ROUNDS, CAUTIOUS_ROUNDS = 3, 2
"""LPs that learn prices before any MILP, and MILPs under lower ceilings that find a safe start."""
MOST_TERMS, LEAST_TERMS = 30_000, 1_000
"""The search ends once its MILPs have had this many terms in all; a small one gets 30 rounds."""

PriceLimits = dict[int, tuple[np.ndarray, np.ndarray]]
"""By period: price lists, and what each may cost."""


@dataclass(frozen=True)
class OfferChoice:
    """The best safe choice found, a bound on any revenue, and the last MILP solved."""

    starts: dict[int, int]
    """The first period of each offer sold."""
    bound: float
    model: Model
    engine: str = "search"
    """The solver's name if the choice is its own, with no repair."""


def choose_offers(problem: Problem, groups: list[RiskGroup], gap: float, run: Run) -> OfferChoice:
    """Search until revenue is proven within `gap`, or the work or the time runs out."""
    options = OfferOptions.of(problem, groups)
    _learn_from_relaxation(options, groups, run)
    best, bound = OfferSelection(options, groups), options.total_price
    budget = WorkBudget.of(MOST_TERMS, 1, run)
    too_risky: list[RiskyCore] = []
    engine = "search"
    while True:
        model = _model(options, _ceilings(groups), too_risky)
        solution = run.share(0.4).optimise(model, gap, NODES, start=best.as_values())
        bound = min(bound, solution.bound)
        selection = OfferSelection(options, groups, solution.values, solution.engine)
        selection.learn()
        too_risky += selection.risky_cores()
        cautious = [] if budget.spent or selection.safe else _more_cautious(selection, gap, run)
        for candidate in [*cautious, selection]:
            as_solved = set(candidate.chosen)
            candidate.make_safe(run, to_beat=best.revenue)
            if candidate.revenue > best.revenue:
                best = candidate
                engine = candidate.engine if candidate.chosen == as_solved else "search"
        budget.spend(max(model.terms()[0].size, LEAST_TERMS))
        if best.revenue >= bound * (1 - gap) - 1e-6 or budget.over:
            return OfferChoice(best.starts, max(bound, best.revenue), model, engine)


def _learn_from_relaxation(options: OfferOptions, groups: list[RiskGroup], run: Run) -> None:
    """Offers have their own mix of skills, and LPs find the prices that limit it cheaply."""
    rooms = [room for group in groups for room in group.rooms]
    for _ in range(RELAXED_ROUNDS):
        model = _model(options, _ceilings(groups), [])
        solution = WarmModel(model, relax=True).solve(run.seconds_left)
        if not solution.found:
            return
        hours = options.hours_taken(solution.values)
        if not sum(room.learn_from(hours[room.period], thorough=False) for room in rooms):
            return


def _more_cautious(selection: OfferSelection, gap: float, run: Run) -> list[OfferSelection]:
    """Choices under ceilings lowered in proportion to each group's excess of risk."""
    groups, selections = selection.groups, []
    spare = np.array([group.spare for group in groups])
    levels = spare.astype(float)
    for _ in range(CAUTIOUS_ROUNDS):
        taken = np.array([selection.overbooked(group) for group in groups])
        levels *= np.minimum(spare / np.maximum(taken, 1), 1.0)
        limits = {
            room.period: (room.prices, room.ceilings_for(int(level)))
            for group, level in zip(groups, levels, strict=True)
            for room in group.rooms
        }
        solution = run.share(0.3).optimise(_model(selection.options, limits, []), gap, NODES)
        selection = OfferSelection(selection.options, groups, solution.values, solution.engine)
        selection.learn()
        selections.append(selection)
        if selection.safe:
            break
    return selections


def _ceilings(groups: list[RiskGroup]) -> PriceLimits:
    return {room.period: (room.prices, room.ceilings) for s in groups for room in s.rooms}


def _model(options: OfferOptions, limits: PriceLimits, too_risky: list[RiskyCore]) -> Model:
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
