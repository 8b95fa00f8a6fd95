"""Leads and `must` rules: the hours that put each person on their role whenever they are in.

That much comes before everything but bookings. Each objective then gives them as much more of
the role as it can without losing cover.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats, Ints, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.firm.staff.rules import Duty
from consultplan.wording import count


def presence(problem: Problem) -> Shifts:
    """A small booking of each such person in each period, where the rules leave room for one."""
    work, bookings, rules = problem.work, problem.bookings, problem.rules
    free, need, parts = problem.free.copy(), work.need.copy(), []
    team = total(bookings.cell, np.ones(len(bookings)), len(work))
    seats = set(_seats(problem, bookings)) if problem.duties else set()
    projects = Counter((person, period) for person, period, _ in seats)
    for duty in problem.duties:
        person, speed = duty.person, problem.firm.people.efficiency[duty.person, duty.kind]
        for cell in cells_of(problem, duty).tolist():
            period = int(work.period[cell])
            hours = _token(problem, cell, need[cell] / speed, free[person, period])
            if (
                hours
                and (person, duty.project, period) not in problem.firm.exact
                and (person, period, duty.project) not in seats
                and projects[person, period] < rules.max_projects_per_person
                and team[cell] < rules.max_people_per_demand
            ):
                parts.append(Shifts(np.array([cell]), np.array([person]), np.array([hours])))
                free[person, period] -= hours
                need[cell] -= hours * speed
                team[cell] += 1
                projects[person, period] += 1
    return Shifts.joined(parts)


def _token(problem: Problem, cell: int, open_hours: float, free: float) -> float:
    """The hours of a presence: more than a crumb, and 0 if no proper booking fits."""
    least = problem.rules.min_booking
    hours, step = max(least, problem.crumb), problem.steady.step if problem.steady else NOISE
    if problem.small_roles_allowed and cell not in problem.flexible.cell:
        least = min(least, np.floor(open_hours / step + NOISE) * step)
    steps = min(np.ceil(hours / step - NOISE), np.floor(min(open_hours, free) / step + NOISE))
    return float(steps * step) if steps * step >= max(least - NOISE, DUST) else 0.0


def cells_of(problem: Problem, duty: Duty) -> Ints:
    """The cells of a duty's role."""
    work = problem.work
    return np.flatnonzero((work.project == duty.project) & (work.skill == duty.kind))


def duty_claims(problem: Problem, cell: Ints, person: Ints) -> Floats:
    """For people on cells: the further hours that they would hold to keep a duty in full."""
    work, efficiency = problem.work, problem.firm.people.efficiency
    claims, due = np.zeros(cell.size), problem.presence.hours_of(cell, person) > 0
    if problem.previous:
        due &= problem.previous.shifts.hours_of(cell, person) == 0
    cell, person = cell[due], person[due]
    whole = work.need[cell] / efficiency[person, work.skill[cell]]
    claims[due] = np.minimum(whole, problem.free[person, work.period[cell]])
    return claims


def unkept_duties(problem: Problem, shifts: Shifts, uncovered: Floats) -> Iterator[str]:
    """A warning for each person who is in, yet not on the project, while their role has work.

    So too for one who is never in then.
    """
    firm, work = problem.firm, problem.work
    seats = set(_seats(problem, shifts)) if problem.duties else set()
    busy = (problem.covered(shifts) > 0) | (uncovered > 0)
    for duty in problem.duties:
        cells = cells_of(problem, duty)
        who = (
            f"{firm.people.names[duty.person]} {'leads' if duty.lead else 'must work on'} "
            f"{firm.projects.names[duty.project]}"
        )
        running = work.period[cells[busy[cells]]]
        if running.size and not firm.people.capacity[duty.person, running].any():
            yield f"{who}, but is away or not employed for all of that role's time in the calendar"
        missed = [
            period
            for period in running.tolist()
            if firm.people.capacity[duty.person, period] > 0
            and (duty.person, period, duty.project) not in seats
        ]
        if missed:
            yield (
                f"{who}, but is not on it for "
                f"{count(len(missed), firm.calendar.noun)} from {firm.calendar.phrase(missed[0])}: "
                "bookings, other duties or the team rules leave no room"
            )


def _seats(problem: Problem, shifts: Shifts) -> Iterator[tuple[int, int, int]]:
    cells = problem.work.take(shifts.cell)
    return zip(shifts.person.tolist(), cells.period.tolist(), cells.project.tolist(), strict=True)
