"""From an instance's tables to a checked problem."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.facts import FirmFacts
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import positions
from consultplan.firm.reading import read_firm
from consultplan.firm.time.calendar import Calendar, missing_periods
from consultplan.firm.work.projects import WINDOW_NEED, Projects, read_projects
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Table
from consultplan.portfolio.input.limits import SharedLimits
from consultplan.portfolio.input.problem import PortfolioProject, Problem
from consultplan.portfolio.input.story_flag import read_story
from consultplan.portfolio.input.workload import Workload, read_workload
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.spec import PROJECT_COLUMNS
from consultplan.wording import some

MOST_PROJECT_PERIODS = 2_000_000
"""Caps the memory of the tables that hold a value for each project and start."""

_COLUMNS = ("revenue", "duration", "mandatory", *(column.name for column in PROJECT_COLUMNS))
_STAFF_SETTINGS = ("without", "hire", "scale_capacity", "scale_demand")


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read and check the portfolio's tables. Raises `InputError` with the faults found."""
    facts = _read(instance, settings)
    firm = facts if isinstance(facts, Firm) else None
    calendar, tables, table = facts.calendar, facts.tables, facts.terms.rows
    if len(table) * calendar.periods > MOST_PROJECT_PERIODS:
        rule = f"has more projects × periods than the limit of {MOST_PROJECT_PERIODS:,}"
        raise InputError(Fault(rule, instance.label))
    windows = firm.projects if firm else read_projects(tables, calendar, instance)
    won, lost = (positions(names, windows.names) for names in (settings.win, settings.lose))
    workload = read_workload(firm, lost) if firm else Workload()
    faults = list(_project_faults(table, workload))
    try:
        needs, clashes = facts.links
    except InputError as error:
        faults += error.faults
    spending, spending_faults = _spending(tables["spending"], calendar, settings.spending_limit)
    raise_any(faults + spending_faults)
    projects = [_project(table, windows, workload, calendar, j) for j in range(len(table))]
    for j in won:
        projects[j] = replace(projects[j], mandatory=True)
    for j in lost:
        projects[j] = replace(projects[j], first=0, last=-1, mandatory=False, lost=True)
    if begun := [project.name for project in projects if project.first < 0]:
        instance.note(f"Taken as under way, with the cost already paid: {some(begun)}")
    limits = SharedLimits(
        tuple(project.cost for project in projects),
        spending,
        None if settings.ignore_staff else workload.staff,
    )
    story = read_story(settings.what_if, windows.names)
    return Problem(tuple(projects), needs, clashes, calendar, settings.discount, limits, story)


def _read(instance: Instance, settings: Settings) -> FirmFacts:
    """A whole `Firm` only where there are both people and demand to weigh."""
    can_staff = instance.has("people") and instance.has("demand")
    filled = ("cost", "revenue") if can_staff else ("cost", "revenue", "duration")
    needs = Need("projects", _COLUMNS, filled, required=True), Need("links"), Need("spending")
    staffed = can_staff and not settings.ignore_staff
    because = "unless staff are counted, from `people` and `demand`"
    raise_any(
        map(Fault, settings.without_effect(*_STAFF_SETTINGS, unless=staffed, because=because))
    )
    if can_staff:
        return read_firm(instance, settings, *needs)
    if instance.has("demand"):
        instance.note(
            "There is `demand` but no `people` table, so staff do not limit the portfolio"
        )
    tables = instance.read(WINDOW_NEED, *needs, faults=missing_periods(instance))
    return FirmFacts(tables, Calendar.of(instance))


def _project_faults(table: Table, workload: Workload) -> Iterator[Fault]:
    yield from table.faults(
        table["revenue"] < 0, "revenue", "must be at least 0; a loss is a `cost`"
    )
    unknown = np.isnan(table["duration"]) & ~np.isin(np.arange(len(table)), list(workload.steps))
    yield from table.faults(
        unknown, "duration", "is blank, and the project has no `demand` to tell it"
    )


def _project(
    table: Table, windows: Projects, workload: Workload, calendar: Calendar, j: int
) -> PortfolioProject:
    steps = workload.steps.get(j, 0)
    duration = steps if np.isnan(table["duration"][j]) else int(table["duration"][j])
    first, last = int(windows.earliest[j]), int(windows.latest[j])
    if j in workload.booked_start:
        first = last = workload.booked_start[j]
    elif first >= 0 and windows.open_ended[j]:
        last = calendar.periods
    under_way = last < 0
    return PortfolioProject(
        name=windows.names[j],
        cost=float(table["cost"][j]),
        revenue=float(table["revenue"][j]),
        duration=duration,
        first=first if under_way else max(first, 0),
        last=first if under_way else min(last, calendar.periods - max(duration, steps)),
        overrun_cost=float(table["overrun_cost"][j]),
        overrun_duration=int(table["overrun_duration"][j]),
        p_fail=float(table["p_fail"][j]),
        p_delay=float(table["p_delay"][j]),
        p_fail_after_delay=float(table["p_fail_after_delay"][j]),
        mandatory=bool(table["mandatory"][j]) or under_way or j in workload.booked,
    )


def _spending(
    table: Table, calendar: Calendar, default: float | None
) -> tuple[tuple[float, ...], list[Fault]]:
    limits = np.full(calendar.periods, np.inf if default is None else default)
    periods = calendar.periods_in(table, "period").astype(int)
    repeated = ~np.isin(np.arange(periods.size), np.unique(periods, return_index=True)[1])
    inside = (periods >= 0) & (periods < calendar.periods)
    limits[periods[inside]] = table["limit"][inside]
    faults = list(table.faults(repeated, "period", "falls in a period that already has a limit"))
    return tuple(limits.tolist()) if np.isfinite(limits).any() else (), faults
