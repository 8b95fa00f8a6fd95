"""Small changes to a problem, for a `Replayer` to play under the same luck and the same teams.

Nothing is drawn or staffed again, so dozens of them cost little. They can be stacked.
"""

from dataclasses import replace

import numpy as np

from consultplan.firm.reading import read_firm
from consultplan.firm.what_if.flags import with_one_more_hire
from consultplan.forecast.input.problem import NEEDS, Problem
from consultplan.forecast.input.workforce import read_workforce
from consultplan.forecast.settings import Settings


def with_chance(problem: Problem, project: int, chance: float) -> Problem:
    """The project is won that often, from 0 to 1. A deal still yields to signed work."""
    table = problem.timetable
    return replace(problem, timetable=replace(table, chance=_with(table.chance, project, chance)))


def with_signed(problem: Problem, project: int) -> Problem:
    """The deal is won, and ranks with signed work for people's free hours."""
    table = with_chance(problem, project, 1.0).timetable
    return replace(problem, timetable=replace(table, signed=_with(table.signed, project, True)))


def with_first_period(problem: Problem, project: int, period: int) -> Problem:
    """The project's first work falls in that period, whatever its window; links still hold.

    An `end` that stands in for `due` moves with it. Bookings stay on their dates.
    """
    table, terms = problem.timetable, problem.firm.projects.terms
    if period < 0 or table.begun[project]:
        raise ValueError("only a project that has not begun can move, and not into the past")
    moved = period - table.first[project]
    promised = terms.rows.given and terms.rows.filled("due")[project]
    due = table.due[project] + (0 if promised else moved - table.moved[project])
    moves, dues = _with(table.moved, project, moved), _with(table.due, project, due)
    return replace(problem, timetable=replace(table, moved=moves, due=dues))


def with_new_hire(problem: Problem, settings: Settings, kind: int, period: int = 0) -> Problem:
    """With the person that `--hire` would add from that period: paid in full, holding no role."""
    hired = with_one_more_hire(problem.firm, settings, kind, period)
    firm = read_firm(hired, settings, *NEEDS, keep_links=True)
    workforce = read_workforce(firm, problem.timeline, problem.stand_in_after)
    return replace(problem, firm=firm, workforce=workforce)


def _with(values: np.ndarray, index: int, value: float) -> np.ndarray:
    changed = values.copy()
    changed[index] = value
    return changed
