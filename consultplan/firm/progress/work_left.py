"""What each row of demand still needs, laid on the dates that are left.

Work that was planned and not done does not vanish. For a total, what is left is `remaining` if
given, else the total less the hours worked. For a rate, the past is past.

A *job* is what hours count against: a row or, in a sheet with a cell for each period, all the
cells of one project, kind of work and task.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from consultplan.firm.progress.timesheets import (
    Jobs,
    RecentHours,
    TimeEntries,
    hours_by_job,
    recent_hours,
    untagged_hours,
)
from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.rows import DemandRows
from consultplan.intake import limits
from consultplan.intake.cells.columns import distinct

_DUST = 1e-6  # Hours left that are only float error.


class HoursAhead(NamedTuple):
    """By role and period: standard hours beyond the even pace of its totals. Entries may repeat."""

    project: np.ndarray
    kind: np.ndarray
    period: np.ndarray
    hours: np.ndarray


_NONE = np.empty(0, dtype=int)
_EVEN_PACE = HoursAhead(_NONE, _NONE, _NONE, np.empty(0))


@dataclass(frozen=True)
class Progress:
    """Hours by row of `firm.rows`, as means, unless a field says otherwise."""

    planned: np.ndarray
    """All that the row was to take."""
    logged: np.ndarray
    """Its share of the timesheets."""
    assumed: np.ndarray
    """Planned for past periods that the timesheets do not speak for, and so taken as done."""
    left: np.ndarray
    worked: np.ndarray
    """[project]: all its hours in the timesheets, whether or not a row fits them."""
    other_hours: float
    """Hours in the timesheets on no known project."""
    periods: range
    """The past periods that the timesheets speak for."""
    recent: RecentHours
    pressing: np.ndarray
    """It is a total with no later date to move to: overdue, or under way and in its last period."""
    active: np.ndarray
    """[project]: it has hours in the period just before the calendar."""
    pace: HoursAhead = _EVEN_PACE
    """What earlier plans moved, which `assumed` and `left` allow for."""


def measure_progress(
    rows: DemandRows,
    demand: Demand,
    entries: TimeEntries,
    people: People,
    kinds: Kinds,
    projects: int,
) -> Progress:
    """Each row's hours done and left. `demand` is as it was planned."""

    def by_row(packages: np.ndarray | bool) -> np.ndarray:
        return np.bincount(demand.row, demand.size.mean * packages, len(rows)).astype(float)

    spoken_for = (demand.period >= entries.periods.start) & (demand.period < entries.periods.stop)
    planned, ahead = by_row(True), by_row(demand.period >= 0)
    assumed, left = by_row((demand.period < 0) & ~spoken_for), ahead
    logged, recent = np.zeros(len(rows)), RecentHours()
    ending = np.zeros(len(rows), dtype=bool)
    if entries.periods and len(demand):
        jobs, job, last_period = _jobs(rows, demand, planned)
        worked = hours_by_job(entries, jobs, people, kinds)
        recent = recent_hours(entries, jobs, people, kinds)
        to_log = jobs.hours - np.bincount(job + 1, assumed, worked.size + 1)[1:]
        is_total = np.isin(np.arange(worked.size), job[~rows.rate & np.isnan(rows.remaining)])
        worked += _made_up_later((to_log - worked) * is_total, entries, jobs, people, kinds)
        due = np.bincount(job + 1, by_row(spoken_for), worked.size + 1)[1:]
        worked += _done_by_seniors(worked, np.where(is_total, to_log, due), due, jobs, kinds)
        # Rows with no packages have job -1, which takes the 0 at the end.
        logged = np.append(worked, 0.0)[job] * _shares(job, by_row(spoken_for), planned)
        undone = np.append(np.maximum(to_log - worked, 0.0), 0.0)[job]
        is_last = last_period == np.append(jobs.last, 0)[job]
        ending = np.append((worked > 0) & (jobs.last <= 0), False)[job]
        left = np.where(rows.rate, ahead, undone * _shares(job, ahead, planned * is_last, planned))
    stated = ~np.isnan(rows.remaining) & np.isin(np.arange(len(rows)), demand.row)
    left = np.where(stated, rows.remaining, left)
    by_project = np.bincount(entries.project, entries.hours, projects)
    pressing = ~rows.rate & (by_row(demand.period > 0) == 0) & (ending | (ahead == 0))
    timesheets = by_project, entries.other_hours, entries.periods, recent
    active = np.bincount(entries.project, entries.hours * (entries.period == -1), projects) > 0
    return Progress(planned, logged, assumed, left, *timesheets, pressing, active)


def _made_up_later(
    undone: np.ndarray, entries: TimeEntries, jobs: Jobs, people: People, kinds: Kinds
) -> np.ndarray:
    """[job]: hours that it gains from, or gives to, another phase of its role.

    A phase that ran late has its last hours in the dates of the next. Without a `task` they go
    to that one, which then seems to overrun while the first seems never to have been finished.
    """
    role = np.unique(jobs.project * len(kinds) + jobs.kind, return_inverse=True)[1]
    lacking, spare = np.maximum(undone, 0.0) * (jobs.last < 0), np.maximum(-undone, 0.0)
    if not np.minimum(np.bincount(role, lacking), np.bincount(role, spare)).any():
        return np.zeros(role.size)
    spare = np.minimum(spare, untagged_hours(entries, jobs, people, kinds).clip(min=0))
    moved = np.minimum(np.bincount(role, lacking), np.bincount(role, spare))[role]
    return moved * (_shares(role, lacking) - _shares(role, spare))


def _done_by_seniors(
    worked: np.ndarray, allowed: np.ndarray, due: np.ndarray, jobs: Jobs, kinds: Kinds
) -> np.ndarray:
    """[job]: hours that it gains from, or gives to, the same skill at another grade.

    A senior's entries go to their own grade. Those beyond what is `allowed` there were for the
    junior role that they also hold, if that had work `due` and nobody else has hours on it.
    """
    moved, spare = np.zeros(worked.size), np.maximum(worked - allowed, 0.0)
    skill, grade = kinds.skill[jobs.kind], kinds.grade[jobs.kind]
    for job in np.flatnonzero((worked == 0) & (due > 0) & (grade > 0)).tolist():
        own = slice(*np.searchsorted(jobs.project, jobs.project[job] + np.arange(2)))
        above = grade[job] - grade[own]
        able = (skill[own] == skill[job]) & (grade[own] >= 0) & (above > 0)
        offered = (spare[own] + moved[own].clip(max=0)) * able * (above <= kinds.grades.reach)
        if offered.sum() > _DUST:
            taken = min(offered.sum(), max(due[job], allowed[job]))
            moved[own] -= taken * offered / offered.sum()
            moved[job] = taken
    return moved


def _jobs(
    rows: DemandRows, demand: Demand, planned: np.ndarray
) -> tuple[Jobs, np.ndarray, np.ndarray]:
    """The jobs, each row's job or -1, and each row's last period."""
    first, last = np.full(len(rows), np.inf), np.full(len(rows), -np.inf)
    np.minimum.at(first, demand.row, demand.period)
    np.maximum.at(last, demand.row, demand.period)
    live = np.flatnonzero(np.isfinite(first))
    cell = (first == last) & ~rows.rate & np.isnan(rows.remaining)
    # Rows that are jobs of their own take a number that no task has.
    identity = np.where(cell, distinct(rows.task.tolist())[1], len(rows) + np.arange(len(rows)))
    role = rows.project * (rows.kind.max() + 1) + rows.kind
    _, head, own = np.unique((role * 2 * len(rows) + identity)[live], True, True)
    begin, end = np.full(head.size, np.inf), np.full(head.size, -np.inf)
    np.minimum.at(begin, own, first[live])
    np.maximum.at(end, own, last[live])
    job, head = np.full(len(rows), -1), live[head]
    job[live] = own
    hours = np.bincount(own, planned[live])
    return Jobs(rows.project[head], rows.kind[head], rows.task[head], begin, end, hours), job, last


def _shares(job: np.ndarray, *weights: np.ndarray) -> np.ndarray:
    """Each row's share of its job, by the first of the weights that the job has any of."""
    shares = 1 / np.bincount(job + 1)[job + 1]
    for weight in reversed(weights):
        whole = np.bincount(job + 1, weight)[job + 1]
        shares = np.divide(weight, whole, out=shares, where=whole > 0)
    return shares


def with_work_left(demand: Demand, left: np.ndarray, closed: np.ndarray) -> Demand:
    """The demand with `left` hours, by row, in the periods from 0 on.

    A row whose dates are over goes on from period 0, at the pace that was planned for it, in
    the periods that are not `closed`.
    """
    mean, ahead = demand.size.mean, demand.period >= 0
    planned = np.bincount(demand.row, mean * ahead, left.size)
    if np.allclose(planned, left, rtol=0, atol=_DUST):
        return demand
    factor = np.divide(left, planned, out=np.ones(left.size), where=planned > 0)
    scaled = replace(demand, size=demand.size.scaled(np.where(ahead, factor[demand.row], 1.0)))
    if not (unplaced := overdue_rows(demand, left)).size:
        return scaled
    last = np.zeros(left.size, dtype=int)
    np.maximum.at(last, demand.row, np.arange(len(demand)))
    pace = np.zeros(left.size)
    np.maximum.at(pace, demand.row, mean)
    return _continued(scaled, last[unplaced], left[unplaced], pace[unplaced], closed)


def overdue_rows(demand: Demand, left: np.ndarray) -> np.ndarray:
    """The rows that have work left, but none planned from period 0 on."""
    planned = np.bincount(demand.row, demand.size.mean * (demand.period >= 0), left.size)
    return np.flatnonzero((planned == 0) & (left > _DUST))


def _continued(
    demand: Demand, model: np.ndarray, hours: np.ndarray, pace: np.ndarray, closed: np.ndarray
) -> Demand:
    """With further packages like each `model`, which hold its `hours` between them."""
    periods = np.ceil(hours / np.where(pace > 0, pace, hours) - _DUST)
    periods = periods.clip(1, min(limits.PERIODS, max(limits.ROWS // model.size, 1))).astype(int)
    owner = np.arange(model.size).repeat(periods)
    copies, each = demand[model[owner]], (hours / periods)[owner]
    begin = np.maximum(copies.period, 0)
    open_ = np.setdiff1d(np.arange(begin.max() + periods.max() + closed.size), closed)
    offset = np.arange(owner.size) - (periods.cumsum() - periods)[owner]
    period = open_[np.searchsorted(open_, begin) + offset]
    sized = copies.size.mean > 0
    size = copies.size.scaled(each / np.where(sized, copies.size.mean, np.inf))
    for part in (size.low, size.mode, size.high):
        part[~sized] = each[~sized]
    both = demand[np.concatenate([np.arange(len(demand)), model[owner]])]
    both = replace(
        both,
        size=demand.size.followed_by(size),
        period=np.concatenate([demand.period, period]),
        step=np.concatenate([demand.step, copies.step + period - copies.period]),
    )
    return both[np.lexsort((both.skill, both.step, both.project))]
