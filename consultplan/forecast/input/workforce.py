"""People's hours, rates and pay over the whole replay."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.forecast.input.timeline import ReplayTimeline


@dataclass(frozen=True)
class Workforce:
    """Past the calendar, contracts, holidays and leave run on as written, at the last rates."""

    capacity: np.ndarray
    """[person, period]: hours that may go to projects."""
    briefly_lost: np.ndarray
    """[person, period]: capacity lost to absences that are too short to need a stand-in."""
    efficiency: np.ndarray
    """[person, kind]."""
    turn: np.ndarray
    """[person, kind]: lower turns are asked to help first."""
    bill: np.ndarray
    """[calendar period, person, kind]: what a standard hour earns; 0 where nothing says."""
    employee: np.ndarray
    hourly_pay: np.ndarray
    """[person, calendar period]: a contractor's cost rate; 0 for an employee."""
    salaries: np.ndarray
    """[month]: the pay of all employees."""
    available: np.ndarray
    """[calendar period]: employees' gross hours less leave."""

    def __len__(self) -> int:
        return len(self.capacity)

    def bill_in(self, period: int) -> np.ndarray:
        """[person, kind], for any period."""
        return self.bill[min(period, len(self.bill) - 1)]


def read_workforce(firm: Firm, timeline: ReplayTimeline, stand_in_after: float) -> Workforce:
    """`stand_in_after` is the longest absence, in working days, that counts as short."""
    people, attendance, edges = firm.people, firm.attendance, timeline.edges
    cost, employee = np.nan_to_num(firm.rates.cost_by_period), ~people.contractor
    capacity, lost = np.zeros((2, len(people), timeline.horizon))
    daily_pay = np.zeros(attendance.slot_period.size)
    for person in range(len(people)):
        gross, present = attendance.by_slot(person, 0, edges[-1])
        capacity[person] = np.add.reduceat(present, edges[:-1])
        absence = attendance.absence_days(person, edges[-1])
        if employee[person]:
            # A joiner is paid from their first day, and a leaver up to their last.
            paid = (gross * np.isfinite(absence))[: daily_pay.size]
            daily_pay += paid * np.nan_to_num(attendance.terms_by_slot(person, "cost_rate"))
        short = absence <= stand_in_after
        missed = (gross - present) * short * (stand_in_after > 0)
        lost[person] = np.diff(np.append(0, missed[timeline.workdays].cumsum())[_days(timeline)])
    in_calendar = np.minimum(np.arange(timeline.horizon), firm.calendar.periods - 1)
    usable = people.scale * attendance.by_period("max_utilisation")[:, in_calendar]
    return Workforce(
        capacity=np.round(capacity * usable, 9),
        briefly_lost=np.round(lost * usable, 9),
        efficiency=people.efficiency,
        turn=_turns(firm),
        bill=_bill_rates(firm),
        employee=employee,
        hourly_pay=cost * ~employee[:, None],
        salaries=people.scale * np.add.reduceat(daily_pay, timeline.month_edges[:-1]),
        available=people.available[employee].sum(axis=0),
    )


def _days(timeline: ReplayTimeline) -> np.ndarray:
    return timeline.days_before(timeline.edges)


def _turns(firm: Firm) -> np.ndarray:
    """The role's own grade before a senior, one skill before several, and contractors last.

    That keeps the versatile for the work that only they can do.
    """
    able, skill = firm.people.efficiency > 0, firm.kinds.skill
    skills = sum(able[:, skill == each].any(axis=1) for each in np.unique(skill))
    turn = 2 * (firm.levels_down > 0) + (np.reshape(skills, (-1, 1)) > 1)
    return np.where(firm.people.contractor[:, None], 4, turn)


def _bill_rates(firm: Firm) -> np.ndarray:
    """One period stands for all, unless somebody's rate changes on a date."""
    own = np.nan_to_num(firm.attendance.by_period("bill_rate"))
    periods = firm.calendar.periods if (own != own[:, :1]).any() else 1
    return np.nan_to_num([firm.rates.billed_in(period) for period in range(periods)])
