"""Try a change to the firm under `steady`: mend the plan under every rule, and check it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from consultplan.assignment.advice.trials import TrialOutcome
from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.check_steady import check_steady, settled
from consultplan.assignment.columns import Floats, Ints
from consultplan.assignment.input.duties import presence
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.settings import Settings
from consultplan.assignment.steady.annealing import RosterAnnealing
from consultplan.assignment.steady.book import role_book
from consultplan.assignment.steady.bound import SteadyBounds
from consultplan.assignment.steady.resting import worked_and_resting
from consultplan.assignment.steady.roster import held_shifts
from consultplan.assignment.steady.starting import completed, fitted
from consultplan.solver import Run, WorkBudget, work_count

_WORK_A_ROLE, _MOST_WORK = 30, 500  # placements made in a trial; keeps advice quick


@dataclass(frozen=True)
class SteadyTrials:
    """The steady plan that remedies are measured against, and the means to mend it."""

    problem: Problem
    checked: CheckedShifts
    settings: Settings
    run: Run

    @cached_property
    def short(self) -> Floats:
        """[kind, period]: what the plan leaves open."""
        return self.problem.by_skill(self.checked.uncovered)

    @property
    def load(self) -> Floats:
        """[person, period]: hours worked, bookings included."""
        return self.checked.load

    def as_met(self, changed: Problem) -> Problem:
        """The problem with each period's demand where the plan put it, for the LPs by period."""
        return replace(changed, work=settled(self.problem, self.checked).work)

    def tried(self, changed: Problem, periods: Ints, invited: int = -1) -> TrialOutcome:
        """A checked plan of the `changed` problem, in which people move only to cover more."""
        changed = replace(changed, presence=presence(changed))
        book = role_book(changed, Shifts.joined([self.checked.shifts, self.checked.resting]))
        teams = completed(book, fitted(book, [role.previous for role in book.roles]))
        rng = np.random.default_rng(self.settings.seed)
        outlooks = SteadyBounds(book, self.run).outlooks
        work = work_count(min(_WORK_A_ROLE * len(teams), _MOST_WORK), self.settings.effort)
        search = RosterAnnealing(book, outlooks, teams, rng, tidying=False)
        held = held_shifts(book, search.run(WorkBudget(self.run, end=work)))
        checked = check_steady(changed, *worked_and_resting(changed, held))
        return TrialOutcome(changed.by_skill(checked.uncovered), checked.shifts)

    def with_work(self, changed: Problem, periods: Ints) -> "SteadyTrials":
        """The trials of a problem with more work, from a plan that does what it can of it."""
        book = role_book(changed, Shifts.joined([self.checked.shifts, self.checked.resting]))
        teams = completed(book, fitted(book, [role.previous for role in book.roles]))
        checked = check_steady(changed, *worked_and_resting(changed, held_shifts(book, teams)))
        return replace(self, problem=changed, checked=checked)
