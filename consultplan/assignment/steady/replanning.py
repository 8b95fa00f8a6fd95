"""What `--previous` asks of a steady plan: what to leave alone, and what has to move.

A second search of a firm that is short of people would find a few more hours, and move people for
them. So a period's shortfall stands if it is the same as before, the terms are the same, and
nobody has gained room.
"""

from dataclasses import replace

import numpy as np

from consultplan.assignment.check_steady import open_and_excess
from consultplan.assignment.columns import DUST, NOISE, Bools, Floats, total
from consultplan.assignment.input.fingerprint import code_of
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook
from consultplan.firm.plans.allocations import named


def shortfall_codes(problem: Problem, uncovered: Floats) -> list[str]:
    """[period]: a fingerprint of what is open in it, and of the terms that left it so."""
    firm, work, terms = problem.firm, problem.work, _terms(problem)
    lines: list[list[str]] = [[] for _ in range(firm.calendar.periods)]
    for cell in np.flatnonzero(uncovered).tolist():
        role = firm.projects.names[work.project[cell]], firm.kinds.labels[work.skill[cell]]
        lines[work.period[cell]].append(f"{role} {work.signed[cell]} {uncovered[cell]:.2f}")
    for person, project, period in firm.exact:
        lines[period].append(f"exact {firm.people.names[person]} {firm.projects.names[project]}")
    return [code_of([terms, *sorted(own)]) for own in lines]


def without_standing_shortfall(problem: Problem, book: RoleBook) -> RoleBook:
    """The book, less what the previous plan left open where nothing has made room for it."""
    stands = _unchanged_periods(problem)
    return replace(book, roles=tuple(_as_covered(role, stands[role.span]) for role in book.roles))


def _as_covered(role: Role, stands: Bools) -> Role:
    members = list(role.previous)
    left = role.open_work(role.speed[members] @ role.matrix(role.previous, members))
    totals = [
        pace * (1 - hours / pace.sum() * stands[pace > 0].all())
        for pace, hours in zip(role.totals, left.of_totals, strict=True)
    ]
    need = role.need - left.by_period * stands
    return replace(role, need=need, totals=tuple(pace for pace in totals if pace.sum() > NOISE))


def _unchanged_periods(problem: Problem) -> Bools:
    assert problem.previous
    previous = problem.previous
    uncovered, excess = open_and_excess(problem, previous.held)
    same = np.isin(shortfall_codes(problem, uncovered), list(previous.fingerprints))
    stands = previous.shifts.take(excess[previous.shifts.cell] < problem.crumb / 2)
    spare = problem.firm.people.capacity - problem.load(stands)
    return same & (spare < np.maximum(previous.spare, 0) + 10 * DUST).all(axis=0)


def forced_moves(problem: Problem) -> float:
    """Hours of the previous plan that no plan keeps: of people without the time, or work gone."""
    assert problem.previous
    work, bookings, periods = problem.work, problem.bookings, problem.firm.calendar.periods
    rows, old = problem.previous.rows, problem.previous.shifts
    beyond = np.maximum(old.hours - bookings.hours_of(old.cell, old.person), 0)
    old, barred = Shifts(old.cell, old.person, beyond), ~problem.allowed(old.cell, old.person)
    gone = rows.hours.sum() - problem.previous.shifts.hours.sum() + beyond[barred].sum()
    old = old.take(~barred)
    no_time = np.maximum(problem.load(old) - problem.free, 0).sum(axis=0)
    excess = open_and_excess(problem, Shifts.joined([old, bookings]))[1]
    excess -= open_and_excess(problem, bookings)[1]
    no_work = total(work.period, excess, periods) / max(problem.firm.people.efficiency.max(), NOISE)
    return float(gone + max(no_time.sum(), no_work.sum()))


def _terms(problem: Problem) -> str:
    assert problem.steady
    firm, rules = problem.firm, problem.steady
    people, projects = firm.people.names, firm.projects.names
    person, kind = np.nonzero(firm.people.efficiency)
    facts = [
        *map(
            str,
            zip(
                named(people, person),
                named(firm.skills, kind),
                firm.people.grade[person].tolist(),
                firm.people.efficiency[person, kind].tolist(),
                strict=True,
            ),
        ),
        *(f"same team {name}" for name in named(projects, np.flatnonzero(rules.same_team))),
        *(f"must {people[duty.person]} {projects[duty.project]}" for duty in problem.duties),
    ]
    if problem.never is not None:
        facts += [
            f"never {people[p]} {projects[j]} {firm.skills[k]}"
            for p, j, k in np.argwhere(problem.never)
        ]
    return code_of([repr((problem.rules, rules.step, rules.placement_hours)), *sorted(set(facts))])
