"""Build the subproblem of some periods, and convert its plans to and from shifts."""

from dataclasses import replace

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats, Ints, looked_up, total
from consultplan.assignment.input.duties import duty_claims
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts, pair
from consultplan.assignment.model.preferences import joining_charges, overqualification
from consultplan.assignment.model.subproblem import Cells, Seats, Slots, Subproblem, WorkOptions


def lay_out(
    problem: Problem,
    periods: list[int],
    planned: Shifts,
    shares: Floats | None = None,
    backwards: bool = False,
) -> Subproblem:
    """Every option of the `periods`, with the room that bookings leave.

    `planned` holds the teams to stay close to: those of earlier periods, or of later ones when
    going `backwards`. `shares` is [person, period], the hours that `balance` aims at.
    """
    work, efficiency = problem.work, problem.firm.people.efficiency
    rows = np.flatnonzero(np.isin(work.period, periods) & (work.need > 0))
    able = (efficiency > 0).T[work.skill[rows]] & (problem.free > NOISE).T[work.period[rows]]
    cell, person = np.nonzero(able)
    allowed = problem.allowed(rows[cell], person)
    cell, person = cell[allowed], person[allowed]
    row, skill = rows[cell], work.skill[rows[cell]]
    slots, slot = _slots(problem, work.period[row], person, shares)
    seats, seat = _seats(problem, row, person, slot)
    booked = problem.bookings.hours_of(row, person)
    previous = (
        problem.previous.shifts.hours_of(row, person) - booked if problem.previous else 0 * booked
    )
    if problem.duties and np.isinf(problem.max_moved_hours):
        # A duty is kept as a previous plan is: below cover, and above the objective.
        previous = np.maximum(previous, duty_claims(problem, row, person))
    newcomer, joining = joining_charges(problem, row, person, planned, backwards)
    options = WorkOptions(
        slot=slot,
        cell=cell,
        seat=seat,
        efficiency=efficiency[person, skill],
        cost=problem.hourly_cost(person, skill, work.period[row]),
        previous=np.where(previous > DUST / 5, previous, 0.0),
        booked=booked > 0,
        newcomer=newcomer & (booked == 0),
        joining=np.where(booked > 0, 0.1, joining),
        overqualified=overqualification(problem)[person, skill],
    )
    sub = Subproblem(
        slots, _cells(problem, rows), seats, options, handover_cost=problem.handover_cost
    )
    return _forgiving_rounding(sub) if options.previous.any() else sub


def shifts_on(sub: Subproblem, hours: Floats) -> Shifts:
    """A plan of the subproblem as shifts of the whole problem."""
    used = sub.options.take(hours > NOISE)
    return Shifts.of(sub.cells.demand[used.cell], sub.slots.person[used.slot], hours[hours > NOISE])


def hours_on(sub: Subproblem, shifts: Shifts) -> Floats:
    """[option]: the hours that the shifts give it."""
    options = sub.options
    return shifts.hours_of(sub.cells.demand[options.cell], sub.slots.person[options.slot])


def _slots(
    problem: Problem, period: Ints, person: Ints, shares: Floats | None
) -> tuple[Slots, Ints]:
    keys, first, slot = np.unique(pair(period, person), return_index=True, return_inverse=True)
    person, period = person[first], period[first]
    work, bookings = problem.work, problem.bookings
    booked_slot = pair(work.period[bookings.cell], bookings.person)
    _, distinct = np.unique(_seat_keys(problem, bookings.cell, bookings.person), return_index=True)
    projects = looked_up(booked_slot[distinct], np.ones(distinct.size), keys)
    slots = Slots(
        person=person,
        period=period,
        free=problem.free[person, period],
        projects_left=np.maximum(problem.rules.max_projects_per_person - projects, 0),
        available=problem.firm.people.available[person, period],
        share=np.full(keys.size, np.inf) if shares is None else shares[person, period],
    )
    return slots, slot


def _seats(problem: Problem, row: Ints, person: Ints, slot: Ints) -> tuple[Seats, Ints]:
    keys, first, seat = np.unique(
        _seat_keys(problem, row, person), return_index=True, return_inverse=True
    )
    bookings = problem.bookings
    booked = looked_up(_seat_keys(problem, bookings.cell, bookings.person), bookings.hours, keys)
    least = np.maximum(problem.rules.min_booking - booked, 0)
    if problem.small_roles_allowed:
        work = problem.work
        whole = work.need[row] / problem.firm.people.efficiency[person, work.skill[row]]
        smallest = np.full(keys.size, np.inf)
        np.minimum.at(smallest, seat, whole)
        all_small = total(seat, whole >= least[seat], keys.size) == 0
        least = np.where(all_small, smallest, least)
    return Seats(slot[first], least, booked > 0), seat


def _seat_keys(problem: Problem, row: Ints, person: Ints) -> Ints:
    work = problem.work
    return pair(work.period[row] * len(problem.firm.projects) + work.project[row], person)


def _cells(problem: Problem, rows: Ints) -> Cells:
    work, bookings = problem.work, problem.bookings
    team = total(bookings.cell, np.ones(len(bookings)), len(work))[rows]
    project, skill = work.project[rows], work.skill[rows]
    barring = np.zeros(rows.size, dtype=bool)
    if problem.never is not None:
        barring |= problem.never[:, project, skill].any(axis=0)
    barring |= np.isin(rows, problem.exact.cell)
    alike = [work.period[rows], skill, np.where(barring, project, -1)]
    pool = np.unique(alike, axis=1, return_inverse=True)[1]
    return Cells(
        demand=rows,
        pool=pool.ravel(),
        urgent=work.signed[rows] & problem.mixes_deals,
        need=work.need[rows],
        places_left=np.maximum(problem.rules.max_people_per_demand - team, 0),
    )


def _forgiving_rounding(sub: Subproblem) -> Subproblem:
    """Limits that the previous plan meets to its four decimals count as met exactly."""
    previous = sub.options.previous

    def snapped(limit: Floats, reached: Floats) -> Floats:
        return np.where((np.abs(limit - reached) < 0.8 * DUST) & (reached > 0), reached, limit)

    work = sub.by_cell(previous * sub.options.efficiency)
    return replace(
        sub,
        slots=replace(sub.slots, free=snapped(sub.slots.free, sub.by_slot(previous))),
        cells=replace(sub.cells, need=snapped(sub.cells.need, work)),
        seats=replace(sub.seats, least=snapped(sub.seats.least, sub.by_seat(previous))),
    )
