"""Split held hours into those that are worked and those that rest.

In a period with a short absence, the days that are left go first to bookings and to totals. Roles
given as a rate share what remains in proportion, and only what does not fit rests.
"""

import numpy as np

from consultplan.assignment.columns import NOISE, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts


def worked_and_resting(problem: Problem, held: Shifts) -> tuple[Shifts, Shifts]:
    """Both as shifts. `held` and the hours worked include the bookings."""
    assert problem.steady
    work, capacity, worked = problem.work, problem.firm.people.capacity, held.hours.copy()
    period, booked = work.period[held.cell], problem.bookings.hours_of(held.cell, held.person)
    over = (problem.load(held) > capacity + NOISE) & (problem.steady.briefly_lost > 0)
    for person, when in np.argwhere(over).tolist():
        theirs = (held.person == person) & (period == when)
        rates = theirs & work.rate[held.cell]
        room = capacity[person, when] - held.hours[theirs & ~rates].sum()
        worked[rates] = _fitted(
            held.hours[rates], booked[rates], room, problem.rules.min_booking, problem.steady.step
        )
    return Shifts.of(held.cell, held.person, worked), Shifts.of(
        held.cell, held.person, held.hours - worked
    )


def _fitted(held: Floats, booked: Floats, room: float, min_booking: float, step: float) -> Floats:
    """Each role gets a proper booking while they last, and then its share of the rest."""

    def raised(now: float, wanted: float) -> float:
        return max(np.floor(min(wanted, now + room - hours.sum()) / step + NOISE) * step, now)

    hours, least = (
        booked.copy(),
        np.minimum(np.ceil(max(min_booking / step, 1) - NOISE) * step, held),
    )
    order = np.argsort(-held, kind="stable").tolist()
    for role in order:
        if hours[role] < least[role] <= hours[role] + room - hours.sum() + NOISE:
            hours[role] = least[role]
    for wanted in (held * room / held.sum(), held):
        for role in order:
            if hours[role] >= least[role] - NOISE:
                hours[role] = raised(hours[role], wanted[role])
    return hours
