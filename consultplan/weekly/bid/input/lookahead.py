"""The firm on a calendar that runs on until every open deal could have ended.

Otherwise a late start would lose its revenue past the calendar's end, and meet no signed work or
leave there.
"""

import io
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from consultplan.assignment.input.building import build_problem as staffing_problem
from consultplan.assignment.settings import Settings as StaffSettings
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import PORTFOLIO, SCHEDULE
from consultplan.firm.reading import read_firm
from consultplan.firm.work.bookings import Bookings
from consultplan.forecast.input import problem as forecast
from consultplan.forecast.input.workforce import read_workforce
from consultplan.forecast.settings import Settings as ForecastSettings
from consultplan.forecast.spec import SPEC as FORECAST
from consultplan.foundations import foundation_settings
from consultplan.intake import limits
from consultplan.intake.changes import apply_change
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.usage import Usage
from consultplan.settings import FirmSettings

_ROOM_TO_SLIP = 4
"""Further periods, in which a deal that slips or overruns still meets its costs."""
_SHARED = ("seed", "spread", "scale_spread", "scale_capacity", "scale_demand", "without")


@dataclass(frozen=True)
class Lookahead:
    """The firm on the longer calendar, as assign-staff reads it and as forecast does."""

    firm: Firm
    """With the hours that are planned. Leads and `must` rules stand among its bookings."""
    problem: forecast.Problem
    """With the ranges that are learnt. It has no teams: whoever qualifies does the work."""
    periods: int
    """Those of the instance's own calendar."""
    staffing: StaffSettings
    """What assign-staff is run with, for a steady plan of signed work alone."""
    seed: int


def look_ahead(firm: Firm, settings: FirmSettings, deal: int | None = None) -> Lookahead:
    """Read `firm` again on the longer calendar, without the bookings on `deal`."""
    instance = replace(firm.source, notes=[], usage=Usage(), teams=None)
    if instance.basis:
        instance = replace(instance, basis=_without_deals(instance.basis, firm))
        firm = read_firm(instance, settings, *forecast.NEEDS, keep_links=True)
    if deal is not None and (bookings := instance.raw("bookings")):
        own = set(bookings.rows_naming("project", firm.projects.names[deal]))
        kept = (row for row in range(len(bookings)) if row not in own)
        instance = instance.with_table("bookings", bookings.keeping(kept)) if own else instance
    instance = apply_change(instance, "calendar.periods", str(_periods_needed(firm)))
    assert FORECAST.builds_on
    staffing = foundation_settings(FORECAST.builds_on, instance, settings)
    assert isinstance(staffing, StaffSettings)
    staffing = replace(staffing, include=(), min_win=1.0)
    longer = read_firm(instance, staffing, *forecast.NEEDS, keep_links=True)
    if (bounded := _with_lengths_kept(instance, firm, longer)) is not instance:
        longer = read_firm(bounded, staffing, *forecast.NEEDS, keep_links=True)
    shared = ForecastSettings(**{name: getattr(settings, name) for name in _SHARED})
    problem = forecast.build_problem(bounded, shared)
    if (days := staffing.stand_in_after) != problem.stand_in_after:
        workforce = read_workforce(problem.firm, problem.timeline, days)
        problem = replace(problem, workforce=workforce, stand_in_after=days)
    problem = replace(problem, round_to=staffing.round_to)
    return Lookahead(
        _with_duties_booked(longer, staffing),
        problem,
        firm.calendar.periods,
        staffing,
        settings.seed,
    )


def _with_duties_booked(firm: Firm, staffing: StaffSettings) -> Firm:
    """A lead of signed work cannot be freed whole: assign-staff keeps them on it a little."""
    if not firm.rules.must:
        return firm
    problem = staffing_problem(replace(firm.source, previous=None), staffing)
    duties, cells = problem.presence, problem.work.take(problem.presence.cell)
    added = Bookings(
        *(duties.person, cells.project, cells.skill, cells.period, duties.hours),
        work=problem.delivered(duties),
        row=np.full(len(duties), -1),
    )
    columns = (
        np.concatenate([getattr(firm.bookings, part.name), getattr(added, part.name)])
        for part in fields(Bookings)
    )
    return replace(firm, bookings=Bookings(*columns))


def _without_deals(plan: SavedPlan, firm: Firm) -> SavedPlan:
    """The `--from` plan holds signed work in place. Open deals keep the windows of the files."""
    deals = [firm.projects.names[deal] for deal in np.flatnonzero(firm.projects.open)]
    keys, texts = set(map(name_key, deals)), dict(plan.texts)
    for name in texts.keys() & {SCHEDULE.name, PORTFOLIO.name}:
        frame = pd.read_csv(io.StringIO(texts[name]), dtype=str, keep_default_na=False)
        gone = plan.table(SCHEDULE if name == SCHEDULE.name else PORTFOLIO)["project"]
        texts[name] = frame[[name_key(each) not in keys for each in gone]].to_csv(index=False)
    removed = [*(plan.summary.get("projects_removed") or ()), *deals]
    return replace(plan, texts=texts, summary={**plan.summary, "projects_removed": removed})


def _periods_needed(firm: Firm) -> int:
    projects, periods = firm.projects, firm.calendar.periods
    last_start = np.maximum(np.maximum(projects.latest, projects.start), periods - 1)
    end = (last_start + projects.length)[projects.open].max(initial=periods)
    return int(min(end + _ROOM_TO_SLIP, limits.PERIODS))


def _with_lengths_kept(instance: Instance, firm: Firm, longer: Firm) -> Instance:
    """A deal given as a rate with no end runs for the rest of the calendar, and must not grow."""
    grown = np.flatnonzero(firm.projects.open & (longer.projects.length > firm.projects.length))
    for deal in grown.tolist():
        key = f"projects.{firm.projects.names[deal]}.duration"
        instance = apply_change(instance, key, str(firm.projects.length[deal]))
    return instance
