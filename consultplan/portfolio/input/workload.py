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
    booked_start: dict[int, int] = field(default_factory=dict)
    """The start that dates or bookings hold a project to."""
    billed: dict[int, float] = field(default_factory=dict)
    """What its hours earn at the bill rates, for a project without `revenue` that has both."""


def read_workload(firm: Firm, free: np.ndarray) -> Workload:
    """Each project's demand by step, less bookings. Those on the projects `free` are undone."""
    firm = replace(firm, bookings=firm.bookings[~free[firm.bookings.project]])
    demand = firm.demand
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
        _staff_limit(firm, loads),
        {j: length for j, length in enumerate(steps.tolist()) if length},
        booked_start,
        _billed(firm),
    )


def _staff_limit(firm: Firm, loads: np.ndarray) -> StaffLimit:
    """A role that a `never` rule closes to somebody becomes a kind of work of its own."""
    labels, efficiency = list(firm.kinds.labels), firm.people.efficiency
    if firm.rules.any_never:
        barred = firm.rules.never & (efficiency > 0)[:, None, :]
        project, kind = np.nonzero(barred.any(axis=0) & loads.any(axis=1))
        own = np.zeros((*loads.shape[:2], project.size))
        own[project, :, np.arange(project.size)] = loads[project, :, kind]
        loads[project, :, kind] = 0
        loads = np.concatenate([loads, own], axis=2)
        efficiency = np.hstack([efficiency, efficiency[:, kind] * ~barred[:, project, kind]])
        names = firm.project_names
        labels += [f"{labels[k]} on {names[j]}" for j, k in zip(project, kind, strict=True)]
    if firm.rules.prefer.any() or not all(duty.lead for duty in firm.rules.must):
        firm.source.note("Of `rules`, only `never` bears on the portfolio, which names no teams")
    return StaffLimit(tuple(labels), loads, *pool_alike(efficiency, firm.free_capacity))


def _billed(firm: Firm) -> dict[int, float]:
    unpriced, demand = np.isnan(firm.terms.revenue), firm.demand
    if not unpriced.any():
        if not firm.source.has("templates"):
            firm.source.ignore("people.bill_rate", "skills.bill_rate", "grades.bill_rate")
        return {}
    hours, progress, rows = demand.size.mean * (demand.period >= 0), firm.progress, firm.rows
    fees = np.bincount(demand.project, hours * firm.rates.bill[demand.skill], unpriced.size)
    # Hours that were planned and not worked are among those ahead, and must not count twice.
    past = (progress.logged + progress.assumed) * ~firm.projects.unsigned[rows.project]
    billed = np.where(past > 0, past * firm.rates.bill[rows.kind], 0.0)
    fees = fees + np.bincount(rows.project, billed, unpriced.size)
    return {j: float(fees[j]) for j in np.flatnonzero(unpriced & (fees > 0)).tolist()}
