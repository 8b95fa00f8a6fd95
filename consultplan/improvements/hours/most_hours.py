"""The most hours that a risk group can sell, by skill, on the planning scenarios.

A cutting-plane loop: plan under the known price lists, learn those that the plan violates, and plan
again. Few distinct scenarios are chosen among exactly (`patterns`). Otherwise gradient ascent evens
out the risk, and greedy discarding then moves the plan to a vertex of its limits
(`scenario_search`).
"""

import math
from dataclasses import replace

import numpy as np

from consultplan.improvements.hours import scenario_search as search
from consultplan.improvements.hours.lagrangian import lagrangian_bound
from consultplan.improvements.hours.patterns import choose_exactly, risky_patterns
from consultplan.improvements.hours.period_limits import SLACK
from consultplan.improvements.hours.risk_group import RiskGroup
from consultplan.improvements.plan import HoursFound
from consultplan.solver import Run

BALANCING_ROUNDS = 3
"""Rounds of gradient ascent, each with shorter steps and the prices learnt from the last."""
STEPS_A_ROUND = 12
"""Gradient steps between two searches for prices, which cost more."""
FEW_MISSED = 0.05
"""Once the prices miss less than this share of scenarios, a round is saved: trimming copes."""
GREEDY_STAGES = 6
"""Protecting scenarios in stages sees which later ones the earlier have made cheap."""
EXACT_ROUNDS = 60
"""A backstop on the rounds of cuts where they can prove the best plan."""
VERTEX_ROUNDS = 6
"""Rounds of cuts spent on polishing a balanced plan, which is kept if they do not settle."""
MOST_VERTEX_SKILLS = 4
"""Where more skills share people, a vertex's limits take long to learn and gain next to nothing."""
CAUTION = 3.0
"""Standard errors of the allowance that a second choice of patterns leaves unused."""


def most_hours(group: RiskGroup, run: Run) -> HoursFound:
    """A plan (rooms × skills) that may still need trimming, and a bound on any plan's total."""
    plan = np.array([room.most_beside_typical() for room in group.rooms])
    nothing_to_balance = plan.size == 1
    if nothing_to_balance or not group.spare or risky_patterns(group.rooms) is not None:
        found = _vertex(group, plan, EXACT_ROUNDS, run)
    else:
        found = HoursFound(_balanced(group, plan, run), math.inf)
        skill_groups = group.rooms[0].cover.groups
        if max(linked.skills.size for linked in skill_groups) <= MOST_VERTEX_SKILLS:
            found = _vertex(group, found.hours, VERTEX_ROUNDS, run)
    alone, bound = _under_ceilings(group).sum(axis=1), found.bound
    if len(group.rooms) > 1 and group.spare:
        bound = min(bound, lagrangian_bound(group, alone, found.hours.sum(), run))
    hours = found.hours * [room.sells for room in group.rooms]
    return HoursFound(hours, min(bound, alone.sum()), found.engine)


def more_cautious(group: RiskGroup, plan: np.ndarray, run: Run) -> HoursFound | None:
    """Where scenarios repeat, the best plan a little inside the allowance.

    Trimming cuts every skill until a whole pattern is covered. Choosing again gives up only the
    hours that the cheapest pattern needs.
    """
    spare = group.spare - math.ceil(CAUTION * math.sqrt(group.spare))
    if spare <= 0 or risky_patterns(group.rooms) is None:
        return None
    return _vertex(replace(group, spare=spare), plan, EXACT_ROUNDS, run)


def _balanced(group: RiskGroup, plan: np.ndarray, run: Run) -> np.ndarray:
    """Alternate between learning the prices near the plan and evening out its risk."""
    for round_ in range(BALANCING_ROUNDS):
        if run.out_of_time:
            break
        missed = _learn(group, plan, thorough=False)
        longest = 0.8**round_ * (0.2 if len(group.rooms) == 1 else 0.4)
        steps = np.geomspace(longest, longest / 5, STEPS_A_ROUND)
        plan = search.equalise_risk(group.rooms, plan, group.spare, steps, run)
        if round_ and missed < FEW_MISSED:
            break
    return plan


def _vertex(group: RiskGroup, plan: np.ndarray, rounds: int, run: Run) -> HoursFound:
    """The best plan that meets its limits exactly, once no scenario shows a limit to be missing."""
    for _ in range(rounds):
        vertex = _best_vertex(group, plan, run)
        if run.out_of_time:
            break
        if not any(_learn(group, vertex.hours, thorough) for thorough in (False, True)):
            return vertex
    return HoursFound(plan, vertex.bound) if group.spare else vertex


def _best_vertex(group: RiskGroup, plan: np.ndarray, run: Run) -> HoursFound:
    rooms, spare = group.rooms, group.spare
    if not spare:  # With no scenario to choose, this is an LP; where skills share nobody, a sum.
        vertex = search.protect_cheapest(rooms, plan, spare)
        engine = "highs" if rooms[0].cover.sharing_groups else "search"
        return HoursFound(vertex, vertex.sum(), engine)
    top = _under_ceilings(group)
    vertices = [
        search.protect_cheapest(rooms, plan, spare),
        search.protect_cheapest(rooms, top, spare, GREEDY_STAGES),
    ]
    best = max(vertices, key=np.sum)
    if best.sum() < top.sum() - SLACK and (exact := choose_exactly(rooms, spare, run)):
        hours, solution = exact
        if hours.sum() > best.sum():
            return HoursFound(hours, solution.bound, solution.engine)
        return HoursFound(best, solution.bound)
    return HoursFound(best, math.inf)


def _under_ceilings(group: RiskGroup) -> np.ndarray:
    return np.array([room.most_under_ceilings() for room in group.rooms])


def _learn(group: RiskGroup, plan: np.ndarray, thorough: bool) -> float:
    """Learn the prices that the plan violates, and return the largest share of scenarios missed."""
    return max(
        room.learn_from(sold, thorough) for room, sold in zip(group.rooms, plan, strict=True)
    )
