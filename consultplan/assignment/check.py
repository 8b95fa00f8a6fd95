"""Check a plan against every rule, from its rows alone, and work out what it is worth."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.errors import BrokenPlan
from consultplan.wording import count


@dataclass(frozen=True)
class CheckedShifts:
    """A plan that keeps every rule, with its figures worked out from its rows."""

    shifts: Shifts  # bookings included
    load: Floats  # [person, period]
    uncovered: Floats  # [cell]
    profit: float  # NaN where a rate is missing
    cost: float
    resting: Shifts = field(default_factory=lambda: Shifts.joined([]))

    @property
    def shortfall(self) -> float:
        """Standard hours that nobody covers, in all periods."""
        return float(self.uncovered.sum())


def check(problem: Problem, planned: Shifts) -> CheckedShifts:
    """Raise `BrokenPlan` if `planned`, the shifts beyond the bookings, break a rule."""
    shifts = Shifts.joined([planned, problem.bookings])
    load = problem.load(shifts)
    if broken := [*_broken_basics(problem, planned, load), *_broken_team_rules(problem, shifts)]:
        raise BrokenPlan(f"the plan breaks its own rules: {', '.join(broken)}")
    return CheckedShifts(shifts, load, problem.uncovered(planned), *money(problem, shifts))


def money(problem: Problem, shifts: Shifts) -> tuple[float, float]:
    """The profit and the cost of the shifts; NaN where a rate is missing."""
    cells = problem.work.take(shifts.cell)
    profit = problem.profit(shifts.person, cells.skill, cells.period)
    cost = shifts.hours @ problem.firm.rates.cost_by_period[shifts.person, cells.period]
    return float(problem.delivered(shifts) @ profit), float(cost)


def booking_exceptions(problem: Problem) -> Iterator[str]:
    """A note for each rule that the bookings break by themselves. They are kept anyway."""
    rules, work = problem.rules, problem.work
    seats, projects, teams = _tallies(problem, problem.bookings)
    breaches = {
        "are below min_booking": (seats < rules.min_booking - DUST).sum(),
        "exceed max_projects_per_person": (projects > rules.max_projects_per_person).sum(),
        "exceed max_people_per_demand": (teams > rules.max_people_per_demand).sum(),
        "exceed the demand that is staffed": (work.booked > work.demand + DUST).sum(),
    }
    for what, places in breaches.items():
        if places:
            yield f"bookings {what} in {count(int(places), 'place')}; they are kept as they are"


def _broken_basics(problem: Problem, planned: Shifts, load: Floats) -> Iterator[str]:
    if (problem.delivered(planned) <= 0).any():
        yield "abilities"
    elif not problem.allowed(planned.cell, planned.person).all():
        yield "never"
    if (load > problem.firm.people.capacity + DUST).any():
        yield "capacity"
    if (problem.covered(planned) > problem.work.need + DUST).any():
        yield "demand"


def _broken_team_rules(problem: Problem, shifts: Shifts) -> Iterator[str]:
    """A breach is excused only where the bookings alone are as far out."""
    seats = _tallies(problem, shifts)[0]
    booked = _tallies(problem, problem.bookings)[0].reindex(seats.index, fill_value=0)
    slivers = (seats < problem.rules.min_booking - DUST) & (seats > booked + DUST)
    if problem.small_roles_allowed and slivers.any():
        slivers &= ~_on_small_role(problem, shifts)
    if slivers.any():
        yield "min_booking"
    yield from broken_counts(problem, shifts)


def broken_counts(problem: Problem, shifts: Shifts) -> Iterator[str]:
    """The limits on projects and on people that the shifts break, and the bookings do not."""
    now, booked = (_tallies(problem, rows)[1:] for rows in (shifts, problem.bookings))
    rules = ("max_projects_per_person", "max_people_per_demand")
    for rule, tally, excused in zip(rules, now, booked, strict=True):
        limit = getattr(problem.rules, rule)
        if (tally > np.maximum(excused.reindex(tally.index, fill_value=0), limit)).any():
            yield rule


def _on_small_role(problem: Problem, shifts: Shifts) -> pd.Series:
    """For each person, period and project: one of their roles needs less than `min_booking`."""
    cells = problem.work.take(shifts.cell)
    speed = problem.firm.people.efficiency[shifts.person, cells.skill]
    small = pd.Series(cells.need < problem.rules.min_booking * speed)
    return small.groupby([shifts.person, cells.period, cells.project]).any()


def _tallies(problem: Problem, shifts: Shifts) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Hours of each person on each project, projects of each person, people on each cell."""
    period, project = problem.work.period[shifts.cell], problem.work.project[shifts.cell]
    hours = pd.Series(shifts.hours)
    seats = hours.groupby([shifts.person, period, project]).sum()
    return seats, seats.groupby(level=[0, 1]).size(), hours.groupby(shifts.cell).size()
