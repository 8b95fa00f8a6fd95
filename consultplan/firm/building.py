"""The steps that lay the firm's checked tables on its calendar, in their order."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.estimates.gathering import finished_work
from consultplan.firm.estimates.sizes import learn_work_left
from consultplan.firm.firm import Firm
from consultplan.firm.progress.past_starts import after_overdue_work, with_past_starts
from consultplan.firm.progress.planned_pace import at_planned_pace
from consultplan.firm.progress.timesheets import TimeEntries, read_entries
from consultplan.firm.progress.work_left import measure_progress, overdue_rows, with_work_left
from consultplan.firm.staff.grades import read_grades
from consultplan.firm.staff.people import read_people
from consultplan.firm.staff.rates import RateCard
from consultplan.firm.staff.rules import read_rules, with_duties
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.booked_hours import booked_hours, exact_periods, warn_of_barred
from consultplan.firm.work.bookings import Bookings, read_bookings
from consultplan.firm.work.collisions import find_collisions
from consultplan.firm.work.demand import Demand, lay_out_demand
from consultplan.firm.work.pins import pin_booked_steps
from consultplan.firm.work.projects import read_projects
from consultplan.firm.work.roles import Roles
from consultplan.firm.work.rows import read_rows
from consultplan.firm.work.starts import with_extents, with_linked_starts
from consultplan.firm.work.templates import match_templates, template_hours
from consultplan.firm.work_kinds import read_kinds
from consultplan.intake import limits
from consultplan.intake.instance import Instance
from consultplan.intake.table import Tables
from consultplan.wording import amount, count, some


class Scaling(NamedTuple):
    """The what-ifs that are not edits to the tables."""

    hours: float
    work: float
    spread: float
    takes_hours_away: bool
    ranges: str
    """Where plain totals get a range from: a choice of `--spread`."""


def build_firm(instance: Instance, tables: Tables, scaling: Scaling) -> Firm:
    """The firm, with what there is to say of it noted on `instance`."""
    calendar = Calendar.of(instance)
    attendance = Attendance(tables, calendar)
    for remark in attendance.remarks:
        instance.note(remark)
    projects = read_projects(tables, calendar, instance)
    templated = match_templates(tables, projects, instance)
    kinds, kind = read_kinds(tables, read_grades(tables, instance), templated)
    _refuse_oversized(instance, len(tables["people"]), len(kinds), calendar.periods)
    people = read_people(tables, attendance, kinds, scaling.hours)
    rates = RateCard(tables, kinds, people, attendance)
    sized = templated, template_hours(templated, kind[len(tables["demand"]) :], projects, rates)
    rows = read_rows(tables, attendance, projects, kind, sized, instance)
    demand, projects = lay_out_demand(tables["demand"], rows, attendance, projects, instance)
    roles = Roles.of(demand, len(kinds))
    rules = read_rules(tables, kinds, instance)
    hours = booked_hours(tables["bookings"], attendance, projects, instance)
    bookings = read_bookings(tables, hours, people, kinds, roles, instance)
    entries = read_entries(tables, calendar, instance)
    progress = measure_progress(rows, demand, entries, people, kinds, len(projects))
    parts = kinds, people, projects, rows, demand, bookings, rules, progress
    exact = frozenset(exact_periods(tables["bookings"], attendance, projects))
    firm = Firm(tables, calendar, *parts, instance, exact=exact)
    firm = replace(firm, bookings=_fitted(firm, _allowed(firm), attendance, scaling))
    planned = pin_booked_steps(demand, projects, _pinning(firm, roles), tables["bookings"])
    firm = with_past_starts(replace(firm, demand=planned), entries)
    firm = _as_it_stands(firm, demand, entries, scaling.ranges)
    rules = with_duties(rules, firm.projects, people, kinds, firm.roles, instance)
    return _scaled(_with_starts(replace(firm, rules=rules)), scaling)


def _allowed(firm: Firm) -> Bookings:
    """The bookings, less those on closed projects and those that a `never` rule forbids."""
    bookings, table = firm.bookings, firm.tables["bookings"]
    closed = firm.projects.released[bookings.project]
    barred = firm.rules.never[bookings.person, bookings.project, bookings.skill] & ~closed
    if (rows := np.unique(bookings.row[closed])).size:
        names = some(dict.fromkeys(table["project"][rows]))
        firm.source.note(f"{count(rows.size, 'booking')} released, as lost or done: {names}")
    warn_of_barred(table, np.unique(bookings.row[barred]), firm.source)
    return bookings[~closed & ~barred]


def _pinning(firm: Firm, roles: Roles) -> Bookings:
    """The bookings that say when a step falls.

    An exact one corrects who works, so a project that could move stays where it was without it.
    """
    if not firm.exact:
        return firm.bookings
    table, projects = firm.tables["bookings"], firm.projects
    movable = (projects.latest > projects.earliest) | (projects.open_ended & firm.links.binding)
    hours = booked_hours(table, firm.attendance, projects, firm.source, keep_replaced=True)
    rows = read_bookings(firm.tables, hours, firm.people, firm.kinds, roles, firm.source)
    corrects = ((table["exact"] == 1) & np.isnan(table["step"]))[rows.row]
    released = (
        projects.released[rows.project] | firm.rules.never[rows.person, rows.project, rows.skill]
    )
    return rows[~released & ~(corrects & (movable & ~projects.begun)[rows.project])]


def _fitted(firm: Firm, bookings: Bookings, attendance: Attendance, scaling: Scaling) -> Bookings:
    """The bookings, cut where they do not fit. Format 1 refuses that, but for a what-if."""
    table, instance = firm.tables["bookings"], firm.source
    collisions = find_collisions(table, bookings, attendance, firm.people)
    if not collisions.over.any():
        return bookings
    fitted = collisions.trimmed()
    if scaling.takes_hours_away:
        released = amount(bookings.hours.sum() - fitted.hours.sum())
        instance.note(f"{released} booked hours do not fit the what-if, and are released")
    elif instance.format == 1:
        raise_any(collisions.faults(table, attendance))
    if instance.format > 1:
        for text in collisions.warnings(table, attendance):
            instance.warn(text)
    return fitted


def _as_it_stands(firm: Firm, measured: Demand, entries: TimeEntries, ranges: str) -> Firm:
    """With the work that is left. `firm.progress` was measured on `measured`.

    Work that runs on keeps others waiting, and what they have done must then be measured again.
    """
    firm = _measured(firm, measured, entries)
    if firm.looks_back and len(firm.tables["links"]):
        quiet = replace(firm, source=replace(firm.source, notes=[]))
        moved = after_overdue_work(firm, _with_work_left(quiet, ranges).demand, entries)
        firm = firm if moved is firm else _measured(moved, firm.demand, entries)
    return _with_work_left(at_planned_pace(firm), ranges)


def _measured(firm: Firm, measured: Demand, entries: TimeEntries) -> Firm:
    if (firm.demand.period != measured.period).any():
        parts = firm.rows, firm.demand, entries, firm.people, firm.kinds, len(firm.projects)
        firm = replace(firm, progress=measure_progress(*parts))
    if "estimates" in firm.tables.by_name:
        firm = replace(firm, history=finished_work(firm, entries))
    return firm


def _with_work_left(firm: Firm, ranges: str) -> Firm:
    """Hours spent on winning a deal are no part of its work."""
    progress, projects, rows = firm.progress, firm.projects, firm.rows
    whole = projects.unsigned[rows.project] & np.isnan(rows.remaining)
    left = np.where(whole, progress.planned, progress.left)
    lesson, learnt = learn_work_left(firm, left, ranges) or (None, None)
    if learnt:
        left[learnt.rows] = learnt.median if ranges == "typed" else learnt.mean
    if (overdue := overdue_rows(firm.demand, left)).size:
        names = some(projects.names[project] for project in np.unique(rows.project[overdue]))
        firm.source.warn(
            f"{amount(left[overdue].sum())} hours are still to do after their dates, and are "
            f"planned from now: {names}. If they are over, give `remaining: 0` or `status: done`"
        )
    demand = with_work_left(firm.demand, left, firm.attendance.closed_periods())
    return replace(
        firm,
        demand=learnt.drawn_in(demand) if learnt and ranges != "typed" else demand,
        lesson=lesson,
        progress=replace(progress, left=left),
        projects=replace(projects, has_hours=progress.worked > 0),
    )


def _with_starts(firm: Firm) -> Firm:
    projects = with_extents(firm.projects, firm.demand, firm.calendar)
    if len(firm.tables["links"]):
        projects = with_linked_starts(projects, firm.demand, firm.links)
    return replace(firm, projects=projects)


def _scaled(firm: Firm, scaling: Scaling) -> Firm:
    size = firm.demand.size.scaled(scaling.work) if scaling.work != 1 else firm.demand.size
    size = size.stretched(scaling.spread) if scaling.spread != 1 else size
    return replace(firm, demand=replace(firm.demand, size=size))


def _refuse_oversized(instance: Instance, people: int, skills: int, periods: int) -> None:
    if max(people * periods, people * skills, skills * periods) > limits.GRID_CELLS:
        size = f"{people:,} people, {skills:,} skills and {periods:,} periods"
        rule = f"has {size}; any two multiplied must stay within the limit of {limits.GRID_CELLS:,}"
        raise InputError(Fault(rule, instance.label))
