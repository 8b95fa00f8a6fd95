"""The exact big-M MILP of a sampled chance constraint, for scenarios that repeat.

Deals of fixed size give only a few different scenarios, called patterns. One binary for each says
whether it is risked, which lifts its rows to the ceilings and uses up as much of the allowance as
it has scenarios.
"""

from collections.abc import Sequence

import numpy as np

from consultplan.firm.coverage.skill_group import distinct
from consultplan.improvements.hours.period_limits import Headroom
from consultplan.solver import Model, Run, Solution

MOST_PATTERNS = 128
"""Binaries: every outcome of seven deals. Beyond that the heuristics choose."""
MOST_PATTERN_ROWS = 2_000
"""Keeps the MILP cheap enough to solve again whenever prices are learnt."""
PATTERN_NODES = 500
"""Ends a hard MILP at the same point on any machine, with a bound that still holds."""


def risky_patterns(rooms: Sequence[Headroom]) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The scenarios that could be risked, the first of each pattern, and each one's pattern."""
    tail = np.unique(np.concatenate([room.tail for room in rooms]))
    first, pattern = distinct(np.vstack([room.loads[:, tail] for room in rooms]))
    return (tail, first, pattern) if first.size <= MOST_PATTERNS else None


def choose_exactly(
    rooms: Sequence[Headroom], spare: int, run: Run
) -> tuple[np.ndarray, Solution] | None:
    """The best plan and the MILP's verdict, when the risky scenarios fall into a few patterns."""
    if (found := risky_patterns(rooms)) is None:
        return None
    tail, first, pattern = found
    model = Model("patterns", maximise=True)
    risked = model.binaries("risk", first.size)
    model.add(model.rows("allowance", 1, "<=", spare), risked, np.bincount(pattern))
    for room in rooms:
        _add_patterns(model, room, risked, tail[first])
    if model.row_low.size > MOST_PATTERN_ROWS:
        return None
    solution = run.fastest().optimise(model, nodes=PATTERN_NODES)
    if not solution.found:
        return None
    kept = np.ones(rooms[0].loads.shape[1], dtype=bool)
    kept[tail] = solution.values[risked][pattern] < 0.5
    return np.array([room.most_keeping(kept) for room in rooms]), solution


def _add_patterns(model: Model, room: Headroom, risked: np.ndarray, examples: np.ndarray) -> None:
    sold = model.variables("sell", room.cover.skills, cost=1.0)
    model.add(
        model.rows("ceiling", len(room.prices), "<=", room.ceilings)[:, None], sold, room.prices
    )
    present = np.flatnonzero(np.isin(examples, room.tail))
    free = room.free[:, np.searchsorted(room.tail, examples[present])]
    price, pattern = np.nonzero(np.isfinite(free))
    rows = model.rows("covered_unless_risked", price.size, "<=", free[price, pattern])
    model.add(rows[:, None], sold, room.prices[price])
    model.add(rows, risked[present[pattern]], free[price, pattern] - room.ceilings[price])
