"""A short code for a period's input and plan together.

Under team rules a second search might find an hour more than the first, and move people for
it. The code shows that nothing has changed since the first, so there is nothing to search for.
"""

import hashlib
from collections.abc import Iterator

import numpy as np

from consultplan.assignment.columns import Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.firm.plans.allocations import named

_LENGTH = 16  # hex digits: short enough for a cell, too long to match by chance


def fingerprint(problem: Problem, period: int, shifts: Shifts) -> str:
    """`shifts` include the bookings. Facts go by name, so the order of rows does not matter."""
    return code_of([repr(problem.rules), *sorted(_facts(problem, period, shifts))])


def fingerprints(problem: Problem, shifts: Shifts, held_back: frozenset[int]) -> list[str]:
    """[period]: its fingerprint; none if it has no work, or its search was `held_back`."""
    done, periods = set(problem.busy_periods) - held_back, range(problem.firm.calendar.periods)
    return [fingerprint(problem, period, shifts) if period in done else "" for period in periods]


def code_of(lines: list[str]) -> str:
    """A short hash of some lines."""
    facts = "\n".join(lines)
    # The letter keeps a spreadsheet from reading the code as a number.
    return "p" + hashlib.sha256(facts.encode()).hexdigest()[:_LENGTH]


def _facts(problem: Problem, period: int, shifts: Shifts) -> Iterator[str]:
    firm, work = problem.firm, problem.work
    people, efficiency = firm.people.names, firm.people.efficiency
    person, skill = np.nonzero(efficiency)
    yield from _lines(
        "can", efficiency[person, skill], named(people, person), named(firm.kinds.labels, skill)
    )
    yield from _lines("has", firm.people.capacity[:, period], np.array(people, dtype=object))

    def cell_names(cell: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return named(firm.projects.names, work.project[cell]), named(
            firm.kinds.labels, work.skill[cell]
        )

    cells = np.flatnonzero(work.period == period)
    yield from _lines("needs", work.need[cells], *cell_names(cells))
    if problem.mixes_deals:
        yield from _lines("signed", work.signed[cells].astype(float), *cell_names(cells))
    if problem.never is not None:
        person, at = np.nonzero(problem.never[:, work.project[cells], work.skill[cells]])
        yield from _lines("never", np.ones(at.size), named(people, person), *cell_names(cells[at]))
    listed = {"booked": problem.bookings, "exact": problem.exact, "works": shifts}
    for label, rows in listed.items():
        rows = rows.take(work.period[rows.cell] == period)
        yield from _lines(label, rows.hours, named(people, rows.person), *cell_names(rows.cell))


def _lines(label: str, numbers: Floats, *names: np.ndarray) -> Iterator[str]:
    for number, *row in zip(numbers.tolist(), *names, strict=True):
        # Python's rounding, as in the saved files; numpy's differs at a half.
        if saved := round(number, 4):
            yield f"{label} {row} {saved}"
