"""What the firm's demand and bookings mean for a portfolio."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.coverage.supply import pool_alike
from consultplan.firm.firm import Firm
from consultplan.intake.limits import GRID_CELLS
from consultplan.portfolio.input.staff import StaffLimit


@dataclass(frozen=True)
class Workload:
    """The staff hours that projects need, and how far bookings already commit the firm to them."""

    staff: StaffLimit | None = None
    steps: dict[int, int] = field(default_factory=dict)
    """How many periods each project's demand spans."""
    booked: frozenset[int] = frozenset()
    """People are committed to these projects, so they must go ahead."""
    booked_start: dict[int, int] = field(default_factory=dict)
    """The start that dates or bookings hold a project to."""


def read_workload(firm: Firm, lost: np.ndarray) -> Workload:
    """Each project's demand by step, less bookings. Those booked on `lost` projects are free."""
    firm = replace(firm, bookings=firm.bookings[~np.isin(firm.bookings.project, lost)])
    demand, bookings = firm.demand, firm.bookings
    implied = demand.period - demand.step
    pinned = zip(
        demand.project[demand.pinned].tolist(), implied[demand.pinned].tolist(), strict=True
    )
    booked_start = dict(reversed(list(pinned)))
    start = firm.projects.earliest.copy()
    start[list(booked_start)] = list(booked_start.values())
    step = demand.period - start[demand.project]
    hours = demand.size.mean
    steps = np.zeros(len(firm.projects), dtype=int)
    np.maximum.at(steps, demand.project[hours > 0], step[hours > 0] + 1)
    shape = len(firm.projects), int(step.max(initial=0)) + 1, len(firm.skills)
    if math.prod(shape) > GRID_CELLS:
        rule = f"has more projects × steps × skills than the limit of {GRID_CELLS:,}"
        table = firm.source.raw("demand")
        raise InputError(Fault(rule, table.source if table else firm.source.label))
    loads = np.zeros(shape)
    # Booked hours have left the capacity, so the work that they do must leave the load.
    np.add.at(loads, (demand.project, step, demand.skill), firm.unbooked)
    return Workload(
        StaffLimit(firm.skills, loads, *pool_alike(firm.people.efficiency, firm.free_capacity)),
        {j: length for j, length in enumerate(steps.tolist()) if length},
        frozenset(bookings.project.tolist()),
        booked_start,
    )
