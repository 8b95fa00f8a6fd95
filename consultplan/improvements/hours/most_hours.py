"""The most hours that a stretch can sell, by skill, on the planning scenarios."""

import math

import numpy as np

from consultplan.improvements.hours import scenario_search as search
from consultplan.improvements.hours.lagrangian import shared_bound
from consultplan.improvements.hours.patterns import choose_exactly, risky_patterns
from consultplan.improvements.hours.period_limits import SLACK
from consultplan.improvements.hours.risk_group import Stretch
from consultplan.solver import Run

BALANCING_ROUNDS = 3
STEPS_A_ROUND = 12
FEW_MISSED = 0.05
PEELING_STAGES = 6
EXACT_ROUNDS = 60
# Where many skills share people, a corner's limits take long to learn and gain next to nothing.
CORNER_ROUNDS = 6
MOST_CORNER_SKILLS = 4


def most_hours(stretch: Stretch, run: Run) -> tuple[np.ndarray, float]:
    """A plan (rooms × skills) that may still need trimming, and a bound on any plan's total."""
    plan = np.array([room.most_beside_typical() for room in stretch.rooms])
    bound = math.inf
    nothing_to_balance = plan.size == 1
    if nothing_to_balance or not stretch.spare or risky_patterns(stretch.rooms) is not None:
        plan, bound = _corner(stretch, plan, EXACT_ROUNDS, run)
    else:
        plan = _balanced(stretch, plan, run)
        teams = stretch.rooms[0].cover.teams
        if max(team.skills.size for team in teams) <= MOST_CORNER_SKILLS:
            plan, bound = _corner(stretch, plan, CORNER_ROUNDS, run)
    alone = _under_ceilings(stretch).sum(axis=1)
    if len(stretch.rooms) > 1 and stretch.spare:
        bound = min(bound, shared_bound(stretch, alone, plan.sum(), run))
    return plan, min(bound, alone.sum())


def _balanced(stretch: Stretch, plan: np.ndarray, run: Run) -> np.ndarray:
    """Alternate between learning the prices near the plan and evening out its risk."""
    for round_ in range(BALANCING_ROUNDS):
        if run.out_of_time:
            break
        missed = _learn(stretch, plan, thorough=False)
        longest = 0.8**round_ * (0.2 if len(stretch.rooms) == 1 else 0.4)
        steps = np.geomspace(longest, longest / 5, STEPS_A_ROUND)
        plan = search.balance(stretch.rooms, plan, stretch.spare, steps, run)
        if round_ and missed < FEW_MISSED:
            break
    return plan


def _corner(stretch: Stretch, plan: np.ndarray, rounds: int, run: Run) -> tuple[np.ndarray, float]:
    """The best plan that meets its limits exactly, once no scenario shows a limit to be missing."""
    for _ in range(rounds):
        corner, bound = _best_corner(stretch, plan, run)
        if run.out_of_time:
            break
        if not _learn(stretch, corner, thorough=False) and not _learn(
            stretch, corner, thorough=True
        ):
            return corner, bound
    return (plan if stretch.spare else corner), bound


def _best_corner(stretch: Stretch, plan: np.ndarray, run: Run) -> tuple[np.ndarray, float]:
    rooms, spare = stretch.rooms, stretch.spare
    if not spare:
        corner = search.peel(rooms, plan, spare)
        return corner, corner.sum()  # With no scenario to choose, this is a plain LP.
    top = _under_ceilings(stretch)
    corners = [search.peel(rooms, plan, spare), search.peel(rooms, top, spare, PEELING_STAGES)]
    best = max(corners, key=np.sum)
    if best.sum() < top.sum() - SLACK and (exact := choose_exactly(rooms, spare, run)):
        return max(best, exact[0], key=np.sum), exact[1]
    return best, math.inf


def _under_ceilings(stretch: Stretch) -> np.ndarray:
    return np.array([room.most_under_ceilings() for room in stretch.rooms])


def _learn(stretch: Stretch, plan: np.ndarray, thorough: bool) -> float:
    return max(
        room.learn_from(sold, thorough) for room, sold in zip(stretch.rooms, plan, strict=True)
    )
