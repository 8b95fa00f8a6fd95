"""Check a steady plan against every rule, from its rows alone, and find what it leaves open."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from consultplan.assignment.check import CheckedShifts, broken_counts, money
from consultplan.assignment.columns import DUST, NOISE, Floats, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.rules import SteadyRules
from consultplan.assignment.input.work import Shifts
from consultplan.errors import BrokenPlan


def check_steady(problem: Problem, worked: Shifts, resting: Shifts) -> CheckedShifts:
    """Raise `BrokenPlan` if a rule is broken. `worked` includes the bookings."""
    assert problem.steady
    rules, held = problem.steady, Shifts.joined([worked, resting])
    uncovered, excess = open_and_excess(problem, held)
    broken = [
        *_broken_by_people(problem, rules, worked, held),
        *_broken_by_hours(problem, rules, worked, held),
        *_broken_by_resting(problem, rules, resting),
        *broken_counts(problem, held),
    ]
    fastest = problem.firm.people.efficiency.max(initial=1)
    if (
        excess > open_and_excess(problem, problem.bookings)[1] + DUST + rules.step * (fastest - 1)
    ).any():
        broken.append("demand")
    fixed = Shifts.joined([problem.bookings, problem.presence])
    if (_swaps(problem, rules, held) > _swaps(problem, rules, fixed)).any():
        broken.append("same_team")
    if broken:
        raise BrokenPlan(f"the plan breaks its own rules: {', '.join(broken)}")
    load = problem.load(worked)
    return CheckedShifts(worked, load, uncovered, *money(problem, worked), resting)


def open_and_excess(problem: Problem, held: Shifts) -> tuple[Floats, Floats]:
    """[cell]: the standard hours that held hours leave open, and those that they give in excess.

    Flexible totals take what is left of a period, the earliest deadline first. What a total then
    lacks is open in the periods that fell behind its even pace.
    """
    assert problem.steady
    work, totals, forgiven = problem.work, problem.flexible, problem.steady.forgiven
    pace = totals.hours(work)
    rigid = np.maximum(work.demand - work.bought_in, 0) - total(totals.cell, pace, len(work))
    left = rigid - problem.covered(held)
    short, spare = np.where(left >= forgiven, left, 0.0), np.maximum(-left, 0)
    for number in np.unique(totals.number).tolist():
        cells, entry = np.unique(totals.cell[totals.number == number], return_inverse=True)
        behind = total(entry, pace[totals.number == number], cells.size)
        owed = behind.sum()
        for place, cell in enumerate(cells.tolist()):
            given = min(spare[cell], owed)
            spare[cell], behind[place], owed = (
                spare[cell] - given,
                behind[place] - given,
                owed - given,
            )
        if owed >= forgiven:
            short[cells] += owed * behind.clip(0) / behind.clip(0).sum()
    return short, spare


def settled(problem: Problem, checked: CheckedShifts) -> Problem:
    """The problem with each period's demand as the plan met it: moved, rounded, and less rests."""
    work = problem.work
    demand = work.bought_in + problem.covered(checked.shifts) + checked.uncovered
    return replace(problem, work=replace(work, demand=demand))


def _broken_by_people(
    problem: Problem, rules: SteadyRules, worked: Shifts, held: Shifts
) -> Iterator[str]:
    capacity, bookings = problem.firm.people.capacity, problem.bookings
    planned = held.take(held.hours > bookings.hours_of(held.cell, held.person) + NOISE)
    if not problem.eligible(planned.cell, planned.person).all():
        yield "abilities or never"
    beyond = worked.take(worked.hours > bookings.hours_of(worked.cell, worked.person) + DUST)
    if problem.is_exact(beyond.cell, beyond.person).any():
        yield "exact bookings"
    limit = np.maximum(capacity, problem.load(bookings)) + DUST
    if (problem.load(worked) > limit).any() or (
        problem.load(held) > limit + rules.briefly_lost
    ).any():
        yield "capacity"
    for rule, kept, rows in (("bookings", bookings, worked), ("must", problem.presence, held)):
        if (rows.hours_of(kept.cell, kept.person) < kept.hours - DUST).any():
            yield rule


def _broken_by_hours(
    problem: Problem, rules: SteadyRules, worked: Shifts, held: Shifts
) -> Iterator[str]:
    work, bookings = problem.work, problem.bookings

    def uneven(hours: Floats) -> Floats:
        return np.abs(hours - np.round(hours / rules.step) * rules.step)

    beyond = worked.hours - bookings.hours_of(worked.cell, worked.person)
    if (np.minimum(uneven(worked.hours), uneven(beyond)) > DUST).any():
        yield "round_to"
    # The most that a cell could need: its own demand, and all of each total that it is part of.
    totals, pace = problem.flexible, problem.flexible.hours(work)
    others = total(totals.number, pace, len(totals))[totals.number] - pace
    most = work.demand - work.bought_in - work.booked + total(totals.cell, others, len(work))
    speed = problem.firm.people.efficiency[held.person, work.skill[held.cell]]
    least = np.minimum(
        problem.rules.min_booking, most[held.cell] / np.maximum(speed, NOISE) - rules.step
    )
    booked = bookings.hours_of(held.cell, held.person)
    works_more = worked.hours_of(held.cell, held.person) > booked + DUST
    if (works_more & (worked.hours_of(held.cell, held.person) < least - DUST)).any():
        yield "min_booking"


def _broken_by_resting(problem: Problem, rules: SteadyRules, resting: Shifts) -> Iterator[str]:
    cells = problem.work.take(resting.cell)
    if not (cells.rate & (rules.briefly_lost[resting.person, cells.period] > 0)).all():
        yield "stand_in_after"


def _swaps(problem: Problem, rules: SteadyRules, held: Shifts) -> Floats:
    """[role]: pairs on a `same_team` role who each work without the other, with nobody away."""
    work = problem.work
    swaps = np.zeros(work.role.max(initial=-1) + 1)
    for role in np.unique(work.role[rules.same_team[work.project]]).tolist():
        rows = held.take(work.role[held.cell] == role)
        away = set(np.flatnonzero(rules.away[rows.person].any(axis=0)).tolist())
        periods = [
            set(work.period[rows.cell[rows.person == person]].tolist()) - away
            for person in np.unique(rows.person)
        ]
        swaps[role] = sum(bool(a - b and b - a) for a, b in combinations(periods, 2))
    return swaps
