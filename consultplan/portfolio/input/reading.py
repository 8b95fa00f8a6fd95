"""From an instance's tables to a checked problem."""

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.facts import FirmFacts
from consultplan.firm.firm import Firm
from consultplan.firm.plans.hand_overs import links_between_periods
from consultplan.firm.reading import read_firm
from consultplan.firm.time.calendar import Calendar, missing_periods
from consultplan.firm.work.deadlines import DUE_NEED, read_deadlines
from consultplan.firm.work.links import Links
from consultplan.firm.work.projects import WINDOW_NEED, Projects, read_projects
from consultplan.firm.work.terms import WIN_NEEDS
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Table
from consultplan.portfolio.input.candidates import CandidateReader
from consultplan.portfolio.input.limits import SharedLimits
from consultplan.portfolio.input.problem import Problem
from consultplan.portfolio.input.standing import read_standing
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
    calendar, tables = facts.calendar, facts.tables
    _refuse_oversized(instance, len(facts.project_names) * calendar.periods)
    projects = firm.projects if firm else read_projects(tables, calendar, instance)
    booked = firm.bookings.project if firm else np.empty(0, dtype=int)
    standing = read_standing(instance, settings, projects, booked)
    workload = read_workload(firm, standing.pencilled) if firm else Workload()
    deadlines = read_deadlines(tables, calendar, instance, projects.slid)
    reader = CandidateReader(instance, calendar, projects, deadlines, standing, workload)
    faults = [*reader.faults(), *_stage_faults(instance, projects)]
    try:
        links = _without_done(_links(facts), projects)
    except InputError as error:
        faults += error.faults
    spending, spending_faults = _spending(tables["spending"], calendar, settings.spending_limit)
    raise_any(faults + spending_faults)
    candidates = reader.read()
    staff = None if settings.ignore_staff else workload.staff
    limits = SharedLimits(tuple(project.cost for project in candidates), spending, staff)
    story = read_story(settings.what_if, projects.names, np.flatnonzero(standing.win < 1).tolist())
    problem = Problem(candidates, *links, calendar, settings.discount, limits, story)
    _refuse_oversized(instance, len(candidates) * problem.horizon)
    return problem


def _read(instance: Instance, settings: Settings) -> FirmFacts:
    """A whole `Firm` only where there are both people and demand to weigh."""
    can_staff = instance.has("people") and (instance.has("demand") or instance.has("templates"))
    filled = ("cost", "revenue") if instance.format == 1 else ()
    needs = [Need("projects", _COLUMNS, filled, required=True), Need("spending"), DUE_NEED]
    staffed = can_staff and not settings.ignore_staff
    because = "unless staff are counted, from `people` and `demand`"
    raise_any(
        map(Fault, settings.without_effect(*_STAFF_SETTINGS, unless=staffed, because=because))
    )
    if can_staff:
        rates = [Need("skills", ("bill_rate",))] if instance.format > 1 else []
        return read_firm(instance, settings, *needs, *rates)
    if instance.has("demand"):
        instance.note(
            "There is `demand` but no `people` table, so staff do not limit the portfolio"
        )
    needs += [WINDOW_NEED, *WIN_NEEDS, Need("links")]
    return FirmFacts(instance.read(*needs, faults=missing_periods(instance)), Calendar.of(instance))


def _refuse_oversized(instance: Instance, cells: int) -> None:
    if cells > MOST_PROJECT_PERIODS:
        rule = f"has more projects × periods than the limit of {MOST_PROJECT_PERIODS:,}"
        raise InputError(Fault(rule, instance.label))


def _stage_faults(instance: Instance, projects: Projects) -> list[Fault]:
    """A stage whose chance nobody gave is an error, but format 1 files run with a warning."""
    faults = list(projects.terms.stage_faults())
    if faults and instance.format == 1:
        instance.warn(
            "`stage` gives no chance without a `stages` table, so those deals count as won"
        )
        return []
    return faults


def _links(facts: FirmFacts) -> Links:
    if not isinstance(facts, Firm):
        return facts.links
    links = links_between_periods(facts)
    pairs = zip(zip(*links, strict=True), zip(*facts.links, strict=True), strict=True)
    if names := [facts.project_names[j] for j, (kept, given) in enumerate(pairs) if kept != given]:
        facts.source.note(
            f"Dates keep a link inside one {facts.calendar.noun}, so no setback is passed along "
            f"it to {some(names)}"
        )
    return links


def _without_done(links: Links, projects: Projects) -> Links:
    """A project that is done keeps nobody waiting."""
    needs = (tuple(c for c in own if not projects.done[list(c)].any()) for own in links.needs)
    return links._replace(needs=tuple(needs))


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
