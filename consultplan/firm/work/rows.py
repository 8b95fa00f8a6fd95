"""Rows of demand in one form: each a total or a weekly rate, with its steps or its dates."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.sizes.distributions import Distributions
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.work.projects import Projects
from consultplan.firm.work.spread import periods_in_span, periods_of, whole_periods
from consultplan.firm.work.templates import USUAL_DURATION, TemplateRows
from consultplan.intake import limits
from consultplan.intake.cells.amounts import Shape
from consultplan.intake.cells.units import TimeUnit
from consultplan.intake.instance import Instance
from consultplan.intake.table import Efforts, Table, Tables
from consultplan.wording import some


@dataclass(frozen=True)
class DemandRows:
    """The rows of the `demand` table, and after them those that templates add."""

    project: np.ndarray
    kind: np.ndarray
    task: np.ndarray
    size: Distributions
    """Standard hours: in all or, for a rate, a week."""
    variable: np.ndarray
    rate: np.ndarray
    remaining: np.ndarray
    flexible: np.ndarray
    """1 or 0 as stated, else NaN."""
    span: np.ndarray
    """[row, 2]: the range of slots of a dated row; NaN for one that moves with its project."""
    step: np.ndarray
    """The first step, from 0, of a row that is not dated."""
    steps: np.ndarray
    """How many steps that row is spread over."""

    def __len__(self) -> int:
        return self.project.size

    @property
    def dated(self) -> np.ndarray:
        """The row has dates, its own or its project's."""
        return ~np.isnan(self.span[:, 0])


def read_rows(
    tables: Tables,
    attendance: Attendance,
    projects: Projects,
    kind: np.ndarray,
    templated: tuple[TemplateRows, np.ndarray],
    instance: Instance,
) -> DemandRows:
    """`kind` is by row, and `templated` has the template rows in use with their hours."""
    table, (used, hours) = tables["demand"], templated

    def extended(values: np.ndarray, blank: object) -> np.ndarray:
        return np.concatenate(
            [values, np.full((hours.size, *values.shape[1:]), blank, values.dtype)]
        )

    efforts = table.efforts("hours")
    check_rates(table, efforts, attendance, instance)
    project = np.concatenate([table.index("project"), used.project])
    rate, step = extended(efforts.is_rate, False), extended(table["step"], np.nan)
    span, steps = extended(_own_spans(table, attendance), np.nan), np.ones(project.size, dtype=int)
    if (bare := np.flatnonzero(np.isnan(step) & np.isnan(span[:, 0]))).size:
        timing = _ProjectDates(tables, attendance, projects, instance)
        span[bare], steps[bare] = timing.of_rows(bare, project[bare], rate[bare])
    return DemandRows(
        project=project,
        kind=kind,
        task=extended(table["task"], ""),
        size=_sizes(table, efforts, attendance.working_week, hours),
        variable=extended(efforts.amounts.variable, -1),
        rate=rate,
        remaining=extended(table["remaining"], np.nan),
        flexible=extended(table["flexible"], np.nan),
        span=span,
        step=np.nan_to_num(step, nan=1).astype(int) - 1,
        steps=steps,
    )


def check_rates(table: Table, efforts: Efforts, attendance: Attendance, instance: Instance) -> None:
    """A rate needs periods of a known length. Under format 1, `50%` may have meant half an hour."""
    if attendance.calendar.unit is None:
        rule = "is a rate, which needs a `unit` in the calendar"
        raise_any(table.faults(efforts.is_rate, "hours", rule))
    if instance.format == 1 and (shares := np.flatnonzero(efforts.unit == TimeUnit.SHARE)).size:
        place = table.place(shares[0])
        instance.warn(f"a percentage in `hours` is a share of time, not of an hour, as at {place}")


def _sizes(table: Table, efforts: Efforts, week: float, further: np.ndarray) -> Distributions:
    sizes, ranged = Distributions.of(efforts.amounts), table["low"] < table["high"]
    sizes.shape[ranged] = Shape.TRIANGULAR
    sizes.low[ranged], sizes.high[ranged] = table["low"][ranged], table["high"][ranged]
    fixed = Distributions.triangular(further, further, further)
    return sizes.scaled(efforts.hours_factor(week)).followed_by(fixed)


def _own_spans(table: Table, attendance: Attendance) -> np.ndarray:
    spans, calendar = np.full((len(table), 2), np.nan), attendance.calendar
    if (ranged := table.filled("from")).any():
        spans[ranged] = attendance.spans(table, "from", "to")[ranged]
        _refuse_long(table, "to", np.flatnonzero(ranged), spans[ranged], attendance)
    if (single := table.filled("period")).any():
        period = calendar.periods_in(table, "period")[single].astype(int)
        spans[single] = whole_periods(period, period, attendance)
    return spans


def _refuse_long(
    table: Table, column: str, rows: np.ndarray, spans: np.ndarray, attendance: Attendance
) -> None:
    first, last = periods_of(spans, attendance.calendar).T
    rule = f"makes a range longer than the limit of {limits.PERIODS:,} periods"
    raise_any(table.fault(r, column, rule) for r in rows[last - first >= limits.PERIODS].tolist())


@dataclass(frozen=True)
class _ProjectDates:
    """When a row that has neither step nor dates runs, going by its project."""

    tables: Tables
    attendance: Attendance
    projects: Projects
    instance: Instance

    def of_rows(
        self, rows: np.ndarray, project: np.ndarray, rate: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each row's span, or NaN and its number of steps."""
        demand, calendar = self.tables["demand"], self.attendance.calendar
        templated, (begin, end) = rows >= len(demand), self._spans()[project].T
        # Under format 1, `duration` leaves a plain total in step 1.
        lasts = templated | rate | (self.instance.format > 1)
        steps = np.where(lasts, self.projects.terms.duration[project], np.nan)
        unknown = np.isnan(steps) & np.isinf(end)
        steps[unknown & templated] = max(round(periods_in_span(USUAL_DURATION, calendar)), 1)
        first = (self.projects.earliest - self.projects.slid)[project]
        steps[unknown & rate] = np.maximum(calendar.periods - first[unknown & rate], 1)
        self._explain(project[unknown & templated], "12 weeks")
        self._explain(project[unknown & rate], "the rest of the calendar")
        self._refuse_unplaced(rows[np.isnan(steps) & np.isinf(end) & np.isinf(begin)])
        # A project that has a `start` cannot move, so its rows can follow the firm's holidays.
        count = np.nan_to_num(steps, nan=1).astype(int)
        whole = whole_periods(first, first + count - 1, self.attendance)
        dated = np.isfinite(end) | (np.isfinite(begin) & ~np.isnan(steps))
        spans = np.column_stack([begin, end])
        spans = np.where(np.isfinite(spans), spans, whole)
        # A start that is only a default gives way to an `end` that has passed.
        spans[:, 0] = np.minimum(spans[:, 0], spans[:, 1] - 1)
        table, (_, once) = self.projects.terms.rows, np.unique(project[dated], return_index=True)
        _refuse_long(table, "end", project[dated][once], spans[dated][once], self.attendance)
        return np.where(dated[:, None], spans, np.nan), count

    def _spans(self) -> np.ndarray:
        table = self.projects.terms.rows
        if table.given:
            return self.attendance.spans(table, "start", "end")
        return np.tile([-np.inf, np.inf], (len(self.projects), 1))

    def _explain(self, projects: np.ndarray, length: str) -> None:
        if projects.size:
            names = some(self.projects.names[project] for project in np.unique(projects))
            self.instance.note(f"with no `end` or `duration`, these run for {length}: {names}")

    def _refuse_unplaced(self, rows: np.ndarray) -> None:
        """Step 1 is a fair guess only in a table where no row says when."""
        table = self.tables["demand"]
        if any(table.filled(column).any() for column in ("step", "period", "from")):
            unplaced = np.isin(np.arange(len(table)), rows)
            unplaced &= ~self.projects.closed[table.index("project")]
            rule = (
                "is blank, though other rows say when; or give its project a `start` and an `end`"
            )
            raise_any(table.faults(unplaced, "step", rule))
