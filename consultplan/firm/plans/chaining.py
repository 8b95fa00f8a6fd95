"""Another command's plan, laid onto this instance."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.demand import Demand
from consultplan.firm.work.starts import with_extents, with_linked_starts
from consultplan.intake.cells.kinds import NOT_NEGATIVE, STEP, Name, When
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Column, TableSchema
from consultplan.intake.table import Table
from consultplan.intake.table import positions as positions
from consultplan.wording import some

_MISFIT = "conflicts with the instance: the project's window, dates or bookings do not allow it"
_PROJECT = Column("project", Name(), "", required=True)
PERIOD_COLUMNS = (Column("period", When(), "", required=True), Column("period_start", When(), ""))
PORTFOLIO = TableSchema("portfolio", "", (_PROJECT, Column("start", When(), "", required=True)))
SCHEDULE = TableSchema(
    "schedule", "", (_PROJECT, Column("step", STEP, "", required=True), *PERIOD_COLUMNS)
)
_EXTERNAL = TableSchema(
    "external",
    "",
    (
        _PROJECT,
        Column("skill", Name(), "", required=True),
        Column("grade", Name(), ""),
        *PERIOD_COLUMNS,
        Column("hours", NOT_NEGATIVE, "", required=True),
    ),
)


def aligned_periods(
    plan: SavedPlan, table: Table, calendar: Calendar, column: str = "period"
) -> tuple[np.ndarray, np.ndarray]:
    """A saved table's periods in this calendar, and which of our periods that plan covered."""
    saved = plan.summary.get("calendar") or {}
    shift = calendar_shift(plan, calendar)
    periods = calendar.periods_in(table, column).astype(int) + shift
    if not saved and calendar.start and "period_start" in table.raw.cells:
        periods = calendar.periods_in(table, "period_start").astype(int)
    ours = np.arange(calendar.periods) - shift
    return periods, (ours >= 0) & (ours < (saved.get("periods") or np.inf))


def calendar_shift(plan: SavedPlan, calendar: Calendar) -> int:
    """Which of our periods was that plan's first. Plans align by date when both have one."""
    saved = plan.summary.get("calendar") or {}
    if saved.get("unit") and calendar.unit and saved["unit"] != calendar.unit:
        rule = (
            f"was planned by the {saved['unit']}, but this calendar counts by the {calendar.unit}"
        )
        raise InputError(Fault(rule, plan.folder))
    if not (saved.get("start") and calendar.start):
        return int(saved.get("rolled") or 0) - calendar.rolled
    theirs = Calendar(1, calendar.unit, date.fromisoformat(saved["start"]), calendar.week)
    first_day = theirs.first_day(0)
    shift = int(calendar.period_of(np.asarray(first_day)))
    if calendar.first_day(shift) != first_day:
        rule = f"starts on {first_day}, which is not the first day of a {calendar.noun} here"
        raise InputError(Fault(rule, plan.folder))
    return shift


def saved_steps(
    firm: Firm, plan: SavedPlan, name: str = SCHEDULE.name
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A saved schedule's rows: the project here or -1, its step from 0, and its period here."""
    table = plan.table(replace(SCHEDULE, name=name))
    project, step = positions(table["project"], firm.projects.names), table["step"].astype(int) - 1
    return project, step, aligned_periods(plan, table, firm.calendar)[0]


def planned_steps(firm: Firm, plan: SavedPlan) -> np.ndarray:
    """[3, row]: `saved_steps` of known projects, elapsed ones too; of a portfolio, each first."""
    parts = [saved_steps(firm, plan, name) for name in ("elapsed", SCHEDULE.name) if plan.has(name)]
    if not parts and plan.has(PORTFOLIO.name):
        table = plan.table(PORTFOLIO)
        project = positions(table["project"], firm.projects.names)
        parts = [(project, 0 * project, aligned_periods(plan, table, firm.calendar, "start")[0])]
    found = np.hstack([np.empty((3, 0), dtype=int), *parts])
    return found[:, found[0] >= 0]


def _overtaken(firm: Firm, plan: SavedPlan) -> np.ndarray:
    """[project]: the plan's start for it has passed, and it did not begin then, so it is let go."""
    projects, (project, step, period) = firm.projects, planned_steps(firm, plan)
    missed = (period < 0) & (period - step < projects.earliest[project])
    found = projects.among(project[missed])
    if (found := found & (projects.unsigned | projects.planned_before)).any():
        names = some(projects.names[j] for j in np.flatnonzero(found))
        firm.source.note(f"these did not begin when {plan.folder} had them start: {names}")
    return found


def follow_schedule(firm: Firm, plan: SavedPlan) -> Firm:
    """Hold every step where the plan put it. Projects that it left out are already gone."""
    if plan.has(SCHEDULE.name):
        return _follow_steps(firm, plan)
    return _follow_starts(firm, plan)


def _follow_starts(firm: Firm, plan: SavedPlan) -> Firm:
    table, projects = plan.table(PORTFOLIO), firm.projects
    chosen = positions(table["project"], projects.names)
    start = projects.start.copy()
    saved, _ = aligned_periods(plan, table, firm.calendar, "start")
    chosen = np.where(np.append(_overtaken(firm, plan), False)[chosen], -1, chosen)
    start[chosen[chosen >= 0]] = saved[chosen >= 0]
    # To a portfolio, a blank `latest_start` means any time.
    misfit = (start < projects.earliest) | ((start > projects.latest) & ~projects.open_ended)
    demand, held = firm.demand, projects.among(chosen)
    period = (
        demand.period
        + (start - with_extents(projects, demand, firm.calendar).start)[demand.project]
    )
    misfit[demand.project[demand.pinned & (period != demand.period)]] = True
    raise_any(table.faults(np.append(misfit, False)[chosen], "start", _MISFIT))
    return _held(firm, replace(demand, period=period), start, held)


def _held(firm: Firm, demand: Demand, start: np.ndarray, held: np.ndarray) -> Firm:
    """The firm with the `held` projects pinned. A deal that `--win` brought back stays free."""
    projects, moved = firm.projects, held[demand.project]
    demand = replace(
        demand,
        period=np.where(moved, demand.period, firm.demand.period),
        pinned=demand.pinned | moved,
    )
    projects = replace(
        projects,
        earliest=np.where(held, start, projects.earliest),
        latest=np.where(held, start, projects.latest),
        open_ended=projects.open_ended & ~held,
    )
    projects = with_extents(projects, demand, firm.calendar)
    if len(firm.tables["links"]):
        projects = with_linked_starts(projects, demand, firm.links)
    return replace(firm, projects=projects, demand=demand)


def _follow_steps(firm: Firm, plan: SavedPlan) -> Firm:
    table, demand = plan.table(SCHEDULE), firm.demand
    project, step, saved_period = saved_steps(firm, plan)
    overtaken = _overtaken(firm, plan)
    row = _lookup((project, step), (demand.project, demand.step))
    row[overtaken[demand.project]] = -1
    delay = np.append(saved_period - step, 0)[row] - firm.projects.earliest[demand.project]
    period = _with_unlisted_steps(firm, row >= 0, delay)
    held = ~np.isin(firm.projects.names, plan.summary.get("projects_removed") or ()) & ~overtaken
    raise_any(_step_conflicts(firm, plan, table, row, period, held))
    start = firm.projects.earliest.copy()
    _, first = np.unique(demand.project, return_index=True)
    start[demand.project[first]] = (period - demand.step)[first]
    bought_in = _bought_in(firm, plan, period) * ~overtaken[demand.project]
    demand = replace(demand, period=period, bought_in=bought_in)
    return _held(firm, demand, start, held)


def _with_unlisted_steps(firm: Firm, listed: np.ndarray, delay: np.ndarray) -> np.ndarray:
    """A step that the schedule does not list keeps the delay of the listed step before it."""
    demand = firm.demand
    before = np.maximum.accumulate(np.where(listed, np.arange(len(demand)), 0))
    follows = listed[before] & (demand.project[before] == demand.project)
    moved = firm.projects.earliest[demand.project] + demand.step + delay[before]
    return np.where(follows, moved, demand.period)


def _step_conflicts(
    firm: Firm, plan: SavedPlan, table: Table, row: np.ndarray, period: np.ndarray, held: np.ndarray
) -> Iterator[Fault]:
    demand, projects = firm.demand, firm.projects
    saved = plan.summary.get("calendar") or {}
    horizon = calendar_shift(plan, firm.calendar) + (saved.get("periods") or firm.calendar.periods)
    due = (period >= 0) & (period < min(horizon, firm.calendar.periods)) & (demand.size.mean > 0)
    # Work that has run on past its dates since then is in no schedule.
    due &= ~firm.progress.pressing[demand.row] | ~projects.begun[demand.project]
    for project in np.unique(demand.project[due & (row < 0) & held[demand.project]]).tolist():
        rule = (
            f"does not schedule all of {quoted(projects.names[project])}; run staff-projects again"
        )
        yield Fault(rule, table.raw.source)
    start = period - demand.step
    # A schedule that followed a portfolio may start an open-ended project at any time.
    # So may one whose links held it back for longer then than they do now.
    free = projects.open_ended & bool((plan.summary.get("settings") or {}).get("from"))
    if firm.calendar.rolled and len(firm.tables["links"]):
        free |= projects.open_ended & firm.links.binding
    late = (start > projects.latest[demand.project]) & ~free[demand.project]
    misfit = (
        late
        | (start < projects.earliest[demand.project])
        | (demand.pinned & (period != demand.period))
    )
    for at in np.unique(row[misfit & (row >= 0)]).tolist():
        yield table.fault(at, "period", _MISFIT)


def _bought_in(firm: Firm, plan: SavedPlan, period: np.ndarray) -> np.ndarray:
    """The schedule's outside hours, shared by size among the packages that they are for."""
    table, demand = plan.table(_EXTERNAL), firm.demand
    if "grade" in table.raw.cells:
        kind, own = firm.kinds.find(table["skill"], table["grade"]), demand.skill
    else:
        kind, own = (
            positions(table["skill"], firm.kinds.skill_names),
            firm.kinds.skill[demand.skill],
        )
    saved = (
        positions(table["project"], firm.projects.names),
        kind,
        aligned_periods(plan, table, firm.calendar)[0],
    )
    hours = np.bincount(_lookup(saved, saved), table["hours"], len(table) + 1)
    row = _lookup(saved, (demand.project, own, period)) % (len(table) + 1)
    needed = np.bincount(row, demand.size.mean, len(table) + 1)
    return demand.size.mean * np.minimum(hours / np.maximum(needed, 1e-12), 1.0)[row]


def _lookup(keys: tuple[np.ndarray, ...], wanted: tuple[np.ndarray, ...]) -> np.ndarray:
    """For each wanted combination, the last row of `keys` that has it, or -1."""
    row_of = {key: row for row, key in enumerate(zip(*(k.tolist() for k in keys), strict=True))}
    found = [row_of.get(key, -1) for key in zip(*(w.tolist() for w in wanted), strict=True)]
    return np.array(found, dtype=int)
