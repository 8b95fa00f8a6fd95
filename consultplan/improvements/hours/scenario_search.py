"""Choose which scenarios to risk, so that the others leave the most hours to sell.

Two heuristics for a sampled chance constraint. Greedy scenario discarding risks the scenarios that
are dearest to protect and solves an LP on the rest. Projected gradient ascent moves hours between
periods and skills at a constant risk. A plan here is rooms × skills, and all of its rooms share one
allowance of `spare` scenarios.
"""

import math
from collections.abc import Sequence

import numpy as np

from consultplan.improvements.hours.period_limits import SLACK, Headroom
from consultplan.solver import Run


def worst_excess(rooms: Sequence[Headroom], plan: np.ndarray) -> np.ndarray:
    """Rooms × scenarios: hours overbooked, or minus the hours spare."""
    excess = np.full((len(rooms), rooms[0].loads.shape[1]), -math.inf)
    for row, room, sold in zip(excess, rooms, plan, strict=True):
        row[room.tail] = room.excess(sold)
    return excess


def scenarios_kept(excess: np.ndarray, risked: int) -> np.ndarray:
    """Mark all scenarios but the `risked` ones that would cost the most hours to protect."""
    cost = excess.clip(min=0.0).sum(axis=0)
    cost = np.where(cost > SLACK, cost, excess.max(axis=0))
    return ~_dearest(cost, risked) | np.isneginf(cost)


def _dearest(cost: np.ndarray, count: int) -> np.ndarray:
    """Marks the `count` largest, the first of equals, without the time that a sort takes."""
    if not 0 < count < cost.size:
        return np.full(cost.size, count > 0)
    edge = np.partition(cost, -count)[-count]
    chosen = cost > edge
    chosen[np.flatnonzero(cost == edge)[: count - chosen.sum()]] = True
    return chosen


def protect_cheapest(
    rooms: Sequence[Headroom], plan: np.ndarray, spare: int, stages: int = 1
) -> np.ndarray:
    """Bring a plan within the allowance, protecting the cheapest scenarios first.

    With several `stages`, costs are worked out again after each share of them is protected.
    """
    for left in reversed(range(stages)):
        excess = worst_excess(rooms, plan)
        too_many = max(int((excess.max(axis=0) > SLACK).sum()) - spare, 0)
        kept = scenarios_kept(excess, spare + too_many * left // (left + 1))
        plan = np.array([room.most_keeping(kept) for room in rooms])
    return plan


def equalise_risk(
    rooms: Sequence[Headroom], plan: np.ndarray, spare: int, steps: np.ndarray, run: Run
) -> np.ndarray:
    """Move hours to where they add least risk, until every hour sold adds the same.

    This is gradient ascent along the edge of the allowance; `steps` are in standard deviations.
    """
    spread = np.array([room.cover.spread(room.loads) * room.sells for room in rooms])
    for step in steps:
        overshoot, risk = _marginal_risk(rooms, plan, spare)
        movable = (plan > 0) & (spread > 0)
        if run.out_of_time or not risk[movable].any():
            break
        usual = risk[movable].mean()
        move = step * spread * (usual - risk) / (usual + risk)
        retreat = spread * overshoot / (risk * spread)[movable].sum()
        plan = (plan + move - retreat).clip(min=0.0)
        plan = np.array([_under_ceilings(*pair) for pair in zip(rooms, plan, strict=True)])
    return plan


def _marginal_risk(
    rooms: Sequence[Headroom], plan: np.ndarray, spare: int
) -> tuple[float, np.ndarray]:
    """The excess at the edge of the allowance, and how an hour more of each kind raises it."""
    excess = worst_excess(rooms, plan)
    worst = excess.max(axis=0)
    order = np.argsort(-worst)
    edge = order[spare - spare // 6 : spare + spare // 6 + 1]
    edge = edge[np.isfinite(worst[edge])]
    culprit = excess[:, edge].argmax(axis=0)
    risk = np.zeros_like(plan)
    for index, room in enumerate(rooms):
        free = room.free[:, np.searchsorted(room.tail, edge[culprit == index])]
        risk[index] = room.prices[(room.cost(plan[index])[:, None] - free).argmax(axis=0)].sum(
            axis=0
        )
    overshoot = worst[order[spare]]
    return overshoot if math.isfinite(overshoot) else 0.0, risk / max(edge.size, 1)


def _under_ceilings(room: Headroom, sold: np.ndarray) -> np.ndarray:
    """Project onto the most violated ceiling, a few times over."""
    for _ in range(min(sold.size, 8)):
        beyond = room.prices @ sold - room.ceilings
        if beyond.max() <= SLACK:
            break
        normal = room.prices[beyond.argmax()] * (sold > 0)
        sold = (sold - normal * beyond.max() / (normal @ normal)).clip(min=0.0)
    return sold
