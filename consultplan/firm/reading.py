"""From the tables of an instance to the `Firm`."""

from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import follow_schedule
from consultplan.firm.staff.people import POOL, read_people
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS, Attendance
from consultplan.firm.time.calendar import Calendar, missing_periods
from consultplan.firm.warnings import suspicions
from consultplan.firm.work.bookings import read_bookings
from consultplan.firm.work.collisions import find_collisions
from consultplan.firm.work.demand import read_demand
from consultplan.firm.work.pins import pin_booked_steps
from consultplan.firm.work.projects import WIN_NEEDS, WINDOW_NEED, ProjectTerms, read_projects
from consultplan.intake import limits
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables
from consultplan.settings import FirmSettings
from consultplan.wording import amount

_NEEDS = (
    Need("people", ("max_utilisation",), required=True, one_of=("hours", "hours_per_week", "fte")),
    Need("skills", ()),
    Need("abilities", ("efficiency",)),
    WINDOW_NEED,
    Need("demand", required=True),
    Need("bookings"),
    *ATTENDANCE_NEEDS,
)


# Enough to go back and forth between a plan and its what-ifs, while a sweep's memory stays flat.
_FIRMS_KEPT = 3


def read_firm(instance: Instance, settings: FirmSettings, *needs: Need) -> Firm:
    """The firm under the what-ifs and the `--from` plan, with its warnings noted on `instance`.

    `needs` are the further tables and columns that the model uses, the firm's or its own, so
    that all faults come out together.
    """
    wins = WIN_NEEDS if settings.reads_win_probability else ()
    tables = instance.read(*_NEEDS, *wins, *needs, faults=missing_periods(instance))
    firm, released = _built_once(instance, tables, settings)
    if released:
        instance.note(f"{amount(released)} booked hours do not fit the what-if, and are released")
    projects = replace(firm.projects, win_probability=ProjectTerms(tables).win_probability)
    firm = replace(firm, tables=tables, source=instance, projects=projects)
    if instance.basis:
        firm = follow_schedule(firm, instance.basis)
    for suspicion in (*firm.attendance.remarks, *suspicions(firm)):
        instance.note(suspicion)
    return firm


def _built_once(instance: Instance, tables: Tables, settings: FirmSettings) -> tuple[Firm, float]:
    """Inputs are compared by content, since each command applies its what-ifs afresh."""
    scales = settings.scale_capacity, settings.scale_demand, getattr(settings, "scale_spread", 1.0)
    inputs = (
        (
            instance.calendar,
            instance.conventions,
            instance.outline.variables,
            scales,
            settings.takes_hours_away,
        ),
        [(instance.raw(need.table), tables.names(need.table)) for need in _NEEDS],
    )
    for known, built in instance.firms:
        if known == inputs:
            return built
    built = _build(instance, tables, *scales, may_release=settings.takes_hours_away)
    instance.firms[:] = [(inputs, built), *instance.firms][:_FIRMS_KEPT]
    return built


def _build(
    instance: Instance, tables: Tables, hours: float, work: float, spread: float, may_release: bool
) -> tuple[Firm, float]:
    """The firm with its hours, work and spread scaled, and the booked hours that it released."""
    calendar = Calendar.of(instance)
    skills, skill_of_row = _skills(tables)
    _refuse_oversized(instance, len(tables["people"]), len(skills), calendar.periods)
    attendance = Attendance(tables, calendar)
    people = read_people(tables, attendance, len(skills), skills != tables.names("skills"), hours)
    projects, variables = read_projects(tables, calendar), len(instance.outline.variables)
    demand, projects = read_demand(tables, attendance, projects, skill_of_row, variables)
    size = demand.size.scaled(work) if work != 1 else demand.size
    demand = replace(demand, size=size.stretched(spread) if spread != 1 else size)
    bookings = read_bookings(tables, attendance, people, demand, skills)
    collisions = find_collisions(tables["bookings"], bookings, attendance, people)
    if not may_release:
        raise_any(collisions.faults(tables["bookings"], attendance))
    elif collisions.over.any():
        bookings = collisions.trimmed()
    demand = pin_booked_steps(demand, projects, bookings, tables["bookings"])
    firm = Firm(tables, calendar, skills, people, projects, demand, bookings, instance)
    return firm, collisions.bookings.hours.sum() - bookings.hours.sum()


def _skills(tables: Tables) -> tuple[tuple[str, ...], np.ndarray]:
    """The firm's skills, and each demand row's. Demand that names none makes everyone one pool."""
    demand, names = tables["demand"], tables.names("skills")
    named = demand.filled("skill")
    if len(names) == 1 or (names and not len(demand)):
        return names, np.zeros(len(demand), dtype=int)
    if not named.any():
        return (POOL,), np.zeros(len(demand), dtype=int)
    return names, demand.index("skill")


def _refuse_oversized(instance: Instance, people: int, skills: int, periods: int) -> None:
    if max(people * periods, people * skills, skills * periods) > limits.GRID_CELLS:
        size = f"{people:,} people, {skills:,} skills and {periods:,} periods"
        rule = f"has {size}; any two multiplied must stay within the limit of {limits.GRID_CELLS:,}"
        raise InputError(Fault(rule, instance.label))
