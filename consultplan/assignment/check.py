"""Check a plan against every rule, from its rows alone, and work out what it is worth."""

from collections.abc import Iterator
from dataclasses import dataclass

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
    profit = problem.profit[shifts.person, problem.work.skill[shifts.cell]]
    cost = shifts.hours @ problem.firm.rates.cost[shifts.person]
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
    if (load > problem.firm.people.capacity + DUST).any():
        yield "capacity"
    if (problem.covered(planned) > problem.work.need + DUST).any():
        yield "demand"


def _broken_team_rules(problem: Problem, shifts: Shifts) -> Iterator[str]:
    """A breach is excused only where the bookings alone are as far out."""
    rules, now = problem.rules, _tallies(problem, shifts)
    seats, projects, teams = now
    booked = [
        then.reindex(tally.index, fill_value=0)
        for then, tally in zip(_tallies(problem, problem.bookings), now, strict=True)
    ]
    if ((seats < rules.min_booking - DUST) & (seats > booked[0] + DUST)).any():
        yield "min_booking"
    if (projects > np.maximum(booked[1], rules.max_projects_per_person)).any():
        yield "max_projects_per_person"
    if (teams > np.maximum(booked[2], rules.max_people_per_demand)).any():
        yield "max_people_per_demand"


def _tallies(problem: Problem, shifts: Shifts) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Hours of each person on each project, projects of each person, people on each cell."""
    period, project = problem.work.period[shifts.cell], problem.work.project[shifts.cell]
    hours = pd.Series(shifts.hours)
    seats = hours.groupby([shifts.person, period, project]).sum()
    return seats, seats.groupby(level=[0, 1]).size(), hours.groupby(shifts.cell).size()
