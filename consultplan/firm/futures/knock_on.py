"""Delays passed along links: a project waits for those that it requires, if they end late.

This is the forward pass of the critical path method, in every future at once. A gap between two
projects absorbs as much delay. Only links that the planned starts keep are followed, and a deal
that is lost delays nobody.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.futures.timing import Timing


def linked_timings(
    firm: Firm, own_timing: Callable[[int], Timing], won: Callable[[int], np.ndarray]
) -> dict[int, Timing]:
    """The timing of each project that has to wait for another in some future."""
    projects, timings = firm.projects, dict[int, Timing]()
    start, end = projects.start, projects.start + projects.length

    def ends(project: int) -> np.ndarray:
        timing = timings.get(project) or own_timing(project)
        can_slip = end[project] - 1 > timing.settled
        soonest = min(timing.settled + 1 - start[project], 0)
        late = timing.slip.clip(min=soonest) * can_slip + timing.overrun
        return np.where(won(project), end[project] + late, -np.inf)

    for project in np.argsort(start, kind="stable").tolist():
        ready = []
        for clause in () if projects.begun[project] else firm.links.needs[project]:
            before = [i for i in clause if end[i] <= start[project] and not projects.lost[i]]
            if before and not projects.done[list(clause)].any():
                ready.append(_first_to_end(np.array([ends(i) for i in before])))
        if ready:
            own, wait = own_timing(project), np.max(ready, axis=0) - start[project]
            if (wait > own.slip).any():
                timings[project] = replace(own, slip=np.maximum(own.slip, wait).astype(int))
    return timings


def _first_to_end(ends: np.ndarray) -> np.ndarray:
    """Of the alternatives that go ahead, or minus infinity if none does."""
    first = np.where(np.isfinite(ends), ends, np.inf).min(axis=0)
    return np.where(np.isfinite(first), first, -np.inf)
