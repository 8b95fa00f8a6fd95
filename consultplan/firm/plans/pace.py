"""A rate that goes by steps, or has slid, meets the holidays of the periods where it lands."""

from dataclasses import replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.time.slots import days_in_unit
from consultplan.firm.work.demand import Demand


def pace_of(firm: Firm, periods: np.ndarray) -> np.ndarray:
    """Each period's working days, over the usual number."""
    attendance = firm.attendance
    days = attendance.firm_days(attendance.first_slot(periods), attendance.first_slot(periods + 1))
    return days / days_in_unit(firm.calendar.unit, attendance.firm_days_a_week)


def counted_paces(firm: Firm, demand: Demand) -> np.ndarray:
    """[package]: for a rate, the pace that its hours were counted at; else 0.

    A dated rate knows the holidays of its own dates, and one that goes by steps knows none.
    """
    written = pace_of(firm, demand.period - firm.projects.slid[demand.project])
    # By the day, steps give weekends a share of the week's hours, which must not be lost.
    stepped = 0.0 if firm.calendar.unit == "day" else 1.0
    return demand.rate * np.where(firm.rows.dated[demand.row], written, stepped)


def without_closed_days(firm: Firm) -> Firm:
    """For a model that moves no work: no rate asks for hours on days when the firm is closed."""
    demand = firm.demand
    if not (rates := np.flatnonzero(demand.rate & demand.within(firm.calendar))).size:
        return firm
    counted, there = counted_paces(firm, demand[rates]), pace_of(firm, demand.period[rates])
    if not (closed := there < counted - 1e-9).any():
        return firm
    share = np.ones(len(demand))
    share[rates[closed]] = there[closed] / counted[closed]
    size = demand.size.scaled(share)
    bought_in = np.minimum(demand.bought_in, size.mean)
    return replace(firm, demand=replace(demand, size=size, bought_in=bought_in))
