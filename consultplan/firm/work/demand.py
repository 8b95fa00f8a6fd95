"""Demand as work packages: a project's step needs a random amount of one kind of work."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.sizes.distributions import Distributions
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.rows import DemandRows
from consultplan.firm.work.spread import WEEKS_IN, counted_out, cut_by_period
from consultplan.intake.instance import Instance
from consultplan.intake.table import Table


@dataclass(frozen=True)
class Demand:
    """One entry per work package. Two packages may share a project, step and skill."""

    project: np.ndarray
    step: np.ndarray
    """From 0. A step that no package names is an empty period of the project."""
    skill: np.ndarray
    """Its kind of work: see `Kinds`."""
    size: Distributions
    draw: np.ndarray
    """Packages with the same draw move together. Variable v is draw v."""
    variable: np.ndarray
    """The shared variable that it follows, or -1."""
    period: np.ndarray
    """Where the step falls if nothing moves; it may lie outside the calendar."""
    pinned: np.ndarray
    """Dates, a booking or `--from` hold the step to `period`."""
    bought_in: np.ndarray
    """Standard hours that the `--from` schedule expects to buy in."""
    row: np.ndarray
    """Its row in `firm.rows`, which begins with the rows of the `demand` table."""
    rate: np.ndarray
    """Its row is a pace of work, not a total."""
    flexible: np.ndarray
    """Its hours may move to the other periods of its row."""
    task: np.ndarray
    """Its row's `task`, or blank."""

    def __len__(self) -> int:
        return self.project.size

    def __getitem__(self, packages: Any) -> "Demand":
        return Demand(*(getattr(self, part.name)[packages] for part in fields(self)))

    def within(self, calendar: Calendar) -> np.ndarray:
        """[package]: its period lies inside the calendar."""
        return (self.period >= 0) & (self.period < calendar.periods)


def lay_out_demand(
    table: Table, rows: DemandRows, attendance: Attendance, projects: Projects, instance: Instance
) -> tuple[Demand, Projects]:
    """The packages, and the projects with those that have dated work pinned."""
    live = ~projects.closed[rows.project]
    stepped_row, own_step, stepped_part = _by_step(rows, live & ~rows.dated, attendance, table)
    dated_row, period, dated_part = _by_date(rows, live & rows.dated, attendance, table)
    projects = _pin(projects, rows.project[dated_row], period, rows.project[stepped_row])
    written_start = (projects.earliest - projects.slid)[rows.project[dated_row]]
    row = np.concatenate([stepped_row, dated_row])
    project, step = rows.project[row], np.concatenate([own_step, period - written_start])
    usual = ~rows.rate & (instance.format > 1)
    flexible = np.where(np.isnan(rows.flexible), usual, rows.flexible == 1)
    variable = rows.variable[row]
    demand = Demand(
        project=project,
        step=step,
        skill=rows.kind[row],
        size=rows.size[row].scaled(np.concatenate([stepped_part, dated_part])),
        draw=np.where(variable >= 0, variable, len(instance.outline.variables) + row),
        variable=variable,
        period=projects.earliest[project] + step,
        pinned=np.isin(project, rows.project[dated_row]),
        bought_in=np.zeros(row.size),
        row=row,
        rate=rows.rate[row],
        flexible=(flexible & (np.bincount(row, minlength=len(rows)) > 1))[row],
        task=rows.task[row],
    )
    # An empty cell of a wide sheet, written as 0, may stand before its project starts.
    early = np.unique(row[(step < 0) & (demand.size.mean > 0)]).tolist()
    rule = "is before the project's `earliest_start` or `start`"
    raise_any(table.fault(r, _when_column(table, r), rule) for r in early)
    order = np.lexsort((demand.skill, step, project))
    return demand[order[step[order] >= 0]], projects


def _when_column(table: Table, row: int) -> str:
    return "from" if table.raw.column("from")[row] else "period"


def _by_step(
    rows: DemandRows, chosen: np.ndarray, attendance: Attendance, table: Table
) -> tuple[np.ndarray, ...]:
    """Each package's row and step, and the multiple of the row's size that it holds."""
    owner, offset = counted_out(rows.steps[chosen], table.raw.source)
    row, unit = np.flatnonzero(chosen)[owner], attendance.calendar.unit
    # Where its steps will fall is open, so a daily calendar's weekends take their share.
    weeks = 1 / 7 if unit == "day" and attendance.calendar.start else WEEKS_IN[unit or "week"]
    return row, rows.step[row] + offset, np.where(rows.rate[row], weeks, 1 / rows.steps[row])


def _by_date(
    rows: DemandRows, chosen: np.ndarray, attendance: Attendance, table: Table
) -> tuple[np.ndarray, ...]:
    """The same with periods. Both totals and rates follow the days that the firm works."""
    owner, period, days = cut_by_period(rows.span[chosen], attendance, table.raw.source)
    row = np.flatnonzero(chosen)[owner]
    # A total whose range holds no working day is still work that has to be done.
    weight = np.where(np.bincount(owner, days)[owner] == 0, 1.0, days)
    share, kept = weight / np.bincount(owner, weight)[owner], weight > 0
    part = np.where(rows.rate[row], days / attendance.firm_days_a_week, share)
    return row[kept], period[kept], part[kept]


def _pin(
    projects: Projects, dated: np.ndarray, periods: np.ndarray, stepped: np.ndarray
) -> Projects:
    """Dated work cannot move. Without a start of its own, a project starts with that work."""
    first, table = np.full(len(projects), np.inf), projects.terms.rows
    np.minimum.at(first, dated, periods)
    written, pinned = projects.earliest - projects.slid, np.isfinite(first)
    follows = pinned & ~projects.among(stepped)
    if table.given:
        follows &= np.where(table.filled("start"), first < written, ~table.filled("earliest_start"))
    earliest = np.where(follows, first, written).astype(int)
    projects = replace(projects, open_ended=projects.open_ended & ~pinned)
    return projects.with_window(earliest, np.where(pinned, earliest, projects.latest))
