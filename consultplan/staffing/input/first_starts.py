"""The earliest starts that keep the links, and which links no starts can keep.

A link with one order pushes its later project along (forward propagation). Links with a choice of
order take the one that pushes least. Where that greedy choice fails, a small MILP makes it, so a
link is given up only if the windows and the other links leave no way to keep it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.solver import Model, WarmModel
from consultplan.staffing.input.links import Order, Orders

MOST_NODES = 2_000  # Ends the MILP on a tangle of links, with the best choice that it has found.


@dataclass(frozen=True)
class SpanLimits:
    """By project: the periods in which it may start and finish."""

    first_start: np.ndarray
    last_start: np.ndarray
    first_finish: np.ndarray
    last_finish: np.ndarray
    length: np.ndarray
    """The fewest periods from its start to its finish, both counted."""

    def allow(self, order: Order) -> bool:
        """Whether the order can hold, other links aside."""
        return bool(self.first_finish[order[0]] < self.last_start[order[1]])

    def ensure(self, order: Order) -> bool:
        """Whether the order holds wherever the two projects run."""
        return bool(self.last_finish[order[0]] < self.first_start[order[1]])

    def narrow(self, clauses: Sequence[Orders]) -> list[Orders]:
        """Tighten the limits in place by clauses that can all be kept; return those still open."""
        while True:
            open_ = [c for c in clauses if not any(map(self.ensure, c))]
            clauses = [tuple(filter(self.allow, clause)) for clause in open_]
            if not sum(self._narrow(*clause[0]) for clause in clauses if len(clause) == 1):
                return clauses

    def _narrow(self, before: int, after: int) -> bool:
        start = max(self.first_start[after], self.first_finish[before] + 1)
        finish = min(self.last_finish[before], self.last_start[after] - 1)
        changed = (start, finish) != (self.first_start[after], self.last_finish[before])
        self.first_start[after], self.last_finish[before] = start, finish
        self.first_finish[after] = max(self.first_finish[after], start + self.length[after] - 1)
        self.last_start[before] = min(self.last_start[before], finish - self.length[before] + 1)
        return changed


def first_starts(
    limits: SpanLimits, clauses: Sequence[Orders], periods: int
) -> tuple[np.ndarray, list[Orders]]:
    """Each project's start, and the clauses kept. Projects end within `periods` if they can."""
    possible = [clause for clause in clauses if any(map(limits.allow, clause))]
    plain = [clause for clause in possible if len(clause) == 1]
    choices = [clause for clause in possible if len(clause) > 1]
    pushed = _Pushes(limits)
    plain = [clause for clause in plain if pushed.keep(clause, limits.last_finish)]
    in_time = np.minimum(limits.last_finish, np.maximum(pushed.finish, periods - 1))
    if all(pushed.keep(clause, in_time) for clause in choices):
        return pushed.start, plain + choices
    pushed, kept = _Pushes(limits), []
    chosen = _choose_orders(limits, [*plain, *choices], in_time)
    for clause in (*plain, *choices):
        if pushed.keep(chosen.get(clause, clause), limits.last_finish):
            kept.append(clause)
    return pushed.start, kept


class _Pushes:
    """The earliest starts and finishes under the orders that have been chosen so far."""

    def __init__(self, limits: SpanLimits) -> None:
        self.limits = limits
        self.start, self.finish = limits.first_start.copy(), limits.first_finish.copy()
        self._followers: dict[int, list[int]] = {}

    def keep(self, clause: Orders, last_finish: np.ndarray) -> bool:
        """Add the order of the clause that pushes least, of those that fit; say if one did."""
        nearest = sorted(clause, key=lambda order: self.finish[order[0]] - self.start[order[1]])
        return any(self._add(order, last_finish) for order in nearest)

    def _add(self, order: Order, last_finish: np.ndarray) -> bool:
        start, finish, waiting = self.start.copy(), self.finish.copy(), [order]
        while waiting:
            before, after = waiting.pop()
            if finish[before] < start[after]:
                continue
            start[after] = finish[before] + 1
            finish[after] = max(finish[after], start[after] + self.limits.length[after] - 1)
            late = (
                start[after] > self.limits.last_start[after] or finish[after] > last_finish[after]
            )
            if late or after == order[0]:
                return False
            waiting += [(after, follower) for follower in self._followers.get(after, ())]
        self.start, self.finish = start, finish
        self._followers.setdefault(order[0], []).append(order[1])
        return True


def _choose_orders(
    limits: SpanLimits, clauses: Sequence[Orders], in_time: np.ndarray
) -> dict[Orders, Orders]:
    """An order for as many choices as can be kept, with the least work past `in_time`."""
    model, projects = Model("links"), limits.length.size
    start = model.variables("start", projects, limits.first_start, limits.last_start)
    finish = model.variables("finish", projects, limits.first_finish, limits.last_finish)
    lasts = model.rows("lasts", projects, ">=", limits.length - 1)
    model.add(lasts[:, None], np.c_[finish, start], [1.0, -1.0])
    overhang = model.variables("overhang", projects, cost=1.0)
    ends = model.rows("ends", projects, "<=", in_time)
    model.add(ends[:, None], np.c_[finish, overhang], [1.0, -1.0])

    owner, before, after = np.array([(n, *o) for n, c in enumerate(clauses) for o in c]).T
    holds = model.binaries("holds", owner.size)
    reach = np.maximum(limits.last_finish[before] + 1 - limits.first_start[after], 0)
    ordered = model.rows("ordered", owner.size, ">=", 1.0 - reach)
    model.add(ordered[:, None], np.c_[start[after], finish[before]], [1.0, -1.0])
    model.add(ordered, holds, -reach)
    penalty = 1.0 + float((limits.last_finish - in_time).sum())
    has_choice = [len(clause) > 1 for clause in clauses]
    given_up = model.variables("given_up", len(clauses), high=has_choice, cost=penalty)
    kept = model.rows("kept", len(clauses), ">=", 1.0)
    model.add(kept[owner], holds)
    model.add(kept, given_up)

    solution = WarmModel(model).solve(np.inf, nodes=MOST_NODES)
    if not solution.found:
        return {}
    chosen: dict[Orders, Orders] = dict.fromkeys(clauses, ())
    for place in np.flatnonzero(solution.values[holds] > 0.5).tolist():
        chosen[clauses[owner[place]]] = ((int(before[place]), int(after[place])),)
    return chosen
