"""When each project is planned to run, when it is due, and what it waits for."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.time.calendar import ONE_DAY
from consultplan.firm.work.links import Links
from consultplan.firm.work.spread import periods_of


@dataclass(frozen=True)
class ProjectTimes:
    """By project. An *offset* is days into a period, and infinite for the period's end."""

    chance: np.ndarray
    signed: np.ndarray
    """Its work goes before that of deals."""
    begun: np.ndarray
    """It neither slips nor waits for a link."""
    first: np.ndarray
    last: np.ndarray
    """Its first and last planned period from 0 on. `last` is -1 if it has nothing ahead."""
    first_offset: np.ndarray
    last_offset: np.ndarray
    moved: np.ndarray
    """Periods by which a variant starts it later."""
    due: np.ndarray
    """The period in which it is due, or NaN."""
    due_offset: np.ndarray
    late_cost: np.ndarray
    links: Links

    def __len__(self) -> int:
        return self.chance.size


def read_timetable(firm: Firm) -> ProjectTimes:
    """A project runs from its first work to its last; one without work, for its `length`."""
    projects, count = firm.projects, len(firm.projects)
    demand = firm.demand[(firm.demand.period >= 0) & (firm.demand.size.mean > 0)]
    first, last = np.full(count, np.iinfo(int).max), np.full(count, -1)
    np.minimum.at(first, demand.project, demand.period)
    np.maximum.at(last, demand.project, demand.period)
    bare = ~np.isin(np.arange(count), firm.demand.project) & (projects.length > 0)
    first = np.where(last < 0, np.maximum(projects.start, 0), first)
    last = np.where(bare, np.maximum(projects.start + projects.length - 1, -1), last)
    due, due_offset = firm.deadlines.due, _due_offsets(firm)
    # Work that has only a period to go by is taken to end on the day in it that it is due.
    undated = np.where(due == last, due_offset, np.inf)
    begins, ends = _row_offsets(firm, demand.row, demand.period, undated[demand.project])
    first_offset, last_offset = np.where(bare, 0, np.inf), np.where(bare, undated, 0)
    opens, closes = demand.period == first[demand.project], demand.period == last[demand.project]
    np.minimum.at(first_offset, demand.project[opens], begins[opens])
    np.maximum.at(last_offset, demand.project[closes], ends[closes])
    return ProjectTimes(
        chance=np.where(projects.done, 0.0, projects.win_probability),
        signed=projects.signed,
        begun=projects.begun,
        first=first,
        last=np.where(projects.done, -1, last),
        first_offset=first_offset,
        last_offset=last_offset,
        moved=np.zeros(count, dtype=int),
        due=due,
        due_offset=due_offset,
        late_cost=firm.deadlines.late_cost,
        links=firm.links,
    )


def _row_offsets(
    firm: Firm, row: np.ndarray, period: np.ndarray, undated: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """By package: the offsets of its first and last day."""
    begins, ends = np.zeros(row.size), undated.copy()
    dated = firm.rows.dated[row]
    span, written = firm.rows.span[row[dated]], period[dated]
    written = written - firm.projects.slid[firm.rows.project[row[dated]]]
    opening = firm.attendance.first_slot(written)
    begins[dated] = np.maximum(span[:, 0] - opening, 0)
    ends_there = periods_of(span, firm.calendar)[:, 1] == written
    ends[dated] = np.where(ends_there, _offsets(firm, span[:, 1] - 1, written), np.inf)
    return begins, ends


def _due_offsets(firm: Firm) -> np.ndarray:
    offsets, day = np.full(len(firm.projects), np.inf), firm.projects.terms.due.day
    if (dated := ~np.isnat(day)).any():
        slot = (day[dated] - firm.calendar.first_day(0)) / ONE_DAY
        offsets[dated] = _offsets(firm, slot, firm.calendar.period_of(day[dated]))
    return offsets


def _offsets(firm: Firm, slot: np.ndarray, period: np.ndarray) -> np.ndarray:
    """A day with no working day after it in its period stands for the period's end."""
    attendance = firm.attendance
    more = attendance.firm_days(slot + 1, attendance.first_slot(period + 1)) > 0
    return np.where(more, slot - attendance.first_slot(period), np.inf)
