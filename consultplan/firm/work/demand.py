"""Demand as work packages: a project's step needs a random amount of one skill."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.sizes.distributions import Distributions
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import ONE_DAY, Calendar
from consultplan.firm.work.projects import Projects
from consultplan.intake import limits
from consultplan.intake.cells.amounts import Shape
from consultplan.intake.table import Table, Tables


@dataclass(frozen=True)
class Demand:
    """One entry per work package. Two packages may share a project, step and skill."""

    project: np.ndarray
    step: np.ndarray
    """From 0. A step that no package names is an empty period of the project."""
    skill: np.ndarray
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
    """Its row in the `demand` table."""

    def __len__(self) -> int:
        return self.project.size

    def __getitem__(self, packages: Any) -> "Demand":
        return Demand(*(getattr(self, part.name)[packages] for part in fields(self)))

    def within(self, calendar: Calendar) -> np.ndarray:
        """[package]: its period lies inside the calendar."""
        return (self.period >= 0) & (self.period < calendar.periods)


def read_demand(
    tables: Tables, attendance: Attendance, projects: Projects, skill: np.ndarray, variables: int
) -> tuple[Demand, Projects]:
    """The packages, and the projects with those that have dated work pinned."""
    table = tables["demand"]
    dated = table.filled("from") | table.filled("period")
    stepped = np.flatnonzero(~dated)
    spread_row, spread_period, share = _spread(table, np.flatnonzero(dated), attendance)
    projects = _pin(tables, projects, spread_row, spread_period)
    row = np.concatenate([stepped, spread_row])
    project = table.index("project")[row]
    step = np.concatenate(
        [
            np.nan_to_num(table["step"][stepped], nan=1).astype(int) - 1,
            spread_period - projects.earliest[project[stepped.size :]],
        ]
    )
    variable = table.amounts("hours").variable[row]
    demand = Demand(
        project=project,
        step=step,
        skill=skill[row],
        size=_sizes(table)[row].scaled(np.concatenate([np.ones(stepped.size), share])),
        draw=np.where(variable >= 0, variable, variables + row),
        variable=variable,
        period=projects.earliest[project] + step,
        pinned=np.isin(project, table.index("project")[spread_row]),
        bought_in=np.zeros(row.size),
        row=row,
    )
    # An empty cell of a wide sheet, written as 0, may stand before its project starts.
    early = (step < 0) & (demand.size.mean > 0)
    rule = "is before the project's `earliest_start`"
    raise_any(table.fault(r, _when_column(table, r), rule) for r in np.unique(row[early]).tolist())
    order = np.lexsort((demand.skill, step, project))
    return demand[order[step[order] >= 0]], projects


def _when_column(table: Table, row: int) -> str:
    return "from" if table.raw.column("from")[row] else "period"


def _sizes(table: Table) -> Distributions:
    sizes, ranged = Distributions.of(table.amounts("hours")), table["low"] < table["high"]
    sizes.shape[ranged] = Shape.TRIANGULAR
    sizes.low[ranged], sizes.high[ranged] = table["low"][ranged], table["high"][ranged]
    return sizes


def _spread(table: Table, rows: np.ndarray, attendance: Attendance) -> tuple[np.ndarray, ...]:
    """Each dated row's periods, with the share of its working days that falls in each."""
    calendar, single = attendance.calendar, table.filled("period")[rows]
    first, last = (
        np.where(
            single,
            calendar.periods_in(table, "period")[rows],
            calendar.periods_in(table, end)[rows],
        )
        for end in ("from", "to")
    )
    lengths = (last - first + 1).astype(int)
    _check_lengths(table, rows, lengths)
    owner = np.repeat(np.arange(rows.size), lengths)
    period = (
        first.astype(int)[owner] + np.arange(owner.size) - (np.cumsum(lengths) - lengths)[owner]
    )
    weight = np.ones(owner.size)
    if calendar.start and (ranged := ~single[owner]).any():
        at, periods = rows[owner[ranged]], period[ranged]
        begin = np.maximum(calendar.days_in(table, "from")[at], calendar.first_day(periods))
        end = np.minimum(calendar.days_in(table, "to", True)[at], calendar.last_day(periods))
        weight[ranged] = np.busday_count(begin, end + ONE_DAY)
    weight[np.isin(period, attendance.closed_periods())] = 0.0
    # A range that holds no working day is still work that has to be done.
    weight[np.bincount(owner, weight)[owner] == 0] = 1.0
    share, kept = weight / np.bincount(owner, weight)[owner], weight > 0
    return rows[owner][kept], period[kept], share[kept]


def _check_lengths(table: Table, rows: np.ndarray, lengths: np.ndarray) -> None:
    faults = [table.fault(row, "to", "is before `from`") for row in rows[lengths < 1].tolist()]
    rule = f"makes a range longer than the limit of {limits.PERIODS:,} periods"
    raise_any(
        faults + [table.fault(row, "to", rule) for row in rows[lengths > limits.PERIODS].tolist()]
    )
    if lengths.sum() > limits.ROWS:
        rule = f"spreads over more than the limit of {limits.ROWS:,} rows"
        raise InputError(Fault(rule, table.raw.source))


def _pin(tables: Tables, projects: Projects, rows: np.ndarray, periods: np.ndarray) -> Projects:
    """Dated work cannot move. Without a start of its own, a project starts with that work."""
    table = tables["demand"]
    first = np.full(len(projects), np.inf)
    np.minimum.at(first, table.index("project")[rows], periods)
    dated = np.isfinite(first)
    has_steps = np.isin(np.arange(len(projects)), np.delete(table.index("project"), rows))
    stated = tables["projects"].filled("earliest_start") if tables["projects"].given else False
    earliest = np.where(dated & ~(stated | has_steps), first, projects.earliest).astype(int)
    return replace(
        projects,
        earliest=earliest,
        latest=np.where(dated, earliest, projects.latest),
        open_ended=projects.open_ended & ~dated,
    )
