"""Which step a booking is for, and so which steps can no longer move."""

from dataclasses import replace

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.work.bookings import Bookings
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.projects import Projects
from consultplan.intake.table import Table


def pin_booked_steps(
    demand: Demand, projects: Projects, bookings: Bookings, table: Table
) -> Demand:
    """A booking is for the step that it names, or else for the one that falls in its period
    when the project starts as early as its bookings allow.
    """
    period, pinned = demand.period.copy(), demand.pinned.copy()
    for project in np.unique(bookings.project).tolist():
        packages = slice(*np.searchsorted(demand.project, [project, project + 1]))
        steps = demand.step[packages]
        booked = bookings[bookings.project == project]
        delays = _delays(demand[packages], projects, project, booked, table)
        for step, delay in sorted(delays.items()):
            later = steps >= step
            period[packages][later] = projects.earliest[project] + steps[later] + delay
            pinned[packages] |= steps == step
        if delays:
            # The steps before the first pin move with it, so that the project does not pause.
            period[packages][steps < min(delays)] += delays[min(delays)]
    return replace(demand, period=period, pinned=pinned)


def _delays(
    demand: Demand, projects: Projects, project: int, bookings: Bookings, table: Table
) -> dict[int, int]:
    """Each booked step's delay past its earliest period."""
    window = projects.latest[project] - projects.earliest[project]
    offsets = (bookings.period - projects.earliest[project]).tolist()
    needed = set(zip(demand.step.tolist(), demand.skill.tolist(), strict=True))
    delays = _named_delays(bookings, offsets, window, table)
    loose = [
        (offset, skill)
        for offset, skill, row in zip(offsets, bookings.skill.tolist(), bookings.row, strict=True)
        if np.isnan(table["step"][row])
    ]
    choices = sorted(set(delays.values())) or range(min(window, max(max(offsets), 0)) + 1)
    best = max(choices, key=lambda d: sum((offset - d, skill) in needed for offset, skill in loose))
    for offset, skill in loose:
        if (offset - best, skill) in needed and _keeps_order(delays, offset - best, best):
            delays[offset - best] = best
    return delays


def _named_delays(
    bookings: Bookings, offsets: list[int], window: int, table: Table
) -> dict[int, int]:
    delays: dict[int, int] = {}
    seen, faults = set(), []
    for offset, row in zip(offsets, bookings.row.tolist(), strict=True):
        if np.isnan(table["step"][row]) or row in seen:
            continue
        seen.add(row)
        step = int(table["step"][row]) - 1
        if 0 <= offset - step <= window and _keeps_order(delays, step, offset - step):
            delays[step] = offset - step
        else:
            rule = "cannot fall in this period, given the project's window and its other bookings"
            faults.append(table.fault(row, "step", rule))
    raise_any(faults)
    return delays


def _keeps_order(delays: dict[int, int], step: int, delay: int) -> bool:
    return all(
        (other <= delay or earlier > step) and (other >= delay or earlier < step)
        for earlier, other in delays.items()
    )
